// A str is an array of code points, and the engines read UTF-8. This file goes between the two.
#ifndef PCRE_TO_CPP_PYTHON_CODE_POINTS_H_
#define PCRE_TO_CPP_PYTHON_CODE_POINTS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace pcre_to_cpp::python {

// encode_utf8 may write, and count_characters may read, this many bytes past the end of a text.
inline constexpr size_t kPadding = 16;

inline uint64_t load_word(const uint8_t* at) {
  uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  return word;
}

// Sixteen bytes, of which all but the first `size` are zero.
struct Prefix {
  static constexpr size_t kMaxSize = 16;

  Prefix() = default;
  Prefix(const uint8_t* at, size_t size) {
    static constexpr uint64_t kOnesThenZeros[] = {~uint64_t{0}, ~uint64_t{0}, 0, 0};
    const uint8_t* mask = reinterpret_cast<const uint8_t*>(kOnesThenZeros) + kMaxSize - size;
    first = load_word(at) & load_word(mask);
    second = load_word(at + 8) & load_word(mask + 8);
  }

  size_t continuation_bytes() const {
    static constexpr uint64_t kLowBits = 0x0101010101010101;
    const auto flags = [](uint64_t word) { return (word & ~(word << 1)) >> 7 & kLowBits; };
    return static_cast<size_t>((flags(first) + flags(second)) * kLowBits >> 56);
  }

  uint64_t first = 0;
  uint64_t second = 0;
};

inline size_t count_characters(const uint8_t* at, size_t size) {
  size_t count = size;
  for (; size > Prefix::kMaxSize; size -= Prefix::kMaxSize, at += Prefix::kMaxSize) {
    count -= Prefix(at, Prefix::kMaxSize).continuation_bytes();
  }
  return count - Prefix(at, size).continuation_bytes();
}

struct EncodedCharacter {
  uint32_t bytes;  // The first byte is the lowest.
  uint32_t size;
};

// Without branches: in most scripts the size changes at every space, which no CPU predicts.
constexpr EncodedCharacter encode_character(uint32_t c) {
  const uint32_t last = 0x80 | (c & 0x3F);
  const uint32_t last_two = 0x80 | (c >> 6 & 0x3F) | last << 8;
  const uint32_t last_three = 0x80 | (c >> 12 & 0x3F) | last_two << 8;
  uint32_t bytes = c;
  bytes = c < 0x80 ? bytes : 0xC0 | c >> 6 | last << 8;
  bytes = c < 0x800 ? bytes : 0xE0 | c >> 12 | last_two << 8;
  bytes = c < 0x10000 ? bytes : 0xF0 | c >> 18 | last_three << 8;
  return {bytes, 1U + (c >= 0x80) + (c >= 0x800) + (c >= 0x10000)};
}

inline uint8_t* append(uint8_t* out, uint32_t bytes, uint32_t size) {
  for (int i = 0; i < 4; ++i) out[i] = static_cast<uint8_t>(bytes >> 8 * i);
  return out + size;
}

// Each surrogate takes three bytes, as with Python's "surrogatepass". Returns the output's end.
template <typename Unit>
uint8_t* encode_utf8(const Unit* units, size_t count, uint8_t* out) {
  // The loops over one block have a fixed length, so that compilers vectorise them.
  constexpr size_t kBlock = 16;
  for (; count >= kBlock; count -= kBlock, units += kBlock) {
    Unit any = 0;
    for (size_t i = 0; i < kBlock; ++i) any |= units[i];
    if (any < 0x80) {
      uint8_t ascii[kBlock];
      for (size_t i = 0; i < kBlock; ++i) ascii[i] = static_cast<uint8_t>(units[i]);
      std::memcpy(out, ascii, kBlock);
      out += kBlock;
      continue;
    }
    uint32_t bytes[kBlock];
    uint32_t sizes[kBlock];
    for (size_t i = 0; i < kBlock; ++i) {
      const EncodedCharacter character = encode_character(units[i]);
      bytes[i] = character.bytes;
      sizes[i] = character.size;
    }
    for (size_t i = 0; i < kBlock; ++i) out = append(out, bytes[i], sizes[i]);
  }
  for (size_t i = 0; i < count; ++i) {
    const EncodedCharacter character = encode_character(units[i]);
    out = append(out, character.bytes, character.size);
  }
  return out;
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_CODE_POINTS_H_
