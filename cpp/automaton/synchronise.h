// Finds an automaton's state in the middle of a text, without reading all that comes before it.
//
// Run from every state at once, an automaton mostly ends up in a single one after a character or
// two. That state is then certain. It need not happen: for `\d{1,3}`, no run of digits synchronises
// the left state.
#ifndef PCRE_TO_CPP_AUTOMATON_SYNCHRONISE_H_
#define PCRE_TO_CPP_AUTOMATON_SYNCHRONISE_H_

#include <cstdint>
#include <optional>

#include "automaton/automaton.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct KnownState {
  const uint8_t* at;
  uint32_t state;
};

// The first position in `window` whose left state does not depend on the text before the window.
PCRE_TO_CPP_FUNCTION std::optional<KnownState> synchronise_left(const Alphabet& alphabet,
                                                                const Side& left,
                                                                const Text& window);

// The last position in `window` whose right state does not depend on the text after the window.
PCRE_TO_CPP_FUNCTION std::optional<KnownState> synchronise_right(const Alphabet& alphabet,
                                                                 const Side& right,
                                                                 const Text& window);

// The right state at the start of `text`, given the one at its end.
PCRE_TO_CPP_FUNCTION uint32_t run_right(const Alphabet& alphabet, const Side& right,
                                        const Text& text, uint32_t state_at_end);

// The same, but only if the first few characters decide it.
PCRE_TO_CPP_FUNCTION std::optional<uint32_t> peek_right(const Alphabet& alphabet,
                                                        const Machine& machine, const Text& text,
                                                        uint32_t state_at_end);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_SYNCHRONISE_H_
