// C functions through which ctypes reaches the C++ side of a batch of splitters.
#include "bridge.h"

#include <algorithm>

#include "pcre_to_cpp/isa.h"

extern "C" {

bool support_select_isa(const char* name) { return pcre_to_cpp::detail::select_isa(name); }

// `lengths` has room for `size + offset_count` numbers.
size_t support_split_code_points(size_t index, const char* text, size_t size, const size_t* offsets,
                                 size_t offset_count, size_t* lengths) {
  const auto result =
      support_entries[index].split_code_points({text, size}, {offsets, offsets + offset_count});
  std::copy_n(result.begin(), std::min(result.size(), size + offset_count), lengths);
  return result.size();
}

}  // extern "C"
