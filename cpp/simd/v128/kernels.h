// The kernels for vectors of 128 bits.
#ifndef PCRE_TO_CPP_SIMD_V128_KERNELS_H_
#define PCRE_TO_CPP_SIMD_V128_KERNELS_H_

#include "simd/isa.h"
#include "simd/kernels.h"

#ifdef PCRE_TO_CPP_V128

namespace PCRE_TO_CPP_NAMESPACE::detail::v128 {

PCRE_TO_CPP_V128 PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text,
                                                    Block& block);
PCRE_TO_CPP_V128 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block);
PCRE_TO_CPP_V128 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink);

inline constexpr Kernels kKernels{&classify, &transpose, &write_offsets};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::v128

#endif  // PCRE_TO_CPP_V128
#endif  // PCRE_TO_CPP_SIMD_V128_KERNELS_H_
