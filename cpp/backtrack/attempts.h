// The loop around a backtracker's code: it tries one start after another, until an attempt matches.
//
// A Machine is that code, generated or interpreted. It has these members:
//
//   settings                          its BacktrackSettings
//   skipper(text, state)              an object whose skip() moves to the next possible start
//   attempt(text, in, state, slots)   whether a match starts at `in`, which then moves to its end
#ifndef PCRE_TO_CPP_BACKTRACK_ATTEMPTS_H_
#define PCRE_TO_CPP_BACKTRACK_ATTEMPTS_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "backtrack/backtrack.h"
#include "backtrack/progress.h"
#include "backtrack/text_cursor.h"
#include "engine/engine.h"
#include "engine/sink.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// The skippers that need no prefilter. skip() returns false if no start is left.

struct EveryStart {
  EveryStart(const Text& /*text*/, const Backtracker& /*state*/) {}
  static bool skip(const Text& /*text*/, TextCursor& /*in*/, Backtracker& /*state*/) {
    return true;
  }
};

template <const ByteFilter& kFirstBytes>
struct ByFirstByte {
  ByFirstByte(const Text& /*text*/, const Backtracker& /*state*/) {}
  PCRE_TO_CPP_STEP static bool skip(const Text& text, TextCursor& in, Backtracker& /*state*/) {
    // Other starts are seldom far.
    if (!kFirstBytes.has('e') && !kFirstBytes.has_any_lead() && !in.may_see(kFirstBytes)) {
      in.at += kFirstBytes.some_absent(text.begin + in.at, in.left());
    }
    return in.skip_to(kFirstBytes);
  }
};

// A skipper that shuts gates overloads this.
template <typename Machine>
void set_gates(const void* /*none*/, const Machine& /*machine*/, const Text& /*text*/,
               const TextCursor& /*in*/, Backtracker& /*state*/) {}

// For a count that is not a constant, compilers would call memset, which costs far more.
template <typename Machine>
PCRE_TO_CPP_STEP void fill_slots(size_t* slots, size_t first, size_t stop, size_t value) {
  using Slot = std::conditional_t<std::is_empty_v<Machine>, size_t, volatile size_t>;
  for (Slot* slot = slots + first; slot != slots + stop; ++slot) *slot = value;
}

enum class Found : uint8_t { match, none_before_attempt, none_after_attempt };

// A match lies from state.start() to the cursor. Without a skipper, only one start is tried.
template <typename Machine, typename Skipper>
PCRE_TO_CPP_STEP Found next_match(const Machine& machine, Skipper* skipper, const Text& text,
                                  TextCursor& in, Backtracker& state, size_t* slots) {
  const BacktrackSettings& settings = machine.settings;
  for (;;) {
    if (skipper == nullptr) set_gates(skipper, machine, text, in, state);
    if (skipper != nullptr && !skipper->skip(text, in, state)) return Found::none_before_attempt;
    if (settings.fewest_bytes > 1 && in.left() < settings.fewest_bytes) {
      return Found::none_before_attempt;
    }
    state.begin_attempt(in.at);
    if (settings.clears_groups)
      fill_slots<Machine>(slots, 0, settings.group_slots, Backtracker::kUnset);

    if (!machine.attempt(text, in, state, slots)) {
      if (settings.only_origin || skipper == nullptr ||
          !state.next_attempt(in, settings.skips_starts)) {
        return Found::none_after_attempt;
      }
      continue;
    }
    if (!state.is_decided(in)) return Found::none_after_attempt;
    if (settings.kept_slot != kNoSlot) state.keep_from(slots[settings.kept_slot]);
    if (settings.empty_matches == EmptyMatches::skip) {
      if (state.forbids_match_end(in)) {
        if (skipper == nullptr || !in.advance()) return Found::none_after_attempt;
        state.begin_search(in.at);
        continue;
      }
      state.forbid_empty_match_at(in.at);
    } else if (settings.empty_matches == EmptyMatches::retry && in.at == state.start()) {
      state.forbid_empty_match_at(in.at);
    }
    state.begin_search(in.at);
    return Found::match;
  }
}

// Where a search that has found no match would go on, if the text did.
PCRE_TO_CPP_STEP size_t first_open_start(Found found, const Text& text, const TextCursor& in,
                                         const Backtracker& state) {
  if (found == Found::none_before_attempt) return in.at;
  return state.is_decided(in) ? text.size() : state.start();
}

// Writes the start and the end of every match. `slots` are all 0.
template <typename Machine>
PCRE_TO_CPP_STEP Status write_all_matches(const Machine& machine, size_t* slots, const Text& text,
                                          Progress& progress, Sink& sink) {
  Backtracker state(text, progress.position, machine.settings, slots);
  TextCursor in(text, progress.position);
  state.resume(progress);
  auto skipper = machine.skipper(text, state);
  Found found = Found::match;
  while ((found = next_match(machine, &skipper, text, in, state, slots)) == Found::match) {
    sink.put(static_cast<uint32_t>(state.start()), static_cast<uint32_t>(in.at));
  }
  return state.suspend(first_open_start(found, text, in, state), progress);
}

// A MatchingStage's function, for generated code.
template <typename Machine>
Status find_all(const void* /*data*/, const Text& text, Progress& progress, Sink& sink) {
  size_t slots[Machine::settings.slot_count + 1] = {};
  return write_all_matches(Machine(), slots, text, progress, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_ATTEMPTS_H_
