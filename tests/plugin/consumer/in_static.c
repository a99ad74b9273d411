#include <string.h>

#include "digits_split.h"

size_t count_numbers(const char* text) {
  return pcre_to_cpp_digits_findall(text, strlen(text), NULL, 0);
}
