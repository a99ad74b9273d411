// A str is an array of code points, and the engines read UTF-8. This file goes between the two.
#ifndef PCRE_TO_CPP_PYTHON_CODE_POINTS_H_
#define PCRE_TO_CPP_PYTHON_CODE_POINTS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "simd/isa.h"
#include "simd/x86.h"
#include "unicode/utf8.h"

namespace pcre_to_cpp::python {

// encode_utf8 may write, and count_characters may read, this many bytes past the end of a text.
inline constexpr size_t kPadding = 16;

inline uint64_t load_word(const uint8_t* at) {
  uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  return word;
}

// Sixteen bytes, of which all but the first `size` are zero.
struct Prefix {
  static constexpr size_t kMaxSize = 16;

  Prefix() = default;
  Prefix(const uint8_t* at, size_t size) {
    static constexpr uint64_t kOnesThenZeros[] = {~uint64_t{0}, ~uint64_t{0}, 0, 0};
    const uint8_t* mask = reinterpret_cast<const uint8_t*>(kOnesThenZeros) + kMaxSize - size;
    first = load_word(at) & load_word(mask);
    second = load_word(at + 8) & load_word(mask + 8);
  }

  size_t continuation_bytes() const {
    static constexpr uint64_t kLowBits = 0x0101010101010101;
    const auto flags = [](uint64_t word) { return (word & ~(word << 1)) >> 7 & kLowBits; };
    return static_cast<size_t>((flags(first) + flags(second)) * kLowBits >> 56);
  }

  uint64_t first = 0;
  uint64_t second = 0;
};

inline size_t count_characters(const uint8_t* at, size_t size) {
  size_t count = size;
  for (; size > Prefix::kMaxSize; size -= Prefix::kMaxSize, at += Prefix::kMaxSize) {
    count -= Prefix(at, Prefix::kMaxSize).continuation_bytes();
  }
  return count - Prefix(at, size).continuation_bytes();
}

// The UTF-8 of each character of the basic plane. In most scripts the size changes at every space,
// which no CPU would predict.
class EncodedPlane {
 public:
  static const EncodedPlane& get() {
    static const EncodedPlane plane;
    return plane;
  }

  // Writes four bytes, and returns the character's end.
  uint8_t* append(uint32_t c, uint8_t* out) const {
    if (c >= kSize) return encode(c, 4, out);
    const Entry& entry = entries_[c];
    std::memcpy(out, &entry, sizeof entry);
    return out + entry.size;
  }

 private:
  static constexpr uint32_t kSize = 0x10000;

  struct Entry {
    uint8_t bytes[3];
    uint8_t size;
  };

  static uint8_t* encode(uint32_t c, size_t size, uint8_t* out) {
    constexpr uint8_t kLeads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    for (size_t i = size - 1; i != 0; --i, c >>= 6)
      out[i] = static_cast<uint8_t>(0x80 | (c & 0x3F));
    out[0] = static_cast<uint8_t>(kLeads[size] | c);
    return out + size;
  }

  EncodedPlane() {
    for (uint32_t c = 0; c < kSize; ++c) {
      entries_[c].size = c < 0x80 ? 1 : c < 0x800 ? 2 : 3;
      encode(c, entries_[c].size, entries_[c].bytes);
    }
  }

  Entry entries_[kSize] = {};
};

#ifdef PCRE_TO_CPP_WITH_AVX2

// Joins the UTF-8 of four characters, which each have a lane of 32 bits. The low half of an index
// says which have a second byte, and the high half which have a third.
struct Gathering {
  alignas(16) uint8_t orders[256][16] = {};
  uint8_t sizes[256] = {};

  constexpr Gathering() {
    for (unsigned index = 0; index < 256; ++index) {
      for (unsigned lane = 0; lane < 4; ++lane) {
        const unsigned size = 1 + (index >> lane & 1) + (index >> (4 + lane) & 1);
        for (unsigned i = 0; i < size; ++i)
          orders[index][sizes[index]++] = static_cast<uint8_t>(4 * lane + i);
      }
    }
  }

  PCRE_TO_CPP_AVX2 uint8_t* append(__m128i lanes, int index, uint8_t* out) const {
    const __m128i order = _mm_load_si128(reinterpret_cast<const __m128i*>(orders[index]));
    _mm_storeu_si128(reinterpret_cast<__m128i*>(out), _mm_shuffle_epi8(lanes, order));
    return out + sizes[index];
  }
};

template <typename Unit>
PCRE_TO_CPP_AVX2 __m256i load_eight(const Unit* units) {
  const auto* narrow = reinterpret_cast<const __m128i*>(units);
  if (sizeof(Unit) == 1) return _mm256_cvtepu8_epi32(_mm_loadl_epi64(narrow));
  if (sizeof(Unit) == 2) return _mm256_cvtepu16_epi32(_mm_loadu_si128(narrow));
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(units));
}

// For eight characters of the basic plane.
PCRE_TO_CPP_AVX2 inline uint8_t* encode_eight(__m256i c, uint8_t* out) {
  static constexpr Gathering kGathering;
  const __m256i six_bits = _mm256_set1_epi32(0x3F);
  const __m256i last = _mm256_or_si256(_mm256_and_si256(c, six_bits), _mm256_set1_epi32(0x80));
  const __m256i rest = _mm256_srli_epi32(c, 6);
  const __m256i two =
      _mm256_or_si256(_mm256_or_si256(rest, _mm256_set1_epi32(0xC0)), _mm256_slli_epi32(last, 8));
  const __m256i three =
      _mm256_or_si256(_mm256_or_si256(_mm256_srli_epi32(c, 12), _mm256_set1_epi32(0x80E0)),
                      _mm256_or_si256(_mm256_slli_epi32(_mm256_and_si256(rest, six_bits), 8),
                                      _mm256_slli_epi32(last, 16)));
  const __m256i has_second = _mm256_cmpgt_epi32(c, _mm256_set1_epi32(0x7F));
  const __m256i has_third = _mm256_cmpgt_epi32(c, _mm256_set1_epi32(0x7FF));
  const __m256i lanes =
      _mm256_blendv_epi8(_mm256_blendv_epi8(c, two, has_second), three, has_third);
  const int seconds = _mm256_movemask_ps(_mm256_castsi256_ps(has_second));
  const int thirds = _mm256_movemask_ps(_mm256_castsi256_ps(has_third));
  out = kGathering.append(_mm256_castsi256_si128(lanes), (seconds & 15) | (thirds & 15) << 4, out);
  return kGathering.append(_mm256_extracti128_si256(lanes, 1), seconds >> 4 | (thirds & 0xF0), out);
}

// It leaves out the last `count` % 16.
template <typename Unit>
PCRE_TO_CPP_AVX2 uint8_t* encode_utf8_on_avx2(const Unit* units, size_t count, uint8_t* out) {
  for (; count >= 16; count -= 16, units += 16) {
    const __m256i first = load_eight(units), second = load_eight(units + 8);
    const __m256i either = _mm256_or_si256(first, second);
    if (_mm256_testz_si256(either, _mm256_set1_epi32(~0x7F)) != 0) {
      const __m256i halves = _mm256_permute4x64_epi64(_mm256_packus_epi32(first, second), 0xD8);
      _mm_storeu_si128(
          reinterpret_cast<__m128i*>(out),
          _mm_packus_epi16(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1)));
      out += 16;
    } else if (sizeof(Unit) < 4 || _mm256_testz_si256(either, _mm256_set1_epi32(~0xFFFF)) != 0) {
      out = encode_eight(second, encode_eight(first, out));
    } else {
      for (size_t i = 0; i < 16; ++i) out = detail::encode(units[i], out);
    }
  }
  return out;
}

#endif

// Each surrogate takes three bytes, as with Python's "surrogatepass". Returns the output's end.
template <typename Unit>
uint8_t* encode_utf8(const Unit* units, size_t count, uint8_t* out) {
#ifdef PCRE_TO_CPP_WITH_AVX2
  if (count >= 16 && detail::current_isa() >= detail::Isa::avx2) {
    out = encode_utf8_on_avx2(units, count, out);
    units += count - count % 16;
    count %= 16;
  }
#endif
  const EncodedPlane& plane = EncodedPlane::get();
  // The loops over one block have a fixed length, so that compilers vectorise them.
  constexpr size_t kBlock = 16;
  for (; count >= kBlock; count -= kBlock, units += kBlock) {
    uint64_t any = 0;
    for (size_t i = 0; i < kBlock * sizeof(Unit); i += 8) {
      any |= load_word(reinterpret_cast<const uint8_t*>(units) + i);
    }
    constexpr uint64_t kOnes = ~uint64_t{0} / static_cast<Unit>(~Unit{0});
    if ((any & ~(0x7F * kOnes)) != 0) {
      for (size_t i = 0; i < kBlock; ++i) out = plane.append(units[i], out);
      continue;
    }
    uint8_t ascii[kBlock];
    for (size_t i = 0; i < kBlock; ++i) ascii[i] = static_cast<uint8_t>(units[i]);
    std::memcpy(out, ascii, kBlock);
    out += kBlock;
  }
  for (size_t i = 0; i < count; ++i) out = plane.append(units[i], out);
  return out;
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_CODE_POINTS_H_
