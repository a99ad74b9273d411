// A Block for a whole text of one or two words. As its size is a constant, the equations have no
// loop and no carries.
#ifndef PCRE_TO_CPP_SIMD_SHORT_BLOCK_H_
#define PCRE_TO_CPP_SIMD_SHORT_BLOCK_H_

#include <cstddef>
#include <cstdint>

#include "simd/block.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// In bytes. For fewer, the tables are quicker still.
inline constexpr size_t kShortestShortText = 4;
inline constexpr size_t kMostShortWords = 16;
inline constexpr size_t kLongestShortText = 64 * kMostShortWords;

// The planes are zero after the last character, which is kEndCode.
struct ShortBlock {
  struct alignas(16) Row {
    uint64_t words[2];
  };

  Row planes[8];
  Row marks[kUnsure + 1];
  static constexpr size_t count = 128;         // NOLINT(readability-identifier-naming)
  static constexpr size_t padded_count = 128;  // NOLINT(readability-identifier-naming)
};

// Uses only the first word of each row.
struct OneWordBlock : ShortBlock {
  static constexpr size_t count = 64;         // NOLINT(readability-identifier-naming)
  static constexpr size_t padded_count = 64;  // NOLINT(readability-identifier-naming)
};

constexpr void prefetch_text(const ShortBlock& /*block*/, size_t /*at*/, size_t /*words*/) {}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SIMD_SHORT_BLOCK_H_
