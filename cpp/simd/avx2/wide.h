// Validates and classifies text that is dense with characters beyond ASCII, for AVX2.
#ifndef PCRE_TO_CPP_SIMD_AVX2_WIDE_H_
#define PCRE_TO_CPP_SIMD_AVX2_WIDE_H_

#include "simd/avx2/bytes.h"

#ifdef PCRE_TO_CPP_X86

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

// `words` marks the words that have such bytes, whose classes and continuations are zero so far.
// Puts each character's class at its first byte. False unless all are well formed.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION bool classify_wide(const Alphabet& alphabet, const Text& text,
                                                         const PaddedText& padded, uint64_t words,
                                                         Block& block);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_AVX2_WIDE_H_
