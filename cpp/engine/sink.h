// Where an engine writes its numbers. The engine fills a buffer and the sink empties it, so one
// engine serves a caller's array, a growing vector and the next stage of a chain alike.
#ifndef PCRE_TO_CPP_ENGINE_SINK_H_
#define PCRE_TO_CPP_ENGINE_SINK_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// An engine may scribble on all of [next, limit), and moves `next` past what it wants to keep.
struct Sink {
  uint32_t* next;
  uint32_t* limit;
  // Takes what was written, and leaves room for at least one more number.
  void (*drain)(Sink&);
  // With less room than this, an engine may drain it early, even inside a pair. That keeps the
  // vector kernels away from the last few places, which they fill one by one.
  size_t low_room = 0;

  size_t room() const { return static_cast<size_t>(limit - next); }

  PCRE_TO_CPP_INLINE void put(uint32_t value) {
    if (PCRE_TO_CPP_UNLIKELY(next == limit)) drain(*this);
    *next++ = value;
  }

  PCRE_TO_CPP_INLINE void put(uint32_t first, uint32_t second) {
    put(first);
    put(second);
  }

  void put_all(const uint32_t* values, size_t count) {
    while (count != 0) {
      if (next == limit) drain(*this);
      const size_t part = count < room() ? count : room();
      std::memcpy(next, values, part * sizeof(uint32_t));
      next += part;
      values += part;
      count -= part;
    }
  }
};

// Fills the caller's array, and only counts what does not fit.
class ArraySink : public Sink {
 public:
  ArraySink(uint32_t* array, size_t capacity)
      : Sink{array, array + capacity, &discard}, start_(array) {}
  ArraySink(const ArraySink&) = delete;
  ArraySink& operator=(const ArraySink&) = delete;

  size_t count() const { return drained_ + static_cast<size_t>(next - start_); }

 private:
  static constexpr size_t kOverflowSize = 512;

  static void discard(Sink& sink) {
    auto& self = static_cast<ArraySink&>(sink);
    self.drained_ = self.count();
    self.start_ = self.next = self.overflow_;
    self.limit = self.overflow_ + kOverflowSize;
  }

  uint32_t* start_;
  size_t drained_ = 0;
  uint32_t overflow_[kOverflowSize];
};

// Calls consume(numbers, count) with each batch. A pair written by put(first, second) is never
// cut in two. The owner calls flush() after the engine has returned.
template <typename Consumer, size_t kBatchSize = 1024>
class BatchSink : public Sink {
  static_assert(kBatchSize % 2 == 0);

 public:
  explicit BatchSink(Consumer consume) : Sink{nullptr, nullptr, &hand_over}, consume_(consume) {
    next = batch_;
    limit = batch_ + kBatchSize;
  }
  BatchSink(const BatchSink&) = delete;
  BatchSink& operator=(const BatchSink&) = delete;

  void flush() {
    const auto count = static_cast<size_t>(next - batch_);
    next = batch_;
    if (count != 0) consume_(static_cast<const uint32_t*>(batch_), count);
  }

 private:
  static void hand_over(Sink& sink) { static_cast<BatchSink&>(sink).flush(); }

  Consumer consume_;
  uint32_t batch_[kBatchSize];
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_ENGINE_SINK_H_
