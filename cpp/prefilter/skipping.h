// Skips to where a match could start, by the needles of which every match holds one.
//
// For `\w+@\w+`, it finds the next `@` and walks back over word characters. No match starts sooner,
// as all that lies between its start and its `@` is a word character.
//
// Each prefilter tests a place once, and walks back over a byte once, so the time is linear.
#ifndef PCRE_TO_CPP_PREFILTER_SKIPPING_H_
#define PCRE_TO_CPP_PREFILTER_SKIPPING_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "backtrack/backtrack.h"
#include "backtrack/character_set.h"
#include "backtrack/text_cursor.h"
#include "engine/bits.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "prefilter/first_hits.h"
#include "prefilter/hits.h"
#include "prefilter/prefilter.h"
#include "simd/isa.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// A match may start from `first` up to `stop`, and none starts sooner. If no needle has been found
// yet, `stop` is 0.
struct Window {
  size_t first;
  size_t stop;

  void lower_to(Window other) {
    if (other.first < first || (other.first == first && other.stop > stop)) *this = other;
  }
};

// What the prefilters of one filter share.
struct Prefiltering {
  const Text& text;
  Isa isa;
  size_t end;     // Places from here on are not tested.
  bool open_end;  // More text follows, so a needle may lie at any of those.
  size_t hits = 0;

  // Needles from `horizon` on may be cut short by the end of the text.
  PCRE_TO_CPP_STEP static Prefiltering of(const Text& text, Isa isa, size_t horizon) {
    if (horizon == SIZE_MAX) return {text, isa, text.size(), false};
    const size_t end = std::min<size_t>(horizon, text.size());
    return {text, isa, end - std::min<size_t>(end, kLongestNeedle), true};
  }
};

// Each method takes the prefilter from a Source, as in first_hits.h. begin() comes first.
class NeedleFinder {
 public:
  PCRE_TO_CPP_STEP void begin() { *this = {}; }

  // For matches from `at` on. It tests the places before `limit`, and perhaps a few more.
  template <typename Source>
  PCRE_TO_CPP_STEP Window window(Source source, Prefiltering& prefiltering, size_t at,
                                 size_t limit) {
    if (window_.stop <= at) window_ = find(source, prefiltering, at, limit);
    return {std::max<size_t>(window_.first, at), window_.stop};
  }

 private:
  // So many false hits in a row are reported as if one were true, to let the search back off.
  static constexpr size_t kPatience = 32;

  template <typename Source>
  PCRE_TO_CPP_STEP Window find(Source source, Prefiltering& prefiltering, size_t at, size_t limit) {
    const Text& text = prefiltering.text;
    const NeedlePlace& needle = source.plan.place;
    const size_t from = moved_by(at, needle.min_offset);
    if (from >= hits_.next) {
      hits_ = {from, 0, from};
    } else if (from > hits_.base) {
      hits_.bits &= ~low_bits(from - hits_.base);
    }
    for (const size_t most_hits = prefiltering.hits + kPatience;;) {
      while (hits_.bits != 0) {
        const size_t place = hits_.base + lowest_bit(hits_.bits);
        hits_.bits &= hits_.bits - 1;
        if (place >= prefiltering.end) break;
        if (++prefiltering.hits < most_hits && groups_at(source, text, place) == 0) continue;
        const Window found{walker_.earliest_start(needle, text, at, place),
                           moved_by(place + 1, -needle.min_offset)};
        if (found.first < found.stop) return found;
      }
      if (hits_.next >= limit) break;
      hits_ = first_hits(source, prefiltering.isa, text, hits_.next, limit);
    }
    const bool is_done = hits_.next >= prefiltering.end;
    if (is_done && !prefiltering.open_end) return {SIZE_MAX, SIZE_MAX};
    const size_t untested = is_done ? prefiltering.end : hits_.next;
    return {walker_.earliest_start(needle, text, at, untested), is_done ? SIZE_MAX : 0};
  }

  Hits hits_;
  Window window_;
  Walker walker_;
};

// The prefilters of generated code. Those that were loaded have the same members.
template <const Prefilter&... kPrefilters>
struct ConstantPrefilters {
  static constexpr size_t kMost = sizeof...(kPrefilters);

  static constexpr size_t count() { return kMost; }

  // The line break before `^` is such a needle, and a match at the start of the text has none.
  static constexpr bool has_needle_before() { return ((kPrefilters.place.min_offset < 0) || ...); }

  // Each as a Source.
  template <typename Visitor>
  PCRE_TO_CPP_STEP static void for_each([[maybe_unused]] Visitor visit) {
    (visit(ConstantPrefilter<kPrefilters>()), ...);
  }
};

template <typename List>
class Prefilters {
 public:
  PCRE_TO_CPP_STEP Prefilters(List list, const Text& text, size_t horizon)
      : list_(list),
        prefiltering_(
            Prefiltering::of(text, list.count() == 0 ? Isa::portable : current_isa(), horizon)) {
    for (size_t i = 0; i != list.count(); ++i) finders_[i].begin();
  }

  const List& list() const { return list_; }

  // `first` is SIZE_MAX if no match is left.
  PCRE_TO_CPP_STEP Window window(size_t at) {
    return list_.count() == 0 ? Window{at, SIZE_MAX} : find_window(at);
  }

  // How many places have passed since the last call.
  PCRE_TO_CPP_STEP size_t take_hits() { return std::exchange(prefiltering_.hits, 0); }

 private:
  PCRE_TO_CPP_NOINLINE Window find_window(size_t at) {
    // Several prefilters advance in step. So they read from the cache, and none runs to the end of
    // a long text when another has a needle close by.
    constexpr size_t kLongestStep = 16384;
    for (;; step_ = std::min<size_t>(2 * step_, kLongestStep)) {
      if (list_.count() == 1) limit_ = prefiltering_.end;
      Window best{SIZE_MAX, SIZE_MAX};
      NeedleFinder* finder = finders_;
      list_.for_each(
          [&](auto source) { best.lower_to(finder++->window(source, prefiltering_, at, limit_)); });
      if (best.stop != 0) return best;
      limit_ = std::min<size_t>(std::max<size_t>(limit_, at) + step_, prefiltering_.end);
    }
  }

  List list_;
  Prefiltering prefiltering_;
  size_t limit_ = 0;
  size_t step_ = 512;
  NeedleFinder finders_[List::kMost == 0 ? 1 : List::kMost];
};

PCRE_TO_CPP_STEP bool is_inside_character(const Text& text, const uint8_t* byte) {
  return is_continuation(*byte) &&
         character_start(text.begin, byte, text.end, text.encoding) != byte;
}

// What a filter's work counts for against a rival.
inline constexpr size_t kStepsPerAttempt = 8;
inline constexpr size_t kStepsPerHit = 10;

// A skipper of attempts.h. No match is empty. Each begins with one of the Plan's `first_bytes()`,
// and if it `looks_back()`, after one of its `last_bytes()` or none. It is also a List.
template <typename Plan>
class BasicFilter {
 public:
  PCRE_TO_CPP_STEP BasicFilter(const Text& text, const Backtracker& state, Plan plan = {})
      : prefilters_(plan, text, state.horizon()),
        stop_(plan.has_needle_before() && text.size() != 0 ? 1 : 0) {}

  // Returns false if no match is left, or the steps have run out.
  PCRE_TO_CPP_STEP bool skip(const Text& text, TextCursor& in, Backtracker& state) {
    const Plan plan = prefilters_.list();
    const ByteFilter& first_bytes = plan.first_bytes();
    for (size_t at = in.at;; ++at) {
      if (at >= stop_) {
        at = open_window(text, at, state);
        if (at >= text.size()) {
          in.at = text.size();
          return false;
        }
      }
      const uint8_t* const byte = text.begin + at;
      if (!first_bytes.has(*byte)) {
        // A needle far inside leaves a long window.
        at += first_bytes.some_absent(byte + 1, stop_ - at - 1);
        continue;
      }
      if (plan.looks_back() && at != 0 && !plan.last_bytes().has(byte[-1])) continue;
      if (first_bytes.has(0x80) && is_inside_character(text, byte)) continue;
      // The last attempt's match is paid for now.
      const size_t taken = in.at - std::min<size_t>(in.at, std::exchange(attempt_, at));
      in.at = at;
      return state.charge(at, kStepsPerAttempt + taken);
    }
  }

 private:
  // Where a hit skips fewer than kDense bytes, it rests for a stretch, and tries every start.
  static constexpr size_t kDense = 4;
  static constexpr size_t kHitsJudged = 64;
  static constexpr size_t kShortestRest = 8192;
  static constexpr size_t kLongestRest = 65536;

  PCRE_TO_CPP_STEP size_t open_window(const Text& text, size_t at, Backtracker& state) {
    if (at >= text.size()) return at;
    const Window window = prefilters_.window(at);
    if (window.first >= text.size()) return window.first;
    const size_t hits = prefilters_.take_hits();
    stop_ = window.stop;
    recently_skipped_ += window.first - at;
    recent_hits_ += hits;
    if (recent_hits_ >= kHitsJudged) {
      if (recently_skipped_ < kDense * recent_hits_) {
        stop_ = std::max<size_t>(stop_, window.first + rest_);
        rest_ = std::min<size_t>(2 * rest_, kLongestRest);
      } else {
        rest_ = kShortestRest;
      }
      recent_hits_ = recently_skipped_ = 0;
    }
    stop_ = std::min<size_t>(stop_, text.size());
    return state.charge(window.first, kStepsPerHit * hits) ? window.first : SIZE_MAX;
  }

  Prefilters<Plan> prefilters_;
  size_t stop_;  // Of the window.
  size_t attempt_ = SIZE_MAX;
  size_t rest_ = kShortestRest;
  size_t recently_skipped_ = 0;
  size_t recent_hits_ = 0;
};

template <const ByteFilter& kFirstBytes, const ByteFilter& kLastBytes,
          const Prefilter&... kPrefilters>
struct ConstantPlan : ConstantPrefilters<kPrefilters...> {
  static constexpr bool kLooksBack = !kLastBytes.has_all();

  static constexpr const ByteFilter& first_bytes() { return kFirstBytes; }
  static constexpr const ByteFilter& last_bytes() { return kLastBytes; }
  static constexpr bool looks_back() { return kLooksBack; }
};

template <const ByteFilter& kFirstBytes, const ByteFilter& kLastBytes,
          const Prefilter&... kPrefilters>
using Filter = BasicFilter<ConstantPlan<kFirstBytes, kLastBytes, kPrefilters...>>;

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_PREFILTER_SKIPPING_H_
