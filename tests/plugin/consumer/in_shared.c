#include <string.h>

#include "runtime_split.h"

size_t count_numbers(const char* text);

size_t count_words_and_numbers(const char* text) {
  return pcre_to_cpp_runtime_findall(text, strlen(text), NULL, 0) + count_numbers(text);
}
