// Prints the words of its argument.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "words_split.h"

int main(int argc, char** argv) {
  if (argc != 2) return EXIT_FAILURE;
  const char* text = argv[1];
  const size_t size = strlen(text);

  // With no room for results, the call only counts them.
  const size_t count = pcre_to_cpp_words_findall(text, size, NULL, 0);
  if (count == SIZE_MAX) return EXIT_FAILURE;
  if (count == 0) return EXIT_SUCCESS;

  uint32_t* spans = calloc(count, 2 * sizeof *spans);
  if (spans == NULL) return EXIT_FAILURE;
  pcre_to_cpp_words_findall(text, size, spans, count);
  for (size_t i = 0; i < count; ++i) {
    fwrite(text + spans[2 * i], 1, spans[2 * i + 1] - spans[2 * i], stdout);
    putchar('\n');
  }
  free(spans);
  return EXIT_SUCCESS;
}
