// The kernel that turns bytes into classes, for AVX2.
#ifndef PCRE_TO_CPP_CLASSIFY_AVX2_H_
#define PCRE_TO_CPP_CLASSIFY_AVX2_H_

#include "pcre_to_cpp/isa.h"
#include "pcre_to_cpp/kernels.h"

#ifdef PCRE_TO_CPP_X86

namespace pcre_to_cpp::detail::avx2 {

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                    Block& block);

}  // namespace pcre_to_cpp::detail::avx2

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_CLASSIFY_AVX2_H_
