// Splits its input, in stretches of 19 code points, by the splitter of a library that has the
// pattern in its argument. Prints the number of pieces, or the error.
#include <iostream>
#include <iterator>
#include <stdexcept>
#include <string>
#include <vector>

#include "hopeless_split.h"
#include "pcre_to_cpp/code_point_split.h"
#include "pcre_to_cpp/library.h"

int main(int /*argc*/, char** argv) {
  const pcre_to_cpp::Splitter* const members[] = {&hopeless_splitter};
  const pcre_to_cpp::Splitter* splitter = pcre_to_cpp::Library(members, 1).find_by_pattern(argv[1]);
  const std::string text(std::istreambuf_iterator<char>(std::cin), {});
  const std::vector<size_t> offsets(text.size() / 19, 19);
  try {
    std::cout << pcre_to_cpp::unicode_regex_split(*splitter, text, offsets).size();
  } catch (const std::runtime_error& error) {
    std::cout << error.what();
  }
}
