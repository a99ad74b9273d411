// A word of 512 characters. equations.h says what the operations mean.
#ifndef PCRE_TO_CPP_SIMD_AVX512_WORD_H_
#define PCRE_TO_CPP_SIMD_AVX512_WORD_H_

#include "simd/block.h"
#include "simd/x86.h"

#ifdef PCRE_TO_CPP_WITH_AVX512

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx512 {

using Word = __m512i;
inline constexpr size_t kLanes = 8;

#ifdef PCRE_TO_CPP_MSVC
PCRE_TO_CPP_OP Word operator&(Word a, Word b) { return _mm512_and_si512(a, b); }
PCRE_TO_CPP_OP Word operator|(Word a, Word b) { return _mm512_or_si512(a, b); }
PCRE_TO_CPP_OP Word operator^(Word a, Word b) { return _mm512_xor_si512(a, b); }
PCRE_TO_CPP_OP Word operator~(Word a) { return a ^ _mm512_set1_epi64(-1); }
#endif

PCRE_TO_CPP_OP Word repeat_word(uint64_t bits) {
  return _mm512_set1_epi64(static_cast<int64_t>(bits));
}

PCRE_TO_CPP_OP Word repeat_bit(uint64_t bits, size_t index) {
  return repeat_word(0 - (bits >> index & 1));
}

PCRE_TO_CPP_OP Word load(const BitRow& row, size_t at) { return _mm512_load_si512(row.words + at); }

PCRE_TO_CPP_OP void store(BitRow& row, size_t at, Word word) {
  _mm512_store_si512(row.words + at, word);
}

PCRE_TO_CPP_OP bool any(Word word) { return _mm512_test_epi64_mask(word, word) != 0; }

PCRE_TO_CPP_OP uint64_t bit_of(Word word, size_t character) {
  alignas(64) uint64_t lanes[kLanes];
  _mm512_store_si512(lanes, word);
  return lanes[character / 64 % kLanes] >> character % 64 & 1;
}

template <int kDistance>
PCRE_TO_CPP_OP Word previous_by(Word word, Word earlier) {
  return _mm512_shldi_epi64(word, _mm512_alignr_epi64(word, earlier, 7), kDistance);
}

template <int kDistance>
PCRE_TO_CPP_OP Word following_by(Word word, Word later) {
  return _mm512_shrdi_epi64(word, _mm512_alignr_epi64(later, word, 1), kDistance);
}

PCRE_TO_CPP_OP Word previous(Word word, Word earlier) { return previous_by<1>(word, earlier); }
PCRE_TO_CPP_OP Word following(Word word, Word later) { return following_by<1>(word, later); }

PCRE_TO_CPP_OP Word previous_in_run(Word start, Word keep, Word earlier) {
  const Word either = start | keep;
  const Word sum = _mm512_add_epi64(either, start);
  const unsigned passes = _mm512_cmpeq_epi64_mask(sum, _mm512_set1_epi64(-1));
  if (PCRE_TO_CPP_LIKELY(passes == 0)) {
    const Word below = _mm512_alignr_epi64(start | (either & ~sum), earlier, 7);
    return _mm512_add_epi64(sum, _mm512_srli_epi64(below, 63)) ^ either ^ start;
  }
  // A run may cover a whole lane. Carries move between lanes as between bits: by adding the masks.
  const unsigned overflows = _mm512_cmplt_epu64_mask(sum, either);
  const unsigned carry_in = static_cast<unsigned>(_mm512_movepi64_mask(earlier)) >> 7;
  const auto carries = static_cast<__mmask8>((overflows * 2 + carry_in + passes) ^ passes);
  return _mm512_mask_sub_epi64(sum, carries, sum, _mm512_set1_epi64(-1)) ^ either ^ start;
}

PCRE_TO_CPP_OP Word mirror(Word word) {
  const Word bytes_backwards = _mm512_set_epi64(
      0x0001020304050607, 0x08090A0B0C0D0E0F, 0x1011121314151617, 0x18191A1B1C1D1E1F,
      0x2021222324252627, 0x28292A2B2C2D2E2F, 0x3031323334353637, 0x38393A3B3C3D3E3F);
  const Word bits_backwards = _mm512_set1_epi64(static_cast<int64_t>(0x8040201008040201));
  return _mm512_gf2p8affine_epi64_epi8(_mm512_permutexvar_epi8(bytes_backwards, word),
                                       bits_backwards, 0);
}

PCRE_TO_CPP_OP Word following_in_run(Word start, Word keep, Word later) {
  return mirror(previous_in_run(mirror(start), mirror(keep), mirror(later)));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx512

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_WITH_AVX512
#endif  // PCRE_TO_CPP_SIMD_AVX512_WORD_H_
