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

// The UTF-8 of each character of the basic plane. In most scripts the size changes at every space,
// which no CPU would predict.
class EncodedPlane {
 public:
  static const EncodedPlane& get() {
    static const EncodedPlane plane;
    return plane;
  }

  // Writes four bytes, and returns the character's end.
  uint8_t* append(uint32_t c, uint8_t* out) const {
    if (c >= kSize) return encode(c, 4, out);
    const Entry& entry = entries_[c];
    std::memcpy(out, &entry, sizeof entry);
    return out + entry.size;
  }

 private:
  static constexpr uint32_t kSize = 0x10000;

  struct Entry {
    uint8_t bytes[3];
    uint8_t size;
  };

  static uint8_t* encode(uint32_t c, size_t size, uint8_t* out) {
    constexpr uint8_t kLeads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    for (size_t i = size - 1; i != 0; --i, c >>= 6)
      out[i] = static_cast<uint8_t>(0x80 | (c & 0x3F));
    out[0] = static_cast<uint8_t>(kLeads[size] | c);
    return out + size;
  }

  EncodedPlane() {
    for (uint32_t c = 0; c < kSize; ++c) {
      entries_[c].size = c < 0x80 ? 1 : c < 0x800 ? 2 : 3;
      encode(c, entries_[c].size, entries_[c].bytes);
    }
  }

  Entry entries_[kSize] = {};
};

// Each surrogate takes three bytes, as with Python's "surrogatepass". Returns the output's end.
template <typename Unit>
uint8_t* encode_utf8(const Unit* units, size_t count, uint8_t* out) {
  const EncodedPlane& plane = EncodedPlane::get();
  // The loops over one block have a fixed length, so that compilers vectorise them.
  constexpr size_t kBlock = 16;
  for (; count >= kBlock; count -= kBlock, units += kBlock) {
    uint64_t any = 0;
    for (size_t i = 0; i < kBlock * sizeof(Unit); i += 8) {
      any |= load_word(reinterpret_cast<const uint8_t*>(units) + i);
    }
    constexpr uint64_t kOnes = ~uint64_t{0} / static_cast<Unit>(~Unit{0});
    if ((any & ~(0x7F * kOnes)) != 0) {
      for (size_t i = 0; i < kBlock; ++i) out = plane.append(units[i], out);
      continue;
    }
    uint8_t ascii[kBlock];
    for (size_t i = 0; i < kBlock; ++i) ascii[i] = static_cast<uint8_t>(units[i]);
    std::memcpy(out, ascii, kBlock);
    out += kBlock;
  }
  for (size_t i = 0; i < count; ++i) out = plane.append(units[i], out);
  return out;
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_CODE_POINTS_H_
