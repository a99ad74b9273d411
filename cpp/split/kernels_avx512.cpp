#include "pcre_to_cpp/kernels_avx512.h"

#include "pcre_to_cpp/x86.h"

#ifdef PCRE_TO_CPP_X86

namespace pcre_to_cpp::detail::avx512 {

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

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i load_bytes(const void* at) {
  return _mm512_loadu_si512(at);
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i repeat_byte(int value) {
  return _mm512_set1_epi8(static_cast<char>(value));
}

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
  uint64_t wide_words = 0;
  for (size_t word = 0; word * 64 < size; ++word) {
    const __m512i bytes = load_text(begin, size, word * 64);
    _mm512_store_si512(block.classes + word * 64, _mm512_permutex2var_epi8(low, bytes, high));
    wide_words |= static_cast<uint64_t>(_mm512_movepi8_mask(bytes) != 0) << word;
  }
  return wide_words;
}

PCRE_TO_CPP_AVX512 inline void clear(LeafCache& cache) {
  _mm512_store_si512(cache.by_lead, _mm512_setzero_si512());
  _mm512_store_si512(cache.by_second, _mm512_setzero_si512());
  for (uint8_t* leaf : cache.leaves) _mm512_store_si512(leaf, _mm512_setzero_si512());
}

// Sets bit `entry` of the bytes in `where`, and clears it in the others.
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE void assign_bit(uint8_t* bytes, size_t entry,
                                                      uint64_t where) {
  const __m512i bit = repeat_byte(1 << entry);
  const __m512i without = _mm512_andnot_si512(bit, load_bytes(bytes));
  _mm512_store_si512(bytes, _mm512_mask_add_epi8(without, where, without, bit));
}

// Makes the cache serve the character at `at`, and all with that lead byte and that leaf. Only
// well-formed prefixes get in, so a hit is validated too. False if it cannot.
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_NOINLINE inline bool learn(LeafCache& cache, const ClassTable& table,
                                                          const uint8_t* at, const uint8_t* end) {
  const Character character = decode(at, end, Encoding::utf8);
  if (character.size != 2 && character.size != 3) return false;
  const uint16_t leaf = table.rows[character.code_point >> 6];
  uint64_t seconds = ~uint64_t{0};
  if (character.size == 3) {
    const uint16_t* rows = table.rows + size_t{at[0] & 0x0FU} * 64;
    const __m512i wanted = _mm512_set1_epi16(static_cast<int16_t>(leaf));
    // Left out: the overlong forms after E0, and the surrogates after ED.
    const uint64_t low = at[0] == 0xE0 ? 0 : _mm512_cmpeq_epi16_mask(load_bytes(rows), wanted);
    const uint64_t high =
        at[0] == 0xED ? 0 : _mm512_cmpeq_epi16_mask(load_bytes(rows + 32), wanted);
    seconds = low | high << 32;
  }

  uint64_t leads = uint64_t{1} << (at[0] & 63);
  for (size_t entry = 0; entry < cache.filled && entry < LeafCache::kCapacity; ++entry) {
    if (cache.keys[entry][0] == leaf && cache.keys[entry][1] == seconds) {
      leads |= _mm512_test_epi8_mask(load_bytes(cache.by_lead), repeat_byte(1 << entry));
      assign_bit(cache.by_lead, entry, leads);
      return true;
    }
  }
  const size_t entry = cache.filled++ % LeafCache::kCapacity;
  cache.keys[entry][0] = leaf;
  cache.keys[entry][1] = seconds;
  _mm512_store_si512(cache.leaves[entry], load_bytes(table.leaves + size_t{leaf} * 64));
  assign_bit(cache.by_second, entry, seconds);
  assign_bit(cache.by_lead, entry, leads);
  return true;
}

template <size_t kFirst>
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i apply_four_leaves(const LeafCache& cache,
                                                                __m512i entries, __m512i columns,
                                                                __m512i classes) {
  PCRE_TO_CPP_UNROLL
  for (size_t entry = kFirst; entry < kFirst + 4; ++entry) {
    const __mmask64 served = _mm512_test_epi8_mask(entries, repeat_byte(1 << entry));
    classes =
        _mm512_mask_permutexvar_epi8(classes, served, columns, load_bytes(cache.leaves[entry]));
  }
  return classes;
}

// Puts the class of each character beyond ASCII at its first byte.
PCRE_TO_CPP_AVX512 inline void classify_wide(const ClassTable& table, const Text& text,
                                             uint64_t words, Block& block) {
  LeafCache& cache = block.leaf_cache;
  if (cache.filled == 0) clear(cache);
  // Text that needs more leaves than the cache holds must not evict them for ever.
  const size_t most_filled = cache.filled + 32;
  for (size_t word = 0; word <= kBlockWords; word += 8) {
    _mm512_store_si512(block.continuations.words + word, _mm512_setzero_si512());
  }
  const uint8_t* const begin = text.begin;
  const size_t size = text.size();
  while (words != 0) {
    const size_t word = lowest_bit(words);
    const __m512i first = load_text(begin, size, word * 64);
    const __m512i second = load_text(begin, size, word * 64 + 1);
    const __m512i third = load_text(begin, size, word * 64 + 2);
    const __mmask64 long_leads = _mm512_cmpge_epu8_mask(first, repeat_byte(0xE0));
    const __m512i columns = _mm512_mask_mov_epi8(second, long_leads, third);
    // As signed bytes, continuations are the smallest.
    const __mmask64 complete =
        _mm512_mask_cmplt_epi8_mask(_mm512_cmpge_epu8_mask(first, repeat_byte(0xC0)),
                                    _mm512_max_epi8(second, columns), repeat_byte(0xC0));
    const __m512i entries =
        _mm512_and_si512(_mm512_maskz_permutexvar_epi8(complete, first, load_bytes(cache.by_lead)),
                         _mm512_permutexvar_epi8(second, load_bytes(cache.by_second)));
    uint8_t* const destination = block.classes + word * 64;
    __m512i classes = apply_four_leaves<0>(cache, entries, columns, load_bytes(destination));
    if (cache.filled > 4) classes = apply_four_leaves<4>(cache, entries, columns, classes);
    _mm512_store_si512(destination, classes);

    const uint64_t found = _mm512_test_epi8_mask(entries, entries);
    const uint64_t found_long = found & long_leads;
    const uint64_t inside = block.continuations.words[word] | found << 1 | found_long << 2;
    block.continuations.words[word] = inside;
    block.continuations.words[word + 1] = found >> 63 | found_long >> 62;
    const uint64_t missed = _mm512_movepi8_mask(first) & ~(found | inside);
    if (PCRE_TO_CPP_UNLIKELY(missed != 0)) {
      const uint8_t* const at = begin + word * 64 + lowest_bit(missed);
      if (cache.filled < most_filled && learn(cache, table, at, text.end)) continue;
      classify_singly(table, text, word, missed, block);
    }
    words &= words - 1;
  }
}

// Closes the holes that continuation bytes leave among the classes.
PCRE_TO_CPP_AVX512 inline void pack_classes(Block& block) {
  const size_t words = words_for(block.size);
  size_t count = 0;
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
  classify_wide(alphabet.table, text, wide_words, block);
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

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                           uint32_t base, Sink& sink) {
  BitRow spread;
  if (block.count != block.size) x86::spread_to_bytes(block, bits, spread);
  const BitRow& by_byte = block.count != block.size ? spread : bits;
  const __m512i all_indices = load_bytes(&kIndices);
  uint32_t* next = sink.next;
  const uint32_t* limit = sink.limit;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word, base += 64) {
    const uint64_t found = by_byte.words[word];
    if (PCRE_TO_CPP_UNLIKELY(limit - next < 64)) {
      sink.next = next;
      put_offsets(found, base, sink);
      next = sink.next;
      limit = sink.limit;
      continue;
    }
    const __m512i indices = _mm512_mask_compress_epi8(all_indices, found, all_indices);
    const __m512i bases = _mm512_set1_epi32(static_cast<int>(base));
    store_offsets<0>(next, indices, bases);
    store_offsets<1>(next, indices, bases);
    if (PCRE_TO_CPP_UNLIKELY(count_bits(found) > 32)) {
      store_offsets<2>(next, indices, bases);
      store_offsets<3>(next, indices, bases);
    }
    next += count_bits(found);
  }
  sink.next = next;
}

}  // namespace pcre_to_cpp::detail::avx512

#endif  // PCRE_TO_CPP_X86
