// A word of 128 characters. equations.h says what the operations mean.
#ifndef PCRE_TO_CPP_SIMD_NEON_WORD_H_
#define PCRE_TO_CPP_SIMD_NEON_WORD_H_

#include "simd/block.h"
#include "simd/isa.h"

#ifdef PCRE_TO_CPP_NEON

#include <arm_neon.h>

namespace PCRE_TO_CPP_NAMESPACE::detail::neon {

using Word = uint64x2_t;
inline constexpr size_t kLanes = 2;

#if defined(_MSC_VER) && !defined(__clang__)
inline Word operator&(Word a, Word b) { return vandq_u64(a, b); }
inline Word operator|(Word a, Word b) { return vorrq_u64(a, b); }
inline Word operator^(Word a, Word b) { return veorq_u64(a, b); }
inline Word operator~(Word a) { return vreinterpretq_u64_u8(vmvnq_u8(vreinterpretq_u8_u64(a))); }
#endif

inline Word repeat_bit(uint64_t bits, size_t index) { return vdupq_n_u64(0 - (bits >> index & 1)); }
inline Word load(const BitRow& row, size_t at) { return vld1q_u64(row.words + at); }
inline void store(BitRow& row, size_t at, Word word) { vst1q_u64(row.words + at, word); }
inline bool any(Word word) { return vmaxvq_u32(vreinterpretq_u32_u64(word)) != 0; }

inline uint64_t bit_of(Word word, size_t character) {
  const uint64_t lane = character / 64 % 2 == 0 ? vgetq_lane_u64(word, 0) : vgetq_lane_u64(word, 1);
  return lane >> character % 64 & 1;
}

inline Word previous(Word word, Word earlier) {
  return vsriq_n_u64(vshlq_n_u64(word, 1), vextq_u64(earlier, word, 1), 63);
}

inline Word following(Word word, Word later) {
  return vsliq_n_u64(vshrq_n_u64(word, 1), vextq_u64(word, later, 1), 63);
}

inline Word previous_in_run(Word start, Word keep, Word earlier) {
  const Word either = start | keep;
  const Word sum = vaddq_u64(either, start);
  // The first round gets the low lane's carry right, and the second one the high lane's.
  Word carried = sum;
  for (int round = 0; round < 2; ++round) {
    const Word overflows = start | (either & ~carried);
    carried = vsraq_n_u64(sum, vextq_u64(earlier, overflows, 1), 63);
  }
  return carried ^ either ^ start;
}

inline Word mirror(Word word) {
  const uint8x16_t lanes_backwards = vrbitq_u8(vrev64q_u8(vreinterpretq_u8_u64(word)));
  return vreinterpretq_u64_u8(vextq_u8(lanes_backwards, lanes_backwards, 8));
}

inline Word following_in_run(Word start, Word keep, Word later) {
  return mirror(previous_in_run(mirror(start), mirror(keep), mirror(later)));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::neon

#endif  // PCRE_TO_CPP_NEON
#endif  // PCRE_TO_CPP_SIMD_NEON_WORD_H_
