// Turns UTF-8 into one byte for each character, for AVX2. A character beyond ASCII is called wide.
#ifndef PCRE_TO_CPP_SIMD_AVX2_WIDE_H_
#define PCRE_TO_CPP_SIMD_AVX2_WIDE_H_

#include "simd/avx2/bytes.h"

#ifdef PCRE_TO_CPP_WITH_AVX2

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

// In narrowed text, ASCII stands for itself, and a wide character is this plus its class.
inline constexpr uint8_t kWideFlag = 0x80;

struct NarrowedText {
  alignas(64) uint8_t bytes[kBlockCapacity + 64];
};

inline constexpr uint64_t kManyWideWords = ~uint64_t{0};

// Narrows the text from `first_word` on, which has only ASCII before it, and sets the block's count
// and continuations. `wide_words` has a bit for each word with a lead byte, and may have more. The
// classes must be below kWideFlag.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void narrow(const Alphabet& alphabet, const Text& text,
                                                  size_t first_word, uint64_t wide_words,
                                                  Block& block, NarrowedText& to);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#endif  // PCRE_TO_CPP_WITH_AVX2
#endif  // PCRE_TO_CPP_SIMD_AVX2_WIDE_H_
