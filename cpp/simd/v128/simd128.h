// The operations of vector.h in WebAssembly.
#ifndef PCRE_TO_CPP_SIMD_V128_SIMD128_H_
#define PCRE_TO_CPP_SIMD_V128_SIMD128_H_

#include "simd/isa.h"

#ifdef PCRE_TO_CPP_SIMD128

#include <wasm_simd128.h>

#define PCRE_TO_CPP_OP PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::v128 {

using Vector = v128_t;

PCRE_TO_CPP_OP Vector load_bytes(const void* at) { return wasm_v128_load(at); }
PCRE_TO_CPP_OP Vector load_eight(const void* at) { return wasm_v128_load64_zero(at); }
PCRE_TO_CPP_OP void store_bytes(void* at, Vector v) { wasm_v128_store(at, v); }

PCRE_TO_CPP_OP Vector repeat_byte(int value) {
  return wasm_i8x16_splat(static_cast<int8_t>(value));
}
PCRE_TO_CPP_OP Vector repeat_32(uint32_t value) {
  return wasm_i32x4_splat(static_cast<int32_t>(value));
}
PCRE_TO_CPP_OP Vector from_lanes_64(uint64_t low, uint64_t high) {
  return wasm_i64x2_make(static_cast<int64_t>(low), static_cast<int64_t>(high));
}
template <int kLane>
PCRE_TO_CPP_OP uint64_t lane_64(Vector v) {
  return static_cast<uint64_t>(wasm_i64x2_extract_lane(v, kLane));
}

PCRE_TO_CPP_OP Vector add(Vector a, Vector b) { return wasm_i8x16_add(a, b); }
PCRE_TO_CPP_OP Vector add_32(Vector a, Vector b) { return wasm_i32x4_add(a, b); }
PCRE_TO_CPP_OP Vector add_64(Vector a, Vector b) { return wasm_i64x2_add(a, b); }
PCRE_TO_CPP_OP Vector subtract_or_zero(Vector a, Vector b) { return wasm_u8x16_sub_sat(a, b); }
PCRE_TO_CPP_OP Vector larger(Vector a, Vector b) { return wasm_u8x16_max(a, b); }

template <int kBits>
PCRE_TO_CPP_OP Vector shift_left_64(Vector v) {
  return wasm_i64x2_shl(v, kBits);
}
template <int kBits>
PCRE_TO_CPP_OP Vector shift_right_64(Vector v) {
  return wasm_u64x2_shr(v, kBits);
}
template <int kBits>
PCRE_TO_CPP_OP Vector shift_right_16(Vector v) {
  return wasm_u16x8_shr(v, kBits);
}
PCRE_TO_CPP_OP Vector high_nibbles(Vector v) { return wasm_u8x16_shr(v, 4); }

PCRE_TO_CPP_OP Vector equal(Vector a, Vector b) { return wasm_i8x16_eq(a, b); }
PCRE_TO_CPP_OP Vector less_signed(Vector a, Vector b) { return wasm_i8x16_lt(a, b); }
PCRE_TO_CPP_OP Vector choose(Vector by, Vector if_set, Vector if_clear) {
  return wasm_v128_bitselect(if_set, if_clear, less_signed(by, repeat_byte(0)));
}

PCRE_TO_CPP_OP Vector shuffle(Vector table, Vector index) {
  return wasm_i8x16_swizzle(table, index);
}
PCRE_TO_CPP_OP Vector zip_low(Vector a, Vector b) {
  return wasm_i8x16_shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}
PCRE_TO_CPP_OP Vector zip_high(Vector a, Vector b) {
  return wasm_i8x16_shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}
PCRE_TO_CPP_OP Vector middle_of(Vector a, Vector b) { return wasm_i64x2_shuffle(a, b, 1, 2); }

PCRE_TO_CPP_OP uint64_t top_bits(Vector v) { return static_cast<uint32_t>(wasm_i8x16_bitmask(v)); }
PCRE_TO_CPP_OP uint64_t top_bits(Vector a, Vector b, Vector c, Vector d) {
  return top_bits(a) | top_bits(b) << 16 | top_bits(c) << 32 | top_bits(d) << 48;
}
PCRE_TO_CPP_OP bool any(Vector v) { return wasm_v128_any_true(v); }
PCRE_TO_CPP_OP bool any_top_bit(Vector v) { return top_bits(v) != 0; }
PCRE_TO_CPP_OP size_t count_bits(uint64_t bits) {
  return static_cast<size_t>(__builtin_popcountll(bits));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::v128

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_SIMD128
#endif  // PCRE_TO_CPP_SIMD_V128_SIMD128_H_
