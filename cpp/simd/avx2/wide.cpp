// Every byte beyond ASCII starts out as a bad one. Each step then finds well-formed characters,
// puts the class at the first byte and marks the others as continuations. So nothing else
// validates.
//
//   1. Where lead bytes crowd, a sample chooses a vector loop, which runs for as long as it pays:
//      by all but the last byte, if that decides the class, as it does for most of Han; or else in
//      the 128 code points around the sample, which hold most of an alphabet.
//   2. The lead bytes that are still open are decoded one at a time.
//   3. The continuations are squeezed out.
//
// With few leads, the first step is left out, and the last one copies from the text itself.
#include "simd/avx2/wide.h"

#include "simd/avx2/like_bad_bytes.h"
#include "simd/avx2/marked_bytes.h"

#ifdef PCRE_TO_CPP_WITH_AVX2

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

PCRE_TO_CPP_OP uint64_t leads_in(const uint8_t* word) {
  return top_bits(are_leads(load_bytes(word)), are_leads(load_bytes(word + 32)));
}

// `bad` takes the place of each byte beyond ASCII.
PCRE_TO_CPP_OP void copy_word(const uint8_t* from, __m256i bad, uint8_t* to) {
  const __m256i first = load_bytes(from);
  const __m256i second = load_bytes(from + 32);
  store_bytes(to, _mm256_blendv_epi8(first, bad, first));
  store_bytes(to + 32, _mm256_blendv_epi8(second, bad, second));
}

// As signed bytes, continuations are the smallest.
PCRE_TO_CPP_OP __m256i are_continuations(__m256i bytes) {
  return _mm256_cmpgt_epi8(repeat_byte(0xC0), bytes);
}

// An index that makes a shuffle give zero, unless the byte's high nibble is that of `first`.
PCRE_TO_CPP_OP __m256i index_from(int first, __m256i bytes) {
  return _mm256_adds_epu8(_mm256_xor_si256(bytes, repeat_byte(first)), repeat_byte(0x70));
}

// Sixteen classes as they are in narrowed text. kEndCode stays zero.
PCRE_TO_CPP_OP __m256i load_flagged(const uint8_t* classes) {
  const __m256i plain = load_nibble_table(classes);
  return _mm256_or_si256(plain, _mm256_sign_epi8(repeat_byte(kWideFlag), plain));
}

// A finder takes 32 bytes, and gives the narrowed character of kSize bytes that starts at each, or
// zero if it knows none.
class ByLead {
 public:
  static constexpr size_t kSize = 2;

  PCRE_TO_CPP_OP explicit ByLead(const NibbleTables& tables)
      : from_c0_(load_flagged(tables.class_of_two[0])),
        from_d0_(load_flagged(tables.class_of_two[1])) {}

  PCRE_TO_CPP_OP __m256i find(const uint8_t* at) const {
    const __m256i leads = load_bytes(at);
    const __m256i found = _mm256_or_si256(_mm256_shuffle_epi8(from_c0_, index_from(0xC0, leads)),
                                          _mm256_shuffle_epi8(from_d0_, index_from(0xD0, leads)));
    return _mm256_and_si256(found, are_continuations(load_bytes(at + 1)));
  }

 private:
  __m256i from_c0_;
  __m256i from_d0_;
};

class ByFirstTwo {
 public:
  static constexpr size_t kSize = 3;

  PCRE_TO_CPP_OP explicit ByFirstTwo(const NibbleTables& tables)
      : classes_(load_flagged(tables.class_of_three)),
        run_start_(load_nibble_table(tables.run_start)),
        run_length_(load_nibble_table(tables.run_length)) {}

  PCRE_TO_CPP_OP __m256i find(const uint8_t* at) const {
    const __m256i index = index_from(0xE0, load_bytes(at));
    const __m256i seconds = load_bytes(at + 1);
    const __m256i distance = _mm256_and_si256(
        _mm256_sub_epi8(seconds, _mm256_shuffle_epi8(run_start_, index)), repeat_byte(63));
    const __m256i in_run = _mm256_cmpgt_epi8(_mm256_shuffle_epi8(run_length_, index), distance);
    const __m256i complete = are_continuations(_mm256_max_epi8(seconds, load_bytes(at + 2)));
    return _mm256_and_si256(_mm256_shuffle_epi8(classes_, index),
                            _mm256_and_si256(in_run, complete));
  }

 private:
  __m256i classes_;
  __m256i run_start_;
  __m256i run_length_;
};

// Two rows of the class table. If one of their characters is well formed, all are.
template <size_t kBytes>
class InRowPair {
 public:
  static constexpr size_t kSize = kBytes;

  PCRE_TO_CPP_OP InRowPair(const ClassTable& table, uint32_t code_point)
      : lead_(repeat_byte(static_cast<int>(0xE0 | code_point >> 12))),
        odd_row_(
            repeat_byte(static_cast<int>((kSize == 2 ? 0xC1 : 0x81) | (code_point >> 6 & 63)))) {
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < 8; ++i) {
      classes_[i] = load_flagged(table.leaf(size_t{code_point >> 7} * 2 + i / 4) + i % 4 * 16);
    }
  }

  PCRE_TO_CPP_OP __m256i find(const uint8_t* at) const {
    const __m256i rows = load_bytes(at + kSize - 2);
    const __m256i last = load_bytes(at + kSize - 1);
    __m256i ours =
        _mm256_and_si256(_mm256_cmpeq_epi8(_mm256_or_si256(rows, repeat_byte(1)), odd_row_),
                         are_continuations(last));
    if (kSize == 3) ours = _mm256_and_si256(ours, _mm256_cmpeq_epi8(load_bytes(at), lead_));
    // Only our bytes get an index without the top bit, which makes a shuffle give zero.
    const __m256i index = _mm256_or_si256(_mm256_and_si256(last, repeat_byte(0x0F)),
                                          _mm256_andnot_si256(ours, repeat_byte(0x80)));
    return _mm256_blendv_epi8(in_row(classes_, index, last), in_row(classes_ + 4, index, last),
                              _mm256_slli_epi16(rows, 7));
  }

 private:
  PCRE_TO_CPP_OP static __m256i in_row(const __m256i* row, __m256i index, __m256i last) {
    const __m256i bit_5 = _mm256_slli_epi16(last, 2);
    const __m256i bit_4 = _mm256_add_epi8(bit_5, bit_5);
    const __m256i low = _mm256_blendv_epi8(_mm256_shuffle_epi8(row[0], index),
                                           _mm256_shuffle_epi8(row[1], index), bit_4);
    const __m256i high = _mm256_blendv_epi8(_mm256_shuffle_epi8(row[2], index),
                                            _mm256_shuffle_epi8(row[3], index), bit_4);
    return _mm256_blendv_epi8(low, high, bit_5);
  }

  __m256i lead_;
  __m256i odd_row_;
  __m256i classes_[8];
};

// Goes on from `word` for as long as the finder closes enough of the open leads.
template <typename Finder>
PCRE_TO_CPP_OP void run_finder(const Finder& finder, const PaddedText& padded, size_t word,
                               Block& block, BitRow& open) {
  // A word costs about as much as decoding this many characters singly.
  constexpr ptrdiff_t kCost = 2;
  constexpr ptrdiff_t kMostCredit = 4 * kCost;
  const size_t words = words_for(block.size);
  uint64_t spilled = 0;
  for (ptrdiff_t credit = 0; word < words && credit >= 0; ++word) {
    const uint8_t* at = padded.at(word * 64);
    uint8_t* classes = block.classes + word * 64;
    const __m256i first = finder.find(at);
    const __m256i second = finder.find(at + 32);
    store_bytes(classes, _mm256_blendv_epi8(load_bytes(classes), first, first));
    store_bytes(classes + 32, _mm256_blendv_epi8(load_bytes(classes + 32), second, second));
    const uint64_t found = top_bits(first, second) & open.words[word];
    open.words[word] ^= found;
    block.continuations.words[word] |= spilled | found << 1 | found << (Finder::kSize - 1);
    spilled = found >> 63 | found >> (65 - Finder::kSize);
    credit += static_cast<ptrdiff_t>(count_bits(found)) - kCost;
    credit = credit < kMostCredit ? credit : kMostCredit;
  }
  block.continuations.words[word] |= spilled;
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE inline void classify_crowds(const Alphabet& alphabet,
                                                                  const Text& text,
                                                                  const PaddedText& padded,
                                                                  size_t word, Block& block,
                                                                  BitRow& open) {
  constexpr size_t kCrowd = 7;
  constexpr size_t kMostSamples = 4;
  const NibbleTables& tables = *alphabet.nibbles;
  for (const size_t words = words_for(block.size); word < words; ++word) {
    if (PCRE_TO_CPP_LIKELY(count_bits(open.words[word]) < kCrowd)) continue;
    for (size_t i = 0; i < kMostSamples && count_bits(open.words[word]) >= kCrowd; ++i) {
      const uint8_t* at = text.begin + word * 64 + lowest_bit(open.words[word]);
      const auto [sample, size] = decode(at, text.end, Encoding::utf8);
      if (size == 2 && tables.knows(sample)) {
        run_finder(ByLead(tables), padded, word, block, open);
      } else if (size == 2) {
        run_finder(InRowPair<2>(alphabet.table, sample), padded, word, block, open);
      } else if (size == 3 && tables.knows(sample)) {
        run_finder(ByFirstTwo(tables), padded, word, block, open);
      } else if (size == 3) {
        run_finder(InRowPair<3>(alphabet.table, sample), padded, word, block, open);
      } else {
        break;
      }
    }
  }
}

PCRE_TO_CPP_OP uint64_t words_with_bits(const BitRow& bits, size_t first_word, size_t words) {
  uint64_t found = 0;
  for (size_t word = first_word; word < words; word += 4) {
    const __m256i empty = _mm256_cmpeq_epi64(load_bytes(bits.words + word), _mm256_setzero_si256());
    found |= static_cast<uint64_t>(_mm256_movemask_pd(_mm256_castsi256_pd(empty)) ^ 15) << word;
  }
  return found;
}

// Writes the offset of each bit of a word, and up to two numbers more.
PCRE_TO_CPP_OP uint16_t* list_offsets(uint64_t bits, size_t word, uint16_t* next) {
  uint16_t* const end = next + count_bits(bits);
  do {
    PCRE_TO_CPP_UNROLL
    for (int i = 0; i < 3; ++i, bits = _blsr_u64(bits)) {
      *next++ = static_cast<uint16_t>(word * 64 + _tzcnt_u64(bits));
    }
  } while (PCRE_TO_CPP_UNLIKELY(bits != 0));
  return end;
}

struct Narrowed {
  uint8_t byte;
  size_t size;
};

// Also marks the character's continuations.
PCRE_TO_CPP_OP Narrowed narrow_one(const ClassTable& table, const Text& text, size_t offset,
                                   Block& block) {
  uint32_t bytes = 0;
  if (PCRE_TO_CPP_LIKELY(offset + 4 <= text.size())) std::memcpy(&bytes, text.begin + offset, 4);
  const uint32_t row = (bytes & 0x0F) << 6 | (bytes >> 8 & 0x3F);
  constexpr uint32_t kForbidden = 1U << (0x0000 >> 11) | 1U << (0xD800 >> 11);
  Narrowed result{0, 3};
  uint32_t inside = 0b110;
  if (PCRE_TO_CPP_LIKELY((bytes & 0xC0C0F0) == 0x8080E0 && (kForbidden >> row / 32 & 1) == 0)) {
    result.byte = table.in_row(row, bytes >> 16 & 0x3F);
  } else {
    const Character character = decode(text.begin + offset, text.end, text.encoding);
    result = {table.of(character.code_point), character.size};
    inside = (1U << character.size) - 2;
  }
  uint8_t* const at = reinterpret_cast<uint8_t*>(block.continuations.words) + offset / 8;
  uint16_t pair = 0;
  std::memcpy(&pair, at, 2);
  pair = static_cast<uint16_t>(pair | inside << offset % 8);
  std::memcpy(at, &pair, 2);
  result.byte |= kWideFlag;
  return result;
}

// False if the words have more than about two leads each. The copies of the table and the text let
// the compiler keep them in registers across stores of bytes.
PCRE_TO_CPP_OP bool narrow_few(const ClassTable table, const Text text, const PaddedText& padded,
                               __m256i bad, size_t first_word, uint64_t wide_words, Block& block,
                               uint8_t* to) {
  constexpr size_t kMostLeads = 8 + 2 * kBlockWords;
  uint16_t offsets[kMostLeads + 64 + 2];
  uint16_t* next = offsets;
  for (; wide_words != 0; wide_words = _blsr_u64(wide_words)) {
    const size_t word = _tzcnt_u64(wide_words);
    next = list_offsets(leads_in(padded.at(word * 64)), word, next);
    if (next > offsets + 8 + 2 * word) return false;
  }
  struct {
    uint16_t start;
    uint16_t end;
    uint16_t index;
    uint8_t byte;
  } characters[kMostLeads];
  auto* last = characters;
  size_t holes = 0;
  size_t end = 0;
  uint64_t seen = 0;
  for (const uint16_t* offset = offsets; offset != next; ++offset) {
    // Only if the text has changed meanwhile.
    if (PCRE_TO_CPP_UNLIKELY(*offset < end)) continue;
    const Narrowed character = narrow_one(table, text, *offset, block);
    end = *offset + character.size;
    *last++ = {*offset, static_cast<uint16_t>(end), static_cast<uint16_t>(*offset - holes),
               character.byte};
    holes += character.size - 1;
    seen |= uint64_t{1} << character.byte % 64;
  }
  const size_t words = words_for(text.size());
  if ((seen & ~block.repeatable_classes) == 0) {
    PCRE_TO_CPP_UNROLL_TWICE
    for (size_t word = first_word; word < words; ++word)
      copy_word(padded.at(word * 64), bad, to + word * 64);
    for (const auto* character = characters; character != last; ++character) {
      const size_t middle = character->start + character->end;
      to[character->start] = to[(middle - 1) / 2] = to[middle / 2] = to[character->end - 1] =
          character->byte;
    }
    return true;
  }
  block.count = block.size - holes;
  // The first loop is right up to the first hole of each word, and the second one goes on from the
  // end of each wide character. Neither has a branch that depends on the text.
  uint8_t* place = to + first_word * 64;
  PCRE_TO_CPP_UNROLL_TWICE
  for (size_t word = first_word; word < words; ++word) {
    copy_word(padded.at(word * 64), bad, place);
    place += count_bits(~block.continuations.words[word]);
  }
  for (const auto* character = characters; character != last; ++character) {
    to[character->index] = character->byte;
    copy_word(padded.at(character->end), bad, to + character->index + 1);
  }
  return true;
}

// One flat loop has a single end to mispredict, and not one in each word.
PCRE_TO_CPP_OP void classify_open(const ClassTable table, const Text text, size_t first_word,
                                  BitRow& open, Block& block) {
  for (uint64_t words = words_with_bits(open, first_word, words_for(text.size())); words != 0;) {
    const size_t word = _tzcnt_u64(words);
    const size_t offset = word * 64 + _tzcnt_u64(open.words[word]);
    const uint64_t rest = open.words[word] = _blsr_u64(open.words[word]);
    words &= words - (rest == 0 ? 1 : 0);
    block.classes[offset] = narrow_one(table, text, offset, block).byte;
  }
}

PCRE_TO_CPP_OP void close_many_holes(size_t first_word, Block& block, uint8_t* to) {
  const size_t words = words_for(block.size);
  const uint8_t* const ahead = block.text_ahead;
  const MarkedBytes starts(block.continuations, words, false);
  for (size_t word = first_word; word < words; ++word) {
    prefetch(ahead, (word + 2) * 64);
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < 4; ++i) {
      const size_t group = 4 * word + i;
      _mm_storeu_si128(
          reinterpret_cast<__m128i*>(to + starts.before(group)),
          _mm_shuffle_epi8(load_sixteen(block.classes + group * 16), starts.positions(group)));
    }
  }
  block.count = starts.before(4 * words) - (words * 64 - block.size);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void narrow(const Alphabet& alphabet, const Text& text,
                                                  size_t first_word, uint64_t wide_words,
                                                  Block& block, NarrowedText& to) {
  const PaddedText padded(text);
  const size_t words = words_for(block.size);
  for (size_t word = 0; word <= words; word += 4) {
    store_bytes(block.continuations.words + word, _mm256_setzero_si256());
  }
  const __m256i bad = repeat_byte(kWideFlag | alphabet.table.of_bmp(kReplacementCharacter));
  if (wide_words != kManyWideWords &&
      narrow_few(alphabet.table, text, padded, bad, first_word, wide_words, block, to.bytes)) {
    return;
  }
  BitRow open;
  PCRE_TO_CPP_UNROLL_TWICE
  for (size_t word = first_word; word < words; ++word) {
    const uint8_t* const at = padded.at(word * 64);
    open.words[word] = leads_in(at);
    copy_word(at, bad, block.classes + word * 64);
  }
  store_bytes(open.words + words, _mm256_setzero_si256());
  classify_crowds(alphabet, text, padded, first_word, block, open);
  classify_open(alphabet.table, text, first_word, open, block);
  close_many_holes(first_word, block, to.bytes);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_WITH_AVX2
