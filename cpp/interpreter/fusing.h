// Joins instructions that often follow each other, once they are checked and linked.
//
// The first of them becomes a changed copy of the next. That one stays, so no jump has to change.
#ifndef PCRE_TO_CPP_INTERPRETER_FUSING_H_
#define PCRE_TO_CPP_INTERPRETER_FUSING_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "interpreter/code.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter {

inline void make_span(Instruction& step) {
  const bool is_short_take = step.code == Opcode::take && step.b <= 4;
  step.is_remembered = step.code == Opcode::remembered_run;
  if (!is_short_take && !step.is_remembered &&
      (step.code != Opcode::run || step.next->code == Opcode::give_back)) {
    return;
  }
  step.code = Opcode::span;
  step.flag = step.flag && !is_short_take;
  step.least = static_cast<uint8_t>(is_short_take ? step.b : 0);
  step.most = step.is_remembered ? UINT32_MAX : step.b;
}

// A test that leads to `accept` only at the end of the text, and else fails.
inline void make_accept_at_end(Instruction& step) {
  if (step.code == Opcode::may_see && !step.flag && step.next->code == Opcode::fail &&
      step.other->code == Opcode::accept && step.bytes->has_all()) {
    step.code = Opcode::accept_at_end;
  }
}

inline void join_with_next(Instruction& step) {
  Instruction joined = *step.next;
  Prelude& prelude = joined.prelude;
  const bool has_byte = prelude.byte != Prelude::kNoByte;
  int32_t& first_slot = has_byte ? prelude.slot_before_byte : prelude.slot;
  if (step.code == Opcode::save && first_slot == Prelude::kSpareSlot) {
    first_slot = static_cast<int32_t>(step.a);
  } else if (step.code == Opcode::literal && step.b == 1 && !has_byte) {
    prelude.byte = static_cast<uint8_t>(*step.literal);
  } else if (step.code == Opcode::span && step.least != 0 && joined.code == Opcode::span &&
             joined.least == 0 && joined.set == step.set && !has_byte &&
             first_slot == Prelude::kSpareSlot) {
    joined.least = step.least;
    joined.most += (std::min)(step.most, UINT32_MAX - joined.most);
  } else {
    return;
  }
  step = joined;
}

inline void fuse(Instruction* all, size_t count) {
  for (size_t place = 0; place != count; ++place) {
    make_span(all[place]);
    make_accept_at_end(all[place]);
  }
  // From the end, as most instructions lead to later ones.
  for (size_t place = count; place-- != 0;) join_with_next(all[place]);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter

#endif  // PCRE_TO_CPP_INTERPRETER_FUSING_H_
