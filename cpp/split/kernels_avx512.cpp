#include "pcre_to_cpp/kernels_avx512.h"

#include <cstring>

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

// By the low six bits of a lead byte: the range of the byte after it, in a character of two or
// three bytes. The limits for E0 and ED rule out overlong forms and surrogates.
inline constexpr ByteVector kLowestSecondByte([](int lead) { return lead == 0x20 ? 0xA0 : 0x80; });
inline constexpr ByteVector kSecondByteCount([](int lead) {
  if (lead < 0x02 || lead >= 0x30) return 0;
  return lead == 0x20 || lead == 0x2D ? 0x20 : 0x40;
});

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

// Classifies every byte as if it stood alone. Returns the words that hold a byte beyond ASCII.
PCRE_TO_CPP_AVX512 inline uint64_t classify_bytes(const Alphabet& alphabet, const Text& text,
                                                  Block& block) {
  const __m512i low = load_bytes(alphabet.table.leaves);
  const __m512i high = load_bytes(alphabet.table.leaves + 64);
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

// The characters of two and three bytes in a block.
struct WideCharacters {
  WideCharacters() {}  // NOLINT(modernize-use-equals-default): the arrays stay uninitialised.

  uint64_t leads[kBlockWords];
  uint16_t code_points[kBlockCapacity / 2 + 32];
  uint8_t classes[kBlockCapacity / 2 + 64];
  size_t count = 0;
};

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i gather_leads(uint64_t leads, __m512i bytes) {
  // Merging into the source avoids a false dependency of the zeroing form on Zen 4.
  const __m512i packed = _mm512_mask_compress_epi8(bytes, leads, bytes);
  return _mm512_cvtepu8_epi16(_mm512_castsi512_si256(packed));
}

PCRE_TO_CPP_AVX512 inline void decode_words(const Alphabet& alphabet, const Text& text,
                                            uint64_t words, Block& block, WideCharacters& wide) {
  const __m512i malformed = repeat_byte(alphabet.table.of_bmp(kReplacementCharacter));
  const __m512i six_bits = _mm512_set1_epi16(0x3F);
  const uint8_t* const begin = text.begin;
  const size_t size = text.size();
  size_t count = 0;
  for (; words != 0; words &= words - 1) {
    const size_t word = lowest_bit(words);
    const __m512i first = load_text(begin, size, word * 64);
    const __m512i second = load_text(begin, size, word * 64 + 1);
    const __m512i third = load_text(begin, size, word * 64 + 2);
    const uint64_t leads = _mm512_cmpge_epu8_mask(first, repeat_byte(0xC0));
    const uint64_t long_leads = _mm512_cmpge_epu8_mask(first, repeat_byte(0xE0));
    const uint64_t second_fits = _mm512_cmplt_epu8_mask(
        _mm512_sub_epi8(second, _mm512_permutexvar_epi8(first, load_bytes(&kLowestSecondByte))),
        _mm512_permutexvar_epi8(first, load_bytes(&kSecondByteCount)));
    const uint64_t third_fits = _mm512_cmplt_epi8_mask(third, repeat_byte(0xC0));
    const uint64_t valid = leads & second_fits & (third_fits | ~long_leads);
    add_continuations(block, word, valid, 1);
    add_continuations(block, word, valid & long_leads, 2);
    _mm512_mask_storeu_epi8(block.classes + word * 64, _mm512_movepi8_mask(first), malformed);
    if (PCRE_TO_CPP_UNLIKELY(leads != valid)) {
      classify_rare(alphabet, text, word, leads ^ valid, block);
    }

    const __m512i lead = gather_leads(valid, first);
    const __m512i two_bytes =
        _mm512_or_si512(_mm512_slli_epi16(_mm512_and_si512(lead, _mm512_set1_epi16(0x1F)), 6),
                        _mm512_and_si512(gather_leads(valid, second), six_bits));
    const __m512i code_points = _mm512_mask_add_epi16(
        two_bytes, _mm512_cmpge_epu16_mask(lead, _mm512_set1_epi16(0xE0)),
        _mm512_slli_epi16(two_bytes, 6), _mm512_and_si512(gather_leads(valid, third), six_bits));
    _mm512_storeu_si512(wide.code_points + count, code_points);
    wide.leads[word] = valid;
    count += count_bits(valid);
  }
  wide.count = count;
}

PCRE_TO_CPP_AVX512 inline void classify_wide(const Alphabet& alphabet, const Text& text,
                                             uint64_t wide_words, Block& block) {
  WideCharacters wide;
  const size_t words = words_for(block.size);
  std::memset(block.continuations.words, 0, sizeof(block.continuations.words));
  std::memset(wide.leads, 0, sizeof(wide.leads));
  decode_words(alphabet, text, wide_words, block, wide);

  const ClassTable table = alphabet.table;
  for (size_t i = 0, count = wide.count; i < count; ++i) {
    wide.classes[i] = table.of_bmp(wide.code_points[i]);
  }

  const uint8_t* looked_up = wide.classes;
  size_t count = 0;
  for (size_t word = 0; word < words; ++word) {
    const uint64_t starts = ~block.continuations.words[word];
    const __m512i by_byte = _mm512_mask_expand_epi8(load_bytes(block.classes + word * 64),
                                                    wide.leads[word], load_bytes(looked_up));
    _mm512_storeu_si512(block.classes + count, _mm512_mask_compress_epi8(by_byte, starts, by_byte));
    looked_up += count_bits(wide.leads[word]);
    count += count_bits(starts);
  }
  block.count = count - (words * 64 - block.size);
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                      Block& block) {
  block.count = block.size = text.size();
  const uint64_t wide_words = classify_bytes(alphabet, text, block);
  if (wide_words != 0) classify_wide(alphabet, text, wide_words, block);
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  const size_t words = words_for(block.padded_count);
  for (size_t plane = 0; plane < plane_count; ++plane) {
    const __m512i bit = repeat_byte(1 << plane);
    uint64_t* row = block.planes[plane].words;
    _mm512_storeu_si512(row + words / 8 * 8, _mm512_setzero_si512());
    for (size_t word = 0; word < words; ++word) {
      row[word] = _mm512_test_epi8_mask(load_bytes(block.classes + word * 64), bit);
    }
  }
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
