// The kernels for AVX2.
#ifndef PCRE_TO_CPP_KERNELS_AVX2_H_
#define PCRE_TO_CPP_KERNELS_AVX2_H_

#include "pcre_to_cpp/classify_avx2.h"
#include "pcre_to_cpp/isa.h"
#include "pcre_to_cpp/kernels.h"

#ifdef PCRE_TO_CPP_X86

namespace pcre_to_cpp::detail::avx2 {

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block);
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink);

inline constexpr Kernels kKernels{&classify, &transpose, &write_offsets};

}  // namespace pcre_to_cpp::detail::avx2

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_KERNELS_AVX2_H_
