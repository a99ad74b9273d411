#include "count/rows.h"

#include <algorithm>
#include <cstring>

#include "engine/failure.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

PCRE_TO_CPP_FUNCTION void Share::take(const Rows& source, size_t first, size_t size, size_t large) {
  // Even empty rows take memory.
  const size_t most = std::min<size_t>(source.count() - first, size / 16);
  size_t count = 0;
  size_t total = 0;
  for (size_t known = 0; count != most && total < size; ++count) {
    if (count == known) {
      known = std::min<size_t>(most, known + std::clamp<size_t>(known, 4, 256));
      if (rows_.size() < known) rows_.resize(known);
      source.read(first + count, known - count, rows_.data() + count);
    }
    if (rows_[count].size >= large) {
      if (count == 0) total = rows_[count++].size;
      break;
    }
    total += rows_[count].size;
  }
  count_ = count;
  size_ = total;
}

PCRE_TO_CPP_FUNCTION uint8_t* Share::room_for(size_t size) {
  if (size > copy_capacity_ || copy_ == nullptr) {
    // Not make_unique, which would write to pages that most texts never reach.
    copy_.reset(new uint8_t[size + size / 4]);
    copy_capacity_ = size + size / 4;
  }
  return copy_.get();
}

PCRE_TO_CPP_FUNCTION Batch Share::pack(Encoding encoding) {
  if (size_ > kMaxTextSize) throw_on_failure(Status::text_too_long);
  if (ends_.size() < count_) ends_.resize(count_);
  uint32_t* end = ends_.data();
  const Row* const stop = rows() + count_;
  const Row* const first = std::find_if(rows(), stop, [](const Row& row) { return row.data; });
  if (first == stop) return {nullptr, end, 0, encoding};

  const auto* const bytes = static_cast<const uint8_t*>(first->data);
  const Row* row = first;
  for (size_t size = 0; row != stop; ++row) {
    if (row->data == nullptr) continue;
    if (row->encode != nullptr || (row->data != bytes + size && row->size != 0)) break;
    size += row->size;
    *end++ = static_cast<uint32_t>(size);
  }
  if (row == stop) return {bytes, ends_.data(), static_cast<size_t>(end - ends_.data()), encoding};

  uint8_t* const copy = room_for(4 * size_ + Row::kSlack);
  uint8_t* out = copy;
  for (row = first, end = ends_.data(); row != stop; ++row) {
    if (row->data == nullptr) continue;
    out = row->encode != nullptr
              ? row->encode(row->data, 0, row->size, out)
              : static_cast<uint8_t*>(std::memcpy(out, row->data, row->size)) + row->size;
    *end++ = static_cast<uint32_t>(out - copy);
  }
  if (static_cast<size_t>(out - copy) > kMaxTextSize) throw_on_failure(Status::text_too_long);
  return {copy, ends_.data(), static_cast<size_t>(end - ends_.data()), encoding};
}

PCRE_TO_CPP_FUNCTION std::string_view Share::slice(const Row& row, size_t first, size_t count) {
  if (row.encode == nullptr) return {static_cast<const char*>(row.data) + first, count};
  uint8_t* const copy = room_for(4 * count + Row::kSlack);
  const auto size = static_cast<size_t>(row.encode(row.data, first, count, copy) - copy);
  return {reinterpret_cast<const char*>(copy), size};
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
