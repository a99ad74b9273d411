// What a place that has passed a prefilter tells: which needles may lie there, and how far before
// it their matches can start.
#ifndef PCRE_TO_CPP_PREFILTER_HITS_H_
#define PCRE_TO_CPP_PREFILTER_HITS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "backtrack/character_set.h"
#include "engine/bits.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "prefilter/first_hits.h"
#include "prefilter/prefilter.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

constexpr size_t moved_by(size_t position, int64_t distance) {
  return static_cast<size_t>(std::max<int64_t>(static_cast<int64_t>(position) + distance, 0));
}

// The groups of needles that may lie at the place, as bits. See first_hits.h for a Source.
template <typename Source>
PCRE_TO_CPP_STEP uint32_t groups_at(Source source, const Text& text, size_t place) {
  const size_t left = text.size() - place;
  if (PCRE_TO_CPP_UNLIKELY(left < source.plan.checked)) {
    return left >= source.plan.shortest ? UINT32_MAX : 0;
  }
  uint32_t groups = UINT32_MAX;
  const size_t checked = source.plan.checked;
  PCRE_TO_CPP_UNROLL_FULLY
  for (size_t i = 0; i < checked; ++i) {
    groups &= source.plan.groups[i * 256 + text.begin[place + i]];
  }
  return groups;
}

// Walks back from one place after another. A later walk never ends sooner in the text, so one that
// reaches the place of the last takes over its result, and no byte is walked over twice.
struct Walker {
  size_t last_place;
  size_t last_start;

  // Of a match from `at` on whose needle is at `place` or later.
  PCRE_TO_CPP_STEP size_t earliest_start(const NeedlePlace& needle, const Text& text, size_t at,
                                         size_t place) {
    const size_t floor = std::max<size_t>(at, moved_by(place, -needle.max_offset));
    if (needle.leg_count == 0) return floor;
    const size_t known = std::max<size_t>(floor, last_place);
    size_t start = place;
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < needle.leg_count; ++i) {
      start = walk(needle.legs[i], text.begin, known, start);
    }
    if (start > last_place) last_start = start;
    last_place = place;
    return std::max<size_t>(floor, last_start);
  }

 private:
  // A stray continuation byte is not counted, which only takes it further.
  PCRE_TO_CPP_STEP static size_t walk(const Leg& leg, const uint8_t* bytes, size_t floor,
                                      size_t at) {
    const bool counts = leg.most != kEndlessLeg;
    size_t left = leg.most;
    if (leg.bytes->has_few_ascii_ranges() && leg.bytes->has('e')) {  // Other runs are short.
      for (; at >= floor + 8 && (!counts || left >= 8); at -= 8, left -= 8) {
        const uint64_t eight = load_little_endian(bytes + at - 8);
        uint64_t others = ~leg.bytes->ascii_members(eight) & ByteFilter::kTopBits;
        if (others == 0) continue;
        for (const int shift : {8, 16, 32}) others |= others >> shift;
        const auto taken =
            static_cast<size_t>(8 - ((others >> 7) * (ByteFilter::kTopBits >> 7) >> 56));
        at -= taken, left -= taken;
        break;
      }
    }
    while (at > floor && (!counts || left != 0) && leg.bytes->has(bytes[at - 1])) {
      left -= is_continuation(bytes[--at]) ? 0U : 1U;
    }
    return at;
  }
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_PREFILTER_HITS_H_
