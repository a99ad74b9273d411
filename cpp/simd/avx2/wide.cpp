// Characters of two or three bytes get up to three tries, each for those that are still open:
//
//   1. by all but the last byte, if that decides the class, as it does for most of Han
//   2. in the 128 code points around one of them, which hold most of an alphabet
//   3. one at a time
#include "simd/avx2/wide.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

// The words that have a bit set, so that loops over them need no branch to skip the others.
struct MarkedWords {
  void add(size_t offset, uint64_t marked) {
    offsets[count] = static_cast<uint16_t>(offset);
    bits[count] = marked;
    count += marked != 0 ? 1 : 0;
  }

  uint32_t count = 0;
  uint16_t offsets[kBlockWords];
  uint64_t bits[kBlockWords];
};

struct Leads {
  MarkedWords of_two;
  MarkedWords of_three;
  MarkedWords of_four;
};

// As signed bytes, continuations are the smallest, then leads, then ASCII.
PCRE_TO_CPP_OP uint64_t wide_bytes_below(int limit, __m256i first, __m256i second) {
  return top_bits(_mm256_cmpgt_epi8(repeat_byte(limit), first),
                  _mm256_cmpgt_epi8(repeat_byte(limit), second));
}

// False unless the continuation bytes are just those that the leads announce.
PCRE_TO_CPP_OP bool find_leads(const PaddedText& padded, uint64_t words, Block& block,
                               Leads& leads) {
  uint64_t errors = 0;
  for (uint64_t spilled = 0; words != 0; words &= words - 1) {
    const size_t word = lowest_bit(words);
    const uint8_t* at = padded.at(word * 64);
    const __m256i first = load_bytes(at);
    const __m256i second = load_bytes(at + 32);
    const uint64_t wide = top_bits(first, second);
    const uint64_t continuations = wide_bytes_below(0xC0, first, second);
    const uint64_t two_or_more = wide ^ wide_bytes_below(0xC2, first, second);
    const uint64_t three_or_more = wide ^ wide_bytes_below(0xE0, first, second);
    const uint64_t four = wide ^ wide_bytes_below(0xF0, first, second);

    errors |= continuations ^ (spilled | two_or_more << 1 | three_or_more << 2 | four << 3);
    errors |= wide ^ continuations ^ two_or_more;
    spilled = two_or_more >> 63 | three_or_more >> 62 | four >> 61;
    errors |= (words >> word & 2) != 0 ? 0 : spilled;

    block.continuations.words[word] = continuations;
    leads.of_two.add(word * 64, two_or_more ^ three_or_more);
    leads.of_three.add(word * 64, three_or_more ^ four);
    leads.of_four.add(word * 64, four);
  }
  return errors == 0;
}

PCRE_TO_CPP_OP __m256i look_up(const uint8_t* table, __m256i nibbles) {
  return _mm256_shuffle_epi8(load_nibble_table(table), nibbles);
}

// An index for look_up that gives zero unless the byte's high nibble is that of `first`.
PCRE_TO_CPP_OP __m256i index_from(int first, const uint8_t* at) {
  return _mm256_adds_epu8(_mm256_xor_si256(load_bytes(at), repeat_byte(first)), repeat_byte(0x70));
}

// The row of the class table, which is the code point without its last six bits.
template <size_t kSize>
constexpr size_t row_of(const uint8_t* at) {
  return kSize == 2 ? size_t{at[0]} - 0xC0 : (size_t{at[0]} - 0xE0) * 64 + at[1] - 0x80;
}

// The first try, for 32 bytes. Like the second, it gives zero where it does not know the class.
template <size_t kSize>
PCRE_TO_CPP_OP __m256i classes_by_row(const NibbleTables& tables, const uint8_t* at) {
  if constexpr (kSize == 2) {
    return _mm256_or_si256(look_up(tables.class_of_two[0], index_from(0xC0, at)),
                           look_up(tables.class_of_two[1], index_from(0xD0, at)));
  } else {
    const __m256i index = index_from(0xE0, at);
    const __m256i distance = _mm256_and_si256(
        _mm256_sub_epi8(load_bytes(at + 1), look_up(tables.run_start, index)), repeat_byte(63));
    return _mm256_and_si256(look_up(tables.class_of_three, index),
                            _mm256_cmpgt_epi8(look_up(tables.run_length, index), distance));
  }
}

// `last` has continuation bytes.
PCRE_TO_CPP_OP __m256i look_up_in_leaf(const uint8_t* leaf, __m256i last) {
  const __m256i index = _mm256_and_si256(last, repeat_byte(0x0F));
  const __m256i bit_5 = _mm256_slli_epi16(last, 2);
  const __m256i bit_4 = _mm256_add_epi8(bit_5, bit_5);
  return _mm256_blendv_epi8(
      _mm256_blendv_epi8(look_up(leaf, index), look_up(leaf + 16, index), bit_4),
      _mm256_blendv_epi8(look_up(leaf + 32, index), look_up(leaf + 48, index), bit_4), bit_5);
}

// The second try: the characters in the row of the one at `sample`, and in that row's twin.
template <size_t kSize>
PCRE_TO_CPP_OP __m256i classes_near(const ClassTable& table, const uint8_t* sample,
                                    const uint8_t* at) {
  const size_t row = row_of<kSize>(sample);
  const __m256i last = load_bytes(at + kSize - 1);
  const __m256i row_bytes = load_bytes(at + kSize - 2);
  const __m256i own = _mm256_cmpeq_epi8(row_bytes, repeat_byte(sample[kSize - 2]));
  const __m256i twin = _mm256_cmpeq_epi8(row_bytes, repeat_byte(sample[kSize - 2] ^ 1));
  const __m256i found =
      _mm256_or_si256(_mm256_and_si256(own, look_up_in_leaf(table.leaf(row), last)),
                      _mm256_and_si256(twin, look_up_in_leaf(table.leaf(row ^ 1), last)));
  if constexpr (kSize == 2) return found;
  return _mm256_and_si256(found, _mm256_cmpeq_epi8(load_bytes(at), repeat_byte(sample[0])));
}

// Adds a try's results to the classes of a word. Returns the bytes that it left open.
PCRE_TO_CPP_OP uint64_t add_classes(__m256i first, __m256i second, uint8_t* classes) {
  const __m256i zero = _mm256_setzero_si256();
  store_bytes(classes, _mm256_or_si256(load_bytes(classes), first));
  store_bytes(classes + 32, _mm256_or_si256(load_bytes(classes + 32), second));
  return top_bits(_mm256_cmpeq_epi8(first, zero), _mm256_cmpeq_epi8(second, zero));
}

// False if one of the characters is overlong or a surrogate. The first try leaves those open.
template <size_t kSize>
PCRE_TO_CPP_OP bool classify_leads(const Alphabet& alphabet, const Text& text,
                                   const PaddedText& padded, const MarkedWords& leads,
                                   Block& block) {
  constexpr size_t kWorthASecondTry = 10;
  // One bit for each 32 rows.
  constexpr uint32_t kForbidden = kSize == 2 ? 0 : 1U << (0x0000 >> 11) | 1U << (0xD800 >> 11);
  const ClassTable table = alphabet.table;
  const NibbleTables& tables = *alphabet.nibbles;
  const uint8_t* const begin = text.begin;
  uint32_t forbidden = 0;
  MarkedWords rest;
  for (size_t i = 0, count = leads.count; i < count; ++i) {
    const size_t offset = leads.offsets[i];
    const uint8_t* at = padded.at(offset);
    uint8_t* classes = block.classes + offset;
    uint64_t open = leads.bits[i];
    open &= add_classes(classes_by_row<kSize>(tables, at), classes_by_row<kSize>(tables, at + 32),
                        classes);
    if (count_bits(open) >= kWorthASecondTry) {
      const uint8_t* sample = at + lowest_bit(open);
      forbidden |= kForbidden >> row_of<kSize>(sample) / 32;
      open &= add_classes(classes_near<kSize>(table, sample, at),
                          classes_near<kSize>(table, sample, at + 32), classes);
    }
    rest.add(offset, open);
  }
  // The inner loop's end is hard to predict, so nothing else waits for it.
  for (size_t i = 0, count = rest.count; i < count; ++i) {
    const size_t offset = rest.offsets[i];
    for (uint64_t open = rest.bits[i]; open != 0; open &= open - 1) {
      const size_t lead = offset + _tzcnt_u64(open);
      const size_t row = row_of<kSize>(begin + lead);
      forbidden |= kForbidden >> row / 32;
      block.classes[lead] = table.in_row(row, size_t{begin[lead + kSize - 1]} - 0x80);
    }
  }
  return (forbidden & 1) == 0;
}

inline bool classify_fours(const ClassTable& table, const Text& text, const MarkedWords& leads,
                           Block& block) {
  for (size_t i = 0; i < leads.count; ++i) {
    for (uint64_t open = leads.bits[i]; open != 0; open &= open - 1) {
      const size_t lead = leads.offsets[i] + lowest_bit(open);
      const Character character = decode(text.begin + lead, text.end, text.encoding);
      if (character.size != 4) return false;
      block.classes[lead] = table.of(character.code_point);
    }
  }
  return true;
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION bool classify_wide(const Alphabet& alphabet, const Text& text,
                                                         const PaddedText& padded, uint64_t words,
                                                         Block& block) {
  Leads leads;
  return find_leads(padded, words, block, leads) &&
         classify_leads<2>(alphabet, text, padded, leads.of_two, block) &&
         classify_leads<3>(alphabet, text, padded, leads.of_three, block) &&
         classify_fours(alphabet.table, text, leads.of_four, block);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
