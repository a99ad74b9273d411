// The operations of vector.h on x86-64.
#ifndef PCRE_TO_CPP_SIMD_V128_SSE4_H_
#define PCRE_TO_CPP_SIMD_V128_SSE4_H_

#include "simd/x86.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_V128 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::v128 {

using Vector = __m128i;

#ifdef PCRE_TO_CPP_MSVC
PCRE_TO_CPP_OP Vector operator&(Vector a, Vector b) { return _mm_and_si128(a, b); }
PCRE_TO_CPP_OP Vector operator|(Vector a, Vector b) { return _mm_or_si128(a, b); }
PCRE_TO_CPP_OP Vector operator^(Vector a, Vector b) { return _mm_xor_si128(a, b); }
PCRE_TO_CPP_OP Vector operator~(Vector a) { return a ^ _mm_set1_epi32(-1); }
#endif

PCRE_TO_CPP_OP Vector load_bytes(const void* at) {
  return _mm_loadu_si128(static_cast<const Vector*>(at));
}
PCRE_TO_CPP_OP Vector load_eight(const void* at) {
  return _mm_loadl_epi64(static_cast<const Vector*>(at));
}
PCRE_TO_CPP_OP void store_bytes(void* at, Vector v) {
  _mm_storeu_si128(static_cast<Vector*>(at), v);
}

PCRE_TO_CPP_OP Vector repeat_byte(int value) { return _mm_set1_epi8(static_cast<char>(value)); }
PCRE_TO_CPP_OP Vector repeat_32(uint32_t value) { return _mm_set1_epi32(static_cast<int>(value)); }
PCRE_TO_CPP_OP Vector from_lanes_64(uint64_t low, uint64_t high) {
  return _mm_set_epi64x(static_cast<int64_t>(high), static_cast<int64_t>(low));
}
template <int kLane>
PCRE_TO_CPP_OP uint64_t lane_64(Vector v) {
  return static_cast<uint64_t>(_mm_extract_epi64(v, kLane));
}

PCRE_TO_CPP_OP Vector add(Vector a, Vector b) { return _mm_add_epi8(a, b); }
PCRE_TO_CPP_OP Vector add_32(Vector a, Vector b) { return _mm_add_epi32(a, b); }
PCRE_TO_CPP_OP Vector add_64(Vector a, Vector b) { return _mm_add_epi64(a, b); }
PCRE_TO_CPP_OP Vector subtract_or_zero(Vector a, Vector b) { return _mm_subs_epu8(a, b); }
PCRE_TO_CPP_OP Vector larger(Vector a, Vector b) { return _mm_max_epu8(a, b); }

template <int kBits>
PCRE_TO_CPP_OP Vector shift_left_64(Vector v) {
  return _mm_slli_epi64(v, kBits);
}
template <int kBits>
PCRE_TO_CPP_OP Vector shift_right_64(Vector v) {
  return _mm_srli_epi64(v, kBits);
}
template <int kBits>
PCRE_TO_CPP_OP Vector shift_right_16(Vector v) {
  return _mm_srli_epi16(v, kBits);
}
PCRE_TO_CPP_OP Vector high_nibbles(Vector v) { return shift_right_16<4>(v) & repeat_byte(0x0F); }

PCRE_TO_CPP_OP Vector equal(Vector a, Vector b) { return _mm_cmpeq_epi8(a, b); }
PCRE_TO_CPP_OP Vector less_signed(Vector a, Vector b) { return _mm_cmpgt_epi8(b, a); }
PCRE_TO_CPP_OP Vector choose(Vector by, Vector if_set, Vector if_clear) {
  return _mm_blendv_epi8(if_clear, if_set, by);
}

PCRE_TO_CPP_OP Vector shuffle(Vector table, Vector index) { return _mm_shuffle_epi8(table, index); }
PCRE_TO_CPP_OP Vector zip_low(Vector a, Vector b) { return _mm_unpacklo_epi8(a, b); }
PCRE_TO_CPP_OP Vector zip_high(Vector a, Vector b) { return _mm_unpackhi_epi8(a, b); }
PCRE_TO_CPP_OP Vector middle_of(Vector a, Vector b) { return _mm_alignr_epi8(b, a, 8); }

PCRE_TO_CPP_OP uint64_t top_bits(Vector v) { return static_cast<uint32_t>(_mm_movemask_epi8(v)); }
PCRE_TO_CPP_OP uint64_t top_bits(Vector a, Vector b, Vector c, Vector d) {
  return top_bits(a) | top_bits(b) << 16 | top_bits(c) << 32 | top_bits(d) << 48;
}
PCRE_TO_CPP_OP bool any(Vector v) { return _mm_testz_si128(v, v) == 0; }
PCRE_TO_CPP_OP bool any_top_bit(Vector v) { return top_bits(v) != 0; }
PCRE_TO_CPP_OP size_t count_bits(uint64_t bits) {
  return static_cast<size_t>(_mm_popcnt_u64(bits));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::v128

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_V128_SSE4_H_
