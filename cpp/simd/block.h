// A few thousand bytes of text on their way through the automaton:
//
//   bytes -> classes -> bit planes -> marks -> offsets
//
// Between the first step and the last, positions count characters, not bytes.
#ifndef PCRE_TO_CPP_SIMD_BLOCK_H_
#define PCRE_TO_CPP_SIMD_BLOCK_H_

#include <cstddef>
#include <cstdint>

#include "unicode/class_table.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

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
  kUnsure = kMarkCount,  // See automaton/unsure.h.
};

// Sixteen-entry tables, for instruction sets whose shuffles take no more.
struct NibbleTables {
  // For ASCII, let x be the XOR over the terms of by_low[byte & 15] & by_high[byte >> 4]. The class
  // is x ^ fold[x >> 4]: bits that no plane needs carry extra terms for the other planes.
  uint8_t term_count;
  uint8_t by_low[8][16];
  uint8_t by_high[8][16];
  uint8_t fold[16];
  // By lead byte from C0: the class of all its characters, or kEndCode if they differ.
  uint8_t class_of_two[2][16];
  // By lead byte from E0: the longest run of second bytes whose characters have one class. It may
  // wrap around from BF to 80.
  uint8_t class_of_three[16];
  uint8_t run_start[16];
  uint8_t run_length[16];

  // Whether it XORs the two nibbles, as the generator's tables for up to four planes do.
  constexpr bool folds_in_half() const {
    return fold[1] == 0x11 && fold[2] == 0x22 && fold[4] == 0x44 && fold[8] == 0x88;
  }

  // Whether all bytes but the last show the class. The character has two or three.
  constexpr bool knows(uint32_t code_point) const {
    const uint32_t row = code_point >> 6;
    if (row < 32) return class_of_two[row / 16][row % 16] != kEndCode;
    return ((row - run_start[row / 64]) & 63) < run_length[row / 64];
  }
};

struct Block;
struct Text;

struct Alphabet {
  ClassTable table;
  uint32_t code_limit;
  uint32_t plane_count;
  const NibbleTables* nibbles;
  uint64_t fingerprint;  // Of the table. Its address may be reused when a library is unloaded.
  // For Encoding::bytes. Without it, the portable kernel serves.
  void (*classify_bytes)(const Alphabet& alphabet, const Text& text, Block& block) = nullptr;
};

// One bit for each character. The words beyond a block's size let a reader overshoot.
struct alignas(64) BitRow {
  uint64_t words[kBlockWords + 8];
};

struct Block {
  // Leaves the arrays uninitialised, which a short text could not pay for.
  Block() {}  // NOLINT(modernize-use-equals-default)

  alignas(64) uint8_t classes[kBlockCapacity + 512];
  BitRow planes[8];
  BitRow marks[kUnsure + 1];
  BitRow continuations;     // By byte: it is inside a character. Valid only if count < size.
  size_t size;              // Bytes.
  size_t count;             // Characters.
  size_t padded_count;      // With the padding and kEndCode.
  size_t words_transposed;  // The first words of the planes, which `classify` has set on its way.

  // For `classify`: it need not set the classes of the words that it transposes.
  bool planes_only = false;
  // Also for it: one bit for each class of which two in a row act as one. If those are all that a
  // block has beyond ASCII, it may count every byte as a character, and so has no holes to close.
  uint64_t repeatable_classes = 0;
  const uint8_t* text_ahead = nullptr;  // For prefetch_text.
};

// The address may be beyond any object, so it is worked out as a number.
PCRE_TO_CPP_INLINE void prefetch([[maybe_unused]] const void* at, [[maybe_unused]] size_t ahead) {
#ifdef __GNUC__
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(at) + ahead));
#endif
}

// Asks for some words of the next block's text, from a loop that leaves the memory idle. They are
// two further on, to include the bytes that decide the next block's right state.
PCRE_TO_CPP_INLINE void prefetch_text(const Block& block, size_t at, size_t words) {
  PCRE_TO_CPP_UNROLL
  for (size_t i = 0; i < words; ++i) prefetch(block.text_ahead, (at + i + 2) * 64);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SIMD_BLOCK_H_
