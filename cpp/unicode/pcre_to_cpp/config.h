// What differs between compilers, and between the library and a self-contained file.
#ifndef PCRE_TO_CPP_CONFIG_H_
#define PCRE_TO_CPP_CONFIG_H_

// Marks a function that a runtime header declares and its .cpp defines. A self-contained file
// carries its own copy, which must merge with the copies in other such files.
#ifdef PCRE_TO_CPP_SELF_CONTAINED
#define PCRE_TO_CPP_FUNCTION inline
#else
#define PCRE_TO_CPP_FUNCTION
#endif

#if defined(__GNUC__) || defined(__clang__)
#define PCRE_TO_CPP_INLINE inline __attribute__((always_inline))
#define PCRE_TO_CPP_NOINLINE __attribute__((noinline))
#define PCRE_TO_CPP_LIKELY(condition) __builtin_expect(static_cast<bool>(condition), 1)
#define PCRE_TO_CPP_UNLIKELY(condition) __builtin_expect(static_cast<bool>(condition), 0)
#define PCRE_TO_CPP_UNROLL _Pragma("GCC unroll 8")
#else
#define PCRE_TO_CPP_INLINE __forceinline
#define PCRE_TO_CPP_NOINLINE __declspec(noinline)
#define PCRE_TO_CPP_LIKELY(condition) (condition)
#define PCRE_TO_CPP_UNLIKELY(condition) (condition)
#define PCRE_TO_CPP_UNROLL
#endif

#endif  // PCRE_TO_CPP_CONFIG_H_
