// The kernels for a ShortBlock. AVX-512 uses them too, as so short a text gains nothing from it.
//
// They read no byte outside the text. Its last vector overlaps the one before, and shifting the
// masks puts that right.
#ifndef PCRE_TO_CPP_SIMD_AVX2_SHORT_TEXT_H_
#define PCRE_TO_CPP_SIMD_AVX2_SHORT_TEXT_H_

#include <algorithm>
#include <cstring>

#include "simd/avx2/bytes.h"
#include "simd/bit_positions.h"
#include "simd/short_block.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

inline constexpr size_t kShortestText = 4;

// Takes kShortestText to 32 bytes. The lanes after them are zero, or repeat some of them.
PCRE_TO_CPP_OP __m256i load_few_bytes(const uint8_t* at, size_t size) {
  if (size >= 16) {
    const __m128i lanes = _mm_set_epi64x(0x0F0E0D0C0B0A0908, 0x0706050403020100);
    const __m128i down = _mm_add_epi8(lanes, _mm_set1_epi8(static_cast<char>(32 - size)));
    return _mm256_set_m128i(_mm_shuffle_epi8(load_sixteen(at + size - 16), down), load_sixteen(at));
  }
  if (size >= 8) {
    const uint64_t last = load_little_endian(at + size - 8) >> (8 * (16 - size) % 64);
    return _mm256_set_epi64x(0, 0, static_cast<int64_t>(last),
                             static_cast<int64_t>(load_little_endian(at)));
  }
  uint32_t first = 0;
  uint32_t last = 0;
  std::memcpy(&first, at, 4);
  std::memcpy(&last, at + size - 4, 4);
  return _mm256_set_epi64x(0, 0, 0, static_cast<int64_t>(first | uint64_t{last} << 8 * (size - 4)));
}

// Looks 32 bytes up in a table of 16 << kHighBits entries. A byte beyond ASCII gets zero.
template <int kHighBits = 3>
PCRE_TO_CPP_OP __m256i look_up_ascii(const uint8_t* table, __m256i bytes) {
  if constexpr (kHighBits == 0) {
    return _mm256_shuffle_epi8(load_nibble_table(table), bytes);
  } else {
    return _mm256_blendv_epi8(look_up_ascii<kHighBits - 1>(table, bytes),
                              look_up_ascii<kHighBits - 1>(table + (8 << kHighBits), bytes),
                              _mm256_slli_epi16(bytes, 4 - kHighBits));
  }
}

// Nearly every alphabet has four planes, so testing for fewer would not pay.
constexpr bool lacks_plane(const Alphabet& alphabet, size_t plane) {
  return plane >= 4 && plane >= alphabet.plane_count;
}

PCRE_TO_CPP_OP uint64_t plane_of(__m256i classes, size_t plane) {
  return top_bits(_mm256_slli_epi16(classes, static_cast<int>(7 - plane)));
}

// Sets the planes for a text of up to 64 bytes. False unless it is ASCII.
PCRE_TO_CPP_OP bool classify_ascii_word(const Alphabet& alphabet, const Text& text,
                                        ShortBlock& block) {
  const size_t size = text.size();
  if (size <= 32) {
    const __m256i bytes = load_few_bytes(text.begin, size);
    if (top_bits(bytes) != 0) return false;
    const __m256i classes = look_up_ascii(alphabet.table.leaves, bytes);
    PCRE_TO_CPP_UNROLL
    for (size_t plane = 0; plane < 8; ++plane) {
      if (lacks_plane(alphabet, plane)) break;
      block.planes[plane].words[0] =
          _bzhi_u64(plane_of(classes, plane), static_cast<uint32_t>(size));
    }
    return true;
  }
  const __m256i first_bytes = load_bytes(text.begin);
  const __m256i last_bytes = load_bytes(text.end - 32);
  if (top_bits(_mm256_or_si256(first_bytes, last_bytes)) != 0) return false;
  const __m256i first = look_up_ascii(alphabet.table.leaves, first_bytes);
  const __m256i last = look_up_ascii(alphabet.table.leaves, last_bytes);
  PCRE_TO_CPP_UNROLL
  for (size_t plane = 0; plane < 8; ++plane) {
    if (lacks_plane(alphabet, plane)) break;
    block.planes[plane].words[0] = plane_of(first, plane) | plane_of(last, plane) << (size - 32);
  }
  return true;
}

// The same for a longer text.
PCRE_TO_CPP_OP bool classify_ascii_words(const Alphabet& alphabet, const Text& text,
                                         ShortBlock& block) {
  const size_t size = text.size();
  for (size_t word = 0; word * 64 < size; ++word) {
    const size_t offset = std::min<size_t>(word * 64, size - 64);
    const __m256i first_bytes = load_bytes(text.begin + offset);
    const __m256i last_bytes = load_bytes(text.begin + offset + 32);
    if (top_bits(_mm256_or_si256(first_bytes, last_bytes)) != 0) return false;
    const __m256i first = look_up_ascii(alphabet.table.leaves, first_bytes);
    const __m256i last = look_up_ascii(alphabet.table.leaves, last_bytes);
    PCRE_TO_CPP_UNROLL
    for (size_t plane = 0; plane < 8; ++plane) {
      if (lacks_plane(alphabet, plane)) break;
      const uint64_t bits = plane_of(first, plane) | plane_of(last, plane) << 32;
      block.planes[plane].words[word] = bits >> (word * 64 - offset);
    }
  }
  return true;
}

// Gives each byte the class of the character that starts there. Sets `starts` to where one does.
PCRE_TO_CPP_OP void classify_by_byte(const ClassTable table, const Text text, uint8_t* classes,
                                     uint64_t* starts) {
  const size_t size = text.size();
  const __m256i bad_byte = repeat_byte(table.of_bmp(kReplacementCharacter));
  uint64_t carried = 0;
  for (size_t word = 0; word * 64 < size; ++word) {
    const size_t word_size = std::min<size_t>(size - word * 64, 64);
    uint64_t leads = 0;
    for (size_t half = 0; half < word_size; half += 32) {
      const size_t offset = size < 32 ? 0 : std::min<size_t>(word * 64 + half, size - 32);
      const __m256i bytes =
          size < 32 ? load_few_bytes(text.begin, size) : load_bytes(text.begin + offset);
      // Overlapping an earlier word would undo its wide characters, so this one has its own place.
      store_bytes(classes + word * 128 + 32 + offset - word * 64,
                  _mm256_blendv_epi8(look_up_ascii(table.leaves, bytes), bad_byte, bytes));
      const uint64_t found = top_bits(_mm256_and_si256(bytes, _mm256_add_epi8(bytes, bytes)));
      leads |= found >> (word * 64 + half - offset) << half;
    }
    uint64_t inside = carried;
    carried = 0;
    const uint8_t* const from = text.begin + word * 64;
    for (leads &= low_bits(word_size); leads != 0; leads &= leads - 1) {
      const size_t bit = lowest_bit(leads);
      const Character wide = decode(from + bit, text.end, text.encoding);
      classes[word * 128 + 32 + bit] = table.of(wide.code_point);
      const uint64_t rest = (uint64_t{1} << wide.size) - 2;
      inside |= rest << bit;
      if (PCRE_TO_CPP_UNLIKELY(bit > 60)) carried = rest >> (64 - bit);
    }
    starts[word] = ~inside & low_bits(word_size);
  }
}

// Sets the planes for any text, and `starts` by byte. Returns the number of characters.
PCRE_TO_CPP_OP size_t classify_short_text(const Alphabet& alphabet, const Text& text,
                                          uint64_t* starts, ShortBlock& block) {
  alignas(32) uint8_t classes[128 * kShortWords];
  classify_by_byte(alphabet.table, text, classes, starts);
  size_t count = 0;
  for (size_t word = 0; word * 64 < text.size(); ++word) {
    const __m256i first = load_bytes(classes + word * 128 + 32);
    const __m256i last =
        word * 64 + 32 < text.size() ? load_bytes(classes + word * 128 + 64) : first;
    PCRE_TO_CPP_UNROLL
    for (size_t plane = 0; plane < 8; ++plane) {
      if (lacks_plane(alphabet, plane)) break;
      const uint64_t bits =
          _pext_u64(plane_of(first, plane) | plane_of(last, plane) << 32, starts[word]);
      uint64_t* const to = block.planes[plane].words + count / 64;
      to[0] = (word == 0 ? 0 : to[0]) | bits << count % 64;
      to[1] = bits >> 1 >> (63 - count % 64);
    }
    count += count_bits(starts[word]);
  }
  return count;
}

// Writes `base` plus the position of each bit among the first `size`, and up to eight numbers more.
PCRE_TO_CPP_OP uint32_t* write_short_offsets(uint64_t bits, size_t size, size_t base,
                                             uint32_t* next) {
  __m256i bases = _mm256_set1_epi32(static_cast<int>(base));
  for (size_t done = 0; done < size; done += 32) {
    PCRE_TO_CPP_UNROLL
    for (size_t byte = 0; byte < 4; ++byte, bits >>= 8) {
      const auto* positions = reinterpret_cast<const __m128i*>(kBitPositions.low[bits & 0xFF]);
      store_bytes(next, _mm256_add_epi32(_mm256_cvtepu8_epi32(_mm_loadl_epi64(positions)), bases));
      next += count_bits(bits & 0xFF);
      bases = _mm256_add_epi32(bases, _mm256_set1_epi32(8));
    }
  }
  return next;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_AVX2_SHORT_TEXT_H_
