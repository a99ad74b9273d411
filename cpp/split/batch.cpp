#include "split/batch.h"

#include <cstdint>

namespace PCRE_TO_CPP_NAMESPACE::detail {

PCRE_TO_CPP_FUNCTION Status run_batch(const Engine& engine, Operation operation, const Batch& batch,
                                      Sink& sink, size_t* items_through) {
  uint32_t start = 0;
  size_t written = 0;
  BatchSink shifted([&](const uint32_t* numbers, size_t count) {
    const uint32_t shifts[] = {start, operation == Operation::pieces ? 0 : start};
    for (size_t i = 0; i < count; ++i) sink.put(numbers[i] + shifts[i % 2]);
    written += count;
  });
  for (size_t index = 0; index < batch.count; ++index) {
    start = batch.start_of(index);
    const Status status = engine.run(operation, batch.joined(index, index + 1), shifted);
    if (status != Status::ok) return status;
    shifted.flush();
    if (items_through != nullptr) {
      items_through[index] = operation == Operation::ends ? written : written / 2;
    }
  }
  return Status::ok;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
