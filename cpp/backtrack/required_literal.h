// Skips to where a match could start, by a literal that every match contains.
//
// For `\w+@\w+`, it finds the next `@` and walks back over word characters. No match starts sooner,
// as all that lies between its start and its `@` is a word character.
#ifndef PCRE_TO_CPP_BACKTRACK_REQUIRED_LITERAL_H_
#define PCRE_TO_CPP_BACKTRACK_REQUIRED_LITERAL_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "backtrack/character_set.h"
#include "backtrack/text_cursor.h"
#include "engine/engine.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct RequiredLiteral {
  std::string_view bytes;
  size_t rarest;      // The index of the byte to search for.
  size_t min_offset;  // From the start of the match, in bytes.
  size_t max_offset;
  const ByteFilter* bytes_before;
};

template <const RequiredLiteral& kLiteral>
class LiteralFinder {
 public:
  // Returns false if no match is left.
  PCRE_TO_CPP_STEP bool skip(const Text& text, TextCursor& in) {
    if (in.at + kLiteral.min_offset < after_found_) return true;
    for (size_t from = in.at; text.size() - from >= kLiteral.min_offset + kLiteral.bytes.size();) {
      const size_t found = find(text, from + kLiteral.min_offset);
      if (found == kAbsent) break;
      from = earliest_start(text, from, found);
      if (found - from >= kLiteral.min_offset) {
        after_found_ = found + 1;
        const uint8_t* lead = text.begin + from;
        if (is_continuation(*lead)) {
          lead = character_start(text.begin + in.at, lead, text.end, text.encoding);
        }
        in.at = static_cast<size_t>(lead - text.begin);
        return true;
      }
    }
    return false;
  }

 private:
  static constexpr size_t kAbsent = SIZE_MAX;

  PCRE_TO_CPP_STEP static size_t find(const Text& text, size_t from) {
    constexpr auto kByte = static_cast<uint8_t>(kLiteral.bytes[kLiteral.rarest]);
    const uint8_t* const limit = text.end - (kLiteral.bytes.size() - 1 - kLiteral.rarest);
    for (const uint8_t* at = text.begin + from + kLiteral.rarest; at != limit; ++at) {
      if (*at != kByte) {
        at = static_cast<const uint8_t*>(std::memchr(at, kByte, static_cast<size_t>(limit - at)));
        if (at == nullptr) break;
      }
      const uint8_t* const start = at - kLiteral.rarest;
      if (std::memcmp(start, kLiteral.bytes.data(), kLiteral.bytes.size()) == 0) {
        return static_cast<size_t>(start - text.begin);
      }
    }
    return kAbsent;
  }

  PCRE_TO_CPP_STEP static size_t earliest_start(const Text& text, size_t from, size_t found) {
    if (found - from > kLiteral.max_offset) from = found - kLiteral.max_offset;
    size_t start = found;
    while (start != from && kLiteral.bytes_before->has(text.begin[start - 1])) --start;
    return start;
  }

  size_t after_found_ = 0;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_REQUIRED_LITERAL_H_
