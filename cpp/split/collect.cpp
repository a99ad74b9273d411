#include "split/collect.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

PCRE_TO_CPP_FUNCTION size_t run_into_array(const Engine& engine, Operation operation,
                                           const char* text, size_t size, uint32_t* array,
                                           size_t capacity) noexcept {
  if (size > kMaxTextSize || (text == nullptr && size != 0)) return SIZE_MAX;
  if (array == nullptr && capacity != 0) return SIZE_MAX;
  const bool pairs = operation != Operation::ends;
  // No text has more items than this, and a larger claim could overflow the pointer.
  const uint64_t most_items = uint64_t{3} * size + 128;
  if (capacity > most_items) capacity = static_cast<size_t>(most_items);
  ArraySink sink(array, pairs ? capacity * 2 : capacity);
  if (engine.run(operation, as_text({text, size}), sink) != Status::ok) return SIZE_MAX;
  return pairs ? sink.count() / 2 : sink.count();
}

PCRE_TO_CPP_FUNCTION void append_ends(std::vector<uint32_t>& ends, const uint32_t* found,
                                      size_t count, size_t text_size) {
  const size_t needed = ends.size() + count;
  if (needed > ends.capacity()) {
    // Guess the total from the density so far, which mostly saves every later copy.
    const double growth = static_cast<double>(text_size) / found[count - 1];
    const double guess = static_cast<double>(needed) * (growth > 1 ? growth * 1.25 : 1);
    ends.reserve(static_cast<size_t>(guess));
  }
  ends.insert(ends.end(), found, found + count);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
