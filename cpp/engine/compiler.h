// What the private headers need to know of Microsoft's compiler. Public headers leave it alone.
#ifndef PCRE_TO_CPP_ENGINE_COMPILER_H_
#define PCRE_TO_CPP_ENGINE_COMPILER_H_

// clang-cl defines _MSC_VER too, but has GCC's extensions.
#if defined(_MSC_VER) && !defined(__clang__)
#define PCRE_TO_CPP_MSVC 1
// At /W4, it reports conditions on a template's arguments, and padding that `alignas` asks for.
#pragma warning(disable : 4127 4324)
#include <intrin.h>
#endif

#endif  // PCRE_TO_CPP_ENGINE_COMPILER_H_
