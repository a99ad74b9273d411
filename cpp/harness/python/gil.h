// Giving up the GIL, getting it back, and hearing Ctrl-C meanwhile. Use these, not pybind11's.
#ifndef PCRE_TO_CPP_PYTHON_GIL_H_
#define PCRE_TO_CPP_PYTHON_GIL_H_

#include <pybind11/pybind11.h>

#include <chrono>
#include <cstddef>
#include <thread>

#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace pcre_to_cpp::python {

namespace py = pybind11;

// Makes one call of the C API that may run Python code or wait for the GIL, and cannot throw.
//
// Before 3.14, Python ends a daemon thread that wants the GIL after the exit has begun, and glibc
// does that by unwinding its stack. Our destructors would then abort, or free objects without the
// GIL. So the thread sleeps here until the process ends, as it does in later versions.
template <typename Call>
PCRE_TO_CPP_NOINLINE auto into_python(Call call) {
  struct Sleeper {
    bool is_ended = true;
    ~Sleeper() {
      while (is_ended) std::this_thread::sleep_for(std::chrono::hours(1));  // NOLINT(*-loop)
    }
  } sleeper;
  auto result = call();
  sleeper.is_ended = false;
  return result;
}

// Takes over the result of a C API call that returns null on failure.
inline py::object checked(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

inline py::object call_method(py::handle object, const char* name) {
  return checked(into_python([&] { return PyObject_CallMethod(object.ptr(), name, nullptr); }));
}

template <typename Visitor>
void for_each_item(py::handle iterable, Visitor visit) {
#ifndef Py_GIL_DISABLED
  if (PyList_CheckExact(iterable.ptr())) {
    // The visitor may run code that changes the list.
    for (Py_ssize_t i = 0; i < PyList_GET_SIZE(iterable.ptr()); ++i) {
      visit(py::reinterpret_borrow<py::object>(PyList_GET_ITEM(iterable.ptr(), i)));
    }
    return;
  }
#endif
  const py::object items = checked(into_python([&] { return PyObject_GetIter(iterable.ptr()); }));
  while (PyObject* item = into_python([&] { return PyIter_Next(items.ptr()); })) {
    visit(py::reinterpret_steal<py::object>(item));
  }
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
}

// Lets other threads run, if the work on `size` bytes is worth the wait to get the GIL back.
class ReleaseGilIfLarge {
 public:
  explicit ReleaseGilIfLarge(size_t size) : releases_(size >= kLarge) {
    if (releases_) release();
  }
  ReleaseGilIfLarge(const ReleaseGilIfLarge&) = delete;
  ReleaseGilIfLarge& operator=(const ReleaseGilIfLarge&) = delete;
  ~ReleaseGilIfLarge() {
    if (releases_) acquire();
  }

 protected:
  static constexpr size_t kLarge = 16384;

 private:
  friend void answer_signals();

  static void release() { released_ = PyEval_SaveThread(); }
  static void acquire() {
    released_ = into_python([]() -> PyThreadState* {
      PyEval_RestoreThread(released_);
      return nullptr;
    });
  }

  static inline thread_local PyThreadState* released_ = nullptr;

  bool releases_;
};

struct ReleaseGil : ReleaseGilIfLarge {
  ReleaseGil() : ReleaseGilIfLarge(kLarge) {}
};

// Runs Python's signal handlers, and throws what they raise. Long work calls it every millisecond
// or so, with or without the GIL. On a thread that is not Python's it does nothing.
inline void answer_signals() {
  if (ReleaseGilIfLarge::released_ == nullptr) {
    if (PyGILState_GetThisThreadState() == nullptr || PyGILState_Check() == 0) return;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return;
  }
  // Each wait for the GIL can take some milliseconds.
  constexpr std::chrono::milliseconds kInterval{50};
  thread_local std::chrono::steady_clock::time_point last;
  if (std::chrono::steady_clock::now() - last < kInterval) return;
  struct WithGil {
    WithGil() { ReleaseGilIfLarge::acquire(); }
    ~WithGil() { ReleaseGilIfLarge::release(); }
  };
  const WithGil with_gil;
  last = std::chrono::steady_clock::now();
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// For Text::interrupt. It stops the engine by throwing.
inline constexpr detail::Interrupt kSignals{[](void* /*context*/) {
                                              answer_signals();
                                              return false;
                                            },
                                            nullptr};

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_GIL_H_
