// Splits a text that is too short to pay for a block.
//
// A block passes through memory from each step to the next, and every step waits for the one
// before. Here a text of up to 64 characters is one integer for each stream, and one of up to 128
// is one register. A few words more take a block's kernels, but a lighter writer.
#ifndef PCRE_TO_CPP_AUTOMATON_SHORT_TEXT_H_
#define PCRE_TO_CPP_AUTOMATON_SHORT_TEXT_H_

#include "automaton/automaton.h"
#include "engine/engine.h"
#include "engine/sink.h"
#include "pcre_to_cpp/config.h"
#include "simd/isa.h"
#include "simd/short_block.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// Each takes an operation whose items are all the pieces, and a text that is not empty. Each
// returns false if a block would do it better, and has then written nothing.
PCRE_TO_CPP_LOCAL PCRE_TO_CPP_FUNCTION bool split_by_tables(const Automaton& automaton,
                                                            Operation operation, const Text& text,
                                                            Sink& sink);
#ifdef PCRE_TO_CPP_WITH_AVX2
PCRE_TO_CPP_LOCAL PCRE_TO_CPP_FUNCTION bool split_with_avx2(const Automaton& automaton,
                                                            Operation operation, const Text& text,
                                                            Sink& sink);
#endif
#ifdef PCRE_TO_CPP_WITH_AVX512
PCRE_TO_CPP_LOCAL PCRE_TO_CPP_FUNCTION bool split_with_avx512(const Automaton& automaton,
                                                              Operation operation, const Text& text,
                                                              Sink& sink);
#endif

PCRE_TO_CPP_INLINE bool split_short_text(const Automaton& automaton, Operation operation,
                                         const Text& text, Sink& sink) {
  const size_t size = text.size();
  if (size == 0 || size > kLongestShortText) return false;
  // For many pieces, a block's writer is quicker at all but putting ends in place.
  if (size > 128 && (operation != Operation::ends || sink.room() < size)) return false;
#if defined(PCRE_TO_CPP_WITH_AVX2) || defined(PCRE_TO_CPP_WITH_AVX512)
  const Equations* equations = automaton.cuts->equations;
  if (size >= kShortestShortText && equations != nullptr && equations->run_on_one_word != nullptr) {
    const Isa isa = current_isa();
#ifdef PCRE_TO_CPP_WITH_AVX512
    if (isa == Isa::avx512) return split_with_avx512(automaton, operation, text, sink);
#endif
#ifdef PCRE_TO_CPP_WITH_AVX2
    if (isa == Isa::avx2) return split_with_avx2(automaton, operation, text, sink);
#endif
  }
#endif
  return split_by_tables(automaton, operation, text, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_SHORT_TEXT_H_
