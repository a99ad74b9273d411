// What native.py needs to know of one splitter, beyond its C functions.
#ifndef SUPPORT_BRIDGE_H_
#define SUPPORT_BRIDGE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "pcre_to_cpp/splitter.h"

namespace support {

using CFunction = size_t (*)(const char* text, size_t size, uint32_t* items, size_t capacity);

struct Entry {
  const pcre_to_cpp::Splitter* splitter;
  CFunction c_functions[3];  // ends, split, findall
  std::vector<size_t> (*split_code_points)(const std::string&, const std::vector<size_t>&);
};

}  // namespace support

// Every splitter of a batch, in order. The generated part of a library or program defines them.
extern "C" const support::Entry support_entries[];
extern "C" const size_t support_entry_count;

#endif  // SUPPORT_BRIDGE_H_
