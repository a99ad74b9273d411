#include "simd/avx512/kernels.h"

#include "simd/avx512/leaf_cache.h"
#include "simd/x86.h"

#ifdef PCRE_TO_CPP_X86

namespace PCRE_TO_CPP_NAMESPACE::detail::avx512 {

using x86::count_bits;

struct alignas(64) ByteVector {
  uint8_t bytes[64] = {};

  template <typename Function>
  constexpr explicit ByteVector(Function of_index) {
    for (int i = 0; i < 64; ++i) bytes[i] = static_cast<uint8_t>(of_index(i));
  }
};

inline constexpr ByteVector kIndices([](int i) { return i; });
inline constexpr ByteVector kGroupsBackwards([](int i) { return (i & 15) ^ 7; });
inline constexpr ByteVector kSingleBits([](int i) { return 1 << i % 8; });

// Picks two planes of 256 characters out of two results of transpose_groups.
constexpr int byte_of_plane_pair(int i) {
  return i / 16 % 2 * 64 + i % 8 * 8 + i / 8 % 2 * 4 + i / 32;
}
inline constexpr ByteVector kPlanesZeroAndOne([](int i) { return byte_of_plane_pair(i); });
inline constexpr ByteVector kPlanesTwoAndThree([](int i) { return byte_of_plane_pair(i) + 2; });

// The 64 bytes from `offset` on, with zeros beyond the end of the text.
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i load_text(const uint8_t* text, size_t size,
                                                        size_t offset) {
  if (PCRE_TO_CPP_LIKELY(offset + 64 <= size)) return load_bytes(text + offset);
  if (offset >= size) return _mm512_setzero_si512();
  return _mm512_maskz_loadu_epi8(low_bits(size - offset), text + offset);
}

// Classifies the ASCII bytes. Returns the words that hold others.
PCRE_TO_CPP_AVX512 inline uint64_t classify_ascii(const ClassTable& table, const Text& text,
                                                  Block& block) {
  const __m512i low = load_bytes(table.leaves);
  const __m512i high = load_bytes(table.leaves + 64);
  const uint8_t* const begin = text.begin;
  const size_t size = text.size();
  const size_t whole_words = size / 64;
  uint64_t wide_words = 0;
  PCRE_TO_CPP_UNROLL
  for (size_t word = 0; word < whole_words; ++word) {
    x86::prefetch_text(begin + word * 64);
    const __m512i bytes = load_bytes(begin + word * 64);
    _mm512_store_si512(block.classes + word * 64, _mm512_permutex2var_epi8(low, bytes, high));
    wide_words |= static_cast<uint64_t>(_mm512_movepi8_mask(bytes) != 0) << word;
  }
  const __m512i rest = load_text(begin, size, whole_words * 64);
  _mm512_store_si512(block.classes + whole_words * 64, _mm512_permutex2var_epi8(low, rest, high));
  return wide_words | static_cast<uint64_t>(_mm512_movepi8_mask(rest) != 0) << whole_words;
}

// Does `words` until one has bytes that the cache does not know. Returns those, and leaves that
// word and the later ones in `words`.
template <size_t kLeaves>
PCRE_TO_CPP_AVX512 uint64_t classify_known(const LeafCache& cache, const Text& text,
                                           uint64_t& words, Block& block) {
  const LeafCache::Loaded<kLeaves> loaded(cache);
  const uint8_t* const begin = text.begin;
  const size_t size = text.size();
  uint64_t* const continuations = block.continuations.words;
  uint64_t spilled = continuations[lowest_bit(words)];
  for (uint64_t rest = words; rest != 0; rest &= rest - 1) {
    const size_t word = lowest_bit(rest);
    const size_t offset = word * 64;
    const bool whole = PCRE_TO_CPP_LIKELY(offset + 66 <= size);
    const __m512i first = whole ? load_bytes(begin + offset) : load_text(begin, size, offset);
    const __m512i second =
        whole ? load_bytes(begin + offset + 1) : load_text(begin, size, offset + 1);
    const __m512i third =
        whole ? load_bytes(begin + offset + 2) : load_text(begin, size, offset + 2);
    const __mmask64 long_leads = _mm512_cmpge_epu8_mask(first, repeat_byte(0xE0));
    const __m512i last = _mm512_mask_mov_epi8(second, long_leads, third);
    const uint64_t found = loaded.classify(first, second, last, block.classes + offset);
    const uint64_t found_long = found & long_leads;
    const uint64_t inside = spilled | found << 1 | found_long << 2;
    continuations[word] = inside;
    continuations[word + 1] = spilled = found >> 63 | found_long >> 62;
    const uint64_t missed = _mm512_movepi8_mask(first) & ~(found | inside);
    if (PCRE_TO_CPP_UNLIKELY(missed != 0)) {
      words = rest;
      return missed;
    }
  }
  return words = 0;
}

// Puts the class of each character beyond ASCII at its first byte.
PCRE_TO_CPP_AVX512 inline void classify_wide(const Alphabet& alphabet, const Text& text,
                                             uint64_t words, Block& block) {
  LeafCache& cache = LeafCache::of_this_thread(alphabet);
  // Text that needs more leaves than the cache holds must not evict them for ever.
  size_t lessons_left = 32;
  for (size_t word = 0; word <= words_for(block.size); word += 8) {
    _mm512_store_si512(block.continuations.words + word, _mm512_setzero_si512());
  }
  while (words != 0) {
    const uint64_t missed = cache.size() <= 4 ? classify_known<4>(cache, text, words, block)
                                              : classify_known<8>(cache, text, words, block);
    if (missed == 0) break;
    const size_t word = lowest_bit(words);
    const uint8_t* const at = text.begin + word * 64 + lowest_bit(missed);
    if (lessons_left != 0 && cache.learn(alphabet.table, at, text.end)) {
      --lessons_left;
    } else {
      classify_singly(alphabet.table, text, word, missed, block);
      words &= words - 1;
    }
  }
  // If the text has changed since `words` was found, bits may have spilled into the wrong word.
  block.continuations.words[block.size / 64] &= low_bits(block.size % 64);
}

// Closes the holes that continuation bytes leave among the classes.
PCRE_TO_CPP_AVX512 inline void pack_classes(Block& block) {
  const size_t words = words_for(block.size);
  size_t count = 0;
  PCRE_TO_CPP_UNROLL
  for (size_t word = 0; word < words; ++word) {
    const uint64_t starts = ~block.continuations.words[word];
    const __m512i by_byte = load_bytes(block.classes + word * 64);
    // Merging into the source avoids a false dependency of the zeroing form on Zen 4.
    _mm512_storeu_si512(block.classes + count, _mm512_mask_compress_epi8(by_byte, starts, by_byte));
    count += count_bits(starts);
  }
  block.count = count - (words * 64 - block.size);
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                      Block& block) {
  block.count = block.size = text.size();
  const uint64_t wide_words = classify_ascii(alphabet.table, text, block);
  if (wide_words == 0) return;
  classify_wide(alphabet, text, wide_words, block);
  pack_classes(block);
}

// Takes one nibble of 128 classes. In each group of eight bytes of the result, byte p has plane p
// of eight characters from the first half, and byte p + 4 the same from the second half.
template <bool kHighNibble>
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i transpose_groups(const uint8_t* classes) {
  constexpr int kSelect = 0xCA;  // The first operand's bits choose between the other two.
  const __m512i first = load_bytes(classes);
  const __m512i second = load_bytes(classes + 64);
  const __m512i nibbles = _mm512_ternarylogic_epi64(
      repeat_byte(0x0F), kHighNibble ? _mm512_srli_epi16(first, 4) : first,
      kHighNibble ? second : _mm512_slli_epi16(second, 4), kSelect);
  // GFNI reads the rows of its matrix from the last byte to the first.
  const __m512i matrices = _mm512_shuffle_epi8(nibbles, load_bytes(&kGroupsBackwards));
  return _mm512_gf2p8affine_epi64_epi8(load_bytes(&kSingleBits), matrices, 0);
}

template <bool kHighNibble>
PCRE_TO_CPP_AVX512 inline void transpose_four_planes(Block& block, size_t words) {
  BitRow* const planes = block.planes + (kHighNibble ? 4 : 0);
  const __m512i orders[2] = {load_bytes(&kPlanesZeroAndOne), load_bytes(&kPlanesTwoAndThree)};
  for (size_t word = 0; word < words; word += 8) {
    const uint8_t* classes = block.classes + word * 64;
    const __m512i a = transpose_groups<kHighNibble>(classes);
    const __m512i b = transpose_groups<kHighNibble>(classes + 128);
    const __m512i c = transpose_groups<kHighNibble>(classes + 256);
    const __m512i d = transpose_groups<kHighNibble>(classes + 384);
    PCRE_TO_CPP_UNROLL
    for (size_t pair = 0; pair < 2; ++pair) {
      const __m512i early = _mm512_permutex2var_epi8(a, orders[pair], b);
      const __m512i late = _mm512_permutex2var_epi8(c, orders[pair], d);
      _mm512_store_si512(planes[2 * pair].words + word, _mm512_shuffle_i64x2(early, late, 0x44));
      _mm512_store_si512(planes[2 * pair + 1].words + word,
                         _mm512_shuffle_i64x2(early, late, 0xEE));
    }
  }
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  const size_t words = words_for(block.padded_count);
  PCRE_TO_CPP_UNROLL
  for (size_t extra = 0; extra < 7; ++extra) {
    _mm512_store_si512(block.classes + (words + extra) * 64, _mm512_setzero_si512());
  }
  transpose_four_planes<false>(block, words);
  if (plane_count > 4) transpose_four_planes<true>(block, words);
}

template <int kQuarter>
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE void store_offsets(uint32_t* to, __m512i indices,
                                                         __m512i base) {
  const __m512i widened = _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32(indices, kQuarter));
  _mm512_storeu_si512(to + size_t{kQuarter} * 16, _mm512_add_epi32(widened, base));
}

template <bool kHasHoles>
PCRE_TO_CPP_AVX512 void write_words(const Block& block, const BitRow& bits, uint32_t base,
                                    Sink& sink) {
  const __m512i all_indices = load_bytes(&kIndices);
  __m512i bases = _mm512_set1_epi32(static_cast<int>(base));
  uint32_t* next = sink.next;
  const uint32_t* limit = sink.limit;
  size_t character = 0;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    const uint64_t found =
        kHasHoles ? x86::bits_by_byte(block, bits, word, character) : bits.words[word];
    if (PCRE_TO_CPP_UNLIKELY(limit - next < 64)) {
      sink.next = next;
      put_offsets(found, base + static_cast<uint32_t>(word * 64), sink);
      next = sink.next;
      limit = sink.limit;
    } else {
      const __m512i indices = _mm512_mask_compress_epi8(all_indices, found, all_indices);
      x86::prefetch_offsets(next);
      store_offsets<0>(next, indices, bases);
      store_offsets<1>(next, indices, bases);
      if (PCRE_TO_CPP_UNLIKELY(count_bits(found) > 32)) {
        store_offsets<2>(next, indices, bases);
        store_offsets<3>(next, indices, bases);
      }
      next += count_bits(found);
    }
    bases = _mm512_add_epi32(bases, _mm512_set1_epi32(64));
  }
  sink.next = next;
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                           uint32_t base, Sink& sink) {
  if (block.count == block.size) return write_words<false>(block, bits, base, sink);
  write_words<true>(block, bits, base, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx512

#endif  // PCRE_TO_CPP_X86
