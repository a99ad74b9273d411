// The kernels for AVX2.
#ifndef PCRE_TO_CPP_SIMD_AVX2_KERNELS_H_
#define PCRE_TO_CPP_SIMD_AVX2_KERNELS_H_

#include "simd/avx2/classify.h"
#include "simd/isa.h"
#include "simd/kernels.h"

#ifdef PCRE_TO_CPP_X86

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block);
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink);

inline constexpr Kernels kKernels{&classify, &transpose, &write_offsets};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_AVX2_KERNELS_H_
