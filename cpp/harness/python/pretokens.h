// pretokenize, as a list of pieces and ids.
#ifndef PCRE_TO_CPP_PYTHON_PRETOKENS_H_
#define PCRE_TO_CPP_PYTHON_PRETOKENS_H_

#include <pybind11/pybind11.h>

#include <cstddef>
#include <string_view>

#include "input.h"
#include "operations.h"
#include "pcre_to_cpp/pretokens.h"
#include "piece_as_str.h"
#include "pieces.h"
#include "split/pretokenize.h"

namespace pcre_to_cpp::python {

inline py::object new_piece(std::string_view piece, bool is_str) {
  if (is_str) return piece_as_str(piece);
  return checked(PyBytes_FromStringAndSize(piece.data(), static_cast<Py_ssize_t>(piece.size())));
}

// Short pieces that repeat share one object, as in split.
inline py::object shared_piece(std::string_view piece, size_t readable, bool is_str,
                               RecentPieces& recent) {
  if (!recent.is_used() || piece.size() > Prefix::kMaxSize || readable < Prefix::kMaxSize) {
    return new_piece(piece, is_str);
  }
  const Prefix key(reinterpret_cast<const uint8_t*>(piece.data()), piece.size());
  RecentPieces::Slot& slot = recent.slot_for(key);
  if (slot.bytes.first == key.first && slot.bytes.second == key.second &&
      slot.size == piece.size()) {
    return py::reinterpret_borrow<py::object>(slot.piece);
  }
  py::object made = new_piece(piece, is_str);
  slot = {key, piece.size(), made.ptr()};
  return made;
}

inline py::object pretokenize(const Splitter& splitter, py::handle text, bool special_tokens) {
  const detail::Definition& definition = splitter.definition();
  if (definition.pipeline == nullptr) return items<detail::Operation::split>(splitter, text);
  // The steps read a text several times, so one that another thread could change is copied.
  const bool may_change = !PyBytes_Check(text.ptr()) && PyObject_CheckBuffer(text.ptr()) != 0 &&
                          !PyUnicode_Check(text.ptr());
  const Input input(may_change ? checked(PyBytes_FromObject(text.ptr()))
                               : py::reinterpret_borrow<py::object>(text));
  input.require_32_bit_offsets();
  Pretokens result;
  pcre_to_cpp_pretokens& storage = result.storage();
  {
    const ReleaseGilIfLarge release(input.text().size());
    detail::throw_on_failure(
        detail::pretokenize(definition, input.text(), special_tokens, storage));
  }

  py::object list = checked(PyList_New(static_cast<Py_ssize_t>(result.size())));
  RecentPieces recent;
  recent.expect(result.size(), input.is_str());
  // All is readable up to the end of the last piece that lies in the same memory.
  size_t rewritten_end = 0;
  for (size_t i = result.size(); i-- != 0 && rewritten_end == 0;) {
    const uint32_t start = storage.items[2 * i];
    if (start >= storage.input_size && start != detail::kAddedToken)
      rewritten_end = storage.items[2 * i + 1];
  }
  for (size_t i = 0; i < result.size(); ++i) {
    const Pretoken item = result[i];
    const size_t start = storage.items[2 * i];
    const size_t readable =
        (start < storage.input_size ? storage.input_size : rewritten_end) - start;
    py::object object = item.is_added() ? checked(PyLong_FromUnsignedLong(item.id))
                                        : shared_piece(item.text, readable, input.is_str(), recent);
    PyList_SET_ITEM(list.ptr(), static_cast<Py_ssize_t>(i), object.release().ptr());
  }
  return list;
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_PRETOKENS_H_
