// The kernels for a ShortBlock. AVX-512 uses them too, for text that is not ASCII.
//
// They read no byte outside the text. Its last vector overlaps the one before, and shifting the
// masks puts that right.
#ifndef PCRE_TO_CPP_SIMD_AVX2_SHORT_TEXT_H_
#define PCRE_TO_CPP_SIMD_AVX2_SHORT_TEXT_H_

#include <cstring>

#include "simd/avx2/bytes.h"
#include "simd/bit_positions.h"
#include "simd/short_block.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

// Takes 4 to 32 bytes. The lanes after them are zero, or repeat some of them.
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

PCRE_TO_CPP_OP uint64_t plane_of(__m256i first, __m256i second, size_t plane) {
  return plane_of(first, plane) | plane_of(second, plane) << 32;
}

// As one store, or the load of both words would have to wait for the cache.
PCRE_TO_CPP_OP void store_words(ShortBlock::Row& row, uint64_t low, uint64_t high) {
  _mm_store_si128(reinterpret_cast<__m128i*>(row.words),
                  _mm_set_epi64x(static_cast<int64_t>(high), static_cast<int64_t>(low)));
}

// The same for a longer text.
PCRE_TO_CPP_OP bool classify_ascii_words(const Alphabet& alphabet, const Text& text,
                                         ShortBlock& block) {
  __m256i a = load_bytes(text.begin);
  __m256i b = load_bytes(text.begin + 32);
  __m256i c = load_bytes(text.end - 64);
  __m256i d = load_bytes(text.end - 32);
  if (top_bits(_mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d))) != 0) return false;
  a = look_up_ascii(alphabet.table.leaves, a);
  b = look_up_ascii(alphabet.table.leaves, b);
  c = look_up_ascii(alphabet.table.leaves, c);
  d = look_up_ascii(alphabet.table.leaves, d);
  const size_t overlap = 128 - text.size();
  PCRE_TO_CPP_UNROLL
  for (size_t plane = 0; plane < 8; ++plane) {
    if (lacks_plane(alphabet, plane)) break;
    store_words(block.planes[plane], plane_of(a, b, plane), plane_of(c, d, plane) >> overlap);
  }
  return true;
}

// The top four bits of the bytes of one word, which tell what each is in UTF-8.
struct ByteKinds {
  uint64_t bit7, bit6, bit5, bit4;
};

// Gives each byte the class that it has on its own, and its bits to `kinds` from bit `shift` on.
PCRE_TO_CPP_OP void classify_bytes(const ClassTable& table, __m256i bytes, size_t shift,
                                   uint8_t* classes, ByteKinds& kinds) {
  const __m256i bad_byte = repeat_byte(table.of_bmp(kReplacementCharacter));
  store_bytes(classes, _mm256_blendv_epi8(look_up_ascii(table.leaves, bytes), bad_byte, bytes));
  kinds.bit7 |= plane_of(bytes, 7) << shift;
  kinds.bit6 |= plane_of(bytes, 6) << shift;
  kinds.bit5 |= plane_of(bytes, 5) << shift;
  kinds.bit4 |= plane_of(bytes, 4) << shift;
}

// Characters of four bytes, those that reach beyond their word, and lead bytes that lead nothing.
// Adds the bytes inside them to inside[0] and inside[1].
PCRE_TO_CPP_NOINLINE inline void classify_rare_leads(const ClassTable& table, const Text& text,
                                                     uint64_t leads, uint8_t* classes,
                                                     uint64_t* inside) {
  for (; leads != 0; leads &= leads - 1) {
    const size_t bit = lowest_bit(leads);
    const Character wide = decode(text.begin + bit, text.end, text.encoding);
    classes[bit] = table.of(wide.code_point);
    const uint64_t rest = (uint64_t{1} << wide.size) - 2;
    inside[0] |= rest << bit;
    inside[1] |= rest >> 1 >> (63 - bit);
  }
}

// Puts the class of each wide character of the text's first word at its first byte. The masks have
// checked the continuation bytes, so each loop is short and has no branch that depends on the text.
PCRE_TO_CPP_OP void classify_leads(const ClassTable& shared_table, const Text& text,
                                   const ByteKinds& kinds, uint8_t* classes, uint64_t* inside) {
  const ClassTable table = shared_table;
  const uint8_t* const bytes = text.begin;
  const uint64_t leads = kinds.bit7 & kinds.bit6;
  const uint64_t continuations = kinds.bit7 & ~kinds.bit6;
  uint64_t twos = leads & ~kinds.bit5 & continuations >> 1;
  uint64_t threes = leads & kinds.bit5 & ~kinds.bit4 & continuations >> 1 & continuations >> 2;
  for (uint64_t rest = twos; rest != 0; rest = _blsr_u64(rest)) {
    const size_t at = _tzcnt_u64(rest);
    const size_t row = bytes[at] & 0x1FU;
    classes[at] = table.in_row(row, bytes[at + 1] & 0x3FU);
    if (PCRE_TO_CPP_UNLIKELY(row < 2)) twos &= ~_blsi_u64(rest);  // Overlong.
  }
  for (uint64_t rest = threes; rest != 0; rest = _blsr_u64(rest)) {
    const size_t at = _tzcnt_u64(rest);
    const size_t row = (bytes[at] & 0x0FU) << 6 | (bytes[at + 1] & 0x3FU);
    classes[at] = table.in_row(row, bytes[at + 2] & 0x3FU);
    constexpr uint32_t kOverlongOrSurrogate = 1U << (0x0000 >> 11) | 1U << (0xD800 >> 11);
    if (PCRE_TO_CPP_UNLIKELY(kOverlongOrSurrogate >> (row >> 5) & 1)) threes &= ~_blsi_u64(rest);
  }
  inside[0] |= (twos | threes) << 1 | threes << 2;
  const uint64_t rare = leads & ~(twos | threes);
  if (PCRE_TO_CPP_UNLIKELY(rare != 0))
    classify_rare_leads(shared_table, text, rare, classes, inside);
}

// Sets the planes for any text of up to 64 bytes. Returns the bytes where characters start.
PCRE_TO_CPP_OP uint64_t classify_word(const Alphabet& alphabet, const Text& text,
                                      ShortBlock& block) {
  const size_t size = text.size();
  alignas(32) uint8_t classes[64];
  ByteKinds kinds{};
  classify_bytes(alphabet.table,
                 size < 32 ? load_few_bytes(text.begin, size) : load_bytes(text.begin), 0, classes,
                 kinds);
  if (size > 32)
    classify_bytes(alphabet.table, load_bytes(text.end - 32), size - 32, classes + size - 32,
                   kinds);
  kinds.bit7 = _bzhi_u64(kinds.bit7, static_cast<uint32_t>(size));
  uint64_t inside[2] = {};
  classify_leads(alphabet.table, text, kinds, classes, inside);
  const uint64_t starts = _bzhi_u64(~inside[0], static_cast<uint32_t>(size));
  const __m256i first = load_bytes(classes);
  if (size <= 32) {
    PCRE_TO_CPP_UNROLL
    for (size_t plane = 0; plane < 8; ++plane) {
      if (lacks_plane(alphabet, plane)) break;
      block.planes[plane].words[0] = _pext_u64(plane_of(first, plane), starts);
    }
    return starts;
  }
  const __m256i second = load_bytes(classes + 32);
  PCRE_TO_CPP_UNROLL
  for (size_t plane = 0; plane < 8; ++plane) {
    if (lacks_plane(alphabet, plane)) break;
    block.planes[plane].words[0] = _pext_u64(plane_of(first, second, plane), starts);
  }
  return starts;
}

// The same for a longer text, with a word of `starts` for each of its two.
PCRE_TO_CPP_OP void classify_words(const Alphabet& alphabet, const Text& text, uint64_t* starts,
                                   ShortBlock& block) {
  const size_t size = text.size();
  alignas(32) uint8_t classes[128];
  ByteKinds kinds[2] = {};
  for (size_t word = 0; word < 2; ++word) {
    for (size_t half = 0; half < 64; half += 32) {
      const size_t offset = word * (size - 64) + half;
      classify_bytes(alphabet.table, load_bytes(text.begin + offset), half, classes + offset,
                     kinds[word]);
    }
  }
  const size_t overlap = 128 - size;
  kinds[1] = {kinds[1].bit7 >> overlap, kinds[1].bit6 >> overlap, kinds[1].bit5 >> overlap,
              kinds[1].bit4 >> overlap};
  uint64_t inside[3] = {};
  for (size_t word = 0; word < 2; ++word) {
    classify_leads(alphabet.table, text.from(text.begin + 64 * word), kinds[word],
                   classes + 64 * word, inside + word);
  }
  starts[0] = ~inside[0];
  starts[1] = _bzhi_u64(~inside[1], static_cast<uint32_t>(size - 64));
  const size_t holes = count_bits(inside[0]);
  const __m256i a = load_bytes(classes);
  const __m256i b = load_bytes(classes + 32);
  const __m256i c = load_bytes(classes + size - 64);
  const __m256i d = load_bytes(classes + size - 32);
  PCRE_TO_CPP_UNROLL
  for (size_t plane = 0; plane < 8; ++plane) {
    if (lacks_plane(alphabet, plane)) break;
    const uint64_t low = _pext_u64(plane_of(a, b, plane), starts[0]);
    const uint64_t high = _pext_u64(plane_of(c, d, plane) >> overlap, starts[1]);
    store_words(block.planes[plane], low | high << 1 << (63 - holes), high >> holes);
  }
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
