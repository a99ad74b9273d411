// Storage that starts inside its owner and moves to the heap only if it has to grow. Unlike
// std::vector, it reports a failed allocation by its result, and leaves its items uninitialised.
#ifndef PCRE_TO_CPP_ENGINE_SMALL_BUFFER_H_
#define PCRE_TO_CPP_ENGINE_SMALL_BUFFER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <type_traits>

#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

template <typename Item, size_t kInPlace>
class SmallBuffer {
  static_assert(std::is_trivially_copyable_v<Item>);

 public:
  SmallBuffer() : data_(in_place_) {}
  SmallBuffer(const SmallBuffer&) = delete;
  SmallBuffer& operator=(const SmallBuffer&) = delete;
  ~SmallBuffer() {
    if (on_heap()) std::free(data_);
  }

  Item* begin() { return data_; }
  Item* end() { return data_ + capacity_; }
  Item& operator[](size_t index) { return data_[index]; }
  const Item& operator[](size_t index) const { return data_[index]; }
  size_t capacity() const { return capacity_; }

  // Makes room for `capacity` items and keeps the first `kept`. On failure, nothing changes.
  bool reserve(size_t capacity, size_t kept) {
    if (capacity <= capacity_) return true;
    if (capacity > PTRDIFF_MAX / sizeof(Item)) return false;
    void* grown = std::realloc(on_heap() ? data_ : nullptr, capacity * sizeof(Item));
    if (grown == nullptr) return false;
    if (!on_heap()) std::copy_n(in_place_, kept, static_cast<Item*>(grown));
    data_ = static_cast<Item*>(grown);
    capacity_ = capacity;
    return true;
  }

  // Makes sure that there is an item at `index`, for a caller that fills them in order.
  bool reach(size_t index) { return index < capacity_ || reserve(2 * capacity_, capacity_); }

  // Drops its items, and takes those of `other`, which is left empty.
  void take(SmallBuffer& other) {
    clear();
    if (other.on_heap()) {
      data_ = other.data_;
      capacity_ = other.capacity_;
      other.data_ = other.in_place_;
      other.capacity_ = kInPlace;
    } else {
      std::copy_n(other.in_place_, kInPlace, in_place_);
    }
  }

  void clear() {
    if (on_heap()) std::free(data_);
    data_ = in_place_;
    capacity_ = kInPlace;
  }

 private:
  bool on_heap() const { return data_ != in_place_; }

  Item* data_;
  size_t capacity_ = kInPlace;
  Item in_place_[kInPlace];
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_ENGINE_SMALL_BUFFER_H_
