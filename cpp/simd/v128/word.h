// A word of 128 characters. equations.h says what the operations mean.
#ifndef PCRE_TO_CPP_SIMD_V128_WORD_H_
#define PCRE_TO_CPP_SIMD_V128_WORD_H_

#include "simd/block.h"
#include "simd/v128/steps.h"

#ifdef PCRE_TO_CPP_V128

#define PCRE_TO_CPP_OP PCRE_TO_CPP_V128 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::v128 {

using Word = Vector;
inline constexpr size_t kLanes = 2;

PCRE_TO_CPP_OP Word repeat_word(uint64_t bits) { return from_lanes_64(bits, bits); }

PCRE_TO_CPP_OP Word repeat_bit(uint64_t bits, size_t index) {
  return repeat_32(0 - static_cast<uint32_t>(bits >> index & 1));
}

PCRE_TO_CPP_OP Word load(const BitRow& row, size_t at) { return load_bytes(row.words + at); }
PCRE_TO_CPP_OP void store(BitRow& row, size_t at, Word word) { store_bytes(row.words + at, word); }

PCRE_TO_CPP_OP uint64_t bit_of(Word word, size_t character) {
  return (character / 64 % 2 == 0 ? lane_64<0>(word) : lane_64<1>(word)) >> character % 64 & 1;
}

// In each lane, the top bit of the lane before.
PCRE_TO_CPP_OP Word top_bits_below(Word word, Word earlier) {
  return shift_right_64<63>(middle_of(earlier, word));
}

PCRE_TO_CPP_OP Word previous(Word word, Word earlier) {
  return add_64(add_64(word, word), top_bits_below(word, earlier));
}

template <int kDistance>
PCRE_TO_CPP_OP Word previous_by(Word word, Word earlier) {
  return shift_left_64<kDistance>(word) | shift_right_64<64 - kDistance>(middle_of(earlier, word));
}

template <int kDistance>
PCRE_TO_CPP_OP Word following_by(Word word, Word later) {
  return shift_right_64<kDistance>(word) | shift_left_64<64 - kDistance>(middle_of(word, later));
}

PCRE_TO_CPP_OP Word following(Word word, Word later) { return following_by<1>(word, later); }

PCRE_TO_CPP_OP Word previous_in_run(Word start, Word keep, Word earlier) {
  const Word either = start | keep;
  const Word sum = add_64(either, start);
  // The first round gets the low lane's carry right, and the second one the high lane's.
  const Word first = add_64(sum, top_bits_below(start, earlier));
  return add_64(sum, top_bits_below(start | (either & ~first), earlier)) ^ either ^ start;
}

PCRE_TO_CPP_OP Word mirror(Word word) {
  const Vector backwards = from_lanes_64(0x08090A0B0C0D0E0F, 0x0001020304050607);
  return reverse_bits_of_bytes(shuffle(word, backwards));
}

PCRE_TO_CPP_OP Word following_in_run(Word start, Word keep, Word later) {
  // Mirroring is dear, and often no run reaches beyond its start.
  const Word next = following(start, later);
  if (!any(keep & next & ~start)) return next;
  const Word first_bit_last = shift_left_64<63>(middle_of(later, later));
  return mirror(previous_in_run(mirror(start), mirror(keep), first_bit_last));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::v128

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_V128
#endif  // PCRE_TO_CPP_SIMD_V128_WORD_H_
