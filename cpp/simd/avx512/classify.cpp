// Every byte beyond ASCII starts out as a bad one. Vector loops then find well-formed characters
// and put the class at the first byte, and the other bytes are squeezed out.
#include "simd/avx512/kernels.h"

#include <initializer_list>

#include "simd/avx2/like_bad_bytes.h"
#include "simd/avx512/bytes.h"
#include "simd/avx512/leaf_cache.h"
#include "simd/avx512/short_text.h"

#ifdef PCRE_TO_CPP_WITH_AVX512

namespace PCRE_TO_CPP_NAMESPACE::detail::avx512 {

// The 64 bytes from `offset` on, with zeros beyond the end of the text.
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i load_text(const uint8_t* text, size_t size,
                                                        size_t offset) {
  if (PCRE_TO_CPP_LIKELY(offset + 64 <= size)) return load_bytes(text + offset);
  if (offset >= size) return _mm512_setzero_si512();
  return _mm512_maskz_loadu_epi8(low_bits(size - offset), text + offset);
}

// By byte, the first ones of characters beyond ASCII.
struct Leads {
  BitRow all;
  BitRow open;      // No vector path has classified its character.
  BitRow of_three;  // Valid where one has.
};

// The words with a bit in `row`, among the first `count`.
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE uint64_t words_with_bits(const BitRow& row, size_t count) {
  uint64_t found = 0;
  for (size_t word = 0; word < count; word += 8) {
    const __m512i bits = load_bytes(row.words + word);
    found |= uint64_t{_mm512_test_epi64_mask(bits, bits)} << word;
  }
  return found;
}

// Gives each byte the class that it has on its own.
class ByteClassifier {
 public:
  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE ByteClassifier(const ClassTable& table, uint8_t bad)
      : low_(load_bytes(table.leaves)),
        high_(load_bytes(table.leaves + 64)),
        bad_(repeat_byte(bad)) {}

  // False, and then in vain, unless the four words are ASCII.
  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE bool take_ascii(const uint8_t* from, uint8_t* to) const {
    __m512i any = _mm512_setzero_si512();
    PCRE_TO_CPP_UNROLL
    for (size_t at = 0; at < 256; at += 64) {
      const __m512i bytes = load_bytes(from + at);
      any = _mm512_or_si512(any, bytes);
      _mm512_store_si512(to + at, _mm512_permutex2var_epi8(low_, bytes, high_));
    }
    return _mm512_movepi8_mask(any) == 0;
  }

  // Returns the leads.
  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE uint64_t take(__m512i bytes, uint8_t* to) const {
    const __m512i ascii = _mm512_permutex2var_epi8(low_, bytes, high_);
    _mm512_store_si512(to, _mm512_mask_mov_epi8(ascii, _mm512_movepi8_mask(bytes), bad_));
    return _mm512_cmpge_epu8_mask(bytes, repeat_byte(0xC2));
  }

 private:
  __m512i low_;
  __m512i high_;
  __m512i bad_;
};

// Returns the words with leads. The others may be left out of `leads`.
PCRE_TO_CPP_AVX512 inline uint64_t classify_bytes(const ClassTable& table, uint8_t bad,
                                                  const Text& text, Block& block, Leads& leads) {
  const ByteClassifier classifier(table, bad);
  const uint8_t* const begin = text.begin;
  const size_t size = text.size();
  const size_t last = size / 64;
  // A few words take one loop, which has no branch that depends on the text. Loading its fresh
  // stores as one vector would wait for all of them.
  constexpr size_t kFewWords = 24;
  size_t first = 0;
  while (last >= kFewWords && first + 4 <= last &&
         classifier.take_ascii(begin + first * 64, block.classes + first * 64))
    first += 4;
  if (last < kFewWords || first + 4 > last) {
    uint64_t words = 0;
    for (size_t word = first; word < last; ++word) {
      leads.all.words[word] = leads.open.words[word] =
          classifier.take(load_bytes(begin + word * 64), block.classes + word * 64);
      words |= uint64_t{leads.all.words[word] != 0} << word;
    }
    leads.all.words[last] = leads.open.words[last] =
        classifier.take(load_text(begin, size, last * 64), block.classes + last * 64);
    return words | uint64_t{leads.all.words[last] != 0} << last;
  }
  PCRE_TO_CPP_UNROLL
  for (size_t word = first; word < last; ++word) {
    leads.all.words[word] =
        classifier.take(load_bytes(begin + word * 64), block.classes + word * 64);
  }
  leads.all.words[last] =
      classifier.take(load_text(begin, size, last * 64), block.classes + last * 64);
  for (size_t word = 0; word <= last; word += 8) {
    _mm512_store_si512(leads.open.words + word, load_bytes(leads.all.words + word));
  }
  return words_with_bits(leads.all, last + 1) & ~low_bits(first) & low_bits(last + 1);
}

// The 128 code points around a sample, which hold most of an alphabet. If one of them is well
// formed, all are.
template <size_t kSize>
class RowPair {
 public:
  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE RowPair(const ClassTable& table, uint32_t sample)
      : lead_(repeat_byte(static_cast<int>(0xE0 | sample >> 12))),
        odd_row_(repeat_byte(static_cast<int>((kSize == 2 ? 0xC1 : 0x81) | (sample >> 6 & 63)))),
        even_(load_bytes(table.leaf(sample >> 6 & ~1U))),
        odd_(load_bytes(table.leaf(sample >> 6 | 1))) {}

  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE Found find(__m512i first, __m512i second,
                                                   __m512i third) const {
    const __m512i rows = kSize == 2 ? first : second;
    const __m512i last = kSize == 2 ? second : third;
    // As signed bytes, continuations are the smallest.
    uint64_t leads = _mm512_mask_cmplt_epi8_mask(
        _mm512_cmpeq_epi8_mask(_mm512_or_si512(rows, repeat_byte(1)), odd_row_), last,
        repeat_byte(0xC0));
    if (kSize == 3) leads &= _mm512_cmpeq_epi8_mask(first, lead_);
    const __m512i index =
        _mm512_ternarylogic_epi64(repeat_byte(63), last, _mm512_slli_epi16(rows, 6), kSelect);
    return {_mm512_permutex2var_epi8(even_, index, odd_), leads,
            _mm512_cmpge_epu8_mask(first, repeat_byte(0xE0))};
  }

 private:
  __m512i lead_;
  __m512i odd_row_;
  __m512i even_;
  __m512i odd_;
};

// Records the characters that the finder knows. Returns the leads that are still open.
template <typename Finder>
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE uint64_t classify_word(const Finder& finder,
                                                             const uint8_t* text, size_t size,
                                                             size_t word, Block& block,
                                                             Leads& leads) {
  const size_t at = word * 64;
  const bool whole = PCRE_TO_CPP_LIKELY(at + 66 <= size);
  const __m512i first = whole ? load_bytes(text + at) : load_text(text, size, at);
  const __m512i second = whole ? load_bytes(text + at + 1) : load_text(text, size, at + 1);
  const __m512i third = whole ? load_bytes(text + at + 2) : load_text(text, size, at + 2);
  const Found found = finder.find(first, second, third);
  _mm512_store_si512(block.classes + at, _mm512_mask_mov_epi8(load_bytes(block.classes + at),
                                                              found.leads, found.classes));
  leads.of_three.words[word] = found.long_leads;
  return leads.open.words[word] &= ~found.leads;
}

// Returns the words that are still open. A few are tried first, in case the sample was an odd one.
template <size_t kSize>
PCRE_TO_CPP_AVX512 uint64_t classify_near(const ClassTable& table, uint32_t sample, const Text text,
                                          uint64_t words, Block& block, Leads& leads) {
  const RowPair<kSize> finder(table, sample);
  uint64_t rest = words;
  size_t missed = 0;
  for (int i = 0; i < 3; ++i, rest &= rest - 1) {
    missed += classify_word(finder, text.begin, text.size(), _tzcnt_u64(rest), block, leads) != 0;
  }
  for (rest = missed == 3 ? 0 : rest; rest != 0; rest &= rest - 1) {
    classify_word(finder, text.begin, text.size(), _tzcnt_u64(rest), block, leads);
  }
  return words & words_with_bits(leads.open, words_for(text.size()));
}

// A first try, at half the cost of the cache. Returns the words that it leaves open.
PCRE_TO_CPP_AVX512 inline uint64_t classify_alphabets(const Alphabet& alphabet, const Text& text,
                                                      uint64_t words, Block& block, Leads& leads) {
  // The second sample is for a block in which the script changes.
  for (const size_t fewest_words : {size_t{8}, size_t{24}}) {
    if (count_bits(words) < fewest_words) break;
    const size_t word = lowest_bit(words);
    const auto [sample, size] = decode(text.begin + word * 64 + lowest_bit(leads.open.words[word]),
                                       text.end, Encoding::utf8);
    if (size == 2) {
      words = classify_near<2>(alphabet.table, sample, text, words, block, leads);
    } else if (size == 3 && !alphabet.nibbles->knows(sample)) {
      words = classify_near<3>(alphabet.table, sample, text, words, block, leads);
    } else {
      break;  // Rows that are all alike, as those of Han, are part of a far larger script.
    }
  }
  return words;
}

// Takes from `words` until one has leads that the cache does not know. Returns those, and leaves
// that word in.
template <size_t kLeaves>
PCRE_TO_CPP_AVX512 uint64_t classify_known(const LeafCache& cache, const Text text, uint64_t& words,
                                           Block& block, Leads& leads) {
  const LeafCache::Loaded<kLeaves> finder(cache);
  for (uint64_t rest = words; rest != 0; rest &= rest - 1) {
    const uint64_t missed =
        classify_word(finder, text.begin, text.size(), _tzcnt_u64(rest), block, leads);
    if (PCRE_TO_CPP_UNLIKELY(missed != 0)) {
      words = rest;
      return missed;
    }
  }
  return words = 0;
}

PCRE_TO_CPP_AVX512 inline void classify_by_cache(const Alphabet& alphabet, const Text& text,
                                                 uint64_t words, Block& block, Leads& leads) {
  LeafCache& cache = LeafCache::of_this_thread();
  cache.serve(alphabet);
  // Text that needs more leaves than the cache holds must not evict them for ever.
  size_t lessons_left = 32;
  while (words != 0) {
    const uint64_t missed = cache.size() <= 4 ? classify_known<4>(cache, text, words, block, leads)
                                              : classify_known<8>(cache, text, words, block, leads);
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
}

// Adds the continuations of the characters that vector loops have found in these words.
PCRE_TO_CPP_AVX512 inline void mark_continuations(uint64_t words, const Leads& leads,
                                                  Block& block) {
  constexpr size_t kFewWords = 10;
  if (count_bits(words) <= kFewWords) {
    for (; words != 0; words &= words - 1) {
      const size_t word = _tzcnt_u64(words);
      const uint64_t found = leads.all.words[word] & ~leads.open.words[word];
      const uint64_t three = found & leads.of_three.words[word];
      block.continuations.words[word] |= found << 1 | three << 2;
      block.continuations.words[word + 1] |= found >> 63 | three >> 62;
    }
    return;
  }
  __m512i earlier = _mm512_setzero_si512();
  __m512i earlier_three = earlier;
  for (size_t word = 0, count = words_for(block.size); word < count; word += 8) {
    const __m512i all =
        _mm512_maskz_loadu_epi64(static_cast<uint8_t>(words >> word), leads.all.words + word);
    const __m512i found = _mm512_andnot_si512(load_bytes(leads.open.words + word), all);
    const __m512i three = _mm512_and_si512(found, load_bytes(leads.of_three.words + word));
    const __m512i inside =
        _mm512_or_si512(_mm512_shldi_epi64(found, _mm512_alignr_epi64(found, earlier, 7), 1),
                        _mm512_shldi_epi64(three, _mm512_alignr_epi64(three, earlier_three, 7), 2));
    _mm512_store_si512(block.continuations.words + word,
                       _mm512_or_si512(inside, load_bytes(block.continuations.words + word)));
    earlier = found;
    earlier_three = three;
  }
}

// Puts the class of each character beyond ASCII at its first byte, and sets the continuations.
PCRE_TO_CPP_AVX512 inline void classify_wide(const Alphabet& alphabet, const Text& text,
                                             uint64_t words, Block& block, Leads& leads) {
  for (size_t word = 0; word <= words_for(block.size); word += 8) {
    _mm512_store_si512(block.continuations.words + word, _mm512_setzero_si512());
  }
  const uint64_t open = classify_alphabets(alphabet, text, words, block, leads);
  if (open != 0) classify_by_cache(alphabet, text, open, block, leads);
  mark_continuations(words, leads, block);
}

// Gives each continuation byte the class of its character. False unless all those are repeatable.
PCRE_TO_CPP_AVX512 inline bool repeat_classes(Block& block) {
  const __m512i minus_one = repeat_byte(-1);
  const __m512i repeatable =
      _mm512_mask_mov_epi8(_mm512_setzero_si512(), block.repeatable_classes, minus_one);
  for (uint64_t words = words_with_bits(block.continuations, words_for(block.size)); words != 0;
       words &= words - 1) {
    const size_t word = _tzcnt_u64(words);
    const uint64_t inside = block.continuations.words[word];
    const uint64_t deeper = inside & inside << 1;
    // The index -1 is the end of the word before.
    __m512i leads = load_bytes(&kIndices);
    leads = _mm512_mask_add_epi8(leads, inside, leads, minus_one);
    leads = _mm512_mask_add_epi8(leads, deeper, leads, minus_one);
    leads = _mm512_mask_add_epi8(leads, deeper & inside << 2, leads, minus_one);
    uint8_t* const at = block.classes + word * 64;
    const __m512i classes =
        _mm512_permutex2var_epi8(load_bytes(at), leads, load_bytes(word == 0 ? at : at - 64));
    if ((inside & ~_mm512_movepi8_mask(_mm512_permutexvar_epi8(classes, repeatable))) != 0)
      return false;
    _mm512_store_si512(at, classes);
  }
  return true;
}

// Closes the holes that continuation bytes leave among the classes.
PCRE_TO_CPP_AVX512 inline void pack_classes(Block& block) {
  const size_t words = words_for(block.size);
  // Only a text that changes meanwhile can have a character that reaches beyond its end.
  block.continuations.words[words - 1] &= low_bits(block.size - (words - 1) * 64);
  size_t count = 0;
  const uint8_t* const ahead = block.text_ahead;
  PCRE_TO_CPP_UNROLL
  for (size_t word = 0; word < words; ++word) {
    prefetch(ahead, (word + 2) * 64);
    const uint64_t starts = ~block.continuations.words[word];
    const __m512i by_byte = load_bytes(block.classes + word * 64);
    // Merging into the source avoids a false dependency of the zeroing form on Zen 4.
    _mm512_storeu_si512(block.classes + count, _mm512_mask_compress_epi8(by_byte, starts, by_byte));
    count += count_bits(starts);
  }
  block.count = count - (words * 64 - block.size);
}

// All steps in one loop, which spares a short text the wait between them. False unless the cache
// knows every character.
PCRE_TO_CPP_AVX512 inline bool classify_at_once(const Alphabet& alphabet, const Text text,
                                                Block& block) {
  LeafCache* const cache = LeafCache::serving(alphabet);
  if (cache == nullptr) return false;
  const LeafCache::Loaded<8> known(*cache);
  const ClassTable table = alphabet.table;
  size_t count = 0;
  uint64_t spilled = 0;
  for (size_t at = 0; at < text.size(); at += 64) {
    ShortWord word(table, text.begin + at, text.size() - at);
    if (const uint64_t missed = word.look_up(known, text.begin + at, text.size() - at, spilled)) {
      if (cache->is_lesson_due())
        cache->learn(table, text.begin + at + lowest_bit(missed), text.end);
      return false;
    }
    _mm512_storeu_si512(block.classes + count, word.packed_classes());
    block.continuations.words[at / 64] = ~word.starts() & low_bits(text.size() - at);
    count += count_bits(word.starts());
  }
  block.count = count;
  return true;
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE bool is_short_and_wide(const Text& text) {
  constexpr size_t kLongest = size_t{14} * 64;
  return text.size() <= kLongest &&
         count_bits(_mm512_movepi8_mask(load_text(text.begin, text.size(), 0))) > 6;
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                      Block& block) {
  block.count = block.size = text.size();
  if (is_short_and_wide(text) && classify_at_once(alphabet, text, block)) return;
  const uint8_t bad = alphabet.table.of_bmp(kReplacementCharacter);
  Leads leads;
  const uint64_t wide_words = classify_bytes(alphabet.table, bad, text, block, leads);
  if (wide_words == 0) return;
  const bool few = 4 * count_bits(wide_words) <= 3 * words_for(block.size);
  if (few && avx2::takes_quotes_as_bad_bytes(alphabet.table, bad, block) &&
      avx2::are_like_bad_bytes(alphabet.table, bad, text, wide_words))
    return;
  classify_wide(alphabet, text, wide_words, block, leads);
  if (!few || block.repeatable_classes == 0 || !repeat_classes(block)) pack_classes(block);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx512

#endif  // PCRE_TO_CPP_WITH_AVX512
