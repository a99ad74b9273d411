// What the AVX2 kernels share: reading bytes, short names for operations on them, and packing.
#ifndef PCRE_TO_CPP_SIMD_AVX2_BYTES_H_
#define PCRE_TO_CPP_SIMD_AVX2_BYTES_H_

#include <cstring>

#include "engine/engine.h"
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

PCRE_TO_CPP_OP uint64_t top_bits(__m256i bytes) {
  return static_cast<uint32_t>(_mm256_movemask_epi8(bytes));
}

PCRE_TO_CPP_OP uint64_t top_bits(__m256i first, __m256i second) {
  return top_bits(first) | top_bits(second) << 32;
}

PCRE_TO_CPP_OP __m256i load_nibble_table(const uint8_t* table) {
  return _mm256_broadcastsi128_si256(load_sixteen(table));
}

// Sets the planes for the 32 characters of `group`.
template <size_t kPlanes>
PCRE_TO_CPP_OP void store_planes(__m256i classes, size_t group, Block& block) {
  __m256i bits = _mm256_slli_epi16(classes, 8 - kPlanes);
  PCRE_TO_CPP_UNROLL
  for (size_t step = 1; step <= kPlanes; ++step) {
    const int mask = _mm256_movemask_epi8(bits);
    std::memcpy(reinterpret_cast<uint8_t*>(&block.planes[kPlanes - step]) + group * 4, &mask, 4);
    bits = _mm256_add_epi8(bits, bits);
  }
}

// The address may be beyond any object, so it is worked out as a number.
PCRE_TO_CPP_OP void prefetch(const void* at, size_t ahead) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  _mm_prefetch(reinterpret_cast<const char*>(reinterpret_cast<uintptr_t>(at) + ahead), _MM_HINT_T0);
}

// Lets a word of 64 bytes, and two more, be read at any offset of the text. Near the end they come
// from a copy that is padded with zeros.
class PaddedText {
 public:
  PCRE_TO_CPP_OP explicit PaddedText(const Text& text)
      : begin_(text.begin), tail_offset_(text.size() < kReach ? 0 : text.size() - kReach) {
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < sizeof tail_; i += 32) store_bytes(tail_ + i, _mm256_setzero_si256());
    if (text.size() < kReach) {
      std::memcpy(tail_, begin_, text.size());
    } else {
      std::memcpy(tail_, begin_ + tail_offset_, kReach);
    }
  }

  const uint8_t* at(size_t offset) const {
    if (PCRE_TO_CPP_LIKELY(offset < tail_offset_)) return begin_ + offset;
    return tail_ + (offset - tail_offset_);
  }

 private:
  static constexpr size_t kReach = 66;

  const uint8_t* begin_;
  size_t tail_offset_;
  alignas(32) uint8_t tail_[160];
};

// For each byte, the positions of its set bits. Those for the high byte of a pair have zeros on
// both sides, so that a load can move them behind the low byte's.
struct BitPositions {
  alignas(64) uint8_t low[256][8] = {};
  alignas(64) uint8_t high[257 * 16] = {};

  constexpr BitPositions() {
    for (size_t byte = 0; byte < 256; ++byte) {
      for (uint8_t bit = 0, count = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) == 0) continue;
        low[byte][count] = bit;
        high[byte * 16 + 8 + count++] = static_cast<uint8_t>(bit + 8);
      }
    }
  }
};
inline constexpr BitPositions kBitPositions;

// The positions of the set bits in two bytes.
PCRE_TO_CPP_OP __m128i positions_of_bits(size_t low, size_t high) {
  return _mm_or_si128(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(kBitPositions.low[low])),
                      load_sixteen(kBitPositions.high + 8 + high * 16 - count_bits(low)));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_AVX2_BYTES_H_
