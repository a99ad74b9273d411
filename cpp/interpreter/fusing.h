// Joins instructions that often follow each other, once they are checked and linked.
//
// The first of them becomes a changed copy of the next. That one stays, so no jump has to change.
#ifndef PCRE_TO_CPP_INTERPRETER_FUSING_H_
#define PCRE_TO_CPP_INTERPRETER_FUSING_H_

#include <algorithm>
#include <cstdint>
#include <utility>

#include "interpreter/code.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter {

inline void take_quicker_form(Instruction& step) {
  const bool is_short_take = step.code == Opcode::take && step.b <= 4;
  const bool is_remembered = step.code == Opcode::remembered_run;
  step.saves = kSpareSlot;
  if (is_short_take || is_remembered ||
      (step.code == Opcode::run && step.next->code != Opcode::give_back)) {
    const auto least = static_cast<uint8_t>(is_short_take ? step.b : 0);
    step.code = Opcode::span;
    step.flag = step.flag && !is_short_take;
    step.span = {SpanParts::kNoByte, is_remembered, least, kSpareSlot};
    step.a = is_remembered ? UINT32_MAX : step.b;
  } else if (step.code == Opcode::literal && step.b == 1) {
    step.code = Opcode::take_byte;
    step.a = static_cast<uint8_t>(*step.literal);
  } else if (step.code == Opcode::may_see && !step.flag && step.next->code == Opcode::fail &&
             step.other->code == Opcode::accept && step.bytes->has_all()) {
    step.code = Opcode::accept_at_end;
  }
}

inline void join_with_next(Instruction& step) {
  Instruction joined = *step.next;
  const bool has_room = joined.code == Opcode::span && joined.span.byte == SpanParts::kNoByte;
  if (step.code == Opcode::save && joined.saves == kSpareSlot) {
    joined.saves = static_cast<int32_t>(step.a);
  } else if (step.code == Opcode::take_byte && has_room) {
    joined.span.byte = static_cast<int16_t>(step.a);
    joined.span.saves = std::exchange(joined.saves, kSpareSlot);
  } else if (step.code == Opcode::span && step.span.least != 0 && has_room &&
             joined.span.least == 0 && joined.set == step.set && joined.saves == kSpareSlot) {
    joined.span.least = step.span.least;
    joined.a += (std::min)(step.a, UINT32_MAX - joined.a);
  } else {
    return;
  }
  step = joined;
}

inline void fuse(Instruction* const first, Instruction* const end) {
  std::for_each(first, end, take_quicker_form);
  // From the end, as most instructions lead to later ones.
  for (Instruction* step = end; step != first;) join_with_next(*--step);
  for (Instruction* step = end; step != first;) {
    --step;
    if (step->code == Opcode::span && step->span.least == 1 && step->a == 1 && !step->flag &&
        step->span.byte == SpanParts::kNoByte) {
      step->code = Opcode::take_one;
    }
    // A turn goes only forwards, so it ends. Only a span saves the position in the middle of one.
    const Instruction& next = *step->next;
    const bool may_follow = &next > step && (next.saves == kSpareSlot || next.code == Opcode::span);
    step->then = may_follow ? next.code : Opcode::no_match;
  }
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter

#endif  // PCRE_TO_CPP_INTERPRETER_FUSING_H_
