#include "split/collect.h"

#include "split/batch.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// No text has more items than this, and a larger claim could overflow the pointer.
constexpr size_t usable(size_t capacity, size_t text_size) {
  const uint64_t most_items = uint64_t{3} * text_size + 128;
  return capacity > most_items ? static_cast<size_t>(most_items) : capacity;
}

PCRE_TO_CPP_FUNCTION size_t run_into_array(const Engine& engine, Operation operation,
                                           const char* text, size_t size, uint32_t* array,
                                           size_t capacity) noexcept {
  if (size > kMaxTextSize || (text == nullptr && size != 0)) return SIZE_MAX;
  if (array == nullptr && capacity != 0) return SIZE_MAX;
  const bool pairs = operation != Operation::ends;
  capacity = usable(capacity, size);
  ArraySink sink(array, pairs ? capacity * 2 : capacity);
  if (engine.run(operation, as_text({text, size}), sink) != Status::ok) return SIZE_MAX;
  return pairs ? sink.count() / 2 : sink.count();
}

PCRE_TO_CPP_FUNCTION size_t run_batch_into_array(const Engine& engine, const char* text,
                                                 const uint32_t* text_ends, size_t count,
                                                 uint32_t* array, size_t capacity) noexcept {
  if ((text_ends == nullptr && count != 0) || (array == nullptr && capacity != 0)) return SIZE_MAX;
  const Batch batch{reinterpret_cast<const uint8_t*>(text), text_ends, count, Encoding::utf8};
  if (!is_in_order(batch) || (text == nullptr && batch.size() != 0)) return SIZE_MAX;
  ArraySink sink(array, usable(capacity, batch.size()));
  return run_batch(engine, Operation::ends, batch, sink) == Status::ok ? sink.count() : SIZE_MAX;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
