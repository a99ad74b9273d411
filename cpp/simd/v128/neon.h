// The operations of vector.h on 64-bit ARM.
#ifndef PCRE_TO_CPP_SIMD_V128_NEON_H_
#define PCRE_TO_CPP_SIMD_V128_NEON_H_

#include "simd/block.h"
#include "simd/isa.h"

#ifdef PCRE_TO_CPP_NEON

#include <arm_neon.h>

#define PCRE_TO_CPP_OP PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::v128 {

using Vector = uint8x16_t;

#ifdef PCRE_TO_CPP_MSVC
PCRE_TO_CPP_OP Vector operator&(Vector a, Vector b) { return vandq_u8(a, b); }
PCRE_TO_CPP_OP Vector operator|(Vector a, Vector b) { return vorrq_u8(a, b); }
PCRE_TO_CPP_OP Vector operator^(Vector a, Vector b) { return veorq_u8(a, b); }
PCRE_TO_CPP_OP Vector operator~(Vector a) { return vmvnq_u8(a); }
#endif

PCRE_TO_CPP_OP uint32x4_t as_32(Vector v) { return vreinterpretq_u32_u8(v); }
PCRE_TO_CPP_OP uint64x2_t as_64(Vector v) { return vreinterpretq_u64_u8(v); }

PCRE_TO_CPP_OP Vector load_bytes(const void* at) {
  return vld1q_u8(static_cast<const uint8_t*>(at));
}
PCRE_TO_CPP_OP Vector load_eight(const void* at) {
  return vcombine_u8(vld1_u8(static_cast<const uint8_t*>(at)), vdup_n_u8(0));
}
PCRE_TO_CPP_OP void store_bytes(void* at, Vector v) { vst1q_u8(static_cast<uint8_t*>(at), v); }

PCRE_TO_CPP_OP Vector repeat_byte(int value) { return vdupq_n_u8(static_cast<uint8_t>(value)); }
PCRE_TO_CPP_OP Vector repeat_32(uint32_t value) { return vreinterpretq_u8_u32(vdupq_n_u32(value)); }
PCRE_TO_CPP_OP Vector from_lanes_64(uint64_t low, uint64_t high) {
  return vcombine_u8(vcreate_u8(low), vcreate_u8(high));
}
template <int kLane>
PCRE_TO_CPP_OP uint64_t lane_64(Vector v) {
  return vgetq_lane_u64(as_64(v), kLane);
}

PCRE_TO_CPP_OP Vector add(Vector a, Vector b) { return vaddq_u8(a, b); }
PCRE_TO_CPP_OP Vector add_32(Vector a, Vector b) {
  return vreinterpretq_u8_u32(vaddq_u32(as_32(a), as_32(b)));
}
PCRE_TO_CPP_OP Vector add_64(Vector a, Vector b) {
  return vreinterpretq_u8_u64(vaddq_u64(as_64(a), as_64(b)));
}
PCRE_TO_CPP_OP Vector subtract_or_zero(Vector a, Vector b) { return vqsubq_u8(a, b); }
PCRE_TO_CPP_OP Vector larger(Vector a, Vector b) { return vmaxq_u8(a, b); }

template <int kBits>
PCRE_TO_CPP_OP Vector shift_left_64(Vector v) {
  return vreinterpretq_u8_u64(vshlq_n_u64(as_64(v), kBits));
}
template <int kBits>
PCRE_TO_CPP_OP Vector shift_right_64(Vector v) {
  return vreinterpretq_u8_u64(vshrq_n_u64(as_64(v), kBits));
}
template <int kBits>
PCRE_TO_CPP_OP Vector shift_right_16(Vector v) {
  return vreinterpretq_u8_u16(vshrq_n_u16(vreinterpretq_u16_u8(v), kBits));
}
PCRE_TO_CPP_OP Vector high_nibbles(Vector v) { return vshrq_n_u8(v, 4); }

PCRE_TO_CPP_OP Vector equal(Vector a, Vector b) { return vceqq_u8(a, b); }
PCRE_TO_CPP_OP Vector less_signed(Vector a, Vector b) {
  return vcltq_s8(vreinterpretq_s8_u8(a), vreinterpretq_s8_u8(b));
}
PCRE_TO_CPP_OP Vector choose(Vector by, Vector if_set, Vector if_clear) {
  return vbslq_u8(less_signed(by, repeat_byte(0)), if_set, if_clear);
}

PCRE_TO_CPP_OP Vector shuffle(Vector table, Vector index) { return vqtbl1q_u8(table, index); }
PCRE_TO_CPP_OP Vector zip_low(Vector a, Vector b) { return vzip1q_u8(a, b); }
PCRE_TO_CPP_OP Vector zip_high(Vector a, Vector b) { return vzip2q_u8(a, b); }
PCRE_TO_CPP_OP Vector middle_of(Vector a, Vector b) { return vextq_u8(a, b, 8); }

// Each top bit, moved to the place that it has among eight bytes. Adding neighbours gathers them.
PCRE_TO_CPP_OP Vector weighted_top_bits(Vector v) {
  return less_signed(v, repeat_byte(0)) & from_lanes_64(0x8040201008040201, 0x8040201008040201);
}
PCRE_TO_CPP_OP uint64_t top_bits(Vector a, Vector b, Vector c, Vector d) {
  const Vector nibbles = vpaddq_u8(vpaddq_u8(weighted_top_bits(a), weighted_top_bits(b)),
                                   vpaddq_u8(weighted_top_bits(c), weighted_top_bits(d)));
  return lane_64<0>(vpaddq_u8(nibbles, nibbles));
}
PCRE_TO_CPP_OP uint64_t top_bits(Vector v) { return top_bits(v, v, v, v) & 0xFFFF; }
PCRE_TO_CPP_OP bool any(Vector v) { return lane_64<0>(vpmaxq_u8(v, v)) != 0; }
PCRE_TO_CPP_OP bool any_top_bit(Vector v) {
  return (lane_64<0>(vpmaxq_u8(v, v)) & 0x8080808080808080) != 0;
}
PCRE_TO_CPP_OP size_t count_bits(uint64_t bits) { return vaddv_u8(vcnt_u8(vcreate_u8(bits))); }

// What follows takes the place of steps.h.

PCRE_TO_CPP_OP Vector reverse_bits_of_bytes(Vector v) { return vrbitq_u8(v); }

// One instruction looks up in 64 bytes, whatever the alphabet.
inline constexpr bool kTermsCost = false;

template <size_t kTerms>
class AsciiClassifier {
 public:
  explicit AsciiClassifier(const Alphabet& alphabet)
      : low_(load_table(alphabet.table.leaves)), high_(load_table(alphabet.table.leaves + 64)) {}

  PCRE_TO_CPP_OP Vector classes_of(Vector bytes) const {
    return vqtbx4q_u8(vqtbl4q_u8(low_, bytes), high_, bytes ^ repeat_byte(64));
  }

 private:
  static uint8x16x4_t load_table(const uint8_t* at) {
    return {{load_bytes(at), load_bytes(at + 16), load_bytes(at + 32), load_bytes(at + 48)}};
  }

  uint8x16x4_t low_;
  uint8x16x4_t high_;
};

// Exchanges the bits of `low` that are outside `mask` with those of `high` that are inside it.
template <int kDistance>
PCRE_TO_CPP_OP void exchange_bits(int mask, Vector& low, Vector& high) {
  const Vector lowered = vshrq_n_u8(low, kDistance);
  low = vbslq_u8(repeat_byte(mask), low, vshlq_n_u8(high, kDistance));
  high = vbslq_u8(repeat_byte(mask), lowered, high);
}

// For 64 characters, four to a byte: vector i has plane i in its low nibbles, and i + 4 above.
PCRE_TO_CPP_OP uint8x16x4_t planes_by_nibble(const uint8_t* classes) {
  uint8x16x4_t rows = vld4q_u8(classes);
  exchange_bits<1>(0x55, rows.val[0], rows.val[1]);
  exchange_bits<1>(0x55, rows.val[2], rows.val[3]);
  exchange_bits<2>(0x33, rows.val[0], rows.val[2]);
  exchange_bits<2>(0x33, rows.val[1], rows.val[3]);
  return rows;
}

// A load that takes every fourth byte does the work of top_bits.
template <size_t kPlanes>
PCRE_TO_CPP_OP void store_planes(size_t word, Block& block) {
  const uint8x16x4_t first = planes_by_nibble(block.classes + word * 64);
  const uint8x16x4_t second = planes_by_nibble(block.classes + word * 64 + 64);
  PCRE_TO_CPP_UNROLL
  for (size_t plane = 0; plane < 4; ++plane) {
    const Vector even = vuzp1q_u8(first.val[plane], second.val[plane]);
    const Vector odd = vuzp2q_u8(first.val[plane], second.val[plane]);
    if (plane < kPlanes) store_bytes(block.planes[plane].words + word, vsliq_n_u8(even, odd, 4));
    if (plane + 4 < kPlanes) {
      store_bytes(block.planes[plane + 4].words + word, vsriq_n_u8(odd, even, 4));
    }
  }
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::v128

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_NEON
#endif  // PCRE_TO_CPP_SIMD_V128_NEON_H_
