// Prints the words of its argument.
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "words_split.h"

int main(int argc, char** argv) {
  if (argc != 2) return EXIT_FAILURE;
  for (std::string_view word : words_splitter.findall(argv[1])) std::cout << word << '\n';
}
