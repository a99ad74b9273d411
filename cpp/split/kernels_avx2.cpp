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

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m256i look_up(const uint8_t* table, __m256i nibbles) {
  return _mm256_shuffle_epi8(load_nibble_table(table), nibbles);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m256i repeat_byte(int value) {
  return _mm256_set1_epi8(static_cast<char>(value));
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE uint64_t top_bits(__m256i bytes) {
  return static_cast<uint32_t>(_mm256_movemask_epi8(bytes));
}

// Lets a word of 64 bytes, and two more, be read at any offset of the text. Near the end they come
// from a copy that is padded with zeros.
class PaddedText {
 public:
  explicit PaddedText(const Text& text)
      : begin_(text.begin), tail_offset_(text.size() < kReach ? 0 : text.size() - kReach) {
    if (text.size() < kReach) {
      std::memcpy(tail_, begin_, text.size());
    } else {
      std::memcpy(tail_, begin_ + tail_offset_, kReach);
    }
  }

  const uint8_t* at(size_t offset) const {
    if (PCRE_TO_CPP_LIKELY(offset < tail_offset_)) return begin_ + offset;
    return tail_ + (offset - tail_offset_);
  }

 private:
  static constexpr size_t kReach = 66;

  const uint8_t* begin_;
  size_t tail_offset_;
  uint8_t tail_[160] = {};
};

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m256i high_nibbles(__m256i bytes) {
  return _mm256_and_si256(_mm256_srli_epi16(bytes, 4), repeat_byte(0x0F));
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

  // Classifies the ASCII among 64 bytes, and says whether there is anything else.
  PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE bool classify(const uint8_t* at, uint8_t* classes) const {
    const __m256i first = load_bytes(at);
    const __m256i second = load_bytes(at + 32);
    store_bytes(classes, classes_of(first));
    store_bytes(classes + 32, classes_of(second));
    return top_bits(_mm256_or_si256(first, second)) != 0;
  }

 private:
  PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE __m256i classes_of(__m256i bytes) const {
    const __m256i high = high_nibbles(bytes);
    __m256i sum = _mm256_setzero_si256();
    PCRE_TO_CPP_UNROLL
    for (size_t term = 0; term < kTerms; ++term) {
      sum = _mm256_xor_si256(sum, _mm256_and_si256(_mm256_shuffle_epi8(by_low_[term], bytes),
                                                   _mm256_shuffle_epi8(by_high_[term], high)));
    }
    return _mm256_xor_si256(sum, _mm256_shuffle_epi8(fold_, high_nibbles(sum)));
  }

  __m256i by_low_[kTerms];
  __m256i by_high_[kTerms];
  __m256i fold_;
};

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE uint64_t beyond_ascii(const uint8_t* at) {
  return top_bits(load_bytes(at)) | top_bits(load_bytes(at + 32)) << 32;
}

// The first bytes of well-formed characters in a word, as far as a few comparisons can tell.
struct Leads {
  uint64_t of_two = 0;
  uint64_t of_three = 0;
  uint64_t classified = 0;
};

// Also classifies the characters whose first two bytes suffice for that, as most of Han's do.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE Leads find_leads(const NibbleTables& tables, const uint8_t* at,
                                                     uint8_t* classes) {
  Leads leads;
  PCRE_TO_CPP_UNROLL
  for (size_t half = 0; half < 64; half += 32) {
    // As signed bytes, continuations are the smallest, then leads, then ASCII. Only the top bit of
    // each condition counts.
    const __m256i first = load_bytes(at + half);
    const __m256i second = load_bytes(at + half + 1);
    const __m256i third = load_bytes(at + half + 2);
    const __m256i continued =
        _mm256_and_si256(_mm256_and_si256(first, _mm256_cmpgt_epi8(first, repeat_byte(0xC1))),
                         _mm256_cmpgt_epi8(repeat_byte(0xC0), second));
    const __m256i is_long = _mm256_slli_epi16(first, 2);
    const __m256i odd_row = _mm256_slli_epi16(first, 3);
    // After E0, a low second byte is overlong. After ED, a high one is a surrogate.
    const __m256i forbidden = _mm256_cmpeq_epi8(
        first,
        _mm256_blendv_epi8(repeat_byte(0xE0), repeat_byte(0xED), _mm256_slli_epi16(second, 2)));
    const __m256i of_two = _mm256_andnot_si256(is_long, continued);
    const __m256i of_three =
        _mm256_and_si256(_mm256_and_si256(continued, is_long),
                         _mm256_andnot_si256(_mm256_or_si256(forbidden, odd_row),
                                             _mm256_cmpgt_epi8(repeat_byte(0xC0), third)));

    const __m256i index = _mm256_and_si256(first, repeat_byte(0x0F));
    const __m256i in_range =
        _mm256_andnot_si256(_mm256_cmpgt_epi8(look_up(tables.lowest_second, index), second),
                            _mm256_cmpgt_epi8(look_up(tables.second_limit, index), second));
    const __m256i found = _mm256_blendv_epi8(
        _mm256_blendv_epi8(look_up(tables.class_of_two[0], index),
                           look_up(tables.class_of_two[1], index), odd_row),
        _mm256_and_si256(look_up(tables.class_of_three, index), in_range), is_long);
    store_bytes(classes + half, _mm256_blendv_epi8(load_bytes(classes + half), found, first));
    leads.of_two |= top_bits(of_two) << half;
    leads.of_three |= top_bits(of_three) << half;
    leads.classified |= top_bits(_mm256_cmpeq_epi8(found, repeat_byte(kEndCode))) << half;
  }
  leads.classified = ~leads.classified;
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

// Puts the class of each character beyond ASCII at its first byte.
PCRE_TO_CPP_AVX2 inline void classify_wide(const Alphabet& alphabet, const Text& text,
                                           const PaddedText& padded, uint64_t words, Block& block) {
  const ClassTable table = alphabet.table;
  for (; words != 0; words &= words - 1) {
    const size_t word = lowest_bit(words);
    const uint8_t* at = padded.at(word * 64);
    uint8_t* classes = block.classes + word * 64;
    const Leads leads = find_leads(*alphabet.nibbles, at, classes);
    add_continuations(block, word, leads.of_two | leads.of_three, 1);
    add_continuations(block, word, leads.of_three, 2);
    for (uint64_t rest = leads.of_two & ~leads.classified; rest != 0; rest &= rest - 1) {
      const size_t i = _tzcnt_u64(rest);
      classes[i] = table.in_row(size_t{at[i]} - 0xC0, size_t{at[i + 1]} - 0x80);
    }
    for (uint64_t rest = leads.of_three & ~leads.classified; rest != 0; rest &= rest - 1) {
      const size_t i = _tzcnt_u64(rest);
      const size_t row = (size_t{at[i]} - 0xE0) * 64 + at[i + 1] - 0x80;
      classes[i] = table.in_row(row, size_t{at[i + 2]} - 0x80);
    }
    classify_singly(table, text, word, beyond_ascii(at) & ~(leads.of_two | leads.of_three), block);
  }
}

// For text that is nearly all ASCII: stops at each other character, and so leaves no holes to
// close. Gives up where those characters are too many.
template <size_t kTerms>
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE bool classify_sparse(const AsciiClassifier<kTerms>& ascii,
                                                         const ClassTable& table, const Text& text,
                                                         const PaddedText& padded, Block& block) {
  const size_t size = text.size();
  size_t holes = 0;
  for (size_t offset = 0; offset < size;) {
    const uint8_t* at = padded.at(offset);
    if (PCRE_TO_CPP_LIKELY(!ascii.classify(at, block.classes + offset - holes))) {
      offset += 64;
      continue;
    }
    offset += lowest_bit(beyond_ascii(at));
    const Character character = decode(text.begin + offset, text.end, text.encoding);
    block.classes[offset - holes] = table.of(character.code_point);
    add_continuations(block, offset / 64, (uint64_t{1} << character.size) - 2, offset % 64);
    offset += character.size;
    holes += character.size - 1;
    if (holes > 6 + offset / 16) return false;
  }
  block.count = size - holes;
  return true;
}

template <size_t kTerms>
PCRE_TO_CPP_AVX2 void classify_with(const Alphabet& alphabet, const Text& text, Block& block) {
  const AsciiClassifier<kTerms> ascii(*alphabet.nibbles);
  const PaddedText padded(text);
  block.size = text.size();
  const size_t words = words_for(block.size);
  for (size_t word = 0; word <= words; word += 4) {
    store_bytes(block.continuations.words + word, _mm256_setzero_si256());
  }
  if (classify_sparse(ascii, alphabet.table, text, padded, block)) return;

  uint64_t wide_words = 0;
  for (size_t word = 0; word < words; ++word) {
    const bool wide = ascii.classify(padded.at(word * 64), block.classes + word * 64);
    wide_words |= static_cast<uint64_t>(wide) << word;
  }
  classify_wide(alphabet, text, padded, wide_words, block);
  pack_classes(block);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                    Block& block) {
  const size_t terms = alphabet.nibbles->term_count;
  if (terms <= 2) return classify_with<2>(alphabet, text, block);
  if (terms == 3) return classify_with<3>(alphabet, text, block);
  classify_with<8>(alphabet, text, block);
}

template <size_t kPlanes>
PCRE_TO_CPP_AVX2 void transpose_planes(Block& block) {
  const size_t words = words_for(block.padded_count);
  for (size_t plane = 0; plane < kPlanes; ++plane) {
    store_bytes(block.planes[plane].words + words / 4 * 4, _mm256_setzero_si256());
  }
  PCRE_TO_CPP_UNROLL
  for (size_t half = 0; half < 2 * words; ++half) {
    __m256i bits = _mm256_slli_epi16(load_bytes(block.classes + half * 32), 8 - kPlanes);
    PCRE_TO_CPP_UNROLL
    for (size_t step = 1; step <= kPlanes; ++step) {
      const int mask = _mm256_movemask_epi8(bits);
      std::memcpy(reinterpret_cast<uint8_t*>(&block.planes[kPlanes - step]) + half * 4, &mask, 4);
      bits = _mm256_add_epi8(bits, bits);
    }
  }
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  if (plane_count <= 4) return transpose_planes<4>(block);
  if (plane_count == 5) return transpose_planes<5>(block);
  transpose_planes<8>(block);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink) {
  BitRow spread;
  if (block.count != block.size) {
    (has_fast_deposit() ? x86::spread_to_bytes : portable::spread_to_bytes)(block, bits, spread);
  }
  const BitRow& by_byte = block.count != block.size ? spread : bits;
  __m256i bases = _mm256_set1_epi32(static_cast<int>(base));
  __m256i step = _mm256_set1_epi32(8);
#ifdef __GNUC__
  // Knowing the step, GCC builds eight different constants again for every word.
  __asm__("" : "+x"(step));
#endif
  uint32_t* next = sink.next;
  const uint32_t* limit = sink.limit;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    if (PCRE_TO_CPP_UNLIKELY(limit - next < 64)) {
      sink.next = next;
      put_offsets(by_byte.words[word], base + static_cast<uint32_t>(word * 64), sink);
      next = sink.next;
      limit = sink.limit;
      bases = _mm256_add_epi32(bases, _mm256_slli_epi32(step, 3));
      continue;
    }
    const auto* groups = reinterpret_cast<const uint8_t*>(&by_byte.words[word]);
    PCRE_TO_CPP_UNROLL
    for (size_t group = 0; group < 8; ++group) {
      // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): spread has `words` words.
      const size_t found = groups[group];
      const __m256i indices = _mm256_cvtepu8_epi32(load_eight(kBitPositions.of[found]));
      store_bytes(next, _mm256_add_epi32(indices, bases));
      next += count_bits(found);
      bases = _mm256_add_epi32(bases, step);
    }
  }
  sink.next = next;
}

}  // namespace pcre_to_cpp::detail::avx2

#endif  // PCRE_TO_CPP_X86
