#include <iostream>

#include "word_count.h"

int main(int argc, char** argv) {
  for (int i = 1; i < argc; ++i) std::cout << count_words(argv[i]) << '\n';
}
