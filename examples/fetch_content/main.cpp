// Counts the pieces that GPT-2's pre-tokenizer cuts each argument into.
#include <iostream>

#include "model_split.h"

int main(int argc, char** argv) {
  for (int i = 1; i < argc; ++i) std::cout << model_splitter.ends(argv[i]).size() << '\n';
}
