// The state of a backtracker: its stack of choices, its steps and its memo.
//
// It starts out plain, and counts the steps that it takes back. Once those exceed an allowance in
// proportion to the text read, it turns the memo on, and then runs from no point of the pattern
// twice at one position. So ordinary text pays nothing for the memo, and any text takes linear
// time.
//
// A point is recorded as failing as soon as it is reached. Had it led to a match, the search would
// have moved past it. That is not so inside a scope (an atomic group or a lookaround), so there it
// also leaves a trail on the stack, and the scope's end records a success for the trails still on.
#ifndef PCRE_TO_CPP_BACKTRACK_BACKTRACK_H_
#define PCRE_TO_CPP_BACKTRACK_BACKTRACK_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <new>

#include "backtrack/character_set.h"
#include "backtrack/memo.h"
#include "backtrack/progress.h"
#include "backtrack/settings.h"
#include "backtrack/text_cursor.h"
#include "engine/engine.h"
#include "engine/small_buffer.h"
#include "pcre_to_cpp/config.h"

// For a function of thousands of calls, which an optimiser would work on for many minutes.
#if defined(__clang__)
#define PCRE_TO_CPP_UNOPTIMIZED __attribute__((optnone, noinline))
#elif defined(__GNUC__)
#define PCRE_TO_CPP_UNOPTIMIZED __attribute__((optimize("O0")))
#else
#define PCRE_TO_CPP_UNOPTIMIZED
#endif

namespace PCRE_TO_CPP_NAMESPACE::detail {

// What the end of a scope hands to the pattern around it.
enum class ScopeResult : uint8_t { no_scope, nothing, position, position_and_groups };

// A method that returns false wants `goto fail`. After an error that finds the stack empty, and
// `next_attempt` ends the search.
class Backtracker {
 public:
  static constexpr size_t kUnset = SIZE_MAX;
  static constexpr uint32_t kNoChoiceLeft = 0;

  // These and the first private members are what is 0 at first, so a few wide stores set them.

  // Saved with each choice: where a run may stop at the earliest, or the last word tried.
  size_t bound = 0;

  // How many instructions an interpreter has run since it last checked them, and before.
  uint64_t work = 0;
  uint64_t work_checked = 0;

  // For code that serves `fullmatch` as well as the other calls.
  bool must_reach_end = false;

  // A bit for each gate that is open in this attempt. See backtrack/gates.py.
  uint64_t gates = UINT64_MAX;

  PCRE_TO_CPP_STEP Backtracker(const Text& text, size_t position, const BacktrackSettings& settings,
                               size_t* slots)
      : paid_up_to_(position), origin_(position), text_(text), settings_(settings), slots_(slots) {
    deal_steps(settings.first_steps);
  }
  Backtracker(const Backtracker&) = delete;
  Backtracker& operator=(const Backtracker&) = delete;
  PCRE_TO_CPP_STEP ~Backtracker() {
    if (PCRE_TO_CPP_UNLIKELY(overflow_ != nullptr)) overflow_->~Overflow();
  }

  void use_slots(size_t* slots) { slots_ = slots; }

  Status status() const { return status_; }
  bool memo_is_on() const { return memo_is_on_; }
  size_t origin() const { return origin_; }
  size_t start() const { return start_; }
  size_t horizon() const { return horizon_; }
  size_t height() { return static_cast<size_t>(top_ - bottom_); }

  // An upper bound, unless the memo is on.
  uint64_t steps_taken() const { return (uint64_t{slices_} + 1) * kStepsInSlice; }

  // Ends the search, and returns false.
  PCRE_TO_CPP_FUNCTION bool stop(Status status);

  // A search for all matches begins with `resume`, and ends with `suspend`.

  PCRE_TO_CPP_STEP void resume(const Progress& progress) {
    origin_ = progress.origin;
    no_empty_match_at_ = progress.no_empty_match_at;
    horizon_ = progress.horizon;
    rival_steps_ = progress.rival_steps;
    if (rival_steps_ != 0) deal_steps(rival_steps(text_.size() / 32) + kRivalStartSteps);
    if (shares_budget()) deal_steps(settings_.first_steps - *text_.steps_owed);
  }

  PCRE_TO_CPP_STEP Status suspend(size_t position, Progress& progress) const {
    progress.position = position;
    progress.origin = origin_;
    progress.no_empty_match_at = no_empty_match_at_;
    if (shares_budget()) {
      const int64_t left = steps_ + banked_steps_ + earnings(text_.size());
      *text_.steps_owed = std::max<int64_t>(settings_.first_steps - left, 0);
    }
    return status_;
  }

  // Whether this attempt has stayed before the horizon.
  PCRE_TO_CPP_STEP bool is_decided(const TextCursor& in) const {
    return (std::max)(furthest_, in.at) < horizon_;
  }

  // For work that takes nothing back, and so counts only against a rival.
  PCRE_TO_CPP_STEP bool charge(size_t position, size_t steps) {
    return rival_steps_ == 0 || pay(position, steps);
  }

  // A search tries one start after another, until an attempt matches.

  PCRE_TO_CPP_STEP void begin_attempt(size_t position) {
    start_ = position;
    top_ = bottom_;
  }

  // If this attempt fails, no match starts before `position`. kUnset ends the search.
  PCRE_TO_CPP_STEP void rule_out_starts_before(size_t position) { earliest_start_ = position; }

  PCRE_TO_CPP_STEP bool next_attempt(TextCursor& in, bool skips_starts) {
    if (status_ != Status::ok || !is_decided(in)) return false;
    if (skips_starts && earliest_start_ > start_) {
      return earliest_start_ != kUnset && rewind(in, earliest_start_);
    }
    return rewind(in, start_) && in.advance();
  }

  // No match ends before the search's position, so one that ends there is empty.
  PCRE_TO_CPP_STEP void forbid_empty_match_at(size_t position) { no_empty_match_at_ = position; }
  PCRE_TO_CPP_STEP bool forbids_match_end(const TextCursor& in) const {
    return in.at == no_empty_match_at_;
  }

  // For `\K`: the match is reported from `position`, unless that is unset.
  PCRE_TO_CPP_STEP void keep_from(size_t position) {
    if (position != kUnset) start_ = position;
  }

  PCRE_TO_CPP_STEP void begin_search(size_t position) {
    origin_ = position;
    if (PCRE_TO_CPP_UNLIKELY(memo_is_on_)) move_memo_on();
  }

  // Choices.

  PCRE_TO_CPP_STEP bool offer(uint32_t choice, size_t position) {
    return push(choice, position, bound);
  }

  // Returns the latest choice that is left, with the cursor and the slots as they were then.
  PCRE_TO_CPP_STEP uint32_t backtrack(TextCursor& in) {
    while (top_ != bottom_) {
      const Frame frame = *--top_;
      if (PCRE_TO_CPP_LIKELY(frame.tag < kUndo)) {
        bound = frame.second;
        return rewind(in, frame.first) ? frame.tag : kNoChoiceLeft;
      }
      if (frame.tag < kTrail) {
        slots_[frame.tag - kUndo] = static_cast<size_t>(uint64_t{frame.second} << 32 | frame.first);
      }
    }
    return kNoChoiceLeft;
  }

  // Every move back is paid for, here or by `spend`. That bounds the moves forward as well.
  PCRE_TO_CPP_STEP bool rewind(TextCursor& in, size_t position) {
    const size_t from = in.at;
    in.at = position;
    return spend(from, from > position ? from - position + 1 : 1);
  }

  PCRE_TO_CPP_STEP bool spend(size_t position, size_t steps) {
    furthest_ = (std::max)(furthest_, position);
    return pay(position, steps);
  }

  // Slots: groups, counters and the starts of iterations.

  PCRE_TO_CPP_STEP bool store(uint32_t slot, size_t value) {
    const uint64_t old = slots_[slot];
    slots_[slot] = value;
    if (top_ != bottom_ && top_[-1].tag == kUndo + slot) return true;
    return push(kUndo + slot, static_cast<uint32_t>(old), static_cast<uint32_t>(old >> 32));
  }

  // For a slot that no choice below `floor` reads before it sets it again.
  PCRE_TO_CPP_STEP bool store(uint32_t slot, size_t value, size_t floor) {
    if (top_ != bottom_ + floor) return store(slot, value);
    slots_[slot] = value;
    return true;
  }

  // Runs of one set.

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP bool take_all(TextCursor& in, size_t key) {
    if (PCRE_TO_CPP_LIKELY(!memo_is_on_)) {
      in.take_all<kSet>();
      return true;
    }
    return take_all_by_memo(kSet, in, key);
  }

  PCRE_TO_CPP_STEP bool take_all_by_memo(const CharacterSet& set, TextCursor& in, size_t key) {
    in.at = remembered_run_end(set, static_cast<uint32_t>(key), in.at);
    return status_ == Status::ok;
  }

  // For a run that gives back. It stops short of the lengths that were tried before.
  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP MemoVerdict take_untried(TextCursor& in, size_t key, ScopeResult result) {
    if (PCRE_TO_CPP_UNLIKELY(memo_is_on_)) return take_untried_by_memo(kSet, in, key, result);
    bound = in.at;
    in.take_all<kSet>();
    return MemoVerdict::unknown;
  }

  PCRE_TO_CPP_STEP MemoVerdict take_untried_by_memo(const CharacterSet& set, TextCursor& in,
                                                    size_t key, ScopeResult result) {
    bound = in.at;
    return apply(in, explore_run(set, static_cast<uint32_t>(key), in.at, result));
  }

  // Shortens the run until `fits()`, and offers to shorten it further.
  template <typename Predicate>
  PCRE_TO_CPP_STEP bool give_back(TextCursor& in, uint32_t choice, Predicate fits) {
    // A step back can pass the bound only if the text has changed.
    if (PCRE_TO_CPP_UNLIKELY(in.at < bound)) return false;
    const size_t from = in.at;
    bool found = true;
    while (found && !fits()) found = in.at != bound && in.step_back() && in.at >= bound;
    if (in.at != from && !spend(from, from - in.at)) return false;
    return found && (in.at == bound || offer(choice, in.at));
  }

  PCRE_TO_CPP_STEP bool leave_trail(const TextCursor& in, size_t key) {
    return PCRE_TO_CPP_LIKELY(!memo_is_on_) || in.at == bound ||
           push_trail(static_cast<uint32_t>(key), bound + 1, in.at);
  }

  // The memo and scopes.

  // A known success moves the cursor and sets the groups as the rest of the scope did then.
  PCRE_TO_CPP_STEP MemoVerdict visit(TextCursor& in, size_t key, ScopeResult result) {
    if (PCRE_TO_CPP_LIKELY(!memo_is_on_)) return MemoVerdict::unknown;
    return apply(in, visit_point(static_cast<uint32_t>(key), in.at, result));
  }

  // Drops the choices made in a scope that began at height `floor`.
  PCRE_TO_CPP_STEP bool leave_scope(const TextCursor& in, size_t floor, ScopeResult result) {
    if (PCRE_TO_CPP_UNLIKELY(memo_is_on_) && !record_success(floor, in.at, result)) return false;
    cut(floor, result);
    return true;
  }

  // Drops choices that can no longer be reached, so that a long loop needs no memory.
  PCRE_TO_CPP_STEP void commit(size_t floor, ScopeResult result) {
    if (result == ScopeResult::no_scope || !memo_is_on_) cut(floor, result);
  }

 private:
  friend class Control;

  // A choice holds a position and `bound`, an undo the slot's old value, and a trail the first and
  // the last position.
  struct Frame {
    uint32_t tag;
    uint32_t first;
    uint32_t second;
  };
  static constexpr uint32_t kUndo = 1U << 30;
  static constexpr uint32_t kTrail = 1U << 31;

  // The groups that the rest of a scope sets, as a list that ends in the scope's end position.
  struct Effect {
    uint32_t slot;
    uint32_t position;
    uint32_t next;
  };
  static constexpr uint32_t kEndOfScope = UINT32_MAX;

  // What only a hard text needs. It is made when the stack first grows, or the memo is turned on.
  struct Overflow {
    SmallBuffer<Frame, 1> frames;
    uint32_t effect_count;
    SmallBuffer<Effect, 32> effects;
    Memo memo;
  };

  struct Jump {
    size_t position;
    MemoVerdict verdict;
  };

  // Steps are handed out in slices, so that a long search comes up for air.
  static constexpr int64_t kStepsInSlice = 1 << 14;
  static constexpr uint32_t kSlicesBetweenPolls = 64;

  static constexpr int64_t kRivalStartSteps = 256;
  static constexpr size_t kMostFramesAgainstRival = 16384;

  PCRE_TO_CPP_STEP bool pay(size_t position, size_t steps) {
    steps_ -= static_cast<int64_t>(steps);
    return PCRE_TO_CPP_LIKELY(steps_ >= 0) || find_more_steps(position);
  }

  void deal_steps(int64_t steps) {
    steps_ = (std::min)(steps, kStepsInSlice);
    banked_steps_ = steps - steps_;
  }

  // With a whole budget for each, many short pieces could take hours and never exhaust one.
  bool shares_budget() const { return !settings_.memoizes && text_.steps_owed != nullptr; }

  int64_t rival_steps(size_t bytes) const {
    return static_cast<int64_t>(bytes) * rival_steps_ / 16;
  }

  PCRE_TO_CPP_STEP static MemoVerdict apply(TextCursor& in, Jump jump) {
    in.at = jump.position;
    return jump.verdict;
  }

  PCRE_TO_CPP_STEP bool push(uint32_t tag, size_t first, size_t second) {
    if (PCRE_TO_CPP_UNLIKELY(top_ == limit_) && !grow()) return false;
    *top_++ = {tag, static_cast<uint32_t>(first), static_cast<uint32_t>(second)};
    return true;
  }

  PCRE_TO_CPP_STEP void cut(size_t floor, ScopeResult result) {
    if (result == ScopeResult::position_and_groups) return cut_but_for_groups(floor);
    top_ = bottom_ + floor;
  }

  // `position` is not before `paid_up_to_`.
  int64_t earnings(size_t position) const {
    if (rival_steps_ != 0) {
      return rival_steps((std::min)(position - paid_up_to_, text_.size() / 4));
    }
    const auto bytes = static_cast<int64_t>(position - paid_up_to_);
    return (std::min)(bytes * settings_.steps_per_byte, settings_.most_steps_saved);
  }

  size_t oldest_in_reach() const { return start_ - (std::min)(start_, settings_.reach); }

  bool undoes_group(const Frame& frame) const { return frame.tag - kUndo < settings_.group_slots; }

  // Not through `overflow_`, which would be one more load in each step.
  Memo& memo() { return std::launder(reinterpret_cast<Overflow*>(overflow_space_))->memo; }

  PCRE_TO_CPP_FUNCTION Overflow& overflow();
  PCRE_TO_CPP_FUNCTION void begin_memo_search();
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION bool grow();
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION bool find_more_steps(size_t position);
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION void move_memo_on();
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION bool push_trail(uint32_t key, size_t first,
                                                            size_t last);
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION Jump visit_point(uint32_t key, size_t position,
                                                             ScopeResult result);
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION Jump explore_run(const CharacterSet& set, uint32_t key,
                                                             size_t position, ScopeResult result);
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION size_t remembered_run_end(const CharacterSet& set,
                                                                      uint32_t key,
                                                                      size_t position);
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION bool record_success(size_t floor, size_t position,
                                                                ScopeResult result);
  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION void cut_but_for_groups(size_t floor);
  PCRE_TO_CPP_FUNCTION MemoOutcome scan_unknown(const CharacterSet& set, uint32_t key,
                                                bool may_succeed, size_t& position);
  PCRE_TO_CPP_FUNCTION bool record(uint32_t key, size_t first, size_t last, MemoOutcome outcome);
  PCRE_TO_CPP_FUNCTION bool add_effect(uint32_t slot, size_t position, uint32_t& list);
  PCRE_TO_CPP_FUNCTION Jump replay(uint32_t value, size_t position, ScopeResult result);

  Status status_ = Status::ok;
  bool memo_is_on_ = false;
  uint32_t slices_ = 0;
  size_t start_ = 0;     // Where this attempt began.
  size_t furthest_ = 0;  // From where it has moved back.
  size_t earliest_start_ = 0;
  int64_t rival_steps_ = 0;
  Overflow* overflow_ = nullptr;
  size_t no_empty_match_at_ = SIZE_MAX;
  size_t horizon_ = SIZE_MAX;
  size_t paid_up_to_;  // The furthest position that has earned steps.
  size_t origin_;      // Where this search began.
  int64_t steps_;      // What is left of the slice.
  int64_t banked_steps_;
  const Text& text_;
  const BacktrackSettings& settings_;
  size_t* slots_;
  Frame* bottom_ = first_frames_;
  Frame* top_ = first_frames_;
  Frame* limit_ = std::end(first_frames_);
  Frame first_frames_[384];
  alignas(Overflow) unsigned char overflow_space_[sizeof(Overflow)];
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_BACKTRACK_H_
