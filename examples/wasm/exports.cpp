// What splitter.mjs calls.
#include <cstdlib>

#include "model_split.h"

#define EXPORT(name) extern "C" __attribute__((used, export_name(#name)))

EXPORT(realloc) void* resize(void* memory, size_t size) { return std::realloc(memory, size); }

EXPORT(ends) size_t find_ends(const char* text, size_t size, uint32_t* ends, size_t capacity) {
  return pcre_to_cpp_model_ends(text, size, ends, capacity);
}
