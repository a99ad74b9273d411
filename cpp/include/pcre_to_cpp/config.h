// What differs between releases, between compilers, and between the library and a self-contained
// file.
#ifndef PCRE_TO_CPP_CONFIG_H_
#define PCRE_TO_CPP_CONFIG_H_

// scripts/stamp_runtime.py writes these. The release is a digest of the runtime's sources.
#define PCRE_TO_CPP_VERSION "0.3.0"
#define PCRE_TO_CPP_VERSION_MAJOR 0
#define PCRE_TO_CPP_VERSION_MINOR 3
#define PCRE_TO_CPP_VERSION_PATCH 0
#define PCRE_TO_CPP_RELEASE 0x233e0f579d
#define PCRE_TO_CPP_NAMESPACE pcre_to_cpp::PCRE_TO_CPP_IN_THIS_MODE(r233e0f579d)
#define PCRE_TO_CPP_RELEASE_TAG PCRE_TO_CPP_ABI_TAG("r233e0f579d")

// A standard library's debug mode changes the layout of std::vector. Code in one mode then has
// other symbols than code in another, and so fails to link with it where it would crash.
#ifdef _MSC_VER
#include <iosfwd>  // For _ITERATOR_DEBUG_LEVEL.
#endif
#if defined(_GLIBCXX_DEBUG)
#define PCRE_TO_CPP_IN_THIS_MODE(name) name##_GLIBCXX_DEBUG
#elif defined(_ITERATOR_DEBUG_LEVEL) && _ITERATOR_DEBUG_LEVEL == 2
#define PCRE_TO_CPP_IN_THIS_MODE(name) name##_ITERATOR_DEBUG_LEVEL_2
#elif defined(_ITERATOR_DEBUG_LEVEL) && _ITERATOR_DEBUG_LEVEL == 1
#define PCRE_TO_CPP_IN_THIS_MODE(name) name##_ITERATOR_DEBUG_LEVEL_1
#else
#define PCRE_TO_CPP_IN_THIS_MODE(name) name
#endif

// Each release has a namespace of its own, so that several can be in one program or process.
namespace PCRE_TO_CPP_NAMESPACE {}
namespace pcre_to_cpp {
using namespace ::PCRE_TO_CPP_NAMESPACE;
}

// A tag on a type goes into the symbols of its variables. So a header of release 0.1, which
// declares a splitter `extern`, does not link with a later one. MSVC's symbols hold the type
// anyway.
#if defined(_GLIBCXX_DEBUG)
#define PCRE_TO_CPP_ABI_TAG(tag) __attribute__((abi_tag(tag, "debug")))
#elif defined(__GNUC__)
#define PCRE_TO_CPP_ABI_TAG(tag) __attribute__((abi_tag(tag)))
#else
#define PCRE_TO_CPP_ABI_TAG(tag)
#endif

// Marks a generated function. Other libraries can call it, but cannot replace it with their own
// splitter of the same name. Define it as nothing to leave that to -fvisibility.
#ifndef PCRE_TO_CPP_EXPORT
#if defined(__ELF__) && defined(__GNUC__)
#define PCRE_TO_CPP_EXPORT __attribute__((visibility("protected")))
#else
#define PCRE_TO_CPP_EXPORT
#endif
#endif

// Marks something inline that libraries must not share with each other.
#if defined(__GNUC__) && !defined(_WIN32) && !defined(__CYGWIN__)
#define PCRE_TO_CPP_LOCAL __attribute__((visibility("hidden")))
#else
#define PCRE_TO_CPP_LOCAL
#endif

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
#define PCRE_TO_CPP_UNROLL_TWICE _Pragma("GCC unroll 2")
#else
#define PCRE_TO_CPP_INLINE __forceinline
#define PCRE_TO_CPP_NOINLINE __declspec(noinline)
#define PCRE_TO_CPP_LIKELY(condition) (condition)
#define PCRE_TO_CPP_UNLIKELY(condition) (condition)
#define PCRE_TO_CPP_UNROLL
#define PCRE_TO_CPP_UNROLL_TWICE
#endif

#endif  // PCRE_TO_CPP_CONFIG_H_
