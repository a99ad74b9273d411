// Three steps for which NEON has better instructions, and so its own versions in neon.h.
#ifndef PCRE_TO_CPP_SIMD_V128_STEPS_H_
#define PCRE_TO_CPP_SIMD_V128_STEPS_H_

#include <cstring>

#include "simd/block.h"
#include "simd/v128/vector.h"

#if defined(PCRE_TO_CPP_V128) && !defined(PCRE_TO_CPP_NEON)

#define PCRE_TO_CPP_OP PCRE_TO_CPP_V128 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::v128 {

PCRE_TO_CPP_OP Vector reverse_bits_of_bytes(Vector v) {
  const Vector backwards = from_lanes_64(0x0E060A020C040800, 0x0F070B030D050901);
  return shuffle(shift_left_64<4>(backwards), v & repeat_byte(0x0F)) |
         shuffle(backwards, high_nibbles(v));
}

inline constexpr bool kTermsCost = true;

// For an alphabet whose NibbleTables have at most kTerms terms.
template <size_t kTerms>
class AsciiClassifier {
 public:
  PCRE_TO_CPP_OP explicit AsciiClassifier(const Alphabet& alphabet)
      : fold_(load_bytes(alphabet.nibbles->fold)) {
    PCRE_TO_CPP_UNROLL
    for (size_t term = 0; term < kTerms; ++term) {
      by_low_[term] = load_bytes(alphabet.nibbles->by_low[term]);
      by_high_[term] = load_bytes(alphabet.nibbles->by_high[term]);
    }
  }

  // Bytes beyond ASCII get any class.
  PCRE_TO_CPP_OP Vector classes_of(Vector bytes) const {
    const Vector low = bytes & repeat_byte(0x0F);
    const Vector high = high_nibbles(bytes);
    Vector sum = repeat_byte(0);
    PCRE_TO_CPP_UNROLL
    for (size_t term = 0; term < kTerms; ++term) {
      sum = sum ^ (shuffle(by_low_[term], low) & shuffle(by_high_[term], high));
    }
    return sum ^ shuffle(fold_, high_nibbles(sum));
  }

 private:
  Vector by_low_[kTerms];
  Vector by_high_[kTerms];
  Vector fold_;
};

// Sets the planes for the 128 characters from `word` on.
template <size_t kPlanes>
PCRE_TO_CPP_OP void store_planes(size_t word, Block& block) {
  PCRE_TO_CPP_UNROLL
  for (size_t group = 0; group < 8; ++group) {
    Vector bits = shift_left_64<8 - kPlanes>(load_bytes(block.classes + word * 64 + group * 16));
    PCRE_TO_CPP_UNROLL
    for (size_t step = 1; step <= kPlanes; ++step) {
      const auto mask = static_cast<uint16_t>(top_bits(bits));
      auto* row = reinterpret_cast<uint8_t*>(block.planes[kPlanes - step].words + word);
      std::memcpy(row + group * 2, &mask, 2);
      bits = add(bits, bits);
    }
  }
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::v128

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_V128
#endif  // PCRE_TO_CPP_SIMD_V128_STEPS_H_
