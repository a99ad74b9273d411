// Finds the places where a step may have work to do, by the three bytes that start there.
//
// The generator sorts the triples that matter into eight groups. A filter is six tables of 16
// bytes, for the low and the high half of each of the three, with a bit for each group that allows
// that half. A place passes if one group allows all six. So none is missed, and a few pass in vain.
#ifndef PCRE_TO_CPP_PIPELINE_PLACE_FILTER_H_
#define PCRE_TO_CPP_PIPELINE_PLACE_FILTER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "engine/bits.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "simd/avx2/bytes.h"
#include "simd/isa.h"
#include "simd/v128/vector.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::steps {

// Sets a bit for each of 64 * count places. It reads two bytes beyond them.
using FilterKernel = void (*)(const uint8_t* filter, const uint8_t* at, size_t count,
                              uint64_t* words);

inline void filter_singly(const uint8_t* filter, const uint8_t* at, size_t count, uint64_t* words) {
  const auto groups = [filter](size_t place, uint8_t byte) {
    return filter[32 * place + (byte & 15)] & filter[32 * place + 16 + (byte >> 4)];
  };
  for (size_t word = 0; word < count; ++word) {
    uint64_t bits = 0;
    for (size_t bit = 0; bit < 64; ++bit, ++at) {
      const int first = groups(0, at[0]);
      if (first != 0 && (first & groups(1, at[1]) & groups(2, at[2])) != 0) {
        bits |= uint64_t{1} << bit;
      }
    }
    words[word] = bits;
  }
}

#ifdef PCRE_TO_CPP_V128
PCRE_TO_CPP_V128 inline void filter_by_16(const uint8_t* filter, const uint8_t* at, size_t count,
                                          uint64_t* words) {
  using namespace v128;
  Vector tables[6];
  for (size_t i = 0; i < 6; ++i) tables[i] = load_bytes(filter + 16 * i);
  for (size_t word = 0; word < count; ++word) {
    Vector none[4];
    PCRE_TO_CPP_UNROLL
    for (size_t part = 0; part < 4; ++part, at += 16) {
      Vector groups = repeat_byte(0xFF);
      PCRE_TO_CPP_UNROLL
      for (size_t place = 0; place < 3; ++place) {
        const Vector bytes = load_bytes(at + place);
        groups = groups & shuffle(tables[2 * place], bytes & repeat_byte(15)) &
                 shuffle(tables[2 * place + 1], high_nibbles(bytes));
      }
      none[part] = equal(groups, repeat_byte(0));
    }
    words[word] = ~top_bits(none[0], none[1], none[2], none[3]);
  }
}
#endif

#ifdef PCRE_TO_CPP_X86
PCRE_TO_CPP_AVX2 inline void filter_by_32(const uint8_t* filter, const uint8_t* at, size_t count,
                                          uint64_t* words) {
  using namespace avx2;
  __m256i tables[6];
  for (size_t i = 0; i < 6; ++i) tables[i] = load_nibble_table(filter + 16 * i);
  const __m256i half = repeat_byte(15);
  for (size_t word = 0; word < count; ++word) {
    __m256i none[2];
    PCRE_TO_CPP_UNROLL
    for (size_t part = 0; part < 2; ++part, at += 32) {
      __m256i groups = repeat_byte(0xFF);
      PCRE_TO_CPP_UNROLL
      for (size_t place = 0; place < 3; ++place) {
        const __m256i bytes = load_bytes(at + place);
        const __m256i low = _mm256_and_si256(bytes, half);
        const __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), half);
        groups = _mm256_and_si256(groups, _mm256_shuffle_epi8(tables[2 * place], low));
        groups = _mm256_and_si256(groups, _mm256_shuffle_epi8(tables[2 * place + 1], high));
      }
      none[part] = _mm256_cmpeq_epi8(groups, _mm256_setzero_si256());
    }
    words[word] = ~top_bits(none[0], none[1]);
  }
}
#endif

class PlaceFilter {
 public:
  explicit PlaceFilter(const uint8_t* tables) : tables_(tables) {
    [[maybe_unused]] const Isa isa = current_isa();
#ifdef PCRE_TO_CPP_V128
    if (isa >= Isa::v128) kernel_ = &filter_by_16;
#endif
#ifdef PCRE_TO_CPP_X86
    if (isa >= Isa::avx2) kernel_ = &filter_by_32;
#endif
  }

  // Calls visit(place) for each one that passes, in order. Memory is readable up to `readable_end`.
  template <typename Visitor>
  PCRE_TO_CPP_INLINE void for_each_place(const Text& text, const uint8_t* readable_end,
                                         Visitor visit) const {
    uint64_t words[kBlockWords];
    for (const uint8_t* block = text.begin; block != text.end;) {
      const size_t size = std::min<size_t>(static_cast<size_t>(text.end - block), 64 * kBlockWords);
      mark(block, size, static_cast<size_t>(readable_end - block), words);
      for (size_t word = 0; word < words_for(size); ++word) {
        for (uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
          visit(block + 64 * word + lowest_bit(bits));
        }
      }
      block += size;
    }
  }

 private:
  static constexpr size_t kBlockWords = 64;

  void mark(const uint8_t* block, size_t size, size_t readable, uint64_t* words) const {
    const size_t count = words_for(size);
    const size_t in_place = std::min<size_t>(count, readable < 2 ? 0 : (readable - 2) / 64);
    if (in_place != 0) kernel_(tables_, block, in_place, words);
    if (in_place != count) {
      uint8_t padded[2 * 64 + 2] = {};
      std::memcpy(padded, block + 64 * in_place, readable - 64 * in_place);
      kernel_(tables_, padded, count - in_place, words + in_place);
    }
    words[count - 1] &= low_bits(size - 64 * (count - 1));
  }

  const uint8_t* tables_;
  FilterKernel kernel_ = &filter_singly;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::steps

#endif  // PCRE_TO_CPP_PIPELINE_PLACE_FILTER_H_
