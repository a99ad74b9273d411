// A Block for a text of a few words, which the equations take one 64-bit word at a time.
#ifndef PCRE_TO_CPP_SIMD_SHORT_BLOCK_H_
#define PCRE_TO_CPP_SIMD_SHORT_BLOCK_H_

#include <cstddef>
#include <cstdint>

#include "simd/block.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline constexpr size_t kShortWords = 4;

// It holds a whole text, so no state is spelled out. The planes are zero after the last character.
struct ShortBlock {
  struct Row {
    uint64_t words[kShortWords + 1];
  };

  Row planes[8];
  Row marks[kCut + 1];
  size_t count;
  size_t padded_count;
};

// With these constants in place of the fields, the equations have no loop and no carries.
struct OneWordBlock : ShortBlock {
  static constexpr size_t count = 64;         // NOLINT(readability-identifier-naming)
  static constexpr size_t padded_count = 64;  // NOLINT(readability-identifier-naming)
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SIMD_SHORT_BLOCK_H_
