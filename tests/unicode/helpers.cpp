// Prints what the helpers of unicode.h return, for test_helpers.py to judge.
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <iterator>
#include <string>
#include <string_view>

#include "pcre_to_cpp/unicode.h"

// llama.cpp has these names in the global namespace.
struct unicode_cpt_flags {};
uint32_t unicode_tolower(uint32_t code_point) { return code_point; }

namespace {

static_assert(sizeof(pcre_to_cpp::unicode_cpt_flags) == 2);
static_assert(pcre_to_cpp::unicode_cpt_flags(0xA04).as_uint() == 0xA04);

void print(uint32_t number) { std::fwrite(&number, sizeof number, 1, stdout); }

void print_properties(uint32_t code_point) {
  const auto flags = pcre_to_cpp::unicode_cpt_flags_from_cpt(code_point);
  const uint32_t by_name[] = {flags.is_undefined, flags.is_number,      flags.is_letter,
                              flags.is_separator, flags.is_accent_mark, flags.is_punctuation,
                              flags.is_symbol,    flags.is_control,     flags.is_whitespace,
                              flags.is_lowercase, flags.is_uppercase,   flags.is_nfd};
  uint32_t bits = 0;
  for (size_t bit = 0; bit < std::size(by_name); ++bit) bits |= by_name[bit] << bit;
  print(bits);
  print(flags.as_uint());
  print(pcre_to_cpp::unicode_tolower(code_point));
  print(pcre_to_cpp::unicode_cpt_is_han(code_point) ? 1 : 0);
}

}  // namespace

int main(int /*argc*/, char** argv) {
  const std::string_view task = argv[1];
  if (task == "properties") {
    for (uint32_t code_point = 0; code_point <= 0x110000; ++code_point) {
      print_properties(code_point);
    }
    print_properties(UINT32_MAX);
  } else if (task == "encode") {
    for (uint32_t code_point = 0; code_point <= 0x110000; ++code_point) {
      std::cout << pcre_to_cpp::unicode_cpt_to_utf8(code_point);
    }
  } else {
    const std::string text(std::istreambuf_iterator<char>(std::cin), {});
    for (const uint32_t code_point : pcre_to_cpp::unicode_cpts_from_utf8(text)) print(code_point);
  }
}
