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
//
// The function is a template over its block. It shifts through first_characters(block, at) and
// last_characters(block, at), which take one more argument: whether state 0 is in the stream's set.
// In a BatchBlock, that is what a text sees beyond its edge. In any other, it costs nothing.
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

// Each set gets its own text, as a template's instances cannot have different target attributes.
#define PCRE_TO_CPP_DEFINE_EDGES(isa, target)                                                  \
  namespace PCRE_TO_CPP_NAMESPACE::detail::isa {                                               \
  struct NoEdges {                                                                             \
    target PCRE_TO_CPP_INLINE static Word previous(Word word, Word earlier, bool /*beyond*/) { \
      return isa::previous(word, earlier);                                                     \
    }                                                                                          \
    target PCRE_TO_CPP_INLINE static Word following(Word word, Word later, bool /*beyond*/) {  \
      return isa::following(word, later);                                                      \
    }                                                                                          \
    target PCRE_TO_CPP_INLINE static Word previous_in_run(Word start, Word keep, Word earlier, \
                                                          bool /*beyond*/) {                   \
      return isa::previous_in_run(start, keep, earlier);                                       \
    }                                                                                          \
    target PCRE_TO_CPP_INLINE static Word following_in_run(Word start, Word keep, Word later,  \
                                                           bool /*beyond*/) {                  \
      return isa::following_in_run(start, keep, later);                                        \
    }                                                                                          \
  };                                                                                           \
  struct Edges {                                                                               \
    Word here;                                                                                 \
    target PCRE_TO_CPP_INLINE Word restart(Word shifted, bool beyond) const {                  \
      return beyond ? shifted | here : shifted & ~here;                                        \
    }                                                                                          \
    target PCRE_TO_CPP_INLINE Word previous(Word word, Word earlier, bool beyond) const {      \
      return restart(isa::previous(word, earlier), beyond);                                    \
    }                                                                                          \
    target PCRE_TO_CPP_INLINE Word following(Word word, Word later, bool beyond) const {       \
      return restart(isa::following(word, later), beyond);                                     \
    }                                                                                          \
    target PCRE_TO_CPP_INLINE Word previous_in_run(Word start, Word keep, Word earlier,        \
                                                   bool beyond) const {                        \
      return restart(                                                                          \
          isa::previous_in_run(beyond ? start | (keep & here) : start, keep & ~here, earlier), \
          beyond);                                                                             \
    }                                                                                          \
    target PCRE_TO_CPP_INLINE Word following_in_run(Word start, Word keep, Word later,         \
                                                    bool beyond) const {                       \
      return restart(                                                                          \
          isa::following_in_run(beyond ? start | (keep & here) : start, keep & ~here, later),  \
          beyond);                                                                             \
    }                                                                                          \
  };                                                                                           \
  target PCRE_TO_CPP_INLINE Edges first_characters(const BatchBlock& block, size_t at) {       \
    return {load(block.text_starts, at)};                                                      \
  }                                                                                            \
  target PCRE_TO_CPP_INLINE Edges last_characters(const BatchBlock& block, size_t at) {        \
    return {following(load(block.text_starts, at), load(block.text_starts, at + kLanes))};     \
  }                                                                                            \
  template <typename AnyBlock>                                                                 \
  constexpr NoEdges first_characters(const AnyBlock& /*block*/, size_t /*at*/) {               \
    return {};                                                                                 \
  }                                                                                            \
  template <typename AnyBlock>                                                                 \
  constexpr NoEdges last_characters(const AnyBlock& /*block*/, size_t /*at*/) {                \
    return {};                                                                                 \
  }                                                                                            \
  }

PCRE_TO_CPP_DEFINE_EDGES(portable, )
#ifdef PCRE_TO_CPP_V128
PCRE_TO_CPP_DEFINE_EDGES(v128, PCRE_TO_CPP_V128)
#endif
#ifdef PCRE_TO_CPP_X86
PCRE_TO_CPP_DEFINE_EDGES(avx2, PCRE_TO_CPP_AVX2)
PCRE_TO_CPP_DEFINE_EDGES(avx512, PCRE_TO_CPP_AVX512)
#endif
#undef PCRE_TO_CPP_DEFINE_EDGES

namespace PCRE_TO_CPP_NAMESPACE::detail {

template <typename AnyBlock>
using RowOf = std::remove_extent_t<decltype(AnyBlock::planes)>;

#ifdef PCRE_TO_CPP_X86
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
template <typename AnyBlock, uint64_t (*kRun)(AnyBlock&, uint64_t), uint64_t kLeftStreams>
PCRE_TO_CPP_AVX2 void run_on_whole_text(AnyBlock& block) {
  kRun(block, kLeftStreams);
}
#endif

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#define PCRE_TO_CPP_ON_ISA(isa, words, target, ...) \
  namespace on_##isa {                              \
    using namespace ::pcre_to_cpp::detail::words;   \
    template <typename AnyBlock>                    \
    target __VA_ARGS__                              \
  }

// FOR_EACH_ISA takes the definition of one function. BY_ISA and FOR_SHORT_TEXTS list its copies as
// Equations has them.
#if defined(PCRE_TO_CPP_X86)
#define PCRE_TO_CPP_FOR_EACH_ISA(...)                                                      \
  PCRE_TO_CPP_ON_ISA(portable, portable, , __VA_ARGS__)                                    \
  PCRE_TO_CPP_ON_ISA(one_word, portable, PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE, __VA_ARGS__) \
  PCRE_TO_CPP_ON_ISA(two_words, v128, PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE, __VA_ARGS__)    \
  PCRE_TO_CPP_ON_ISA(v128, v128, PCRE_TO_CPP_V128, __VA_ARGS__)                            \
  PCRE_TO_CPP_ON_ISA(avx2, avx2, PCRE_TO_CPP_AVX2, __VA_ARGS__)                            \
  PCRE_TO_CPP_ON_ISA(avx512, avx512, PCRE_TO_CPP_AVX512, __VA_ARGS__)
#define PCRE_TO_CPP_ON_VECTORS(name) &on_v128::name, &on_avx2::name, &on_avx512::name
#define PCRE_TO_CPP_FOR_SHORT_TEXTS(name, left_streams)                             \
  &run_on_whole_text<OneWordBlock, &on_one_word::name<OneWordBlock>, left_streams>, \
      &run_on_whole_text<ShortBlock, &on_two_words::name<ShortBlock>, left_streams>
#elif defined(PCRE_TO_CPP_V128)
#define PCRE_TO_CPP_FOR_EACH_ISA(...)                   \
  PCRE_TO_CPP_ON_ISA(portable, portable, , __VA_ARGS__) \
  PCRE_TO_CPP_ON_ISA(v128, v128, , __VA_ARGS__)
#define PCRE_TO_CPP_ON_VECTORS(name) &on_v128::name, nullptr, nullptr
#else
#define PCRE_TO_CPP_FOR_EACH_ISA(...) PCRE_TO_CPP_ON_ISA(portable, portable, , __VA_ARGS__)
#define PCRE_TO_CPP_ON_VECTORS(name) nullptr, nullptr, nullptr
#endif
#ifndef PCRE_TO_CPP_X86
#define PCRE_TO_CPP_FOR_SHORT_TEXTS(name, left_streams) nullptr, nullptr
#endif
#define PCRE_TO_CPP_BY_ISA(name)                                      \
  {&on_portable::name<Block>, PCRE_TO_CPP_ON_VECTORS(name<Block>)}, { \
    nullptr, PCRE_TO_CPP_ON_VECTORS(name<BatchBlock>)                 \
  }

#endif  // PCRE_TO_CPP_AUTOMATON_EQUATIONS_H_
