// The operations on vectors of bytes that probes need, for each instruction set that has them.
//
//   load(at), repeat(byte), table(sixteen bytes), and the operators & | ^ +
//   load_narrow(at)                       the same as load, by at most 32 bytes at a time
//   by_low(table, x), by_high(table, x)   the entry for each byte's low or high nibble
//   by_low_of_ascii(table, x)             the same as by_low, but zero for a byte from 128 on
//   zeros(x)                              a bit for each byte that is zero
//   least_of(parts)                       the least of each byte, over the vectors that make up 64
//   has_wide(x)                           whether a byte is outside ASCII
#ifndef PCRE_TO_CPP_PREFILTER_BYTE_VECTOR_H_
#define PCRE_TO_CPP_PREFILTER_BYTE_VECTOR_H_

#include <cstddef>
#include <cstdint>

#include "pcre_to_cpp/config.h"
#include "simd/isa.h"
#include "simd/v128/vector.h"
#include "simd/x86.h"

#ifdef PCRE_TO_CPP_V128

namespace PCRE_TO_CPP_NAMESPACE::detail::probing_v128 {

#define PCRE_TO_CPP_BYTES PCRE_TO_CPP_V128 PCRE_TO_CPP_INLINE

#ifdef PCRE_TO_CPP_MSVC
using v128::operator&;
using v128::operator|;
using v128::operator^;
#endif

// Four registers, as NEON gathers the top bits of 64 bytes for little more than those of 16.
struct Bytes {
  v128::Vector a, b, c, d;
};

PCRE_TO_CPP_BYTES Bytes four_times(v128::Vector v) { return {v, v, v, v}; }
PCRE_TO_CPP_BYTES Bytes load(const uint8_t* at) {
  using v128::load_bytes;
  return {load_bytes(at), load_bytes(at + 16), load_bytes(at + 32), load_bytes(at + 48)};
}
PCRE_TO_CPP_BYTES Bytes load_narrow(const uint8_t* at) { return load(at); }
PCRE_TO_CPP_BYTES Bytes repeat(uint8_t byte) { return four_times(v128::repeat_byte(byte)); }
PCRE_TO_CPP_BYTES Bytes table(const uint8_t* entries) {
  return four_times(v128::load_bytes(entries));
}
PCRE_TO_CPP_BYTES Bytes operator&(const Bytes& x, const Bytes& y) {
  return {x.a & y.a, x.b & y.b, x.c & y.c, x.d & y.d};
}
PCRE_TO_CPP_BYTES Bytes operator|(const Bytes& x, const Bytes& y) {
  return {x.a | y.a, x.b | y.b, x.c | y.c, x.d | y.d};
}
PCRE_TO_CPP_BYTES Bytes operator^(const Bytes& x, const Bytes& y) {
  return {x.a ^ y.a, x.b ^ y.b, x.c ^ y.c, x.d ^ y.d};
}
PCRE_TO_CPP_BYTES Bytes operator+(const Bytes& x, const Bytes& y) {
  return {v128::add(x.a, y.a), v128::add(x.b, y.b), v128::add(x.c, y.c), v128::add(x.d, y.d)};
}
PCRE_TO_CPP_BYTES Bytes by_nibble(v128::Vector entries, const Bytes& x) {
  using v128::shuffle;
  return {shuffle(entries, x.a), shuffle(entries, x.b), shuffle(entries, x.c),
          shuffle(entries, x.d)};
}
PCRE_TO_CPP_BYTES Bytes by_low(const Bytes& entries, const Bytes& x) {
  return by_nibble(entries.a, x & repeat(15));
}
PCRE_TO_CPP_BYTES Bytes by_low_of_ascii(const Bytes& entries, const Bytes& x) {
  return by_nibble(entries.a, x & repeat(0x8F));
}
PCRE_TO_CPP_BYTES Bytes by_high(const Bytes& entries, const Bytes& x) {
  using v128::high_nibbles;
  return by_nibble(entries.a,
                   {high_nibbles(x.a), high_nibbles(x.b), high_nibbles(x.c), high_nibbles(x.d)});
}
PCRE_TO_CPP_BYTES uint64_t zeros(const Bytes& x) {
  using v128::equal;
  const v128::Vector zero = v128::repeat_byte(0);
  return v128::top_bits(equal(x.a, zero), equal(x.b, zero), equal(x.c, zero), equal(x.d, zero));
}
PCRE_TO_CPP_BYTES Bytes least_of(const Bytes (&parts)[1]) { return parts[0]; }
PCRE_TO_CPP_BYTES bool has_wide(const Bytes& x) { return v128::any_top_bit(x.a | x.b | x.c | x.d); }

#undef PCRE_TO_CPP_BYTES

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::probing_v128

#endif  // PCRE_TO_CPP_V128

#if defined(PCRE_TO_CPP_WITH_AVX2) || defined(PCRE_TO_CPP_WITH_AVX512)

namespace PCRE_TO_CPP_NAMESPACE::detail::probing_avx2 {

#define PCRE_TO_CPP_BYTES PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

struct Bytes {
  __m256i all;
};

PCRE_TO_CPP_BYTES Bytes load(const uint8_t* at) {
  return {_mm256_loadu_si256(reinterpret_cast<const __m256i*>(at))};
}
PCRE_TO_CPP_BYTES Bytes load_narrow(const uint8_t* at) { return load(at); }
PCRE_TO_CPP_BYTES Bytes repeat(uint8_t byte) { return {_mm256_set1_epi8(static_cast<char>(byte))}; }
PCRE_TO_CPP_BYTES Bytes table(const uint8_t* entries) {
  return {_mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(entries)))};
}
PCRE_TO_CPP_BYTES Bytes operator&(Bytes a, Bytes b) { return {_mm256_and_si256(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes operator|(Bytes a, Bytes b) { return {_mm256_or_si256(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes operator^(Bytes a, Bytes b) { return {_mm256_xor_si256(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes operator+(Bytes a, Bytes b) { return {_mm256_add_epi8(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes by_low_of_ascii(Bytes entries, Bytes x) {
  return {_mm256_shuffle_epi8(entries.all, x.all)};
}
PCRE_TO_CPP_BYTES Bytes by_low(Bytes entries, Bytes x) {
  return by_low_of_ascii(entries, x & repeat(15));
}
PCRE_TO_CPP_BYTES Bytes by_high(Bytes entries, Bytes x) {
  return by_low(entries, {_mm256_srli_epi16(x.all, 4)});
}
PCRE_TO_CPP_BYTES uint64_t zeros(Bytes x) {
  return static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(x.all, repeat(0).all)));
}
PCRE_TO_CPP_BYTES Bytes least_of(const Bytes (&parts)[2]) {
  return {_mm256_min_epu8(parts[0].all, parts[1].all)};
}
PCRE_TO_CPP_BYTES bool has_wide(Bytes x) { return _mm256_movemask_epi8(x.all) != 0; }

#undef PCRE_TO_CPP_BYTES

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::probing_avx2

#endif
#ifdef PCRE_TO_CPP_WITH_AVX512

namespace PCRE_TO_CPP_NAMESPACE::detail::probing_avx512 {

#define PCRE_TO_CPP_BYTES PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE

struct Bytes {
  __m512i all;
};

PCRE_TO_CPP_BYTES Bytes load(const uint8_t* at) { return {_mm512_loadu_si512(at)}; }
PCRE_TO_CPP_BYTES Bytes load_narrow(const uint8_t* at) {
  const auto* const halves = reinterpret_cast<const __m256i*>(at);
  return {_mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_si256(halves)),
                             _mm256_loadu_si256(halves + 1), 1)};
}
PCRE_TO_CPP_BYTES Bytes repeat(uint8_t byte) { return {_mm512_set1_epi8(static_cast<char>(byte))}; }
// With four copies of the table, the two bits above a nibble do not matter.
PCRE_TO_CPP_BYTES Bytes table(const uint8_t* entries) {
  const auto low = static_cast<int64_t>(load_little_endian(entries));
  const auto high = static_cast<int64_t>(load_little_endian(entries + 8));
  return {_mm512_set_epi64(high, low, high, low, high, low, high, low)};
}
PCRE_TO_CPP_BYTES Bytes operator&(Bytes a, Bytes b) { return {_mm512_and_si512(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes operator|(Bytes a, Bytes b) { return {_mm512_or_si512(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes operator^(Bytes a, Bytes b) { return {_mm512_xor_si512(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes operator+(Bytes a, Bytes b) { return {_mm512_add_epi8(a.all, b.all)}; }
PCRE_TO_CPP_BYTES Bytes by_low_of_ascii(Bytes entries, Bytes x) {
  return {_mm512_shuffle_epi8(entries.all, x.all)};
}
PCRE_TO_CPP_BYTES Bytes by_low(Bytes entries, Bytes x) {
  return {_mm512_permutexvar_epi8(x.all, entries.all)};
}
PCRE_TO_CPP_BYTES Bytes by_high(Bytes entries, Bytes x) {
  return by_low(entries, {_mm512_srli_epi16(x.all, 4)});
}
PCRE_TO_CPP_BYTES uint64_t zeros(Bytes x) { return ~uint64_t{_mm512_test_epi8_mask(x.all, x.all)}; }
PCRE_TO_CPP_BYTES Bytes least_of(const Bytes (&parts)[1]) { return parts[0]; }
PCRE_TO_CPP_BYTES bool has_wide(Bytes x) { return _mm512_movepi8_mask(x.all) != 0; }

#undef PCRE_TO_CPP_BYTES

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::probing_avx512

#endif
#endif  // PCRE_TO_CPP_PREFILTER_BYTE_VECTOR_H_
