// What `sub` and `expand` write, and where they write it.
#ifndef PCRE_TO_CPP_PYTHON_REPLACEMENT_H_
#define PCRE_TO_CPP_PYTHON_REPLACEMENT_H_

#include <pybind11/pybind11.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <vector>

#include "c_api.h"
#include "engine/small_buffer.h"
#include "regex_object.h"
#include "subject.h"

namespace pcre_to_cpp::python {

// A str or bytes, from its parts. Characters are as wide as those of the widest part so far.
//
// Long stretches of a wide str go straight into the result. With them in the buffer too, beside the
// str's UTF-8, malloc would give the memory back after each call, and fault it in again.
class Joined {
 public:
  explicit Joined(bool is_str) : is_str_(is_str) {}

  void expect(const Subject& subject) {
    if (!subject.is_encoded()) return reserve(subject.size());
    expected_size_ = subject.length() * PyUnicode_KIND(subject.object());
  }

  // Between two offsets, of one subject that outlives it.
  PCRE_TO_CPP_INLINE void add(const Subject& subject, size_t start, size_t end) {
    if (!subject.is_encoded()) return add_units(subject.bytes() + start, end - start, 1);
    if (start == end) return;
    const size_t first = subject.index_at(start), last = subject.index_at(end);
    if (last - first < kLongStretch) return add_str(subject.object(), first, last);
    add_stretch(subject.object(), first, last);
  }

  PCRE_TO_CPP_INLINE void add(PyObject* part) {
    if (!is_str_ || !PyUnicode_Check(part)) return add_other(part);
    make_ready(part);
    add_str(part, 0, static_cast<size_t>(PyUnicode_GET_LENGTH(part)));
  }

  py::object finish() {
    if (!is_str_) return bytes_of(bytes(), size_);
    return stretches_.empty() ? narrowest_str(bytes(), size_ / width_) : with_stretches();
  }

 private:
  static constexpr size_t kLongStretch = 256;
  static constexpr size_t kSmallBuffer = 1 << 17;

  struct Stretch {
    size_t place;  // Among the characters of the buffer.
    const uint8_t* units;
    size_t count;
    size_t width;
  };

  uint8_t* bytes() { return reinterpret_cast<uint8_t*>(storage_.begin()); }

  void reserve(size_t size) {
    if (PCRE_TO_CPP_LIKELY(size <= 4 * storage_.capacity())) return;
    if (size > kSmallBuffer) size = (std::max)(size, expected_size_);
    if (!storage_.reserve((std::max)(size / 4 + 1, 2 * storage_.capacity()), (size_ + 3) / 4)) {
      throw std::bad_alloc();
    }
  }

  void add_str(PyObject* str, size_t start, size_t end) {
    const size_t width = PyUnicode_KIND(str);
    add_units(static_cast<const uint8_t*>(PyUnicode_DATA(str)) + start * width, end - start, width);
  }

  PCRE_TO_CPP_NOINLINE void add_stretch(PyObject* str, size_t start, size_t end) {
    const size_t width = PyUnicode_KIND(str);
    if (width == 1) return add_str(str, start, end);
    if (width > width_) widen(width);
    const auto* const units = static_cast<const uint8_t*>(PyUnicode_DATA(str));
    stretches_.push_back({size_ / width_, units + start * width, end - start, width});
  }

  py::object narrowest_str(const uint8_t* units, size_t count) const {
    return checked(
        PyUnicode_FromKindAndData(static_cast<int>(width_), units, static_cast<Py_ssize_t>(count)));
  }

  PCRE_TO_CPP_NOINLINE py::object with_stretches() {
    size_t length = size_ / width_;
    for (const Stretch& stretch : stretches_) length += stretch.count;
    py::object str =
        checked(PyUnicode_New(static_cast<Py_ssize_t>(length), width_ == 2 ? 0xFFFF : 0x10FFFF));
    auto* const first = static_cast<uint8_t*>(PyUnicode_DATA(str.ptr()));
    uint8_t* to = first;
    size_t done = 0;
    for (const Stretch& stretch : stretches_) {
      to = std::copy(bytes() + done * width_, bytes() + stretch.place * width_, to);
      done = stretch.place;
      if (stretch.width == width_) {
        std::memcpy(to, stretch.units, stretch.count * width_);
      } else {
        convert(stretch.units, stretch.width, stretch.count, to, width_);
      }
      to += stretch.count * width_;
    }
    std::copy(bytes() + done * width_, bytes() + size_, to);
    // A str must be no wider than it needs, and the widest characters may all have been replaced.
    const bool needs_width = width_ == 2 ? has_wide(PyUnicode_2BYTE_DATA(str.ptr()), length)
                                         : has_wide(PyUnicode_4BYTE_DATA(str.ptr()), length);
    return needs_width ? str : narrowest_str(first, length);
  }

  template <typename Unit>
  static bool has_wide(const Unit* units, size_t count) {
    // Compilers vectorise the loop over a block.
    constexpr size_t kBlock = 256;
    Unit all = 0;
    for (size_t at = 0; at < count && all >> 4 * sizeof(Unit) == 0; at += kBlock) {
      for (size_t i = at, end = (std::min)(at + kBlock, count); i < end; ++i) all |= units[i];
    }
    return all >> 4 * sizeof(Unit) != 0;
  }

  PCRE_TO_CPP_NOINLINE void add_other(PyObject* part) {
    BorrowedBytes buffer;
    if (is_str_ || !buffer.borrow(part)) {
      throw_error(PyExc_TypeError, "replacement: expected %s, %.80s found",
                  is_str_ ? "str instance" : "a bytes-like object", Py_TYPE(part)->tp_name);
    }
    add_units(buffer.data(), buffer.size(), 1);
  }

  PCRE_TO_CPP_INLINE void add_units(const uint8_t* units, size_t count, size_t width) {
    if (count == 0) return;
    if (PCRE_TO_CPP_UNLIKELY(width > width_)) widen(width);
    reserve(size_ + count * width_);
    uint8_t* const to = bytes() + size_;
    size_ += count * width_;
    if (width != width_) return convert(units, width, count, to, width_);
    if (count * width == 1) {
      *to = *units;
    } else {
      std::memcpy(to, units, count * width);
    }
  }

  PCRE_TO_CPP_NOINLINE void widen(size_t width) {
    const size_t count = size_ / width_;
    reserve(count * width);
    convert(bytes(), width_, count, bytes(), width);
    size_ = count * width;
    width_ = width;
  }

  // From the last one back, so it also works in place.
  static void convert(const uint8_t* from, size_t narrow, size_t count, uint8_t* to, size_t wide) {
    while (count-- != 0) {
      uint16_t two = from[count * narrow];
      if (narrow == 2) std::memcpy(&two, from + 2 * count, 2);
      const uint32_t four = two;
      wide == 2 ? std::memcpy(to + 2 * count, &two, 2) : std::memcpy(to + 4 * count, &four, 4);
    }
  }

  bool is_str_;
  size_t width_ = 1;
  size_t size_ = 0;
  size_t expected_size_ = 0;
  std::vector<Stretch> stretches_;
  detail::SmallBuffer<uint32_t, 256> storage_;
};

// Of several groups with one name, the first that took part is meant.
template <typename TookPart>
size_t first_that_took_part(PyObject* numbers, TookPart took_part) {
  const Py_ssize_t count = PyTuple_GET_SIZE(numbers);
  for (Py_ssize_t i = 0; count > 1 && i < count; ++i) {
    const size_t group = PyLong_AsSize_t(PyTuple_GET_ITEM(numbers, i));
    if (took_part(group)) return group;
  }
  return PyLong_AsSize_t(PyTuple_GET_ITEM(numbers, 0));
}

class Template {
 public:
  Template(const RegexObject& regex, PyObject* given) : group_count_(regex.group_count) {
    const py::object text = as_plain_text(given);
    const bool has_escapes =
        PyUnicode_Check(text.ptr())
            ? PyUnicode_FindChar(text.ptr(), '\\', 0, PY_SSIZE_T_MAX, 1) != -1
            : std::memchr(PyBytes_AS_STRING(text.ptr()), '\\',
                          static_cast<size_t>(PyBytes_GET_SIZE(text.ptr()))) != nullptr;
    owner_ = has_escapes ? regex.parse_template(text.ptr()) : text;
    if (has_escapes && !PyTuple_Check(owner_.ptr())) throw py::type_error("not a template");
    is_literal_ = !has_escapes;
  }

  template <typename TookPart, typename AddGroup>
  PCRE_TO_CPP_INLINE void write(Joined& out, TookPart took_part, AddGroup add_group) const {
    PyObject* const parts = owner_.ptr();
    if (is_literal_) return out.add(parts);
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(parts); ++i) {
      PyObject* const part = PyTuple_GET_ITEM(parts, i);
      if (!PyTuple_Check(part)) {
        out.add(part);
      } else if (const size_t group = first_that_took_part(part, took_part);
                 group <= group_count_ && took_part(group)) {
        add_group(group);
      }
    }
  }

 private:
  static py::object as_plain_text(PyObject* given) {
    if (PyUnicode_Check(given)) return checked(PyUnicode_FromObject(given));
    if (PyBytes_CheckExact(given)) return shared(given);
    BorrowedBytes buffer;
    if (buffer.borrow(given)) return bytes_of(buffer.data(), buffer.size());
    throw_error(PyExc_TypeError, "expected a str or a bytes-like object as the template, not %.80s",
                Py_TYPE(given)->tp_name);
  }

  size_t group_count_;
  py::object owner_;
  bool is_literal_;
};

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_REPLACEMENT_H_
