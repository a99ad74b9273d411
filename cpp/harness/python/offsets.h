// Offsets, from the engine to a memoryview. They are written once, where they stay.
#ifndef PCRE_TO_CPP_PYTHON_OFFSETS_H_
#define PCRE_TO_CPP_PYTHON_OFFSETS_H_

#include <pybind11/pybind11.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <utility>
#include <vector>

#include "engine/engine.h"
#include "engine/sink.h"
#include "input.h"
#include "pcre_to_cpp/splitter.h"
#include "split/collect.h"

namespace pcre_to_cpp::python {

// Owns an array, and lends it through the buffer protocol.
class OffsetBuffer {
 public:
  template <typename Offset>
  static py::object view_of(std::shared_ptr<Offset> array, size_t count) {
    const py::object owner = py::cast(OffsetBuffer(std::move(array), sizeof(Offset),
                                                   py::format_descriptor<Offset>::value, count));
    return checked(PyMemoryView_FromObject(owner.ptr()));
  }

  template <typename Offset>
  static py::object view_of(std::vector<Offset> offsets) {
    offsets.reserve(1);  // Even an empty buffer needs an address.
    const auto owner = std::make_shared<std::vector<Offset>>(std::move(offsets));
    return view_of(std::shared_ptr<Offset>(owner, owner->data()), owner->size());
  }

  py::buffer_info describe() const { return {array_.get(), item_size_, format_, count_}; }

 private:
  OffsetBuffer(std::shared_ptr<void> array, py::ssize_t item_size, const char* format, size_t count)
      : array_(std::move(array)),
        item_size_(item_size),
        format_(format),
        count_(static_cast<py::ssize_t>(count)) {}

  std::shared_ptr<void> array_;
  py::ssize_t item_size_;
  const char* format_;
  py::ssize_t count_;
};

// All that an engine writes for one text, or one batch.
class Offsets : private detail::Sink {
 public:
  template <typename Producer>
  Offsets(size_t text_size, Producer produce)
      : Sink{nullptr, nullptr, &grow}, text_size_(text_size) {
    const ReleaseGilIfLarge release(text_size_);
    reallocate(std::min(2 * text_size_ + kSpare, kFirstCapacity));
    detail::throw_on_failure(produce(static_cast<Sink&>(*this)));
  }

  Offsets(const detail::Engine& engine, detail::Operation operation, const Input& input)
      : Offsets(input.text().size(), [&](Sink& sink) {
          input.require_32_bit_offsets();
          return engine.run(operation, input.text(), sink);
        }) {}

  uint32_t* data() const { return array_.get(); }
  size_t size() const { return static_cast<size_t>(next - array_.get()); }

  py::object into_view() && {
    if (room() > size()) reallocate(size() + 1);
    const size_t count = size();
    return OffsetBuffer::view_of(std::shared_ptr<uint32_t>(std::move(array_)), count);
  }

 private:
  static constexpr size_t kFirstCapacity = 8192;
  static constexpr size_t kSpare = 128;

  struct Free {
    void operator()(uint32_t* array) const { std::free(array); }
  };

  // Guesses the total from the density so far, which mostly saves every later copy.
  static void grow(Sink& sink) {
    auto& self = static_cast<Offsets&>(sink);
    const auto size = static_cast<double>(self.size());
    const double reached = std::max(size / 2, 1.0 + self.next[-1]);
    const double growth = std::max(1.2, static_cast<double>(self.text_size_) / reached);
    self.reallocate(static_cast<size_t>(1.25 * growth * size) + kFirstCapacity);
  }

  void reallocate(size_t capacity) {
    const size_t kept = size();
    uint32_t* old_array = array_.release();
    array_.reset(static_cast<uint32_t*>(std::realloc(old_array, capacity * sizeof(uint32_t))));
    if (array_ == nullptr) {
      std::free(old_array);
      throw std::bad_alloc();
    }
    next = array_.get() + kept;
    limit = array_.get() + capacity;
  }

  size_t text_size_;
  std::unique_ptr<uint32_t, Free> array_;
};

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_OFFSETS_H_
