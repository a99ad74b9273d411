// Checks UTF-8 fast enough to go along with a splitter.
#ifndef PCRE_TO_CPP_PYTHON_WELL_FORMED_H_
#define PCRE_TO_CPP_PYTHON_WELL_FORMED_H_

#include <pybind11/pybind11.h>

#include "input.h"
#include "simd/isa.h"
#include "unicode/code_points.h"

namespace pcre_to_cpp::python {

inline bool is_well_formed(const detail::Text& text) {
  return detail::kind_of_text(text.begin, text.size()) != detail::TextKind::malformed;
}

#if defined(PCRE_TO_CPP_X86) && defined(__GNUC__) && !defined(_WIN32)
#define PCRE_TO_CPP_WIDE_CHECKS 1

// The compiler vectorises the same loops again, for wider registers.
PCRE_TO_CPP_AVX2 __attribute__((flatten)) inline bool is_well_formed_avx2(
    const detail::Text& text) {
  return is_well_formed(text);
}

PCRE_TO_CPP_AVX512 __attribute__((flatten)) inline bool is_well_formed_avx512(
    const detail::Text& text) {
  return is_well_formed(text);
}
#endif

inline bool is_utf8(py::handle buffer) {
  const Input input(buffer);
#ifdef PCRE_TO_CPP_WIDE_CHECKS
  if (detail::current_isa() == detail::Isa::avx512) return is_well_formed_avx512(input.text());
  if (detail::current_isa() == detail::Isa::avx2) return is_well_formed_avx2(input.text());
#endif
  return is_well_formed(input.text());
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_WELL_FORMED_H_
