// Validates and classifies text that is dense with characters beyond ASCII, for AVX2.
#ifndef PCRE_TO_CPP_WIDE_AVX2_H_
#define PCRE_TO_CPP_WIDE_AVX2_H_

#include "pcre_to_cpp/bytes_avx2.h"

#ifdef PCRE_TO_CPP_X86

namespace pcre_to_cpp::detail::avx2 {

// `words` marks the words that have such bytes, whose classes and continuations are zero so far.
// Puts each character's class at its first byte. False unless all are well formed.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION bool classify_wide(const Alphabet& alphabet, const Text& text,
                                                         const PaddedText& padded, uint64_t words,
                                                         Block& block);

}  // namespace pcre_to_cpp::detail::avx2

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_WIDE_AVX2_H_
