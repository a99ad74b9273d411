// Prints the pieces that the pre-tokenizer of tokenizer.json cuts its arguments into.
#include <iostream>
#include <string_view>

#include "model_split.h"

int main(int argc, char** argv) {
  for (int i = 1; i < argc; ++i) {
    for (std::string_view piece : model_splitter.split(argv[i])) std::cout << piece << '\n';
  }
}
