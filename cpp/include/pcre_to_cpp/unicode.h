// Character properties of Unicode 18.0, under the names that llama.cpp has for them. The namespace
// and the include prefix keep them apart from llama.cpp's own.
#ifndef PCRE_TO_CPP_UNICODE_H_
#define PCRE_TO_CPP_UNICODE_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE {

// Exactly one of the first eight flags is set for each code point.
struct unicode_cpt_flags {
  uint16_t is_undefined : 1;    // \p{Cn}, or above U+10FFFF
  uint16_t is_number : 1;       // \p{N}
  uint16_t is_letter : 1;       // \p{L}
  uint16_t is_separator : 1;    // \p{Z}
  uint16_t is_accent_mark : 1;  // \p{M}
  uint16_t is_punctuation : 1;  // \p{P}
  uint16_t is_symbol : 1;       // \p{S}
  uint16_t is_control : 1;      // The rest of \p{C}
  uint16_t is_whitespace : 1;   // \s
  uint16_t is_lowercase : 1;    // \p{Ll}
  uint16_t is_uppercase : 1;    // \p{Lu}
  uint16_t is_nfd : 1;          // Another character's NFD starts with it, as U+00E9's with e.

  constexpr explicit unicode_cpt_flags(uint16_t bits = 0)
      : is_undefined(bits & 1),
        is_number(bits >> 1 & 1),
        is_letter(bits >> 2 & 1),
        is_separator(bits >> 3 & 1),
        is_accent_mark(bits >> 4 & 1),
        is_punctuation(bits >> 5 & 1),
        is_symbol(bits >> 6 & 1),
        is_control(bits >> 7 & 1),
        is_whitespace(bits >> 8 & 1),
        is_lowercase(bits >> 9 & 1),
        is_uppercase(bits >> 10 & 1),
        is_nfd(bits >> 11 & 1) {}

  constexpr uint16_t as_uint() const {
    return static_cast<uint16_t>(is_undefined | is_number << 1 | is_letter << 2 |
                                 is_separator << 3 | is_accent_mark << 4 | is_punctuation << 5 |
                                 is_symbol << 6 | is_control << 7 | is_whitespace << 8 |
                                 is_lowercase << 9 | is_uppercase << 10 | is_nfd << 11);
  }
};

// The code points that unicode_regex_split_<name> counts. A bad byte is one U+FFFD, and so are the
// three bytes of a surrogate.
PCRE_TO_CPP_FUNCTION std::vector<uint32_t> unicode_cpts_from_utf8(std::string_view text);

// A surrogate or a value above U+10FFFF gives U+FFFD, so the result is always well-formed.
PCRE_TO_CPP_FUNCTION std::string unicode_cpt_to_utf8(uint32_t code_point);

PCRE_TO_CPP_FUNCTION unicode_cpt_flags unicode_cpt_flags_from_cpt(uint32_t code_point);

// The simple lowercase mapping, or `code_point` itself if it has none.
PCRE_TO_CPP_FUNCTION uint32_t unicode_tolower(uint32_t code_point);

// \p{Han}: the script, without its extensions.
PCRE_TO_CPP_FUNCTION bool unicode_cpt_is_han(uint32_t code_point);

}  // namespace PCRE_TO_CPP_NAMESPACE

#endif  // PCRE_TO_CPP_UNICODE_H_
