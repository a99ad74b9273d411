// Finds the next places that pass a prefilter. This is where a search spends its time.
//
// Each function takes the prefilter from a `Source`, whose `plan` is either a constant, in
// generated code, or a reference to one that was loaded (loaded_prefilter.h).
#ifndef PCRE_TO_CPP_PREFILTER_FIRST_HITS_H_
#define PCRE_TO_CPP_PREFILTER_FIRST_HITS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "engine/bits.h"
#include "engine/engine.h"
#include "engine/prefetch.h"
#include "pcre_to_cpp/config.h"
#include "prefilter/prefilter.h"
#include "prefilter/probing.h"
#include "simd/isa.h"

#if defined(__GNUC__) || defined(__clang__)
#define PCRE_TO_CPP_UNROLL_FULLY _Pragma("GCC unroll 64")
#else
#define PCRE_TO_CPP_UNROLL_FULLY
#endif

namespace PCRE_TO_CPP_NAMESPACE::detail {

// A prefilter, and what follows from it.
struct PlannedPrefilter : Prefilter {
  constexpr explicit PlannedPrefilter(const Prefilter& prefilter) : Prefilter(prefilter) {
    all.all_coarse = all.one_care = true;
    for (size_t index = probe_count; index-- != 0;) {
      const Probe& probe = probes[index];
      (probe.care != 0 ? all.some_compare : all.some_look_up) = true;
      all.all_coarse = all.all_coarse && probe.is_coarse();
      all.one_care = all.one_care && probe.care != 0 && probe.care == probes[0].care;
      if (probe.care == 0xFF && (exact == kNone || !is_common_in_prose(probe.value))) exact = index;
    }
    if (probe_count == 0) return;
    const size_t last = probes[probe_count - 1].offset;
    bytes_read = run > 1 ? 128 : 64 + last;
    stays_inside = run == 1 && last < shortest;
    suits_memchr = stays_inside && exact != kNone && !is_common_in_prose(probes[exact].value);
  }

  static constexpr bool is_common_in_prose(uint8_t byte) {
    return byte == ' ' || (byte >= 'a' && byte <= 'z') || byte >= 0xC0;
  }

  static constexpr size_t kNone = SIZE_MAX;

  Probes all{probes, probe_count, 1, false, false, false};
  size_t exact = kNone;         // A probe that wants one certain byte, if possible a rare one.
  size_t bytes_read = 64 + 16;  // To test 64 places.
  bool stays_inside = false;    // No needle fits where the probes would read beyond the text.
  bool suits_memchr = false;
};

template <const Prefilter& kPrefilter>
struct ConstantPrefilter {
  static constexpr PlannedPrefilter plan{kPrefilter};
  static constexpr size_t kMostRead = plan.bytes_read;
  static constexpr bool kMayHaveProbes = plan.probe_count != 0;

  static constexpr Probes probes() { return plan.all; }
};

// The bits of `bits` that begin a run of `run`, which may go on in `later`.
PCRE_TO_CPP_INLINE uint64_t run_starts(size_t run, uint64_t bits, uint64_t later) {
  if (run >= 31) {
    // So long a run fills an aligned 16 bits, which is quicker to rule out.
    constexpr uint64_t kLowest = 0x0001000100010001;
    const uint64_t full = (bits & (~bits - kLowest)) | (later & (~later - kLowest));
    if (PCRE_TO_CPP_LIKELY((full & kLowest << 15) == 0)) return 0;
  }
  PCRE_TO_CPP_UNROLL
  for (size_t length = 1; length < run; length *= 2) {
    const size_t shift = std::min<size_t>(length, run - length);
    bits &= bits >> shift | later << (64 - shift);
    later &= later >> shift;
  }
  return bits;
}

// A text of this size comes from main memory. There, loads of 64 bytes that cross cache lines get
// half the speed of narrower ones.
inline constexpr size_t kBeyondCaches = size_t{16} << 20;
inline constexpr ptrdiff_t kPrefetchDistance = 8192;

// Each takes the places from `from` on, in steps of 64 at most, while they are before `stop`. It
// returns after the first step that has a hit, and may read `bytes_read` from each place.
#define PCRE_TO_CPP_DEFINE_FIRST_HITS(isa, target)                                             \
  namespace probing_##isa {                                                                    \
    template <bool kIsFar = false, typename Source>                                            \
    target Hits first_hits(Source source, const uint8_t* bytes, size_t from, size_t stop) {    \
      const size_t ahead = source.plan.run > 1 ? 64 : 0;                                       \
      uint64_t last = source.plan.run > 1 ? passing(source.probes(), bytes + from) : 0;        \
      /* After a first step that may be shorter, one probe's loads stay inside cache lines. */ \
      const uint8_t* at = bytes + from;                                                        \
      const auto address = reinterpret_cast<uintptr_t>(at + source.plan.probes[0].offset);     \
      size_t step = ahead != 0 ? 64 : 64 - address % 64;                                       \
      for (const uint8_t* const end = bytes + stop; at < end; at += std::exchange(step, 64)) { \
        if (source.plan.needs_wide && !has_wide(load(at) | load(at + 64 - sizeof(Bytes))))     \
          continue;                                                                            \
        if (kIsFar && end - at > kPrefetchDistance) prefetch_line(at + kPrefetchDistance);     \
        uint64_t bits = passing(source.probes(), at + ahead, /*rare=*/ahead == 0, kIsFar);     \
        if (ahead != 0) bits = run_starts(source.plan.run, std::exchange(last, bits), bits);   \
        if (PCRE_TO_CPP_LIKELY(bits == 0)) continue;                                           \
        from = static_cast<size_t>(at - bytes);                                                \
        return {from, bits, from + 64};                                                        \
      }                                                                                        \
      from = static_cast<size_t>(at - bytes);                                                  \
      return {from, 0, from};                                                                  \
    }                                                                                          \
  }

#ifdef PCRE_TO_CPP_WITH_V128
PCRE_TO_CPP_DEFINE_FIRST_HITS(v128, PCRE_TO_CPP_V128)
#endif
#ifdef PCRE_TO_CPP_WITH_AVX2
PCRE_TO_CPP_DEFINE_FIRST_HITS(avx2, PCRE_TO_CPP_AVX2)
#endif
#ifdef PCRE_TO_CPP_WITH_AVX512
PCRE_TO_CPP_DEFINE_FIRST_HITS(avx512, PCRE_TO_CPP_AVX512)
#endif
#undef PCRE_TO_CPP_DEFINE_FIRST_HITS

template <typename Source>
Hits first_hits_singly(Source source, const uint8_t* bytes, size_t from, size_t stop) {
  const Probe* const probes = source.plan.probes;
  for (; from < stop; ++from) {
    if (source.plan.run > 1) {
      // From the back, so that one byte outside the set rules out all places up to it.
      size_t missing = source.plan.run;
      while (missing != 0 && probes[0].buckets(bytes[from + missing - 1]) != 0) --missing;
      if (missing == 0) return {from, 1, from + 1};
      from += missing - 1;
      continue;
    }
    if (source.plan.exact != PlannedPrefilter::kNone) {
      const uint8_t* const first = bytes + probes[source.plan.exact].offset;
      const void* found = std::memchr(first + from, probes[source.plan.exact].value, stop - from);
      if (found == nullptr) return {stop, 0, stop};
      from = static_cast<size_t>(static_cast<const uint8_t*>(found) - first);
    }
    const auto groups_by = [&](size_t first, size_t last) {
      uint32_t groups = UINT32_MAX;
      PCRE_TO_CPP_UNROLL
      for (size_t i = first; i != last; ++i) {
        const size_t offset = probes[i].offset;
        groups &= source.plan.groups[offset * 256 + bytes[from + offset]];
      }
      return groups;
    };
    // These tables tell more than coarse probes do, so three of them rule out most places.
    const size_t count = source.plan.probe_count;
    const size_t others = source.plan.all.all_coarse && count > 3 ? count - 3 : 0;
    uint32_t groups = groups_by(others, count);
    if (PCRE_TO_CPP_LIKELY(groups == 0)) continue;
    groups &= groups_by(0, others);
    if (groups != 0) return {from, 1, from + 1};
  }
  return {from, 0, from};
}

// Each gram of the text rules out some of the eight places up to it. The rest get a closer look.
template <typename Source>
Hits first_hits_by_grams(Source source, const uint8_t* bytes, size_t from, size_t stop) {
  const Grams grams = *source.plan.grams;
  constexpr size_t kPlaces = 56;
  for (; from < stop; from += kPlaces) {
    uint64_t misses = 0;
    PCRE_TO_CPP_UNROLL_FULLY
    for (size_t at = 0; at < kPlaces + grams.offsets - 1; at += grams.stride) {
      const uint64_t gram = load_little_endian(bytes + from + at) & grams.care;
      misses |= uint64_t{grams.misses[hash_of_gram(gram, grams.hash_bits)]} << at;
    }
    uint64_t bits = 0;
    for (uint64_t left = ~misses >> 7 & low_bits(kPlaces); left != 0; left &= left - 1) {
      const size_t at = lowest_bit(left);
      const uint64_t gram = load_little_endian(bytes + from + at + grams.last_offset);
      const size_t hash = hash_of_gram(gram & grams.last_care, kLastGramBits);
      bits |= uint64_t{bit_at(grams.last_grams, hash)} << at;
    }
    if (bits != 0) return {from, bits, from + kPlaces};
  }
  return {from, 0, from};
}

template <typename Source>
PCRE_TO_CPP_STEP Hits first_hits_by_probes(Source source, [[maybe_unused]] Isa isa,
                                           const uint8_t* bytes, size_t from, size_t stop) {
#ifdef PCRE_TO_CPP_WITH_AVX512
  if (isa == Isa::avx512) {
    if (PCRE_TO_CPP_LIKELY(stop <= kBeyondCaches))
      return probing_avx512::first_hits(source, bytes, from, stop);
    return probing_avx512::first_hits<true>(source, bytes, from, stop);
  }
#endif
#ifdef PCRE_TO_CPP_WITH_AVX2
  if (isa == Isa::avx2) return probing_avx2::first_hits(source, bytes, from, stop);
#endif
#ifdef PCRE_TO_CPP_WITH_V128
  if (isa == Isa::v128) return probing_v128::first_hits(source, bytes, from, stop);
#endif
  return first_hits_singly(source, bytes, from, stop);
}

template <const Prefilter& kPrefilter>
PCRE_TO_CPP_STEP Hits first_hits_unpadded(ConstantPrefilter<kPrefilter> source,
                                          [[maybe_unused]] Isa isa, const uint8_t* bytes,
                                          size_t from, size_t stop) {
  if constexpr (kPrefilter.probe_count == 0) {
    return first_hits_by_grams(source, bytes, from, stop);
  } else {
    return first_hits_by_probes(source, isa, bytes, from, stop);
  }
}

// `from` is before `stop`, which is in the text. Hits may lie beyond both.
template <typename Source>
PCRE_TO_CPP_STEP Hits first_hits(Source source, Isa isa, const Text& text, size_t from,
                                 size_t stop) {
  const size_t read = source.plan.bytes_read;
  const size_t left = text.size() - from;
  if constexpr (Source::kMayHaveProbes) {
    // On a text as short as a line, it is back before the vectors are set up.
    if (source.plan.suits_memchr && left < 256) {
      const size_t room = left - std::min<size_t>(left, source.plan.shortest - 1);
      const Hits hits =
          first_hits_singly(source, text.begin, from, std::min<size_t>(stop, from + room));
      return hits.bits != 0 ? hits : Hits{stop, 0, stop};
    }
  }
  if (PCRE_TO_CPP_LIKELY(left >= read)) {
    stop = std::min<size_t>(stop, text.size() - read + 1);
    return first_hits_unpadded(source, isa, text.begin, from, stop);
  }
  // The last 64 places, of which some were tested before. Loads from a fresh copy would stall.
  if (source.plan.stays_inside && isa != Isa::portable && text.size() >= read) {
    const size_t base = text.size() - read;
    const Hits hits = first_hits_unpadded(source, isa, text.begin, base, base + 1);
    return {from, from - base < 64 ? hits.bits >> (from - base) : 0, text.size()};
  }
  uint8_t padded[2 * Source::kMostRead] = {};
  std::memcpy(padded, text.begin + from, left);
  const Hits hits = first_hits_unpadded(source, isa, padded, 0, stop - from);
  return {from + hits.base, hits.bits, from + hits.next};
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_PREFILTER_FIRST_HITS_H_
