// For types that are written on Python's C API, where pybind11 would take longer than the search.
#ifndef PCRE_TO_CPP_PYTHON_C_API_H_
#define PCRE_TO_CPP_PYTHON_C_API_H_

#include <pybind11/pybind11.h>

#include <array>
#include <cstddef>
#include <exception>
#include <new>
#include <stdexcept>

#include "gil.h"

namespace pcre_to_cpp::python {

template <typename... Values>
[[noreturn]] void throw_error(PyObject* kind, const char* format, Values... values) {
  PyErr_Format(kind, format, values...);
  throw py::error_already_set();
}

// Inside a handler: makes the exception Python's.
PCRE_TO_CPP_NOINLINE inline void set_python_error() {
  try {
    throw;
  } catch (py::error_already_set& error) {
    error.restore();
  } catch (const py::builtin_exception& error) {
    error.set_error();
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::overflow_error& error) {
    PyErr_SetString(PyExc_OverflowError, error.what());
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
}

// `py::object function(Self&, ...)` as the `PyObject* call(PyObject*, ...)` that Python takes.
template <auto kFunction>
struct Exposed;

template <typename Self, typename... Rest, py::object (*kFunction)(Self&, Rest...)>
struct Exposed<kFunction> {
  static PyObject* call(PyObject* self, Rest... rest) {
    try {
      return kFunction(*reinterpret_cast<Self*>(self), rest...).release().ptr();
    } catch (const std::exception&) {
      set_python_error();
      return nullptr;
    }
  }
};

struct Arguments {
  PyObject* const* values;
  Py_ssize_t positional;
  PyObject* keywords;  // A tuple of names, or null.

  // One for each name, with null for those left out.
  template <size_t kCount>
  PCRE_TO_CPP_INLINE std::array<PyObject*, kCount> bind(const char* function,
                                                        const char* const (&names)[kCount],
                                                        size_t required) const {
    std::array<PyObject*, kCount> bound{};
    const auto given = static_cast<size_t>(positional);
    for (size_t i = 0; i < kCount; ++i) bound[i] = i < given ? values[i] : nullptr;
    if (PCRE_TO_CPP_UNLIKELY(keywords != nullptr || given < required || given > kCount)) {
      bind_with_care(function, names, kCount, required, bound.data());
    }
    return bound;
  }

 private:
  PCRE_TO_CPP_NOINLINE void bind_with_care(const char* function, const char* const* names,
                                           size_t count, size_t required, PyObject** bound) const {
    if (static_cast<size_t>(positional) > count) {
      throw_error(PyExc_TypeError, "%s() takes at most %zu argument%s (%zd given)", function, count,
                  count == 1 ? "" : "s", positional);
    }
    for (Py_ssize_t k = 0; keywords != nullptr && k < PyTuple_GET_SIZE(keywords); ++k) {
      PyObject* const keyword = PyTuple_GET_ITEM(keywords, k);
      size_t i = 0;
      const Py_UCS4 initial =
          PyUnicode_GetLength(keyword) > 0 ? PyUnicode_READ_CHAR(keyword, 0) : 0;
      while (i < count && (initial != static_cast<Py_UCS4>(names[i][0]) ||
                           PyUnicode_CompareWithASCIIString(keyword, names[i]) != 0))
        ++i;
      if (i == count) {
        throw_error(PyExc_TypeError, "%R is an invalid keyword argument for %s()", keyword,
                    function);
      }
      if (bound[i] != nullptr) {
        throw_error(PyExc_TypeError, "argument for %s() given by name ('%s') and position (%zu)",
                    function, names[i], i + 1);
      }
      bound[i] = values[positional + k];
    }
    for (size_t i = 0; i < required; ++i) {
      if (bound[i] != nullptr) continue;
      throw_error(PyExc_TypeError, "%s() missing required argument '%s' (pos %zu)", function,
                  names[i], i + 1);
    }
  }
};

// With `clamps`, one that is too large for the type is no error.
inline Py_ssize_t integer_or(PyObject* number, Py_ssize_t otherwise, bool clamps = false) {
  if (number == nullptr) return otherwise;
  const Py_ssize_t value = PyNumber_AsSsize_t(number, clamps ? nullptr : PyExc_OverflowError);
  if (value == -1 && PyErr_Occurred() != nullptr) throw py::error_already_set();
  return value;
}

inline py::object shared(PyObject* object) { return py::reinterpret_borrow<py::object>(object); }

template <typename Self>
PyObject* as_object(Self& self) {
  return reinterpret_cast<PyObject*>(&self);
}

template <typename Self, py::object (*kFunction)(Self&, const Arguments&)>
py::object with_arguments(Self& self, PyObject* const* values, Py_ssize_t count, PyObject* names) {
  return kFunction(self, {values, count, names});
}

template <auto kFunction>
PyMethodDef plain_method(const char* name, int flags, const char* doc) {
  const auto general = reinterpret_cast<void (*)()>(&Exposed<kFunction>::call);
  return {name, reinterpret_cast<PyCFunction>(general), flags, doc};
}

template <typename Self, py::object (*kFunction)(Self&, const Arguments&)>
PyMethodDef method(const char* name, const char* doc) {
  return plain_method<&with_arguments<Self, kFunction>>(name, METH_FASTCALL | METH_KEYWORDS, doc);
}

template <typename Self, py::object (*kFunction)(Self&)>
py::object without_closure(Self& self, void* /*closure*/) {
  return kFunction(self);
}

template <typename Self, py::object (*kFunction)(Self&)>
PyGetSetDef property(const char* name, const char* doc) {
  return {name, &Exposed<&without_closure<Self, kFunction>>::call, nullptr, doc, nullptr};
}

template <typename Pointer>
PyType_Slot slot(int id, Pointer pointer) {
  return {id, reinterpret_cast<void*>(pointer)};
}

// An immutable object is its own copy.
inline py::object itself(PyObject& self, PyObject* /*memo*/) { return shared(&self); }

inline constexpr unsigned kSealedType = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC |
                                        Py_TPFLAGS_IMMUTABLETYPE |
                                        Py_TPFLAGS_DISALLOW_INSTANTIATION;

// It stays until the process ends.
inline PyTypeObject* new_type(PyType_Spec spec, PyTypeObject* base = nullptr) {
  PyObject* const bases = reinterpret_cast<PyObject*>(base);
  return reinterpret_cast<PyTypeObject*>(
      checked(PyType_FromSpecWithBases(&spec, bases)).release().ptr());
}

// The end of a tp_dealloc.
inline void free_object(PyObject* self) {
  PyTypeObject* const type = Py_TYPE(self);
  type->tp_free(self);
  Py_DECREF(type);
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_C_API_H_
