// The kernels for NEON on 64-bit ARM.
#ifndef PCRE_TO_CPP_KERNELS_NEON_H_
#define PCRE_TO_CPP_KERNELS_NEON_H_

#include "pcre_to_cpp/isa.h"
#include "pcre_to_cpp/kernels.h"
#include "pcre_to_cpp/kernels_portable.h"

#ifdef PCRE_TO_CPP_NEON

namespace pcre_to_cpp::detail::neon {

PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text, Block& block);
PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block);

inline constexpr Kernels kKernels{&classify, &transpose, &portable::write_offsets};

}  // namespace pcre_to_cpp::detail::neon

#endif  // PCRE_TO_CPP_NEON
#endif  // PCRE_TO_CPP_KERNELS_NEON_H_
