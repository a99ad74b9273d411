// Compiles a splitter's equations once for each instruction set.
//
// They are written against `Word`, which has one bit for each of kLanes * 64 characters, with
// & | ^ ~ and these operations. `earlier` and `later` are the same stream's neighbouring words.
//
//   previous(x, earlier)                   x at the character before
//   following(x, later)                    x at the character after
//   previous_in_run(start, keep, earlier)  previous(x), for x = start | (keep & previous(x))
//   following_in_run(start, keep, later)   following(x), for x = start | (keep & following(x))
//   previous_by<n>(x, earlier)             x at n characters before, for n below 64
//   following_by<n>(x, later)              x at n characters after
//   repeat_word(bits)                      those 64 bits in every lane
//   repeat_bit(bits, i)                    all ones or all zeros, after bit i
//   bit_of(x, character), any(x), load(row, at), store(row, at, x)
//
// The runs need no loop, as they are the carries of the sum (start | keep) + start.
//
// The function is a template over its block.
#ifndef PCRE_TO_CPP_AUTOMATON_EQUATIONS_H_
#define PCRE_TO_CPP_AUTOMATON_EQUATIONS_H_

#include <type_traits>

#include "automaton/automaton.h"
#include "engine/bits.h"
#include "simd/avx2/word.h"
#include "simd/avx512/word.h"
#include "simd/isa.h"
#include "simd/portable/word.h"
#include "simd/v128/word.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

template <typename AnyBlock>
using RowOf = std::remove_extent_t<decltype(AnyBlock::planes)>;

// What a stream that counts to `height` was before a block, after the run in the low six bits.
constexpr uint64_t run_above(uint64_t height, uint64_t run) {
  return run % 64 > height ? ~(~uint64_t{0} >> (run % 64 - height)) : 0;
}

#if defined(PCRE_TO_CPP_WITH_AVX2) || defined(PCRE_TO_CPP_WITH_AVX512)
// Short texts borrow the words of the narrower sets, and are compiled for AVX2.
namespace portable {
constexpr Word load(const ShortBlock::Row& row, size_t at) { return row.words[at]; }
constexpr void store(ShortBlock::Row& row, size_t at, Word word) { row.words[at] = word; }
}  // namespace portable
namespace v128 {
PCRE_TO_CPP_V128 PCRE_TO_CPP_INLINE Word load(const ShortBlock::Row& row, size_t /*at*/) {
  return load_bytes(row.words);
}
PCRE_TO_CPP_V128 PCRE_TO_CPP_INLINE void store(ShortBlock::Row& row, size_t /*at*/, Word word) {
  store_bytes(row.words, word);
}
}  // namespace v128

// Knowing the state before, and dropping the one after, saves much of the work on so short a text.
template <typename AnyBlock, uint64_t (*kRun)(AnyBlock&, uint64_t), uint64_t kLeftStreams,
          bool kIsShallow>
PCRE_TO_CPP_AVX2 bool run_on_whole_text(AnyBlock& block) {
  kRun(block, kLeftStreams);
  if constexpr (kIsShallow) {
    const uint64_t* const unsure = block.marks[kUnsure].words;
    return (unsure[0] | unsure[AnyBlock::count / 64 - 1]) == 0;
  }
  return true;
}
#endif

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

// Each set gets its own text, as a template's instances cannot have different target attributes.
#define PCRE_TO_CPP_ON_ISA(isa, words, target, ...) \
  namespace on_##isa {                              \
    using namespace detail::words;                  \
    template <typename AnyBlock>                    \
    target __VA_ARGS__                              \
  }

#ifdef PCRE_TO_CPP_WITH_V128
#define PCRE_TO_CPP_ON_V128(...) PCRE_TO_CPP_ON_ISA(v128, v128, PCRE_TO_CPP_V128, __VA_ARGS__)
#else
#define PCRE_TO_CPP_ON_V128(...)
#endif
#ifdef PCRE_TO_CPP_WITH_AVX2
#define PCRE_TO_CPP_ON_AVX2(...) PCRE_TO_CPP_ON_ISA(avx2, avx2, PCRE_TO_CPP_AVX2, __VA_ARGS__)
#else
#define PCRE_TO_CPP_ON_AVX2(...)
#endif
#ifdef PCRE_TO_CPP_WITH_AVX512
#define PCRE_TO_CPP_ON_AVX512(...) \
  PCRE_TO_CPP_ON_ISA(avx512, avx512, PCRE_TO_CPP_AVX512, __VA_ARGS__)
#else
#define PCRE_TO_CPP_ON_AVX512(...)
#endif
#if defined(PCRE_TO_CPP_WITH_AVX2) || defined(PCRE_TO_CPP_WITH_AVX512)
#define PCRE_TO_CPP_ON_SHORT_TEXTS(...)                                                    \
  PCRE_TO_CPP_ON_ISA(one_word, portable, PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE, __VA_ARGS__) \
  PCRE_TO_CPP_ON_ISA(two_words, v128, PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE, __VA_ARGS__)
#define PCRE_TO_CPP_FOR_SHORT_TEXTS(name, AnyBlock, left_streams, is_shallow) \
  &run_on_whole_text<AnyBlock, &name<AnyBlock>, left_streams, is_shallow>
#else
#define PCRE_TO_CPP_ON_SHORT_TEXTS(...)
#define PCRE_TO_CPP_FOR_SHORT_TEXTS(name, AnyBlock, left_streams, is_shallow) nullptr
#endif

// Takes the definition of one function. Only the copies that an Equations points to are compiled.
#define PCRE_TO_CPP_FOR_EACH_ISA(...)                   \
  PCRE_TO_CPP_ON_ISA(portable, portable, , __VA_ARGS__) \
  PCRE_TO_CPP_ON_SHORT_TEXTS(__VA_ARGS__)               \
  PCRE_TO_CPP_ON_V128(__VA_ARGS__)                      \
  PCRE_TO_CPP_ON_AVX2(__VA_ARGS__) PCRE_TO_CPP_ON_AVX512(__VA_ARGS__)

#endif  // PCRE_TO_CPP_AUTOMATON_EQUATIONS_H_
