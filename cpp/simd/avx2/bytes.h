// What the AVX2 kernels share: reading bytes, short names for operations on them, and packing.
#ifndef PCRE_TO_CPP_SIMD_AVX2_BYTES_H_
#define PCRE_TO_CPP_SIMD_AVX2_BYTES_H_

#include <cstring>

#include "simd/bit_positions.h"
#include "simd/padded_text.h"
#include "simd/x86.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

using x86::count_bits;

PCRE_TO_CPP_OP __m256i load_bytes(const void* at) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(at));
}

PCRE_TO_CPP_OP __m128i load_sixteen(const void* at) {
  return _mm_loadu_si128(static_cast<const __m128i*>(at));
}

PCRE_TO_CPP_OP void store_bytes(void* at, __m256i bytes) {
  _mm256_storeu_si256(static_cast<__m256i*>(at), bytes);
}

PCRE_TO_CPP_OP __m256i repeat_byte(int value) { return _mm256_set1_epi8(static_cast<char>(value)); }

PCRE_TO_CPP_OP __m256i high_nibbles(__m256i bytes) {
  return _mm256_and_si256(_mm256_srli_epi16(bytes, 4), repeat_byte(0x0F));
}

PCRE_TO_CPP_OP uint64_t top_bits(__m256i bytes) {
  return static_cast<uint32_t>(_mm256_movemask_epi8(bytes));
}

PCRE_TO_CPP_OP uint64_t top_bits(__m256i first, __m256i second) {
  return top_bits(first) | top_bits(second) << 32;
}

// With so many bytes beyond ASCII in a word, vector loops beat decoding each character.
PCRE_TO_CPP_OP bool are_many(uint64_t wide_bytes) { return count_bits(wide_bytes) > 16; }

PCRE_TO_CPP_OP __m256i load_nibble_table(const uint8_t* table) {
  return _mm256_broadcastsi128_si256(load_sixteen(table));
}

// Sets the planes for the 32 characters of `group`, from the top bits of each byte.
template <size_t kPlanes>
PCRE_TO_CPP_OP void store_top_planes(__m256i bits, size_t group, Block& block) {
  PCRE_TO_CPP_UNROLL
  for (size_t step = 1; step <= kPlanes; ++step) {
    const int mask = _mm256_movemask_epi8(bits);
    std::memcpy(reinterpret_cast<uint8_t*>(&block.planes[kPlanes - step]) + group * 4, &mask, 4);
    bits = _mm256_add_epi8(bits, bits);
  }
}

template <size_t kPlanes>
PCRE_TO_CPP_OP void store_planes(__m256i classes, size_t group, Block& block) {
  store_top_planes<kPlanes>(_mm256_slli_epi16(classes, 8 - kPlanes), group, block);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_AVX2_BYTES_H_
