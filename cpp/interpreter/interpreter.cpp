#include "interpreter/interpreter.h"

#include <algorithm>
#include <utility>

#include "backtrack/attempts.h"
#include "engine/small_buffer.h"
#include "interpreter/code.h"
#include "interpreter/rare.h"
#include "prefilter/gates.h"
#include "prefilter/skipping.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter {

inline constexpr uint64_t kWorkBetweenChecks = 1 << 20;

// Returns false if the code has done more than its weight allows, or the caller interrupts it.
PCRE_TO_CPP_NOINLINE inline bool check_work(const Code& code, const Text& text,
                                            Backtracker& state) {
  constexpr uint64_t kFree = 1 << 22;
  constexpr uint64_t kWorkPerWeight = 64;
  const uint64_t positions = uint64_t{text.size()} + 1;
  const uint64_t paid = positions + (code.settings.memoizes ? 0 : state.steps_taken());
  const uint64_t work = state.work_checked += std::exchange(state.work, 0);
  if ((work > kFree && (work - kFree) / kWorkPerWeight / code.weight > paid) ||
      state.height() > kFree + 4 * positions * code.weight) {
    return state.stop(Status::step_budget_exhausted);
  }
  return !text.is_interrupted() || state.stop(Status::interrupted);
}

// Whether the match and its groups lie in the text, and in order.
PCRE_TO_CPP_INLINE bool is_sound(const Code& code, const Text& text, size_t start, size_t end,
                                 size_t* slots) {
  const BacktrackSettings& settings = code.settings;
  if (start > end) return false;
  const size_t size = text.size();
  const size_t* const stop = slots + size_t{2} * code.group_count;
  for (size_t* group = slots; group != stop; group += 2) {
    if (PCRE_TO_CPP_LIKELY(group[0] <= group[1] && group[1] <= size)) continue;
    if (group[1] != Backtracker::kUnset) return false;
    group[0] = Backtracker::kUnset;
  }
  if (settings.kept_slot == kNoSlot) return true;
  const size_t kept = slots[settings.kept_slot];
  return kept == Backtracker::kUnset || (start <= kept && kept <= end);
}

PCRE_TO_CPP_INLINE size_t value_to_store(const Instruction& step, size_t at, Backtracker& state,
                                         const size_t* slots) {
  if (PCRE_TO_CPP_LIKELY(step.source == Source::position)) return at;
  if (step.source == Source::successor) return std::min<size_t>(slots[step.a] + 1, step.b);
  if (step.source == Source::number) return step.b;
  return step.source == Source::slot ? slots[step.b] : state.height();
}

PCRE_TO_CPP_INLINE bool may_see(const Instruction& step, const TextCursor& in) {
  return in.at_end() ? step.flag : in.may_see(*step.bytes);
}

PCRE_TO_CPP_INLINE size_t floor_in(const size_t* slots, uint32_t slot) {
  return slot == kNoSlot ? 0 : slots[slot];
}

struct Outcome {
  size_t position;
  bool matches;
};

// NOLINTNEXTLINE(readability-function-cognitive-complexity): one loop keeps its state in registers.
PCRE_TO_CPP_NOINLINE inline Outcome interpret(const Code& code, const Text& text, size_t position,
                                              Backtracker& state, size_t* slots,
                                              ScriptRuns* script_runs) {
  LoadedCursor in(text, position);
  const Instruction* const first = code.instructions;
  const Instruction* step = code.entry;
  uint64_t work = state.work;

  for (;;) {
    if (PCRE_TO_CPP_UNLIKELY(++work > kWorkBetweenChecks)) {
      state.work = std::exchange(work, 0);
      if (!check_work(code, text, state)) return {in.at, false};
    }
    slots[step->saves] = in.at;
    // A case that breaks goes on to `next`.
    switch (step->code) {
      case Opcode::no_match:
        state.work = work;
        return {in.at, false};
      case Opcode::fail:
        goto fail;
      case Opcode::accept_at_end:
        if (!in.at_end()) goto fail;
        [[fallthrough]];
      case Opcode::accept:
        if ((state.must_reach_end && !in.at_end()) ||
            (state.forbids_match_end(in) && code.settings.empty_matches == EmptyMatches::retry)) {
          goto fail;
        }
        state.work = work;
        if (!is_sound(code, text, state.start(), in.at, slots)) goto damaged;
        return {in.at, state.status() == Status::ok};

      case Opcode::span:
        for (;;) {
          if (step->span.byte != SpanParts::kNoByte) {
            if (PCRE_TO_CPP_UNLIKELY(!in.sees(static_cast<uint8_t>(step->span.byte)))) goto fail;
            slots[step->span.saves] = ++in.at;
          }
          if (PCRE_TO_CPP_UNLIKELY(state.memo_is_on()) && step->span.is_remembered) goto rare;
          const size_t taken = in.take_members(*step->set, step->a);
          if (PCRE_TO_CPP_UNLIKELY(taken < step->span.least)) goto fail;
          work += taken + 1;
          if (PCRE_TO_CPP_UNLIKELY(step->flag)) state.rule_out_starts_before(in.at);
          if (step->then != Opcode::span) break;
          step = step->next;
          slots[step->saves] = in.at;
        }
        break;
      case Opcode::take_byte:
        if (!in.sees(static_cast<uint8_t>(step->a))) goto fail;
        ++in.at;
        break;
      case Opcode::literal:
        if (!in.take_literal(step->literal, step->b)) goto fail;
        break;
      case Opcode::take: {
        if (in.left() < step->b) goto fail;
        if (!step->set->members.may_hold(text.begin[in.at + step->b - 1])) goto fail;
        const size_t taken = in.take_members(*step->set, step->b);
        work += taken;
        if (taken != step->b) goto fail;
        break;
      }
      case Opcode::step_back:
        work += step->a <= in.at ? step->a : 0;
        if (!in.step_back(step->a)) goto other;
        break;

      case Opcode::untried_run:
        if (PCRE_TO_CPP_UNLIKELY(state.memo_is_on())) goto rare;
        [[fallthrough]];
      case Opcode::run:
        state.bound = in.at;
        work += in.take_members(*step->set, step->code == Opcode::run ? step->b : SIZE_MAX);
        if (step->flag) state.rule_out_starts_before(in.at);
        break;
      case Opcode::give_back: {
        const size_t from = in.at;
        const bool passes = state.give_back(in, step->choice, [&] { return may_see(*step, in); });
        work += from - in.at;
        if (!passes) goto fail;
        break;
      }
      case Opcode::leave_trail:
      case Opcode::visit:
        if (PCRE_TO_CPP_UNLIKELY(state.memo_is_on())) goto rare;
        if (step->then != Opcode::may_see) break;
        step = step->next;
        [[fallthrough]];
      case Opcode::may_see:
        for (;; step = step->next, ++work) {
          if (!may_see(*step, in)) goto other;
          if (step->then != Opcode::may_see) break;
        }
        if (step->then != Opcode::take_one) break;
        step = step->next;
        [[fallthrough]];
      case Opcode::take_one:
        if (!in.take_member(*step->set)) goto fail;
        break;

      case Opcode::dispatch:
        step = first + step->numbers[in.next_byte()];
        continue;
      case Opcode::sees:
        if (in.next_size(*step->set) == 0) goto other;
        break;
      case Opcode::follows:
        if (!in.follows_member(*step->set)) goto other;
        break;
      case Opcode::at_boundary:
        if (in.follows_member(*step->set) == (in.next_size(*step->set) != 0)) goto other;
        break;
      case Opcode::is_open:
        if ((state.gates & (uint64_t{step->a} << 32 | step->b)) == 0) goto other;
        break;
      case Opcode::at_search_start:
        if (in.at != state.origin()) goto other;
        break;
      case Opcode::at_match_start:
        if (in.at != state.start()) goto other;
        break;
      case Opcode::at_position:
        if (in.at != slots[step->a]) goto other;
        break;
      case Opcode::is_set:
        if (slots[step->a] == Backtracker::kUnset) goto other;
        break;
      case Opcode::count_below:
        if (slots[step->a] >= step->b) goto other;
        break;

      case Opcode::offer:
        if (may_see(*step, in) && !state.offer(step->choice, in.at)) goto fail;
        break;
      case Opcode::offer_cut:
        state.bound = floor_in(slots, step->a);
        if (!state.offer(step->choice, in.at)) goto fail;
        break;
      case Opcode::save:
        slots[step->a] = in.at;
        break;
      case Opcode::store: {
        const size_t value = value_to_store(*step, in.at, state, slots);
        if (!step->flag && state.height() == floor_in(slots, step->c)) {
          slots[step->a] = value;
        } else if (!state.store(step->a, value)) {
          goto fail;
        }
        break;
      }
      case Opcode::spend:
        if (!state.spend(in.at, step->a)) goto fail;
        break;
      case Opcode::enter:
        slots[step->a] = state.height();
        if (step->b != kNoSlot) slots[step->b] = in.at;
        break;
      case Opcode::leave:
      case Opcode::commit: {
        const size_t floor = floor_in(slots, step->a);
        if (floor > state.height()) goto damaged;
        if (step->code == Opcode::commit) {
          state.commit(floor, step->result);
        } else if (!state.leave_scope(in, floor, step->result)) {
          goto fail;
        }
        break;
      }
      case Opcode::rewind:
        if (slots[step->a] > text.size()) goto damaged;
        if (!state.rewind(in, slots[step->a])) goto fail;
        break;

      default:
        goto rare;
    }
    step = step->next;
    continue;
  other:
    step = step->other;
    continue;
  fail:
    step = first + state.backtrack(in);
    continue;
  rare:
    Rare rare(code, text, state, slots, script_runs, in.at);
    step = rare.run(*step);
    in.at = rare.in.at;
  }
damaged:
  return {in.at, state.stop(Status::damaged_program)};
}

PCRE_TO_CPP_NOINLINE inline Outcome interpret_with_scripts(const Code& code, const Text& text,
                                                           size_t position, Backtracker& state,
                                                           size_t* slots) {
  ScriptRuns script_runs(*code.scripts, text);
  return interpret(code, text, position, state, slots, &script_runs);
}

// A Plan of skipping.h and of gates.h.
struct LoadedPlan {
  static constexpr size_t kMost = Starts::kMost;

  const Starts* starts;

  const ByteFilter& first_bytes() const { return *starts->first; }
  const ByteFilter& last_bytes() const { return *starts->last; }
  bool looks_back() const { return starts->last != nullptr; }
  bool has_needle_before() const { return starts->has_needle_before; }
  size_t count() const { return starts->prefilter_count; }
  const uint64_t* gates_by_byte() const { return starts->gates_by_byte; }

  template <typename Visitor>
  PCRE_TO_CPP_INLINE void for_each(Visitor visit) const {
    for (size_t i = 0; i != count(); ++i) visit(LoadedPrefilter{*starts->prefilters[i]});
  }
};

struct WithoutFilter {
  WithoutFilter(const Text& /*text*/, const Backtracker& /*state*/, LoadedPlan plan)
      : first_bytes(plan.starts->first) {}

  bool skip(const Text& /*text*/, TextCursor& in, Backtracker& /*state*/) const {
    return first_bytes == nullptr || in.skip_to(*first_bytes);
  }

  const ByteFilter* first_bytes;
};

// A Machine of attempts.h.
template <typename Skipper>
class Interpreter {
 public:
  const BacktrackSettings& settings;

  explicit Interpreter(const Code& code) : settings(code.settings), code_(code) {}

  Skipper skipper(const Text& text, const Backtracker& state) const {
    return {text, state, LoadedPlan{&code_.starts}};
  }

  bool attempt(const Text& text, TextCursor& in, Backtracker& state, size_t* slots) const {
    const Outcome outcome = code_.scripts == nullptr
                                ? interpret(code_, text, in.at, state, slots, nullptr)
                                : interpret_with_scripts(code_, text, in.at, state, slots);
    in.at = outcome.position;
    return outcome.matches;
  }

 private:
  const Code& code_;
};

using Filtered = Interpreter<BasicFilter<LoadedPlan>>;
using Gated = Interpreter<BasicGatedFilter<LoadedPlan>>;
using Unfiltered = Interpreter<WithoutFilter>;

PCRE_TO_CPP_FUNCTION Status find_all(const void* data, const Text& text, Progress& progress,
                                     Sink& sink) {
  const Code& code = *static_cast<const Code*>(data);
  const size_t count = size_t{1} + code.settings.slot_count;
  SmallBuffer<size_t, 128> slots;
  if (!slots.reserve(count, 0)) return Status::out_of_memory;
  std::fill_n(slots.begin(), count, 0);
  if (code.starts.gates_by_byte != nullptr) {
    return write_all_matches(Gated(code), &slots[1], text, progress, sink);
  }
  return code.has_filter ? write_all_matches(Filtered(code), &slots[1], text, progress, sink)
                         : write_all_matches(Unfiltered(code), &slots[1], text, progress, sink);
}

// Apart, so that the simplest does not set up the frame of the largest.
template <typename Machine>
PCRE_TO_CPP_NOINLINE bool run_search(const Code& code, Search& search) {
  return search.run(Machine(code));
}

PCRE_TO_CPP_FUNCTION bool find_next(const void* data, Search& search) {
  const Code& code = *static_cast<const Code*>(data);
  if (!code.has_filter) return run_search<Unfiltered>(code, search);
  return code.starts.gates_by_byte != nullptr ? run_search<Gated>(code, search)
                                              : run_search<Filtered>(code, search);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter
