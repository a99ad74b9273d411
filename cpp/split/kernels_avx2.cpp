#include "pcre_to_cpp/kernels_avx2.h"

#include <cstring>

#include "pcre_to_cpp/kernels_portable.h"
#include "pcre_to_cpp/x86.h"

#ifdef PCRE_TO_CPP_X86

namespace pcre_to_cpp::detail::avx2 {

using x86::count_bits;

// For each byte, the positions of its set bits.
struct BitPositions {
  alignas(64) uint8_t of[256][8] = {};

  constexpr BitPositions() {
    for (unsigned byte = 0; byte < 256; ++byte) {
      size_t count = 0;
      for (uint8_t bit = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) != 0) of[byte][count++] = bit;
      }
    }
  }
};
inline constexpr BitPositions kBitPositions;

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m256i load_bytes(const void* at) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(at));
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE void store_bytes(void* at, __m256i bytes) {
  _mm256_storeu_si256(static_cast<__m256i*>(at), bytes);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m128i load_eight(const void* at) {
  return _mm_loadl_epi64(static_cast<const __m128i*>(at));
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m256i load_nibble_table(const void* at) {
  return _mm256_broadcastsi128_si256(_mm_loadu_si128(static_cast<const __m128i*>(at)));
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m256i repeat_byte(int value) {
  return _mm256_set1_epi8(static_cast<char>(value));
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE uint64_t top_bits(__m256i bytes) {
  return static_cast<uint32_t>(_mm256_movemask_epi8(bytes));
}

// The text in words of 64 bytes, each of which may be read two bytes beyond its end. The words for
// which that would leave the text come from a copy that is padded with zeros.
class PaddedText {
 public:
  explicit PaddedText(const Text& text)
      : begin_(text.begin), direct_words_(text.size() < 2 ? 0 : (text.size() - 2) / 64) {
    std::memcpy(tail_, begin_ + direct_words_ * 64, text.size() - direct_words_ * 64);
  }

  const uint8_t* word(size_t index) const {
    return index < direct_words_ ? begin_ + index * 64 : tail_ + (index - direct_words_) * 64;
  }

 private:
  const uint8_t* begin_;
  size_t direct_words_;
  uint8_t tail_[160] = {};
};

// Classifies the ASCII bytes. Returns the words that hold others.
template <size_t kTerms>
PCRE_TO_CPP_AVX2 uint64_t classify_bytes(const uint8_t* terms, const PaddedText& text,
                                         Block& block) {
  __m256i by_low[kTerms];
  __m256i by_high[kTerms];
  for (size_t term = 0; term < kTerms; ++term) {
    by_low[term] = load_nibble_table(terms + term * 32);
    by_high[term] = load_nibble_table(terms + term * 32 + 16);
  }
  uint64_t wide_words = 0;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    const uint8_t* at = text.word(word);
    __m256i seen = _mm256_setzero_si256();
    PCRE_TO_CPP_UNROLL
    for (size_t half = 0; half < 64; half += 32) {
      const __m256i bytes = load_bytes(at + half);
      const __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), repeat_byte(0x0F));
      __m256i classes = _mm256_setzero_si256();
      PCRE_TO_CPP_UNROLL
      for (size_t term = 0; term < kTerms; ++term) {
        classes =
            _mm256_xor_si256(classes, _mm256_and_si256(_mm256_shuffle_epi8(by_low[term], bytes),
                                                       _mm256_shuffle_epi8(by_high[term], high)));
      }
      store_bytes(block.classes + word * 64 + half, classes);
      seen = _mm256_or_si256(seen, bytes);
    }
    wide_words |= static_cast<uint64_t>(top_bits(seen) != 0) << word;
  }
  return wide_words;
}

struct Leads {
  uint64_t of_two = 0;
  uint64_t of_three = 0;
  uint64_t other = 0;
};

// Also gives every byte beyond ASCII the class of a malformed one.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE Leads find_leads(const uint8_t* at, uint8_t* classes,
                                                     __m256i malformed) {
  Leads leads;
  PCRE_TO_CPP_UNROLL
  for (size_t half = 0; half < 64; half += 32) {
    // As signed bytes, continuations are the smallest, then leads, then ASCII.
    const __m256i first = load_bytes(at + half);
    const __m256i second = load_bytes(at + half + 1);
    const __m256i third = load_bytes(at + half + 2);
    const __m256i continued = _mm256_and_si256(first, _mm256_cmpgt_epi8(repeat_byte(0xC0), second));
    const __m256i is_long = _mm256_cmpgt_epi8(first, repeat_byte(0xDF));
    // After E0, a low second byte is overlong. After ED, a high one is a surrogate.
    const __m256i forbidden_lead =
        _mm256_blendv_epi8(repeat_byte(0xE0), repeat_byte(0xED), _mm256_slli_epi16(second, 2));
    const __m256i unusual = _mm256_or_si256(_mm256_cmpeq_epi8(first, forbidden_lead),
                                            _mm256_cmpgt_epi8(first, repeat_byte(0xEF)));
    const uint64_t any =
        top_bits(_mm256_and_si256(continued, _mm256_cmpgt_epi8(first, repeat_byte(0xC1))));
    const uint64_t long_ones = any & top_bits(is_long);
    const uint64_t complete =
        top_bits(_mm256_andnot_si256(unusual, _mm256_cmpgt_epi8(repeat_byte(0xC0), third)));
    leads.of_two |= (any ^ long_ones) << half;
    leads.of_three |= (long_ones & complete) << half;
    leads.other |= (long_ones & ~complete) << half;
    store_bytes(classes + half, _mm256_blendv_epi8(load_bytes(classes + half), malformed, first));
  }
  return leads;
}

// Closes the holes that continuation bytes leave among the classes.
PCRE_TO_CPP_AVX2 inline void pack_classes(Block& block) {
  const size_t words = words_for(block.size);
  uint8_t* to = block.classes;
  for (size_t word = 0; word < words; ++word) {
    const uint8_t* from = block.classes + word * 64;
    uint64_t starts = ~block.continuations.words[word];
    if (starts == ~uint64_t{0}) {
      const __m256i first = load_bytes(from);
      const __m256i second = load_bytes(from + 32);
      store_bytes(to, first);
      store_bytes(to + 32, second);
      to += 64;
      continue;
    }
    PCRE_TO_CPP_UNROLL
    for (size_t group = 0; group < 64; group += 8, starts >>= 8) {
      const __m128i order = load_eight(kBitPositions.of[starts & 0xFF]);
      _mm_storel_epi64(reinterpret_cast<__m128i*>(to),
                       _mm_shuffle_epi8(load_eight(from + group), order));
      to += count_bits(starts & 0xFF);
    }
  }
  block.count = static_cast<size_t>(to - block.classes) - (words * 64 - block.size);
}

PCRE_TO_CPP_AVX2 inline void classify_wide(const Alphabet& alphabet, const Text& text,
                                           const PaddedText& padded, uint64_t words, Block& block) {
  const ClassTable table = alphabet.table;
  const __m256i malformed = repeat_byte(table.of_bmp(kReplacementCharacter));
  std::memset(block.continuations.words, 0, sizeof(block.continuations.words));
  for (; words != 0; words &= words - 1) {
    const size_t word = lowest_bit(words);
    const uint8_t* at = padded.word(word);
    uint8_t* classes = block.classes + word * 64;
    const Leads leads = find_leads(at, classes, malformed);
    add_continuations(block, word, leads.of_two | leads.of_three, 1);
    add_continuations(block, word, leads.of_three, 2);
    for (uint64_t pending = leads.of_two; pending != 0; pending &= pending - 1) {
      const size_t i = _tzcnt_u64(pending);
      classes[i] = table.in_row(size_t{at[i]} - 0xC0, size_t{at[i + 1]} - 0x80);
    }
    for (uint64_t pending = leads.of_three; pending != 0; pending &= pending - 1) {
      const size_t i = _tzcnt_u64(pending);
      const size_t row = (size_t{at[i]} - 0xE0) * 64 + at[i + 1] - 0x80;
      classes[i] = table.in_row(row, size_t{at[i + 2]} - 0x80);
    }
    if (PCRE_TO_CPP_UNLIKELY(leads.other != 0)) {
      classify_rare(alphabet, text, word, leads.other, block);
    }
  }
  pack_classes(block);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                    Block& block) {
  block.count = block.size = text.size();
  const PaddedText padded(text);
  const uint8_t* terms = alphabet.nibble_terms;
  const size_t count = alphabet.nibble_term_count;
  const uint64_t wide_words = count <= 2   ? classify_bytes<2>(terms, padded, block)
                              : count == 3 ? classify_bytes<3>(terms, padded, block)
                              : count == 4 ? classify_bytes<4>(terms, padded, block)
                              : count == 5 ? classify_bytes<5>(terms, padded, block)
                                           : classify_bytes<8>(terms, padded, block);
  if (wide_words != 0) classify_wide(alphabet, text, padded, wide_words, block);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  const size_t words = words_for(block.padded_count);
  for (size_t plane = 0; plane < plane_count; ++plane) {
    const __m128i to_top = _mm_cvtsi32_si128(static_cast<int>(7 - plane));
    uint64_t* row = block.planes[plane].words;
    store_bytes(row + words / 4 * 4, _mm256_setzero_si256());
    for (size_t word = 0; word < words; ++word) {
      const uint8_t* classes = block.classes + word * 64;
      row[word] = top_bits(_mm256_sll_epi16(load_bytes(classes), to_top)) |
                  top_bits(_mm256_sll_epi16(load_bytes(classes + 32), to_top)) << 32;
    }
  }
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink) {
  BitRow spread;
  if (block.count != block.size) {
    (has_fast_deposit() ? x86::spread_to_bytes : portable::spread_to_bytes)(block, bits, spread);
  }
  const BitRow& by_byte = block.count != block.size ? spread : bits;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word, base += 64) {
    if (PCRE_TO_CPP_UNLIKELY(sink.room() < 64)) {
      put_offsets(by_byte.words[word], base, sink);
      continue;
    }
    const auto* groups = reinterpret_cast<const uint8_t*>(&by_byte.words[word]);
    __m256i bases = _mm256_set1_epi32(static_cast<int>(base));
    uint32_t* next = sink.next;
    PCRE_TO_CPP_UNROLL
    for (size_t group = 0; group < 8; ++group) {
      const size_t found = groups[group];
      const __m256i indices = _mm256_cvtepu8_epi32(load_eight(kBitPositions.of[found]));
      store_bytes(next, _mm256_add_epi32(indices, bases));
      next += count_bits(found);
      bases = _mm256_add_epi32(bases, _mm256_set1_epi32(8));
    }
    sink.next = next;
  }
}

}  // namespace pcre_to_cpp::detail::avx2

#endif  // PCRE_TO_CPP_X86
