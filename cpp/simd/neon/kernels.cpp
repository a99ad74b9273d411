#include "simd/neon/kernels.h"

#ifdef PCRE_TO_CPP_NEON

#include <arm_neon.h>

namespace PCRE_TO_CPP_NAMESPACE::detail::neon {

inline uint8x16x4_t load_64_bytes(const uint8_t* at) {
  return {{vld1q_u8(at), vld1q_u8(at + 16), vld1q_u8(at + 32), vld1q_u8(at + 48)}};
}

PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text, Block& block) {
  const uint8x16x4_t low = load_64_bytes(alphabet.table.leaves);
  const uint8x16x4_t high = load_64_bytes(alphabet.table.leaves + 64);
  portable::classify_runs<16>(alphabet, text, block, [&](const uint8_t* at, uint8_t* classes) {
    const uint8x16_t bytes = vld1q_u8(at);
    if (vmaxvq_u8(bytes) >= 0x80) return false;
    vst1q_u8(classes, vqtbx4q_u8(vqtbl4q_u8(low, bytes), high, vsubq_u8(bytes, vdupq_n_u8(64))));
    return true;
  });
}

PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  const size_t words = words_for(block.padded_count);
  for (size_t plane = 0; plane < plane_count; ++plane) {
    const uint8x16_t bit = vdupq_n_u8(static_cast<uint8_t>(1U << plane));
    for (size_t word = 0; word < words; ++word) {
      const auto weighted = [&](size_t quarter) {
        return vandq_u8(vtstq_u8(vld1q_u8(block.classes + word * 64 + quarter * 16), bit), weights);
      };
      const uint8x16_t sums =
          vpaddq_u8(vpaddq_u8(weighted(0), weighted(1)), vpaddq_u8(weighted(2), weighted(3)));
      block.planes[plane].words[word] =
          vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
    }
    block.planes[plane].words[words] = 0;
  }
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::neon

#endif  // PCRE_TO_CPP_NEON
