// The instructions that are rare, or that do much. Each gives the one to go on with.
#ifndef PCRE_TO_CPP_INTERPRETER_RARE_H_
#define PCRE_TO_CPP_INTERPRETER_RARE_H_

#include <cstddef>
#include <cstdint>

#include "backtrack/word_trie.h"
#include "interpreter/code.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter {

class Rare {
 public:
  Rare(const Code& code, const Text& text, Backtracker& state, size_t* slots,
       ScriptRuns* script_runs, size_t position)
      : in(text, position),
        code_(code),
        text_(text),
        state_(state),
        slots_(slots),
        script_runs_(script_runs) {}

  LoadedCursor in;

  PCRE_TO_CPP_NOINLINE const Instruction* run(const Instruction& step) {
    switch (step.code) {
      case Opcode::first_word:
        state_.bound = 0;
        [[fallthrough]];
      case Opcode::next_word:
        return unless_failed(step, take_word(step.numbers, text_, in, state_, step.choice));
      case Opcode::tag_word:
        if (state_.bound - 1 >= step.c) return damaged();
        slots_[step.b] = step.numbers[state_.bound - 1];
        return step.next;
      case Opcode::again:
        return again(step);
      case Opcode::span:
        return in.take_members(*step.set, step.span.least) == step.span.least ? ask_memo(step)
                                                                              : failure();
      case Opcode::untried_run:
      case Opcode::leave_trail:
      case Opcode::visit:
        return ask_memo(step);
      case Opcode::is_script_run:
        return is_script_run(step);
      case Opcode::call:
        return unless_failed(step, Control::call(state_, code_.calls, step.choice, in.at));
      case Opcode::return_from_call:
        return return_from_call(step);
      default:
        return cut(step);
    }
  }

 private:
  const Instruction* failure() const { return code_.instructions + 1; }

  const Instruction* unless_failed(const Instruction& step, bool goes_on) const {
    return goes_on ? step.next : failure();
  }

  const Instruction* damaged() {
    state_.stop(Status::damaged_program);
    return failure();
  }

  const Instruction* again(const Instruction& step) {
    const size_t* const group = slots_ + step.a;
    if (group[1] == Backtracker::kUnset) return failure();
    if (group[0] > group[1] || group[1] > text_.size()) return damaged();
    return unless_failed(step, step.flag
                                   ? take_again_backwards(text_, in, state_, group, *step.folding)
                                   : take_again(text_, in, group, *step.folding));
  }

  const Instruction* ask_memo(const Instruction& step) {
    size_t key = step.b;
    for (const KeyTerm* term = code_.key_terms + step.c; term->kind != KeyTerm::kEnd; ++term) {
      const size_t value = slots_[term->slot];
      if (term->kind == KeyTerm::kAtSlot) {
        key += value == in.at ? 1 : 0;
      } else {
        key += term->weight * (term->kind == KeyTerm::kTimesSlot ? value : value - in.at);
      }
    }
    if (key >= code_.key_count) return damaged();
    if (step.code == Opcode::leave_trail) return unless_failed(step, state_.leave_trail(in, key));

    MemoVerdict verdict = MemoVerdict::unknown;
    if (step.code == Opcode::visit) {
      verdict = state_.visit(in, key, step.result);
    } else if (step.code == Opcode::untried_run) {
      verdict = state_.take_untried_by_memo(step.set->members, in, key, step.result);
    } else if (!state_.take_all_by_memo(step.set->members, in, key)) {
      verdict = MemoVerdict::fails;
    }
    if (in.at > text_.size()) {
      in.at = text_.size();
      return damaged();
    }
    if (verdict == MemoVerdict::succeeds) return step.other;
    if (verdict == MemoVerdict::unknown && step.flag) state_.rule_out_starts_before(in.at);
    return unless_failed(step, verdict == MemoVerdict::unknown);
  }

  const Instruction* is_script_run(const Instruction& step) {
    if (slots_[step.a] > text_.size()) return damaged();
    return script_runs_->holds(state_, slots_[step.a], in.at) ? step.next : step.other;
  }

  const Instruction* return_from_call(const Instruction& step) {
    if (!Control::has_record(state_, code_.calls)) return damaged();
    const uint32_t site = step.flag ? Control::leave_call_for_good(state_, code_.calls, in.at)
                                    : Control::leave_call(state_, code_.calls, in.at);
    if (site == Control::kNoSite) return failure();
    return site < code_.instruction_count ? code_.instructions + site : damaged();
  }

  const Instruction* cut(const Instruction& step) {
    if (step.code == Opcode::unwind) Control::unwind(state_, state_.bound);
    if (step.code == Opcode::give_up) Control::give_up(state_);
    if (step.code == Opcode::skip) Control::skip(state_, in.at);
    if (step.code == Opcode::skip_to_mark) Control::skip_to_mark(state_, step.choice, in.at);
    return failure();
  }

  const Code& code_;
  const Text& text_;
  Backtracker& state_;
  size_t* slots_;
  ScriptRuns* script_runs_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter

#endif  // PCRE_TO_CPP_INTERPRETER_RARE_H_
