// Reading whole vectors from a text that ends anywhere.
#ifndef PCRE_TO_CPP_SIMD_PADDED_TEXT_H_
#define PCRE_TO_CPP_SIMD_PADDED_TEXT_H_

#include <cstring>

#include "engine/engine.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// Lets a word of 64 bytes, and two more, be read at any offset of the text. Near the end they come
// from a copy that is padded with zeros.
class PaddedText {
 public:
  PCRE_TO_CPP_INLINE explicit PaddedText(const Text& text)
      : begin_(text.begin), tail_offset_(text.size() < kReach ? 0 : text.size() - kReach) {
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < sizeof tail_; i += 32) std::memset(tail_ + i, 0, 32);
    if (text.size() < kReach) {
      std::memcpy(tail_, begin_, text.size());
    } else {
      std::memcpy(tail_, begin_ + tail_offset_, kReach);
    }
  }

  const uint8_t* at(size_t offset) const {
    if (PCRE_TO_CPP_LIKELY(offset < tail_offset_)) return begin_ + offset;
    return tail_ + (offset - tail_offset_);
  }

 private:
  static constexpr size_t kReach = 66;

  const uint8_t* begin_;
  size_t tail_offset_;
  uint8_t tail_[160];
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SIMD_PADDED_TEXT_H_
