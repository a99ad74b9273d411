// Each loop goes from bytes to classes or planes. The first one reads up to the first byte beyond
// ASCII, which is often all the block. The others go on in the text itself, or in a narrowed copy.
#include "simd/avx2/classify.h"

#include "simd/avx2/bytes.h"
#include "simd/avx2/like_bad_bytes.h"
#include "simd/avx2/wide.h"
#include "simd/portable/kernels.h"

#ifdef PCRE_TO_CPP_WITH_AVX2

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

template <size_t kTerms, size_t kPlanes>
class Classifier {
 public:
  PCRE_TO_CPP_OP Classifier(const NibbleTables& tables, Block& block)
      : fold_(load_nibble_table(tables.fold)), block_(block) {
    PCRE_TO_CPP_UNROLL
    for (size_t term = 0; term < kTerms; ++term) {
      by_low_[term] = load_nibble_table(tables.by_low[term]);
      by_high_[term] = load_nibble_table(tables.by_high[term]);
    }
  }

  // Not yet folded. Bytes beyond ASCII get zero.
  PCRE_TO_CPP_OP __m256i sum_of(__m256i bytes) const {
    const __m256i high = high_nibbles(bytes);
    __m256i sum = _mm256_setzero_si256();
    PCRE_TO_CPP_UNROLL
    for (size_t term = 0; term < kTerms; ++term) {
      sum = _mm256_xor_si256(sum, _mm256_and_si256(_mm256_shuffle_epi8(by_low_[term], bytes),
                                                   _mm256_shuffle_epi8(by_high_[term], high)));
    }
    return sum;
  }

  PCRE_TO_CPP_OP __m256i sum_of_bytes(const uint8_t* at, __m256i bad) const {
    const __m256i bytes = load_bytes(at);
    return _mm256_blendv_epi8(sum_of(bytes), bad, bytes);
  }

  PCRE_TO_CPP_OP __m256i sum_of_narrowed(const uint8_t* at) const {
    const __m256i bytes = load_bytes(at);
    return _mm256_or_si256(sum_of(bytes), _mm256_subs_epu8(bytes, repeat_byte(kWideFlag)));
  }

  PCRE_TO_CPP_OP void store_classes(__m256i first, __m256i second, size_t at) const {
    store_bytes(block_.classes + at, folded(first));
    store_bytes(block_.classes + at + 32, folded(second));
  }

  PCRE_TO_CPP_OP void store_word(__m256i first, __m256i second, size_t word) const {
    if constexpr (kPlanes == 0) {
      store_classes(first, second, word * 64);
    } else {
      store_top_planes<kPlanes>(folded_to_top(first), 2 * word, block_);
      store_top_planes<kPlanes>(folded_to_top(second), 2 * word + 1, block_);
    }
  }

 private:
  PCRE_TO_CPP_OP __m256i folded(__m256i sum) const {
    return _mm256_xor_si256(sum, _mm256_shuffle_epi8(fold_, high_nibbles(sum)));
  }

  PCRE_TO_CPP_OP __m256i folded_to_top(__m256i sum) const {
    if (kPlanes == 4) return _mm256_xor_si256(sum, _mm256_slli_epi16(sum, 4));
    return _mm256_slli_epi16(folded(sum), 8 - kPlanes);
  }

  __m256i by_low_[kTerms];
  __m256i by_high_[kTerms];
  __m256i fold_;
  Block& block_;
};

// The words from `word` on that have bytes beyond ASCII. The text has at least one whole word.
PCRE_TO_CPP_OP uint64_t find_wide_words(const Text& text, size_t word) {
  alignas(32) uint32_t wide[kBlockWords + 8];
  const uint8_t* const begin = text.begin;
  const size_t first_word = word;
  const size_t whole_words = text.size() / 64;
  PCRE_TO_CPP_UNROLL
  for (; word < whole_words; ++word) {
    const uint8_t* const at = begin + word * 64;
    wide[word] =
        static_cast<uint32_t>(top_bits(_mm256_or_si256(load_bytes(at), load_bytes(at + 32))));
  }
  uint64_t plain = 0;
  for (word = first_word; word < whole_words; word += 8) {
    const __m256i empty = _mm256_cmpeq_epi32(load_bytes(wide + word), _mm256_setzero_si256());
    plain |= static_cast<uint64_t>(_mm256_movemask_ps(_mm256_castsi256_ps(empty))) << word;
  }
  const uint64_t in_last = top_bits(load_bytes(text.end - 64), load_bytes(text.end - 32));
  const uint64_t rest_is_wide = in_last >> 1 >> (63 - text.size() % 64) != 0 ? 1 : 0;
  return (~plain & low_bits(whole_words) & ~low_bits(first_word)) | rest_is_wide << whole_words;
}

template <size_t kTerms, size_t kPlanes>
PCRE_TO_CPP_AVX2 void classify_with(const Alphabet& alphabet, const Text& text, Block& block) {
  const uint8_t* const begin = text.begin;
  const size_t size = block.size = block.count = text.size();
  size_t word = 0;
  uint64_t wide_bytes = 0;
  for (const Classifier<kTerms, kPlanes> ascii(*alphabet.nibbles, block); word != size / 64;
       ++word) {
    const __m256i first = load_bytes(begin + word * 64);
    const __m256i second = load_bytes(begin + word * 64 + 32);
    if (top_bits(_mm256_or_si256(first, second)) != 0) {
      wide_bytes = top_bits(first, second);
      break;
    }
    ascii.store_word(ascii.sum_of(first), ascii.sum_of(second), word);
  }
  if (kPlanes != 0) block.words_transposed = size / 64;
  if (word * 64 == size) return;

  const uint8_t bad = alphabet.table.of_bmp(kReplacementCharacter);
  const bool may_be_few = size >= 64 && !are_many(wide_bytes);
  const uint64_t wide_words = may_be_few ? find_wide_words(text, word) : kManyWideWords;
  if (wide_words == 0 || (may_be_few && takes_quotes_as_bad_bytes(alphabet.table, bad, block) &&
                          are_like_bad_bytes(alphabet.table, bad, text, wide_words))) {
    const Classifier<kTerms, kPlanes> plain(*alphabet.nibbles, block);
    const __m256i bads = repeat_byte(bad);
    PCRE_TO_CPP_UNROLL_TWICE
    for (; word != size / 64; ++word) {
      const uint8_t* const at = begin + word * 64;
      plain.store_word(plain.sum_of_bytes(at, bads), plain.sum_of_bytes(at + 32, bads), word);
    }
    const uint8_t* const last = begin + size - 64;
    plain.store_classes(plain.sum_of_bytes(last, bads), plain.sum_of_bytes(last + 32, bads),
                        size - 64);
    return;
  }

  if (alphabet.code_limit > kWideFlag) {
    block.words_transposed = 0;
    return portable::classify(alphabet, text, block);
  }
  NarrowedText copy;
  narrow(alphabet, text, word, wide_words, block, copy);
  const uint8_t* const narrowed = copy.bytes;
  const Classifier<kTerms, kPlanes> rest(*alphabet.nibbles, block);
  const size_t whole_words = block.count / 64;
  for (; word < whole_words; ++word) {
    const uint8_t* const at = narrowed + word * 64;
    rest.store_word(rest.sum_of_narrowed(at), rest.sum_of_narrowed(at + 32), word);
  }
  const uint8_t* const last = narrowed + word * 64;
  rest.store_classes(rest.sum_of_narrowed(last), rest.sum_of_narrowed(last + 32), word * 64);
  if (kPlanes != 0) block.words_transposed = word;
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                    Block& block) {
  const size_t terms = alphabet.nibbles->term_count;
  if (terms > 3) return classify_with<8, 0>(alphabet, text, block);
  if (!block.planes_only || alphabet.plane_count > 5)
    return classify_with<3, 0>(alphabet, text, block);
  if (alphabet.plane_count == 5 || !alphabet.nibbles->folds_in_half())
    return classify_with<3, 5>(alphabet, text, block);
  if (terms == 3) return classify_with<3, 4>(alphabet, text, block);
  classify_with<2, 4>(alphabet, text, block);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_WITH_AVX2
