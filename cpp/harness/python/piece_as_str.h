// A str from bytes that no str holds, such as a key of a table or a rewritten piece.
#ifndef PCRE_TO_CPP_PYTHON_PIECE_AS_STR_H_
#define PCRE_TO_CPP_PYTHON_PIECE_AS_STR_H_

#include <pybind11/pybind11.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "engine/engine.h"
#include "input.h"
#include "unicode/utf8.h"

namespace pcre_to_cpp::python {

// Surrogates pass, and a byte that is in no character becomes one of U+DC80 to U+DCFF.
inline py::object piece_as_str(std::string_view piece) {
  if (std::all_of(piece.begin(), piece.end(), [](char byte) { return (byte & 0x80) == 0; })) {
    return checked(
        PyUnicode_DecodeASCII(piece.data(), static_cast<Py_ssize_t>(piece.size()), nullptr));
  }
  constexpr size_t kOnTheStack = 256;
  Py_UCS4 few[kOnTheStack];
  const std::unique_ptr<Py_UCS4[]> many(piece.size() > kOnTheStack ? new Py_UCS4[piece.size()]
                                                                   : nullptr);
  Py_UCS4* const characters = many ? many.get() : few;
  const detail::Text text = detail::as_text(piece, detail::Encoding::utf8_with_surrogates);
  Py_ssize_t length = 0;
  for (const uint8_t* at = text.begin; at != text.end;) {
    const detail::Character character = detail::decode(at, text.end, text.encoding);
    const bool lone = character.size == 1 && *at >= 0x80;
    characters[length++] = lone ? 0xDC00U + *at : character.code_point;
    at += character.size;
  }
  return checked(PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, characters, length));
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_PIECE_AS_STR_H_
