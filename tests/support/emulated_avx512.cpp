// Each intrinsic, element by element. This file is linked in place of the runtime's isa.cpp.
#include "emulated_avx512.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#define select_isa select_real_isa
#include "simd/isa.cpp"
#undef select_isa

namespace PCRE_TO_CPP_NAMESPACE::detail {

bool select_isa(std::string_view name) {
  if (name != "avx512") return select_real_isa(name);
  if (!select_real_isa("avx2")) return false;
  chosen_isa = static_cast<int>(Isa::avx512);
  return true;
}

namespace {

template <typename Element, typename Function>
__m512i each(Function of_index) {
  Element elements[64 / sizeof(Element)];
  for (int i = 0; i < static_cast<int>(64 / sizeof(Element)); ++i) {
    elements[i] = static_cast<Element>(of_index(i));
  }
  return _mm512_loadu_si512(elements);
}

template <typename Mask, typename Function>
Mask where(Function holds_at) {
  uint64_t mask = 0;
  for (int i = 0; i < static_cast<int>(8 * sizeof(Mask)); ++i) mask |= uint64_t{holds_at(i)} << i;
  return static_cast<Mask>(mask);
}

bool bit(uint64_t bits, int index) { return (bits >> index & 1) != 0; }

void require_alignment(const void* at) {
  if (reinterpret_cast<uintptr_t>(at) % 64 != 0) std::abort();
}

}  // namespace

__m512i operator&(Zmm a, Zmm b) {
  return each<uint64_t>([&](int i) { return a.u64[i] & b.u64[i]; });
}
__m512i operator|(Zmm a, Zmm b) {
  return each<uint64_t>([&](int i) { return a.u64[i] | b.u64[i]; });
}
__m512i operator^(Zmm a, Zmm b) {
  return each<uint64_t>([&](int i) { return a.u64[i] ^ b.u64[i]; });
}
__m512i operator~(Zmm a) {
  return each<uint64_t>([&](int i) { return ~a.u64[i]; });
}

__m512i _mm512_load_si512(const void* at) {
  require_alignment(at);
  return _mm512_loadu_si512(at);
}
__m512i _mm512_loadu_si512(const void* at) {
  __m512i result;
  std::memcpy(&result, at, sizeof result);
  return result;
}
__m512i _mm512_maskz_loadu_epi8(uint64_t mask, const void* at) {
  const auto* bytes = static_cast<const uint8_t*>(at);
  return each<uint8_t>([&](int i) { return bit(mask, i) ? bytes[i] : 0; });
}
__m512i _mm512_maskz_loadu_epi64(uint8_t mask, const void* at) {
  const auto* words = static_cast<const uint64_t*>(at);
  return each<uint64_t>([&](int i) { return bit(mask, i) ? words[i] : 0; });
}
void _mm512_store_si512(void* at, Zmm a) {
  require_alignment(at);
  _mm512_storeu_si512(at, a);
}
void _mm512_storeu_si512(void* at, Zmm a) { std::memcpy(at, &a, sizeof a); }
void _mm512_mask_storeu_epi32(void* at, uint16_t mask, Zmm a) {
  for (int i = 0; i < 16; ++i) {
    if (bit(mask, i)) static_cast<uint32_t*>(at)[i] = a.u32[i];
  }
}

__m512i _mm512_inserti64x4(Zmm a, const __m256i& part, int half) {
  __m512i result = a;
  std::memcpy(result.u8 + sizeof part * half, &part, sizeof part);
  return result;
}
__m512i _mm512_castsi256_si512(const __m256i& low) { return _mm512_inserti64x4({}, low, 0); }

__m512i _mm512_setzero_si512() { return {}; }
__m512i _mm512_set1_epi8(char value) {
  return each<uint8_t>([&](int) { return value; });
}
__m512i _mm512_set1_epi16(int16_t value) {
  return each<uint16_t>([&](int) { return value; });
}
__m512i _mm512_set1_epi32(int32_t value) {
  return each<uint32_t>([&](int) { return value; });
}
__m512i _mm512_set1_epi64(int64_t value) {
  return each<uint64_t>([&](int) { return value; });
}
__m512i _mm512_set_epi64(int64_t e7, int64_t e6, int64_t e5, int64_t e4, int64_t e3, int64_t e2,
                         int64_t e1, int64_t e0) {
  const int64_t elements[] = {e0, e1, e2, e3, e4, e5, e6, e7};
  return _mm512_loadu_si512(elements);
}

__m512i _mm512_and_si512(Zmm a, Zmm b) { return a & b; }
__m512i _mm512_or_si512(Zmm a, Zmm b) { return a | b; }
__m512i _mm512_xor_si512(Zmm a, Zmm b) { return a ^ b; }
__m512i _mm512_andnot_si512(Zmm a, Zmm b) { return ~a & b; }
__m512i _mm512_ternarylogic_epi64(Zmm a, Zmm b, Zmm c, int table) {
  __m512i result{};
  for (int row = 0; row < 8; ++row) {
    if (!bit(table, row)) continue;
    result = result | ((bit(row, 2) ? a : ~a) & (bit(row, 1) ? b : ~b) & (bit(row, 0) ? c : ~c));
  }
  return result;
}
__m512i _mm512_gf2p8affine_epi64_epi8(Zmm bytes, Zmm matrices, int constant) {
  return each<uint8_t>([&](int i) {
    const uint8_t* rows = matrices.u8 + i / 8 * 8;
    return constant ^
           where<uint8_t>([&](int k) { return __builtin_parity(rows[7 - k] & bytes.u8[i]) != 0; });
  });
}

__m512i _mm512_add_epi32(Zmm a, Zmm b) {
  return each<uint32_t>([&](int i) { return a.u32[i] + b.u32[i]; });
}
__m512i _mm512_add_epi64(Zmm a, Zmm b) {
  return each<uint64_t>([&](int i) { return a.u64[i] + b.u64[i]; });
}
__m512i _mm512_add_epi8(Zmm a, Zmm b) { return _mm512_mask_add_epi8(a, ~uint64_t{0}, a, b); }
__m512i _mm512_mask_add_epi8(Zmm otherwise, uint64_t mask, Zmm a, Zmm b) {
  return each<uint8_t>([&](int i) { return bit(mask, i) ? a.u8[i] + b.u8[i] : otherwise.u8[i]; });
}
__m512i _mm512_mask_sub_epi64(Zmm otherwise, uint8_t mask, Zmm a, Zmm b) {
  return each<uint64_t>(
      [&](int i) { return bit(mask, i) ? a.u64[i] - b.u64[i] : otherwise.u64[i]; });
}
__m512i _mm512_max_epi8(Zmm a, Zmm b) {
  return each<int8_t>([&](int i) { return std::max(a.i8[i], b.i8[i]); });
}

__m512i _mm512_slli_epi16(Zmm a, int count) {
  return each<uint16_t>([&](int i) { return a.u16[i] << count; });
}
__m512i _mm512_srli_epi16(Zmm a, int count) {
  return each<uint16_t>([&](int i) { return a.u16[i] >> count; });
}
__m512i _mm512_srli_epi64(Zmm a, int count) {
  return each<uint64_t>([&](int i) { return a.u64[i] >> count; });
}
__m512i _mm512_shldi_epi64(Zmm high, Zmm low, int count) {
  return each<uint64_t>([&](int i) { return high.u64[i] << count | low.u64[i] >> (64 - count); });
}
__m512i _mm512_shrdi_epi64(Zmm low, Zmm high, int count) {
  return _mm512_shldi_epi64(high, low, 64 - count);
}

uint64_t _mm512_cmpeq_epi8_mask(Zmm a, Zmm b) {
  return where<uint64_t>([&](int i) { return a.u8[i] == b.u8[i]; });
}
uint32_t _mm512_cmpeq_epi16_mask(Zmm a, Zmm b) {
  return where<uint32_t>([&](int i) { return a.u16[i] == b.u16[i]; });
}
uint8_t _mm512_cmpeq_epi64_mask(Zmm a, Zmm b) {
  return where<uint8_t>([&](int i) { return a.u64[i] == b.u64[i]; });
}
uint64_t _mm512_cmpge_epu8_mask(Zmm a, Zmm b) {
  return where<uint64_t>([&](int i) { return a.u8[i] >= b.u8[i]; });
}
uint8_t _mm512_cmplt_epu64_mask(Zmm a, Zmm b) {
  return where<uint8_t>([&](int i) { return a.u64[i] < b.u64[i]; });
}
uint64_t _mm512_mask_cmplt_epi8_mask(uint64_t mask, Zmm a, Zmm b) {
  return mask & where<uint64_t>([&](int i) { return a.i8[i] < b.i8[i]; });
}
uint64_t _mm512_test_epi8_mask(Zmm a, Zmm b) {
  return where<uint64_t>([&](int i) { return (a.u8[i] & b.u8[i]) != 0; });
}
uint8_t _mm512_test_epi64_mask(Zmm a, Zmm b) {
  return where<uint8_t>([&](int i) { return (a.u64[i] & b.u64[i]) != 0; });
}
uint64_t _mm512_movepi8_mask(Zmm a) {
  return where<uint64_t>([&](int i) { return bit(a.u8[i], 7); });
}
uint8_t _mm512_movepi64_mask(Zmm a) {
  return where<uint8_t>([&](int i) { return bit(a.u64[i], 63); });
}

__m512i _mm512_mask_mov_epi8(Zmm otherwise, uint64_t mask, Zmm a) {
  return each<uint8_t>([&](int i) { return bit(mask, i) ? a.u8[i] : otherwise.u8[i]; });
}
__m512i _mm512_mask_compress_epi8(Zmm otherwise, uint64_t mask, Zmm a) {
  __m512i result = otherwise;
  for (int i = 0, count = 0; i < 64; ++i) {
    if (bit(mask, i)) result.u8[count++] = a.u8[i];
  }
  return result;
}
__m512i _mm512_permutexvar_epi8(Zmm indices, Zmm a) {
  return each<uint8_t>([&](int i) { return a.u8[indices.u8[i] % 64]; });
}
__m512i _mm512_mask_permutexvar_epi8(Zmm otherwise, uint64_t mask, Zmm indices, Zmm a) {
  return _mm512_mask_mov_epi8(otherwise, mask, _mm512_permutexvar_epi8(indices, a));
}
__m512i _mm512_maskz_permutexvar_epi8(uint64_t mask, Zmm indices, Zmm a) {
  return _mm512_mask_permutexvar_epi8({}, mask, indices, a);
}
__m512i _mm512_permutex2var_epi8(Zmm low, Zmm indices, Zmm high) {
  return each<uint8_t>(
      [&](int i) { return (bit(indices.u8[i], 6) ? high : low).u8[indices.u8[i] % 64]; });
}
__m512i _mm512_shuffle_epi8(Zmm a, Zmm indices) {
  return each<uint8_t>(
      [&](int i) { return bit(indices.u8[i], 7) ? 0 : a.u8[i / 16 * 16 + indices.u8[i] % 16]; });
}
__m512i _mm512_shuffle_i64x2(Zmm a, Zmm b, int selectors) {
  return each<uint64_t>(
      [&](int i) { return (i < 4 ? a : b).u64[(selectors >> (i / 2 * 2) & 3) * 2 + i % 2]; });
}
__m512i _mm512_alignr_epi64(Zmm high, Zmm low, int count) {
  return each<uint64_t>([&](int i) { return (i + count < 8 ? low : high).u64[(i + count) % 8]; });
}
__m128i _mm512_extracti32x4_epi32(Zmm a, int quarter) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(a.u8) + quarter);
}
__m512i _mm512_cvtepu8_epi32(__m128i a) {
  uint8_t bytes[16];
  std::memcpy(bytes, &a, sizeof bytes);
  return each<uint32_t>([&](int i) { return bytes[i]; });
}

__m512i _mm512_add_epi16(Zmm a, Zmm b) {
  return each<uint16_t>([&](int i) { return a.u16[i] + b.u16[i]; });
}
uint32_t _mm512_test_epi16_mask(Zmm a, Zmm b) {
  return where<uint32_t>([&](int i) { return (a.u16[i] & b.u16[i]) != 0; });
}
__m512i _mm512_mask_compress_epi16(Zmm otherwise, uint32_t mask, Zmm a) {
  __m512i result = otherwise;
  for (int i = 0, count = 0; i < 32; ++i) {
    if (bit(mask, i)) result.u16[count++] = a.u16[i];
  }
  return result;
}
__m512i _mm512_permutexvar_epi16(Zmm indices, Zmm a) {
  return _mm512_permutex2var_epi16(a, indices, a);
}
__m512i _mm512_permutex2var_epi16(Zmm low, Zmm indices, Zmm high) {
  return each<uint16_t>(
      [&](int i) { return (bit(indices.u16[i], 5) ? high : low).u16[indices.u16[i] % 32]; });
}
Ymm _mm512_castsi512_si256(Zmm a) { return _mm512_extracti64x4_epi64(a, 0); }
Ymm _mm512_extracti64x4_epi64(Zmm a, int half) {
  return {each<uint64_t>([&](int i) { return a.u64[half * 4 + i % 4]; })};
}
__m512i _mm512_cvtepu8_epi16(const Ymm& a) {
  return each<uint16_t>([&](int i) { return a.low.u8[i]; });
}
__m512i _mm512_cvtepu16_epi32(const Ymm& a) {
  return each<uint32_t>([&](int i) { return a.low.u16[i]; });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
