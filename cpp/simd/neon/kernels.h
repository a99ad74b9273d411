// The kernels for NEON on 64-bit ARM.
#ifndef PCRE_TO_CPP_SIMD_NEON_KERNELS_H_
#define PCRE_TO_CPP_SIMD_NEON_KERNELS_H_

#include "simd/isa.h"
#include "simd/kernels.h"
#include "simd/portable/kernels.h"

#ifdef PCRE_TO_CPP_NEON

namespace PCRE_TO_CPP_NAMESPACE::detail::neon {

PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text, Block& block);
PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block);

inline constexpr Kernels kKernels{&classify, &transpose, &portable::write_offsets};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::neon

#endif  // PCRE_TO_CPP_NEON
#endif  // PCRE_TO_CPP_SIMD_NEON_KERNELS_H_
