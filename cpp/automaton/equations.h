// Compiles a splitter's equations once for each instruction set.
//
// They are written against `Word`, which has one bit for each of kLanes * 64 characters, with
// & | ^ ~ and these operations. `earlier` and `later` are the same stream's neighbouring words.
//
//   previous(x, earlier)                   x at the character before
//   following(x, later)                    x at the character after
//   previous_in_run(start, keep, earlier)  previous(x), for x = start | (keep & previous(x))
//   following_in_run(start, keep, later)   following(x), for x = start | (keep & following(x))
//   repeat_bit(bits, i)                    all ones or all zeros, after bit i
//   bit_of(x, character), any(x), load(row, at), store(row, at, x)
//
// The runs need no loop, as they are the carries of the sum (start | keep) + start.
#ifndef PCRE_TO_CPP_AUTOMATON_EQUATIONS_H_
#define PCRE_TO_CPP_AUTOMATON_EQUATIONS_H_

#include "automaton/automaton.h"
#include "engine/bits.h"
#include "simd/avx2/word.h"
#include "simd/avx512/word.h"
#include "simd/isa.h"
#include "simd/portable/word.h"
#include "simd/v128/word.h"

// A template would not do, as its instances cannot have different target attributes.
#define PCRE_TO_CPP_ON_ISA(isa, target, ...)    \
  namespace on_##isa {                          \
    using namespace ::pcre_to_cpp::detail::isa; \
    target __VA_ARGS__                          \
  }

// FOR_EACH_ISA takes the definition of one function, and BY_ISA lists its copies in the order of
// Isa.
#if defined(PCRE_TO_CPP_X86)
#define PCRE_TO_CPP_FOR_EACH_ISA(...)                     \
  PCRE_TO_CPP_ON_ISA(portable, , __VA_ARGS__)             \
  PCRE_TO_CPP_ON_ISA(v128, PCRE_TO_CPP_V128, __VA_ARGS__) \
  PCRE_TO_CPP_ON_ISA(avx2, PCRE_TO_CPP_AVX2, __VA_ARGS__) \
  PCRE_TO_CPP_ON_ISA(avx512, PCRE_TO_CPP_AVX512, __VA_ARGS__)
#define PCRE_TO_CPP_BY_ISA(name) \
  {&on_portable::name, &on_v128::name, &on_avx2::name, &on_avx512::name}
#elif defined(PCRE_TO_CPP_V128)
#define PCRE_TO_CPP_FOR_EACH_ISA(...) \
  PCRE_TO_CPP_ON_ISA(portable, , __VA_ARGS__) PCRE_TO_CPP_ON_ISA(v128, , __VA_ARGS__)
#define PCRE_TO_CPP_BY_ISA(name) {&on_portable::name, &on_v128::name, nullptr, nullptr}
#else
#define PCRE_TO_CPP_FOR_EACH_ISA(...) PCRE_TO_CPP_ON_ISA(portable, , __VA_ARGS__)
#define PCRE_TO_CPP_BY_ISA(name) {&on_portable::name, nullptr, nullptr, nullptr}
#endif

#endif  // PCRE_TO_CPP_AUTOMATON_EQUATIONS_H_
