// Which instruction sets this build has code for, and which one this process uses.
#ifndef PCRE_TO_CPP_SIMD_ISA_H_
#define PCRE_TO_CPP_SIMD_ISA_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "pcre_to_cpp/config.h"

// GCC for Windows spills wide vectors to a stack that it cannot align (GCC bug 54412).
#if (defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))) && \
    !(defined(_WIN32) && defined(__GNUC__) && !defined(__clang__)) &&     \
    !(defined(_MSC_VER) && defined(__clang__))
#define PCRE_TO_CPP_X86 1
#elif (defined(__aarch64__) && !defined(__AARCH64EB__)) || defined(_M_ARM64)
#define PCRE_TO_CPP_NEON 1
#endif

// Each function names its own target, so that users need no compiler flag.
#if defined(__GNUC__) || defined(__clang__)
#define PCRE_TO_CPP_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define PCRE_TO_CPP_AVX512 \
  __attribute__((target(   \
      "avx2,bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,gfni")))
#else
#define PCRE_TO_CPP_AVX2
#define PCRE_TO_CPP_AVX512
#endif

namespace PCRE_TO_CPP_NAMESPACE::detail {

enum class Isa : uint8_t { portable, avx2, avx512, neon };
inline constexpr size_t kIsaCount = 4;

// The best that the processor has, unless PCRE_TO_CPP_ISA names another one that it has.
PCRE_TO_CPP_FUNCTION Isa current_isa();
PCRE_TO_CPP_FUNCTION const char* isa_name();

// For tests and benchmarks. False if the name is unknown or the processor lacks the set.
PCRE_TO_CPP_FUNCTION bool select_isa(std::string_view name);

#ifdef PCRE_TO_CPP_X86
// AMD's processors before Zen 3 take hundreds of cycles for the PDEP instruction.
PCRE_TO_CPP_FUNCTION bool has_fast_deposit();
#endif

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SIMD_ISA_H_
