// The one search. It gives match after match with its groups, and keeps the memo in between, so
// that all of them together take linear time. `search`, `finditer` and `replace` are views of it.
//
//   Search search(engine, text, 0, MatchMode::search);
//   while (search.next()) use(search.offsets());
//   throw_on_failure(search.status());
//
// It takes some 12 KB, of which setting it up writes only a few words.
#ifndef PCRE_TO_CPP_BACKTRACK_SEARCH_H_
#define PCRE_TO_CPP_BACKTRACK_SEARCH_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#include "backtrack/attempts.h"
#include "backtrack/backtrack.h"
#include "engine/captures.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

class Search {
 public:
  static constexpr size_t kUnset = CaptureEngine::kUnset;

  // `^`, `\b` and lookbehind see the text before `position`. To stop early, cut the text short.
  PCRE_TO_CPP_INLINE Search(const CaptureEngine& engine, const Text& text, size_t position,
                            MatchMode mode)
      : engine_(engine),
        finder_(mode == MatchMode::fullmatch ? engine.find_to_end : engine.find),
        text_(text),
        position_(position),
        is_anchored_(mode != MatchMode::search),
        state_(text_, position, *finder_.settings, few_offsets_ + 2) {
    if (engine.reads_bytes) text_.encoding = Encoding::bytes;
    state_.must_reach_end = mode == MatchMode::fullmatch;
    const size_t size = text.size();
    if (PCRE_TO_CPP_UNLIKELY(size > kMaxTextSize || position > size ||
                             finder_.settings->slot_count > kOffsetsInPlace - 2 ||
                             (position != 0 && position != size && text.begin[position] >= 0x80))) {
      begin_with_care();
    }
  }
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  // The next match must not be an empty one where the search stands.
  void forbid_empty_match() { state_.forbid_empty_match_at(position_); }

  // Goes on as after a match that ended at `position`, a character boundary that is not behind.
  void skip_to(size_t position) {
    if (position_ != kFinished) state_.begin_search(position_ = position);
  }

  // As in Progress. It comes before the first match.
  void set_rival_steps(int64_t steps) {
    Progress progress;
    progress.origin = position_;
    progress.rival_steps = steps;
    state_.resume(progress);
  }

  // For a text that comes in parts: `resume` comes before the first match, at progress.position,
  // and `suspend` once next() has found no more before the horizon.
  void resume(const Progress& progress) { state_.resume(progress); }
  void suspend(Progress& progress) const { state_.suspend(offsets_[0], progress); }

  // Whether the next match has to start where the search stands.
  void set_anchored(bool anchored) { is_anchored_ = anchored; }

  // Says, before all else, that most matches will be asked for, and none anchored. Then an
  // automaton may read ahead for their spans, and groups are worked out only inside those.
  PCRE_TO_CPP_FUNCTION void expect_all();

  // False if no match is left, or status() has an error. It stays so.
  PCRE_TO_CPP_INLINE bool next() {
    if (position_ == kFinished) return false;
    return spans_ != nullptr ? next_in_span() : finder_.next(finder_.data, *this);
  }

  // The same for a Match, which has the offsets afterwards. It must bring them back as they were.
  PCRE_TO_CPP_INLINE bool next_into(size_t* offsets) {
    if (PCRE_TO_CPP_LIKELY(finder_.settings->slot_count <= kLeastOffsets - 2)) use_offsets(offsets);
    if (!next()) return false;
    if (offsets_ != offsets) std::copy_n(offsets_, 2 * group_count() + 2, offsets);
    return true;
  }

  Status status() const { return state_.status(); }
  const Text& text() const { return text_; }
  size_t group_count() const { return engine_.group_count; }

  // The following describe the match that next() has just found.

  // A start and an end for the whole match and for each group.
  const size_t* offsets() const { return offsets_; }
  size_t start() const { return offsets_[0]; }
  size_t end() const { return offsets_[1]; }

  // If a span is all there is to a match, it hands over those that the automaton has read ahead,
  // and goes on after them. Otherwise it leaves `first` and `last` as they are.
  PCRE_TO_CPP_INLINE void take_spans(const uint32_t*& first, const uint32_t*& last) {
    if (spans_ == nullptr || !spans_say_all()) return;
    last = spans_->last;
    first = std::exchange(spans_->next, last);
    position_ = last[-1];
  }

  // The group that was closed last, or 0.
  PCRE_TO_CPP_FUNCTION size_t last_group() const;

  // The number of the last Tag that it passed, or 0 if the pattern has none.
  size_t alternative() const {
    return engine_.alternative_slot == kNoSlot ? 0 : offsets_[2 + engine_.alternative_slot];
  }

  // For a Finder's function. See attempts.h for what a Machine is.
  template <typename Machine>
  PCRE_TO_CPP_STEP bool run(const Machine& machine) {
    using Skipper = decltype(machine.skipper(text_, state_));
    static_assert(sizeof(Skipper) <= sizeof skipper_ && std::is_trivially_destructible_v<Skipper>);
    const BacktrackSettings& settings = machine.settings;
    size_t* const offsets = offsets_;
    if (stage_ == Stage::fresh) {
      // Generated code can be trusted to set a group before it is read.
      const size_t first = std::is_empty_v<Machine> ? settings.group_slots : 0;
      fill_slots<Machine>(offsets + 2, first, settings.slot_count, 0);
      stage_ = Stage::begun;
    }
    Skipper* skipper = nullptr;
    if (!is_anchored_) {
      if (stage_ != Stage::skipping) new (skipper_) Skipper(machine.skipper(text_, state_));
      stage_ = Stage::skipping;
      skipper = std::launder(reinterpret_cast<Skipper*>(skipper_));
    }
    TextCursor in(text_, position_);
    const Found found = next_match(machine, skipper, text_, in, state_, offsets + 2);
    if (found != Found::match) {
      offsets[0] = first_open_start(found, text_, in, state_);
      position_ = kFinished;
      return false;
    }
    offsets[0] = state_.start();
    offsets[1] = position_ = in.at;
    return true;
  }

 private:
  static constexpr size_t kFinished = SIZE_MAX;
  static constexpr size_t kOffsetsInPlace = 128;

  enum class Stage : uint8_t { fresh, begun, skipping };

  void use_offsets(size_t* offsets) {
    offsets_ = offsets;
    state_.use_slots(offsets + 2);
  }

  bool spans_say_all() const { return group_count() == 0 && engine_.alternative_slot == kNoSlot; }

  PCRE_TO_CPP_NOINLINE PCRE_TO_CPP_FUNCTION void begin_with_care();
  PCRE_TO_CPP_FUNCTION bool next_in_span();
  PCRE_TO_CPP_FUNCTION bool finish(Status status);

  const CaptureEngine& engine_;
  const Finder& finder_;
  Text text_;
  size_t position_;  // Of the next attempt.
  bool is_anchored_;
  Stage stage_ = Stage::fresh;
  size_t* offsets_ = few_offsets_;  // Of the whole match, and then the slots.
  std::unique_ptr<SpanSource> spans_;
  std::unique_ptr<size_t[]> many_offsets_;
  size_t few_offsets_[kOffsetsInPlace];
  alignas(uint64_t) unsigned char skipper_[1152];
  Backtracker state_;
};

// A Finder's function, for generated code.
template <typename Machine>
bool find_next(const void* /*data*/, Search& search) {
  return search.run(Machine());
}

template <typename Machine>
inline constexpr Finder kFinder{&find_next<Machine>, nullptr, &Machine::settings};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_SEARCH_H_
