// A word of 256 characters. equations.h says what the operations mean.
#ifndef PCRE_TO_CPP_SIMD_AVX2_WORD_H_
#define PCRE_TO_CPP_SIMD_AVX2_WORD_H_

#include "simd/block.h"
#include "simd/x86.h"

#ifdef PCRE_TO_CPP_WITH_AVX2

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

using Word = __m256i;
inline constexpr size_t kLanes = 4;

#ifdef PCRE_TO_CPP_MSVC
PCRE_TO_CPP_OP Word operator&(Word a, Word b) { return _mm256_and_si256(a, b); }
PCRE_TO_CPP_OP Word operator|(Word a, Word b) { return _mm256_or_si256(a, b); }
PCRE_TO_CPP_OP Word operator^(Word a, Word b) { return _mm256_xor_si256(a, b); }
PCRE_TO_CPP_OP Word operator~(Word a) { return a ^ _mm256_set1_epi64x(-1); }
#endif

PCRE_TO_CPP_OP Word repeat_word(uint64_t bits) {
  return _mm256_set1_epi64x(static_cast<int64_t>(bits));
}

PCRE_TO_CPP_OP Word repeat_bit(uint64_t bits, size_t index) {
  return repeat_word(0 - (bits >> index & 1));
}

PCRE_TO_CPP_OP Word load(const BitRow& row, size_t at) {
  return _mm256_load_si256(reinterpret_cast<const Word*>(row.words + at));
}

PCRE_TO_CPP_OP void store(BitRow& row, size_t at, Word word) {
  _mm256_store_si256(reinterpret_cast<Word*>(row.words + at), word);
}

PCRE_TO_CPP_OP bool any(Word word) { return _mm256_testz_si256(word, word) == 0; }

PCRE_TO_CPP_OP uint64_t bit_of(Word word, size_t character) {
  alignas(32) uint64_t lanes[kLanes];
  _mm256_store_si256(reinterpret_cast<Word*>(lanes), word);
  return lanes[character / 64 % kLanes] >> character % 64 & 1;
}

// The upper half of `first`, then the lower half of `second`.
PCRE_TO_CPP_OP Word middle_of(Word first, Word second) {
  return _mm256_permute2x128_si256(first, second, 0x21);
}

PCRE_TO_CPP_OP Word lanes_below(Word word, Word earlier) {
  return _mm256_alignr_epi8(word, middle_of(earlier, word), 8);
}

// In each lane, the top bit of the lane before.
PCRE_TO_CPP_OP Word top_bits_below(Word word, Word earlier) {
  return _mm256_srli_epi64(lanes_below(word, earlier), 63);
}

PCRE_TO_CPP_OP Word previous(Word word, Word earlier) {
  return _mm256_add_epi64(word, word) | top_bits_below(word, earlier);
}

template <int kDistance>
PCRE_TO_CPP_OP Word previous_by(Word word, Word earlier) {
  return _mm256_slli_epi64(word, kDistance) |
         _mm256_srli_epi64(lanes_below(word, earlier), 64 - kDistance);
}

template <int kDistance>
PCRE_TO_CPP_OP Word following_by(Word word, Word later) {
  const Word above = _mm256_alignr_epi8(middle_of(word, later), word, 8);
  return _mm256_srli_epi64(word, kDistance) | _mm256_slli_epi64(above, 64 - kDistance);
}

PCRE_TO_CPP_OP Word following(Word word, Word later) { return following_by<1>(word, later); }

PCRE_TO_CPP_OP int top_bit_of_each_lane(Word word) {
  return _mm256_movemask_pd(_mm256_castsi256_pd(word));
}

PCRE_TO_CPP_OP Word previous_in_run(Word start, Word keep, Word earlier) {
  const Word either = start | keep;
  const Word sum = _mm256_add_epi64(either, start);
  const Word overflowed = start | (either & ~sum);
  const int passes = top_bit_of_each_lane(_mm256_cmpeq_epi64(sum, _mm256_set1_epi64x(-1)));
  if (PCRE_TO_CPP_LIKELY(passes == 0)) {
    return _mm256_add_epi64(sum, top_bits_below(overflowed, earlier)) ^ either ^ start;
  }
  // A run may cover a whole lane. Carries move between lanes as between bits: by adding the masks.
  const int overflows = top_bit_of_each_lane(overflowed);
  const int carries = (overflows * 2 + (top_bit_of_each_lane(earlier) >> 3) + passes) ^ passes;
  const Word by_lane = _mm256_srlv_epi64(_mm256_set1_epi32(carries), _mm256_set_epi64x(3, 2, 1, 0));
  return _mm256_add_epi64(sum, by_lane & _mm256_set1_epi64x(1)) ^ either ^ start;
}

PCRE_TO_CPP_OP Word mirror(Word word) {
  const Word bytes_backwards = _mm256_set_epi64x(0x0001020304050607, 0x08090A0B0C0D0E0F,
                                                 0x0001020304050607, 0x08090A0B0C0D0E0F);
  const Word nibbles_backwards = _mm256_set_epi64x(0x0F070B030D050901, 0x0E060A020C040800,
                                                   0x0F070B030D050901, 0x0E060A020C040800);
  const Word nibble = _mm256_set1_epi8(0x0F);
  const Word bytes = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(word, 0x4E), bytes_backwards);
  return _mm256_shuffle_epi8(_mm256_slli_epi16(nibbles_backwards, 4), bytes & nibble) |
         _mm256_shuffle_epi8(nibbles_backwards, _mm256_srli_epi16(bytes, 4) & nibble);
}

PCRE_TO_CPP_OP Word following_in_run(Word start, Word keep, Word later) {
  const Word first_bit_last = _mm256_slli_epi64(_mm256_permute4x64_epi64(later, 0), 63);
  return mirror(previous_in_run(mirror(start), mirror(keep), first_bit_last));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_WITH_AVX2
#endif  // PCRE_TO_CPP_SIMD_AVX2_WORD_H_
