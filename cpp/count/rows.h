// Many texts, wherever they lie, and their division into shares for threads.
#ifndef PCRE_TO_CPP_COUNT_ROWS_H_
#define PCRE_TO_CPP_COUNT_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "engine/batch.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct Row {
  // Writes `count` characters, from number `first` on, as UTF-8, and returns the end. It may use
  // four bytes for each character and kSlack more.
  using Encoder = uint8_t* (*)(const void* data, size_t first, size_t count, uint8_t* out);
  static constexpr size_t kSlack = 16;

  static Row of(std::string_view text) { return {text.empty() ? "" : text.data(), text.size()}; }

  const void* data;          // Null for a null, which is no text at all.
  size_t size;               // Bytes, or with an encoder characters.
  Encoder encode = nullptr;  // Null for UTF-8.
};

// Any thread may read them.
class Rows {
 public:
  virtual ~Rows() = default;
  virtual size_t count() const = 0;
  virtual void read(size_t first, size_t count, Row* rows) const = 0;
};

class RowArray : public Rows {
 public:
  RowArray(const Row* rows, size_t count) : rows_(rows), count_(count) {}

  size_t count() const override { return count_; }
  void read(size_t first, size_t count, Row* rows) const override {
    for (size_t i = 0; i < count; ++i) rows[i] = rows_[first + i];
  }

 private:
  const Row* rows_;
  size_t count_;
};

// Consecutive rows that one thread takes on.
class Share {
 public:
  // Takes rows of about `size` bytes in all, from number `first` on. A `large` row comes alone, so
  // that it is never copied.
  PCRE_TO_CPP_FUNCTION void take(const Rows& source, size_t first, size_t size, size_t large);

  const Row* rows() const { return rows_.data(); }
  size_t count() const { return count_; }
  size_t size() const { return size_; }

  // Those that are not null, back to back: in place if they lie so, or else as a copy.
  PCRE_TO_CPP_FUNCTION Batch pack(Encoding encoding);

  // A part of any row, as UTF-8. Valid until the next call.
  PCRE_TO_CPP_FUNCTION std::string_view slice(const Row& row, size_t first, size_t count);

 private:
  PCRE_TO_CPP_FUNCTION uint8_t* room_for(size_t size);

  std::vector<Row> rows_;
  size_t count_ = 0;
  size_t size_ = 0;
  std::vector<uint32_t> ends_;
  std::unique_ptr<uint8_t[]> copy_;
  size_t copy_capacity_ = 0;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_COUNT_ROWS_H_
