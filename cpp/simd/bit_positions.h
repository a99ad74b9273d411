// Turns a mask into the indices of a shuffle that packs the marked bytes.
#ifndef PCRE_TO_CPP_SIMD_BIT_POSITIONS_H_
#define PCRE_TO_CPP_SIMD_BIT_POSITIONS_H_

#include <cstddef>
#include <cstdint>

#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// For each byte, the positions of its set bits. Those for the high byte of a pair have zeros on
// both sides, so that a load can move them behind the low byte's.
struct BitPositions {
  alignas(64) uint8_t low[256][8] = {};
  alignas(64) uint8_t high[257 * 16] = {};
  uint8_t count[256] = {};  // Quicker than counting, on ARM.

  constexpr BitPositions() {
    for (size_t byte = 0; byte < 256; ++byte) {
      for (uint8_t bit = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) == 0) continue;
        low[byte][count[byte]] = bit;
        high[byte * 16 + 8 + count[byte]++] = static_cast<uint8_t>(bit + 8);
      }
    }
  }
};
inline constexpr BitPositions kBitPositions;

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SIMD_BIT_POSITIONS_H_
