// What the AVX-512 kernels share: constant vectors, and the way from indices to offsets.
#ifndef PCRE_TO_CPP_SIMD_AVX512_BYTES_H_
#define PCRE_TO_CPP_SIMD_AVX512_BYTES_H_

#include <cstdint>

#include "simd/x86.h"

#ifdef PCRE_TO_CPP_WITH_AVX512

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx512 {

using x86::count_bits;

// For ternary logic: the first operand's bits choose between the other two.
inline constexpr int kSelect = 0xCA;

struct alignas(64) ByteVector {
  uint8_t bytes[64] = {};

  template <typename Function>
  constexpr explicit ByteVector(Function of_index) {
    for (int i = 0; i < 64; ++i) bytes[i] = static_cast<uint8_t>(of_index(i));
  }
};

inline constexpr ByteVector kIndices([](int i) { return i; });

// The positions of the set bits, in the first bytes.
PCRE_TO_CPP_OP __m512i indices_of(uint64_t bits) {
  const __m512i all_indices = load_bytes(&kIndices);
  return _mm512_mask_compress_epi8(all_indices, bits, all_indices);
}

// By quarter: takes its sixteen bytes to the numbers of a vector.
inline constexpr ByteVector kQuarters[] = {
    ByteVector([](int i) { return i / 4; }), ByteVector([](int i) { return 16 + i / 4; }),
    ByteVector([](int i) { return 32 + i / 4; }), ByteVector([](int i) { return 48 + i / 4; })};

template <int kQuarter>
PCRE_TO_CPP_OP __m512i sixteen_offsets(__m512i indices, __m512i base) {
  constexpr uint64_t kLowBytes = 0x1111111111111111;
  if (kQuarter == 0)
    return _mm512_add_epi32(_mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32(indices, 0)), base);
  const __m512i spread = load_bytes(&kQuarters[kQuarter]);
  return _mm512_add_epi32(_mm512_maskz_permutexvar_epi8(kLowBytes, spread, indices), base);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx512

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_WITH_AVX512
#endif  // PCRE_TO_CPP_SIMD_AVX512_BYTES_H_
