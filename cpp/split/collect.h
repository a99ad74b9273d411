// Collects an engine's numbers in a caller's array or vector.
#ifndef PCRE_TO_CPP_SPLIT_COLLECT_H_
#define PCRE_TO_CPP_SPLIT_COLLECT_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// The body of the three C functions.
PCRE_TO_CPP_FUNCTION size_t run_into_array(const Engine& engine, Operation operation,
                                           const char* text, size_t size, uint32_t* array,
                                           size_t capacity) noexcept;

PCRE_TO_CPP_FUNCTION void append_ends(std::vector<uint32_t>& ends, const uint32_t* found,
                                      size_t count, size_t text_size);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SPLIT_COLLECT_H_
