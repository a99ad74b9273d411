// The AVX-512 intrinsics that the runtime uses, for processors that have only AVX2.
//
// This goes in front of a source file. Its names are in the runtime's own namespace, where they
// hide those of <immintrin.h>. If GCC reports a "target specific option mismatch", or cannot
// convert an __m512i, the runtime uses an intrinsic that is missing here.
#ifndef SUPPORT_EMULATED_AVX512_H_
#define SUPPORT_EMULATED_AVX512_H_

#include <immintrin.h>

#include <cstdint>

#include "simd/isa.h"

#undef PCRE_TO_CPP_AVX512
#define PCRE_TO_CPP_AVX512 PCRE_TO_CPP_AVX2

// Those with a constant operand may be macros.
#undef _mm512_alignr_epi64
#undef _mm512_cmpeq_epi8_mask
#undef _mm512_cmpeq_epi16_mask
#undef _mm512_cmpeq_epi64_mask
#undef _mm512_cmpge_epu8_mask
#undef _mm512_cmplt_epu64_mask
#undef _mm512_extracti32x4_epi32
#undef _mm512_extracti64x4_epi64
#undef _mm512_gf2p8affine_epi64_epi8
#undef _mm512_inserti64x4
#undef _mm512_mask_cmplt_epi8_mask
#undef _mm512_shldi_epi64
#undef _mm512_shrdi_epi64
#undef _mm512_shuffle_i64x2
#undef _mm512_slli_epi16
#undef _mm512_srli_epi16
#undef _mm512_srli_epi64
#undef _mm512_ternarylogic_epi64

namespace PCRE_TO_CPP_NAMESPACE::detail {

union __m512i {
  uint64_t u64[8];
  uint32_t u32[16];
  uint16_t u16[32];
  uint8_t u8[64];
  int8_t i8[64];
};
using Zmm = const __m512i&;

__m512i operator&(Zmm a, Zmm b);
__m512i operator|(Zmm a, Zmm b);
__m512i operator^(Zmm a, Zmm b);
__m512i operator~(Zmm a);

__m512i _mm512_load_si512(const void* at);
__m512i _mm512_loadu_si512(const void* at);
__m512i _mm512_maskz_loadu_epi8(uint64_t mask, const void* at);
__m512i _mm512_maskz_loadu_epi64(uint8_t mask, const void* at);
void _mm512_store_si512(void* at, Zmm a);
void _mm512_storeu_si512(void* at, Zmm a);
void _mm512_mask_storeu_epi32(void* at, uint16_t mask, Zmm a);

__m512i _mm512_setzero_si512();
__m512i _mm512_set1_epi8(char value);
__m512i _mm512_set1_epi16(int16_t value);
__m512i _mm512_set1_epi32(int32_t value);
__m512i _mm512_set1_epi64(int64_t value);
__m512i _mm512_set_epi64(int64_t e7, int64_t e6, int64_t e5, int64_t e4, int64_t e3, int64_t e2,
                         int64_t e1, int64_t e0);

__m512i _mm512_and_si512(Zmm a, Zmm b);
__m512i _mm512_or_si512(Zmm a, Zmm b);
__m512i _mm512_xor_si512(Zmm a, Zmm b);
__m512i _mm512_andnot_si512(Zmm a, Zmm b);
__m512i _mm512_ternarylogic_epi64(Zmm a, Zmm b, Zmm c, int table);
__m512i _mm512_gf2p8affine_epi64_epi8(Zmm bytes, Zmm matrices, int constant);

__m512i _mm512_add_epi32(Zmm a, Zmm b);
__m512i _mm512_add_epi64(Zmm a, Zmm b);
__m512i _mm512_add_epi8(Zmm a, Zmm b);
__m512i _mm512_mask_add_epi8(Zmm otherwise, uint64_t mask, Zmm a, Zmm b);
__m512i _mm512_mask_sub_epi64(Zmm otherwise, uint8_t mask, Zmm a, Zmm b);
__m512i _mm512_max_epi8(Zmm a, Zmm b);

// The counts are below the size of an element, and for the last two above zero.
__m512i _mm512_slli_epi16(Zmm a, int count);
__m512i _mm512_srli_epi16(Zmm a, int count);
__m512i _mm512_srli_epi64(Zmm a, int count);
__m512i _mm512_shldi_epi64(Zmm high, Zmm low, int count);
__m512i _mm512_shrdi_epi64(Zmm low, Zmm high, int count);

uint64_t _mm512_cmpeq_epi8_mask(Zmm a, Zmm b);
uint32_t _mm512_cmpeq_epi16_mask(Zmm a, Zmm b);
uint8_t _mm512_cmpeq_epi64_mask(Zmm a, Zmm b);
uint64_t _mm512_cmpge_epu8_mask(Zmm a, Zmm b);
uint8_t _mm512_cmplt_epu64_mask(Zmm a, Zmm b);
uint64_t _mm512_mask_cmplt_epi8_mask(uint64_t mask, Zmm a, Zmm b);
uint64_t _mm512_test_epi8_mask(Zmm a, Zmm b);
uint8_t _mm512_test_epi64_mask(Zmm a, Zmm b);
uint64_t _mm512_movepi8_mask(Zmm a);
uint8_t _mm512_movepi64_mask(Zmm a);

__m512i _mm512_mask_mov_epi8(Zmm otherwise, uint64_t mask, Zmm a);
__m512i _mm512_mask_compress_epi8(Zmm otherwise, uint64_t mask, Zmm a);
__m512i _mm512_permutexvar_epi8(Zmm indices, Zmm a);
__m512i _mm512_mask_permutexvar_epi8(Zmm otherwise, uint64_t mask, Zmm indices, Zmm a);
__m512i _mm512_maskz_permutexvar_epi8(uint64_t mask, Zmm indices, Zmm a);
__m512i _mm512_permutex2var_epi8(Zmm low, Zmm indices, Zmm high);
__m512i _mm512_shuffle_epi8(Zmm a, Zmm indices);
__m512i _mm512_shuffle_i64x2(Zmm a, Zmm b, int selectors);
__m512i _mm512_alignr_epi64(Zmm high, Zmm low, int count);
__m128i _mm512_extracti32x4_epi32(Zmm a, int quarter);
__m512i _mm512_cvtepu8_epi32(__m128i a);
__m512i _mm512_castsi256_si512(const __m256i& low);
__m512i _mm512_inserti64x4(Zmm a, const __m256i& part, int half);

// Half a vector, on its way from one of these to the next.
struct Ymm {
  __m512i low;
};
__m512i _mm512_add_epi16(Zmm a, Zmm b);
uint32_t _mm512_test_epi16_mask(Zmm a, Zmm b);
__m512i _mm512_mask_compress_epi16(Zmm otherwise, uint32_t mask, Zmm a);
__m512i _mm512_permutexvar_epi16(Zmm indices, Zmm a);
__m512i _mm512_permutex2var_epi16(Zmm low, Zmm indices, Zmm high);
Ymm _mm512_castsi512_si256(Zmm a);
Ymm _mm512_extracti64x4_epi64(Zmm a, int half);
__m512i _mm512_cvtepu8_epi16(const Ymm& a);
__m512i _mm512_cvtepu16_epi32(const Ymm& a);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // SUPPORT_EMULATED_AVX512_H_
