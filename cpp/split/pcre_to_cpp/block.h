// A few thousand bytes of text on their way through the automaton:
//
//   bytes -> classes -> bit planes -> marks -> offsets
//
// Between the first step and the last, positions count characters, not bytes.
#ifndef PCRE_TO_CPP_BLOCK_H_
#define PCRE_TO_CPP_BLOCK_H_

#include <cstddef>
#include <cstdint>

#include "pcre_to_cpp/class_table.h"

namespace pcre_to_cpp::detail {

// A block's edge moves back by up to three bytes, to the start of a character. After the text come
// at most kMaxPadding classes that spell out the right state, and then kEndCode.
inline constexpr size_t kBlockStride = 4032;
inline constexpr size_t kMaxPadding = 56;
inline constexpr size_t kBlockCapacity = 4096;
inline constexpr size_t kBlockWords = kBlockCapacity / 64;
static_assert(kBlockStride + 3 + kMaxPadding + 1 <= kBlockCapacity);

inline constexpr uint8_t kEndCode = 0;

// The generator's `Mark`, as bit numbers.
enum Mark : uint8_t {
  kCut,
  kRemoved,
  kMatchStarts,
  kInMatch,
  kEmptyMatchBefore,
  kEmptyMatchAfter,
  kMarkCount,
};

struct Alphabet {
  ClassTable table;
  uint32_t code_limit;
  uint32_t plane_count;
  // For ASCII without a 128-entry shuffle: the class is the XOR, over pairs of 16-byte tables, of
  // first[byte & 15] & second[byte >> 4].
  uint32_t nibble_term_count;
  const uint8_t* nibble_terms;
};

// One bit for each character. The words beyond a block's size let a reader overshoot.
struct alignas(64) BitRow {
  uint64_t words[kBlockWords + 8];
};

struct Block {
  // Leaves the arrays uninitialised, which a short text could not pay for.
  Block() {}  // NOLINT(modernize-use-equals-default)

  alignas(64) uint8_t classes[kBlockCapacity + 128];
  BitRow planes[8];
  BitRow marks[kMarkCount];
  BitRow continuations;  // By byte: it is inside a character. Valid only if count < size.
  size_t size;           // Bytes.
  size_t count;          // Characters.
  size_t padded_count;   // With the padding and kEndCode.
};

}  // namespace pcre_to_cpp::detail

#endif  // PCRE_TO_CPP_BLOCK_H_
