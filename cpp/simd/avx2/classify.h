// The kernel that turns bytes into classes, for AVX2.
#ifndef PCRE_TO_CPP_SIMD_AVX2_CLASSIFY_H_
#define PCRE_TO_CPP_SIMD_AVX2_CLASSIFY_H_

#include "simd/isa.h"
#include "simd/kernels.h"

#ifdef PCRE_TO_CPP_X86

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                    Block& block);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_AVX2_CLASSIFY_H_
