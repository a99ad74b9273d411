// Prints the number of whole characters in each prefix of its input. Each prefix is in a buffer of
// exactly its size, for the sanitizers to guard.
#include <cstdint>
#include <iostream>
#include <iterator>
#include <string>
#include <vector>

#include "unicode/code_points.h"

int main() {
  using namespace pcre_to_cpp::detail;
  const std::string input(std::istreambuf_iterator<char>(std::cin), {});
  for (size_t size = 0; size <= input.size(); ++size) {
    const std::vector<uint8_t> text(input.data(), input.data() + size);
    Utf8Positions positions(text.data(), size);
    const size_t started = positions.count_before(size);
    if (positions.skip(0, started) != size) return 1;
    const bool cut_short = kind_of_text(text.data(), size) == TextKind::malformed;
    std::cout << (cut_short ? started - 1 : started) << '\n';
  }
}
