// Packs the bytes of a vector that a mask marks.
#ifndef PCRE_TO_CPP_SIMD_V128_PACKING_H_
#define PCRE_TO_CPP_SIMD_V128_PACKING_H_

#include "simd/bit_positions.h"
#include "simd/v128/vector.h"

#ifdef PCRE_TO_CPP_V128

namespace PCRE_TO_CPP_NAMESPACE::detail::v128 {

// The positions of the set bits, as the index of a shuffle. Those beyond `count` are zero.
struct Marked {
  Vector positions;
  size_t count;
};

// Among the lowest sixteen bits.
PCRE_TO_CPP_V128 PCRE_TO_CPP_INLINE Marked marked_by(uint64_t bits) {
  const auto low = static_cast<size_t>(bits & 0xFF);
  const auto high = static_cast<size_t>(bits >> 8 & 0xFF);
  const size_t low_count = kBitPositions.count[low];
  return {load_eight(kBitPositions.low[low]) |
              load_bytes(kBitPositions.high + 8 + high * 16 - low_count),
          low_count + kBitPositions.count[high]};
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::v128

#endif  // PCRE_TO_CPP_V128
#endif  // PCRE_TO_CPP_SIMD_V128_PACKING_H_
