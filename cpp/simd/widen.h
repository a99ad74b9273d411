// Turns offsets in a part of a text into 64-bit offsets in the whole.
#ifndef PCRE_TO_CPP_SIMD_WIDEN_H_
#define PCRE_TO_CPP_SIMD_WIDEN_H_

#include <cstddef>
#include <cstdint>

#include "simd/isa.h"
#include "simd/x86.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

#ifdef PCRE_TO_CPP_X86
// Returns how many it has done. Compilers have only SSE2 for the plain loop, at half the speed.
PCRE_TO_CPP_AVX2 inline size_t widen_by_fours(const uint32_t* from, size_t count, uint64_t base,
                                              uint64_t* to) {
  size_t done = 0;
  for (; done != count && reinterpret_cast<uintptr_t>(to + done) % 32 != 0; ++done) {
    to[done] = base + from[done];
  }
  const __m256i bases = _mm256_set1_epi64x(static_cast<int64_t>(base));
  PCRE_TO_CPP_UNROLL
  for (; done + 4 <= count; done += 4) {
    const __m128i four = _mm_loadu_si128(reinterpret_cast<const __m128i*>(from + done));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to + done),
                        _mm256_add_epi64(_mm256_cvtepu32_epi64(four), bases));
  }
  return done;
}
#endif

inline void widen_offsets(const uint32_t* from, size_t count, uint64_t base, uint64_t* to) {
  size_t done = 0;
#ifdef PCRE_TO_CPP_X86
  const Isa isa = current_isa();
  if (isa == Isa::avx2 || isa == Isa::avx512) done = widen_by_fours(from, count, base, to);
#endif
  for (; done != count; ++done) to[done] = base + from[done];
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SIMD_WIDEN_H_
