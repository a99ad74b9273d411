// A vector of 128 bits on SSE4.1, NEON or WebAssembly's SIMD128. All else in this folder is written
// once, against these operations. A function that uses them is marked PCRE_TO_CPP_V128.
//
// A number in a name is the width of a lane in bits; without one, lanes are bytes. Comparisons give
// masks, which have all ones or all zeros in each byte.
//
//   & | ^ ~
//   load_bytes(at), store_bytes(at, v)  at any alignment. load_eight(at) zeroes the upper half.
//   repeat_byte(x), repeat_32(x), from_lanes_64(low, high), lane_64<i>(v)
//   add(a, b), add_32(a, b), add_64(a, b), subtract_or_zero(a, b), larger(a, b)       unsigned
//   shift_left_64<n>(v), shift_right_64<n>(v), shift_right_16<n>(v), high_nibbles(v)
//   equal(a, b), less_signed(a, b), choose(by_top_bit, if_set, if_clear)
//   shuffle(table, index)               index is below 16, or from 128 on, which gives zero
//   zip_low(a, b), zip_high(a, b)       the bytes of one half of each, in turn
//   middle_of(a, b)                     the upper half of a, then the lower half of b
//   any(v), any_top_bit(v)
//   top_bits(v), top_bits(a, b, c, d)   of each byte. NEON lacks it, so ask once for 64 bytes.
//   count_bits(x)                       of a 64-bit number
//
// NEON has better ways to look up ASCII, to transpose and to reverse bits: see steps.h.
#ifndef PCRE_TO_CPP_SIMD_V128_VECTOR_H_
#define PCRE_TO_CPP_SIMD_V128_VECTOR_H_

#include "simd/isa.h"
#include "simd/v128/neon.h"
#include "simd/v128/simd128.h"
#include "simd/v128/sse4.h"

#endif  // PCRE_TO_CPP_SIMD_V128_VECTOR_H_
