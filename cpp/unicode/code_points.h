// Counting in code points as llama.cpp does, and going between such counts and byte offsets.
#ifndef PCRE_TO_CPP_UNICODE_CODE_POINTS_H_
#define PCRE_TO_CPP_UNICODE_CODE_POINTS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "pcre_to_cpp/config.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// llama.cpp takes a surrogate for one code point. Its old decoder, still there in commit 0c1e57098,
// did so with an overlong form and a value above U+10FFFF too.
enum class Decoder : uint8_t { current, old };

// As decode(), but each ill-formed sequence that `decoder` takes whole is a single U+FFFD.
inline Character decode_code_point(const uint8_t* at, const uint8_t* end, Decoder decoder) {
  const Character character = decode(at, end, Encoding::utf8);
  if (character.size > 1 || at[0] < 0xC0 || at[0] >= 0xF8) return character;
  if (decoder == Decoder::current && at[0] != 0xED) return character;
  const uint32_t size = at[0] < 0xE0 ? 2 : (at[0] < 0xF0 ? 3 : 4);
  const bool whole =
      static_cast<size_t>(end - at) >= size && std::all_of(at + 1, at + size, is_continuation);
  return {kReplacementCharacter, whole ? size : 1};
}

// Nonzero if the byte at `at` cannot follow the three before it in well-formed UTF-8.
PCRE_TO_CPP_INLINE uint8_t fault_at(const uint8_t* at) {
  const auto bit = [](bool condition) { return static_cast<uint8_t>(condition); };
  const uint8_t byte = at[0];
  const uint8_t last = at[-1];
  const int continuation_due = bit(last >= 0xC0) | bit(at[-2] >= 0xE0) | bit(at[-3] >= 0xF0);
  const int overlong = bit((byte & 0xFE) == 0xC0) | (bit(last == 0xE0) & bit(byte < 0xA0)) |
                       (bit(last == 0xF0) & bit(byte < 0x90));
  const int surrogate = bit(last == 0xED) & bit(byte >= 0xA0);
  const int too_high = bit(byte > 0xF4) | (bit(last == 0xF4) & bit(byte >= 0x90));
  return static_cast<uint8_t>((continuation_due ^ bit(is_continuation(byte))) | overlong |
                              surrogate | too_high);
}

enum class TextKind : uint8_t { ascii, well_formed, malformed };

// The inner loops have a fixed length and no branch, so that compilers vectorise them.
inline TextKind kind_of_text(const uint8_t* text, size_t size) {
  constexpr size_t kBlock = 64;
  constexpr size_t kContext = 3;
  TextKind kind = TextKind::ascii;
  // The last block is padded with zeros, which expose a character that is cut short.
  for (size_t start = 0; start <= size; start += kBlock) {
    uint8_t padded[kContext + kBlock];
    const uint8_t* bytes = padded;
    if (start != 0 && size - start >= kBlock) {
      bytes = text + start - kContext;
    } else {
      const size_t before = (std::min)(start, kContext);
      std::memset(padded, 0, sizeof padded);
      std::copy_n(text + start - before, before + (std::min)(size - start, kBlock),
                  padded + kContext - before);
    }

    uint8_t high_bits = bytes[0] | bytes[1] | bytes[2];
    for (size_t i = 0; i < kBlock; ++i) high_bits |= bytes[kContext + i];
    if (high_bits < 0x80) continue;

    uint8_t faults = 0;
    for (size_t i = 0; i < kBlock; ++i) faults |= fault_at(bytes + kContext + i);
    if (faults != 0) return TextKind::malformed;
    kind = TextKind::well_formed;
  }
  return kind;
}

// Positions in a text where each byte is a code point.
class AsciiPositions {
 public:
  explicit AsciiPositions(size_t size) : size_(size) {}

  size_t skip(size_t offset, size_t count) const {
    return offset + (std::min)(count, size_ - offset);
  }
  static size_t count_before(size_t offset) { return offset; }

 private:
  size_t size_;
};

// Positions in a text where each byte but a continuation byte starts a code point. Pieces are
// short and uneven, so counting through each would mispredict a branch per piece. Instead a window
// of the text is counted ahead, eight bytes at a time, and a position is a look-up.
class Utf8Positions {
 public:
  Utf8Positions(const uint8_t* text, size_t size) : text_(text), size_(size) { count_window(0); }

  // The offset that is `count` code points after `offset`, or the end of the text.
  size_t skip(size_t offset, size_t count) const {
    if (count >= size_ - offset) return size_;
    for (; offset < size_; offset += 8) {
      const uint64_t totals = running_totals(offset);
      if (totals >> 56 > count) {
        // A byte's high bit survives the subtraction where its total is at most `count`.
        const uint64_t passed = ((count | 0x80) * kEachByte - totals) >> 7 & kEachByte;
        return (std::min)(offset + static_cast<size_t>(passed * kEachByte >> 56), size_);
      }
      count -= static_cast<size_t>(totals >> 56);
    }
    return size_;
  }

  // The number of code points before `offset`, which never decreases from call to call.
  PCRE_TO_CPP_INLINE size_t count_before(size_t offset) {
    while (PCRE_TO_CPP_UNLIKELY(offset - window_ >= kWords * 8)) {
      window_ += kWords * 8;
      count_window(before_word_[kWords]);
    }
    const size_t word = (offset - window_) / 8;
    return before_word_[word] + static_cast<uint8_t>(within_word_[word] >> (offset % 8 * 8));
  }

 private:
  static constexpr size_t kWords = 128;
  static constexpr uint64_t kEachByte = 0x0101010101010101;

  // Byte i of the result counts the code points that start from `offset` to `offset + i`.
  PCRE_TO_CPP_INLINE uint64_t running_totals(size_t offset) const {
    uint8_t tail[8] = {};
    const uint8_t* at = text_ + offset;
    if (PCRE_TO_CPP_UNLIKELY(size_ - offset < 8)) {
      std::copy_n(at, size_ - offset, tail);
      at = tail;
    }
    const auto byte = [at](int index) { return uint64_t{at[index]} << (index * 8); };
    const uint64_t word =
        byte(0) | byte(1) | byte(2) | byte(3) | byte(4) | byte(5) | byte(6) | byte(7);
    return ((~word >> 7 | word >> 6) & kEachByte) * kEachByte;
  }

  PCRE_TO_CPP_NOINLINE void count_window(size_t before) {
    const size_t words = (std::min)(kWords, (size_ - window_) / 8 + 1);
    for (size_t word = 0; word < words; ++word) {
      const uint64_t totals = running_totals(window_ + word * 8);
      before_word_[word] = before;
      within_word_[word] = totals << 8;
      before += static_cast<size_t>(totals >> 56);
    }
    before_word_[kWords] = before;
  }

  const uint8_t* text_;
  size_t size_;
  size_t window_ = 0;
  size_t before_word_[kWords + 1];
  uint64_t within_word_[kWords];
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_UNICODE_CODE_POINTS_H_
