// Operations on 64-bit masks that C++17 lacks.
#ifndef PCRE_TO_CPP_ENGINE_BITS_H_
#define PCRE_TO_CPP_ENGINE_BITS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "engine/compiler.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

constexpr size_t words_for(size_t bits) { return (bits + 63) / 64; }

// The lowest `count` bits, or all of them from 64 on.
constexpr uint64_t low_bits(size_t count) {
  return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1;
}

constexpr bool bit_at(const uint64_t* bits, size_t index) {
  return (bits[index / 64] >> index % 64 & 1) != 0;
}

// The 64 bits from `index` on. It reads the word after the one that holds `index`.
constexpr uint64_t bits_from(const uint64_t* bits, size_t index) {
  return bits[index / 64] >> index % 64 | bits[index / 64 + 1] << 1 << (63 - index % 64);
}

// `bits` is not zero.
PCRE_TO_CPP_INLINE uint32_t lowest_bit(uint64_t bits) {
#ifdef PCRE_TO_CPP_MSVC
  unsigned long index = 0;
#ifdef _WIN64
  _BitScanForward64(&index, bits);
  return index;
#else
  if (_BitScanForward(&index, static_cast<uint32_t>(bits))) return index;
  _BitScanForward(&index, static_cast<uint32_t>(bits >> 32));
  return index + 32;
#endif
#else
  return static_cast<uint32_t>(__builtin_ctzll(bits));
#endif
}

// `bits` is not zero.
PCRE_TO_CPP_INLINE uint32_t highest_bit(uint64_t bits) {
#ifdef __GNUC__
  return 63 - static_cast<uint32_t>(__builtin_clzll(bits));
#else
  for (uint32_t step = 1; step < 64; step *= 2) bits |= bits >> step;
  return lowest_bit(bits ^ bits >> 1);
#endif
}

// Eight bytes, the first one lowest, on any byte order. Compilers make one load of this.
constexpr uint64_t load_little_endian(const uint8_t* at) {
  return uint64_t{at[0]} | uint64_t{at[1]} << 8 | uint64_t{at[2]} << 16 | uint64_t{at[3]} << 24 |
         uint64_t{at[4]} << 32 | uint64_t{at[5]} << 40 | uint64_t{at[6]} << 48 |
         uint64_t{at[7]} << 56;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_ENGINE_BITS_H_
