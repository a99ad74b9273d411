// A character beyond ASCII is called wide. Where a block has few, the ASCII is classified around
// them. Otherwise every byte gets a class, and those of continuation bytes are squeezed out.
// Up to the first, which is often all the block, one loop goes from bytes to planes.
#include "simd/avx2/classify.h"

#include "simd/avx2/bytes.h"
#include "simd/avx2/wide.h"
#include "simd/portable/kernels.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

PCRE_TO_CPP_OP __m256i high_nibbles(__m256i bytes) {
  return _mm256_and_si256(_mm256_srli_epi16(bytes, 4), repeat_byte(0x0F));
}

PCRE_TO_CPP_OP uint64_t words_with_wide_bytes(const PaddedText& padded, size_t first,
                                              size_t words) {
  uint64_t found = 0;
  for (size_t word = words; word-- != first;) {
    const uint8_t* at = padded.at(word * 64);
    const uint64_t wide = top_bits(_mm256_or_si256(load_bytes(at), load_bytes(at + 32)));
    found = found * 2 + (wide != 0 ? 1 : 0);
  }
  return found << first;
}

// The wide characters of a block that has few.
struct Interruptions {
  struct Item {
    uint16_t character;
    uint16_t end_offset;
    uint8_t code;
  };

  PCRE_TO_CPP_OP void clear(size_t size) {
    count = 0;
    characters = size;
    for (size_t i = 0; i <= size / 32; i += 32) store_bytes(holes + i, _mm256_setzero_si256());
  }

  size_t count;
  size_t characters;
  Item items[4 + 2 * kBlockWords + 64];            // The limit is checked once for each word.
  alignas(32) uint8_t holes[kBlockCapacity / 32];  // The continuation bytes of each 32 characters.
};

// False if there are more than about two to a word. The copies let the compiler keep them in
// registers across stores of bytes.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE inline bool find_interruptions(const ClassTable table,
                                                                     const Text text,
                                                                     const PaddedText& padded,
                                                                     uint64_t words, Block& block,
                                                                     Interruptions& found) {
  size_t count = 0;
  size_t holes = 0;
  for (; words != 0; words &= words - 1) {
    const size_t word = lowest_bit(words);
    const uint8_t* at = padded.at(word * 64);
    uint64_t inside = block.continuations.words[word];
    uint64_t rest = top_bits(load_bytes(at), load_bytes(at + 32)) & ~inside;
    if (count + count_bits(rest) / 4 >= 4 + 2 * word) return false;
    while (rest != 0) {
      const size_t bit = lowest_bit(rest);
      const size_t offset = word * 64 + bit;
      const Character wide = decode(text.begin + offset, text.end, text.encoding);
      const uint64_t bytes = (uint64_t{1} << wide.size) - 1;
      inside |= (bytes - 1) << bit;
      if (PCRE_TO_CPP_UNLIKELY(bit > 60)) block.continuations.words[word + 1] = bytes >> (64 - bit);
      rest &= ~(bytes << bit);
      found.items[count++] = {static_cast<uint16_t>(offset - holes),
                              static_cast<uint16_t>(offset + wide.size), table.of(wide.code_point)};
      found.holes[(offset - holes) / 32] += static_cast<uint8_t>(wide.size - 1);
      holes += wide.size - 1;
    }
    block.continuations.words[word] = inside;
  }
  found.count = count;
  found.characters -= holes;
  return true;
}

template <size_t kTerms>
class AsciiClassifier {
 public:
  PCRE_TO_CPP_AVX2 explicit AsciiClassifier(const NibbleTables& tables)
      : fold_(load_nibble_table(tables.fold)) {
    PCRE_TO_CPP_UNROLL
    for (size_t term = 0; term < kTerms; ++term) {
      by_low_[term] = load_nibble_table(tables.by_low[term]);
      by_high_[term] = load_nibble_table(tables.by_high[term]);
    }
  }

  // Of 32 bytes. Those beyond ASCII get zero.
  PCRE_TO_CPP_OP __m256i classes_at(const uint8_t* at) const {
    const __m256i bytes = load_bytes(at);
    const __m256i high = high_nibbles(bytes);
    __m256i sum = _mm256_setzero_si256();
    PCRE_TO_CPP_UNROLL
    for (size_t term = 0; term < kTerms; ++term) {
      sum = _mm256_xor_si256(sum, _mm256_and_si256(_mm256_shuffle_epi8(by_low_[term], bytes),
                                                   _mm256_shuffle_epi8(by_high_[term], high)));
    }
    return _mm256_xor_si256(sum, _mm256_shuffle_epi8(fold_, high_nibbles(sum)));
  }

 private:
  __m256i by_low_[kTerms];
  __m256i by_high_[kTerms];
  __m256i fold_;
};

template <size_t kTerms, size_t kPlanes>
PCRE_TO_CPP_AVX2 size_t transpose_ascii_with(const NibbleTables& tables, const Text text,
                                             Block& block) {
  const AsciiClassifier<kTerms> ascii(tables);
  size_t word = 0;
  for (; word != text.size() / 64; ++word) {
    const uint8_t* at = text.begin + word * 64;
    if (top_bits(_mm256_or_si256(load_bytes(at), load_bytes(at + 32))) != 0) break;
    prefetch(at, kBlockStride);
    const __m256i first = ascii.classes_at(at);
    const __m256i second = ascii.classes_at(at + 32);
    store_bytes(block.classes + word * 64, first);
    store_bytes(block.classes + word * 64 + 32, second);
    store_planes<kPlanes>(first, 2 * word, block);
    store_planes<kPlanes>(second, 2 * word + 1, block);
  }
  return word;
}

// Returns the number of words done. A large alphabet has no loop of its own, and gets none done.
PCRE_TO_CPP_OP size_t transpose_ascii(const Alphabet& alphabet, const Text& text, Block& block) {
  const NibbleTables& tables = *alphabet.nibbles;
  if (text.size() < 64 || tables.term_count > 3 || alphabet.plane_count > 5) return 0;
  if (alphabet.plane_count == 5) return transpose_ascii_with<3, 5>(tables, text, block);
  if (tables.term_count == 3) return transpose_ascii_with<3, 4>(tables, text, block);
  return transpose_ascii_with<2, 4>(tables, text, block);
}

// The first loop is right up to the first interruption among each 32 characters, and the second one
// goes on after each interruption. Neither has a branch that depends on the text.
template <size_t kTerms>
PCRE_TO_CPP_AVX2 void classify_ascii_with(const NibbleTables& tables, const PaddedText& padded,
                                          const Interruptions& interruptions, Block& block) {
  const AsciiClassifier<kTerms> ascii(tables);
  uint8_t* const classes = block.classes;
  const size_t end = interruptions.characters;
  for (size_t group = 2 * block.words_transposed, offset = group * 32; group * 32 < end; ++group) {
    const uint8_t* at = padded.at(offset);
    prefetch(at, kBlockStride);
    store_bytes(classes + group * 32, ascii.classes_at(at));
    offset += 32 + interruptions.holes[group];
  }
  for (size_t i = 0, count = interruptions.count; i < count; ++i) {
    const Interruptions::Item item = interruptions.items[i];
    classes[item.character] = item.code;
    store_bytes(classes + item.character + 1, ascii.classes_at(padded.at(item.end_offset)));
  }
}

PCRE_TO_CPP_OP void classify_ascii(const NibbleTables& tables, const PaddedText& padded,
                                   const Interruptions& interruptions, Block& block) {
  if (tables.term_count <= 2) return classify_ascii_with<2>(tables, padded, interruptions, block);
  if (tables.term_count == 3) return classify_ascii_with<3>(tables, padded, interruptions, block);
  classify_ascii_with<8>(tables, padded, interruptions, block);
}

// Closes the holes that continuation bytes leave among the classes.
PCRE_TO_CPP_AVX2 inline void pack_classes(Block& block) {
  const size_t words = words_for(block.size);
  uint8_t* to = block.classes;
  for (size_t word = 0; word < words; ++word) {
    uint64_t starts = ~block.continuations.words[word];
    PCRE_TO_CPP_UNROLL
    for (size_t group = 0; group < 64; group += 16, starts >>= 16) {
      const __m128i order = positions_of_bits(starts & 0xFF, starts >> 8 & 0xFF);
      _mm_storeu_si128(reinterpret_cast<__m128i*>(to),
                       _mm_shuffle_epi8(load_sixteen(block.classes + word * 64 + group), order));
      to += count_bits(starts & 0xFFFF);
    }
  }
  block.count = static_cast<size_t>(to - block.classes) - (words * 64 - block.size);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                    Block& block) {
  block.size = block.count = text.size();
  block.words_transposed = transpose_ascii(alphabet, text, block);
  if (block.words_transposed * 64 == block.size) return;
  const PaddedText padded(text);
  const size_t words = words_for(block.size);
  const uint64_t wide_words = words_with_wide_bytes(padded, block.words_transposed, words);
  for (size_t word = 0; wide_words != 0 && word <= words; word += 4) {
    store_bytes(block.continuations.words + word, _mm256_setzero_si256());
  }
  Interruptions interruptions;
  interruptions.clear(block.size);
  const bool few = wide_words == 0 || find_interruptions(alphabet.table, text, padded, wide_words,
                                                         block, interruptions);
  if (!few) interruptions.clear(block.size);
  classify_ascii(*alphabet.nibbles, padded, interruptions, block);
  if (few) {
    block.count = interruptions.characters;
  } else if (classify_wide(alphabet, text, padded, wide_words, block)) {
    pack_classes(block);
  } else {
    // Bad bytes are rare, and among so many wide characters not worth a vector path.
    portable::classify(alphabet, text, block);
  }
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
