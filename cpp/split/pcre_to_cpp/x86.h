// The x86 intrinsics, and what the AVX2 and AVX-512 kernels share.
#ifndef PCRE_TO_CPP_X86_H_
#define PCRE_TO_CPP_X86_H_

#include "pcre_to_cpp/bits.h"
#include "pcre_to_cpp/block.h"
#include "pcre_to_cpp/isa.h"

#ifdef PCRE_TO_CPP_X86

// GCC 12 warns about the undefined vectors inside its own intrinsics (GCC bug 105593).
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif

namespace pcre_to_cpp::detail::x86 {

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE size_t count_bits(uint64_t bits) {
  return static_cast<size_t>(_mm_popcnt_u64(bits));
}

// Moves each character's bit to the position of its first byte.
PCRE_TO_CPP_AVX2 inline void spread_to_bytes(const Block& block, const BitRow& by_character,
                                             BitRow& by_byte) {
  size_t character = 0;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    const uint64_t starts = ~block.continuations.words[word];
    by_byte.words[word] = _pdep_u64(bits_from(by_character.words, character), starts);
    character += count_bits(starts);
  }
}

}  // namespace pcre_to_cpp::detail::x86

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_X86_H_
