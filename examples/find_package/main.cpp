// Prints the words of its arguments, and their numbers in groups of up to three digits.
#include <iostream>
#include <string_view>

#include "words_split.h"

int main(int argc, char** argv) {
  for (int i = 1; i < argc; ++i) {
    for (std::string_view word : words_splitter.findall(argv[i])) std::cout << word << '\n';
  }
}
