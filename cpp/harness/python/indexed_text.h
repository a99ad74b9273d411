// Converts between Python's indices and byte offsets, without reading the text from its start.
#ifndef PCRE_TO_CPP_PYTHON_INDEXED_TEXT_H_
#define PCRE_TO_CPP_PYTHON_INDEXED_TEXT_H_

#include <pybind11/pybind11.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "code_points.h"
#include "input.h"
#include "unicode/utf8.h"

namespace pcre_to_cpp::python {

class IndexedText {
 public:
  explicit IndexedText(py::handle object) : input_(object), length_(input_.text().size()) {
    if (!input_.is_encoded()) return;
    const size_t size = input_.text().size();
    characters_before_.reserve(size / kStride + 1);
    length_ = 0;
    for (size_t offset = 0; offset <= size; offset += kStride) {
      characters_before_.push_back(length_);
      length_ += count_characters(input_.text().begin + offset, std::min(kStride, size - offset));
    }
  }

  const Input& input() const { return input_; }
  size_t length() const { return length_; }

  size_t index_at(size_t offset) const {
    if (!input_.is_encoded()) return offset;
    const size_t stride = offset / kStride;
    return characters_before_[stride] +
           count_characters(input_.text().begin + stride * kStride, offset % kStride);
  }

  size_t offset_of(size_t index) const {
    if (!input_.is_encoded()) return index;
    if (index == length_) return input_.text().size();
    const auto before =
        std::upper_bound(characters_before_.begin(), characters_before_.end(), index) - 1;
    size_t offset = static_cast<size_t>(before - characters_before_.begin()) * kStride;
    for (size_t seen = *before;; ++offset) {
      if (!detail::is_continuation(input_.text().begin[offset]) && seen++ == index) return offset;
    }
  }

 private:
  static constexpr size_t kStride = 64;

  Input input_;
  size_t length_;
  std::vector<size_t> characters_before_;  // For every kStride bytes.
};

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_INDEXED_TEXT_H_
