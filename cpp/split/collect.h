// Collects an engine's numbers in a caller's array.
#ifndef PCRE_TO_CPP_SPLIT_COLLECT_H_
#define PCRE_TO_CPP_SPLIT_COLLECT_H_

#include <cstddef>
#include <cstdint>

#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// The body of the C functions for one text.
PCRE_TO_CPP_FUNCTION size_t run_into_array(const Engine& engine, Operation operation,
                                           const char* text, size_t size, uint32_t* array,
                                           size_t capacity) noexcept;

// The body of _ends_batch.
PCRE_TO_CPP_FUNCTION size_t run_batch_into_array(const Engine& engine, const char* text,
                                                 const uint32_t* text_ends, size_t count,
                                                 uint32_t* array, size_t capacity) noexcept;

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SPLIT_COLLECT_H_
