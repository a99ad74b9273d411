// Splits a text that is too short to pay for a block.
//
// A block passes through memory from each step to the next, and every step waits for the one
// before. Here a text of up to 64 characters is one integer for each stream.
#ifndef PCRE_TO_CPP_AUTOMATON_SHORT_TEXT_H_
#define PCRE_TO_CPP_AUTOMATON_SHORT_TEXT_H_

#include "automaton/automaton.h"
#include "engine/engine.h"
#include "engine/sink.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// For an operation whose items are all the pieces. False if a block would do it better; nothing is
// written then.
PCRE_TO_CPP_FUNCTION bool split_short_text(const Automaton& automaton, Operation operation,
                                           const Text& text, Sink& sink);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_SHORT_TEXT_H_
