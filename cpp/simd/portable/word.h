// A word of 64 characters in plain C++. equations.h says what the operations mean.
#ifndef PCRE_TO_CPP_SIMD_PORTABLE_WORD_H_
#define PCRE_TO_CPP_SIMD_PORTABLE_WORD_H_

#include <cstddef>
#include <cstdint>

#include "simd/block.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::portable {

using Word = uint64_t;
inline constexpr size_t kLanes = 1;

constexpr Word repeat_word(uint64_t bits) { return bits; }
constexpr Word repeat_bit(uint64_t bits, size_t index) { return 0 - (bits >> index & 1); }
constexpr Word load(const BitRow& row, size_t at) { return row.words[at]; }
constexpr void store(BitRow& row, size_t at, Word word) { row.words[at] = word; }
constexpr bool any(Word word) { return word != 0; }
constexpr uint64_t bit_of(Word word, size_t character) { return word >> character % 64 & 1; }

template <int kDistance>
constexpr Word previous_by(Word word, Word earlier) {
  return word << kDistance | earlier >> (64 - kDistance);
}
template <int kDistance>
constexpr Word following_by(Word word, Word later) {
  return word >> kDistance | later << (64 - kDistance);
}
constexpr Word previous(Word word, Word earlier) { return previous_by<1>(word, earlier); }
constexpr Word following(Word word, Word later) { return following_by<1>(word, later); }

constexpr Word previous_in_run(Word start, Word keep, Word earlier) {
  const Word either = start | keep;
  return (either + start + (earlier >> 63)) ^ either ^ start;
}

constexpr Word following_in_run(Word start, Word keep, Word later) {
  start |= keep & later << 63;
  for (size_t distance = 1; distance < 64; distance *= 2) {
    // Few runs are longer than this.
    if (distance == 4 && (keep & start >> 4 & ~start) == 0) break;
    start |= keep & start >> distance;
    keep &= keep >> distance;
  }
  return following(start, later);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::portable

#endif  // PCRE_TO_CPP_SIMD_PORTABLE_WORD_H_
