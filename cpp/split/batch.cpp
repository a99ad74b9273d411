#include "split/batch.h"

#include <algorithm>
#include <cstdint>

namespace PCRE_TO_CPP_NAMESPACE::detail {

PCRE_TO_CPP_FUNCTION bool is_in_order(const Batch& batch) {
  // Groups of a fixed size, with no early exit, which compilers vectorise.
  constexpr size_t kGroup = 16;
  const uint32_t* ends = batch.text_ends;
  size_t left = batch.count;
  uint32_t decreases = 0;
  for (; left > kGroup; left -= kGroup, ends += kGroup) {
    for (size_t i = 0; i < kGroup; ++i) decreases |= ends[i + 1] < ends[i] ? 1U : 0U;
  }
  return decreases == 0 && std::is_sorted(ends, ends + left);
}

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
