// Defines PCRE_TO_CPP_THREADS, and includes their headers, if this build can start threads.
#ifndef PCRE_TO_CPP_ENGINE_THREADS_H_
#define PCRE_TO_CPP_ENGINE_THREADS_H_

#include <cstddef>  // For the standard library's own macros.

#if defined(__GLIBCXX__) && !defined(_GLIBCXX_HAS_GTHREADS)
// MinGW's older win32 thread model, and bare metal.
#elif defined(_LIBCPP_HAS_NO_THREADS) || (defined(_LIBCPP_HAS_THREADS) && !_LIBCPP_HAS_THREADS)
// libc++ was built without them. Its release 20 changed the macro.
#elif defined(__wasm__) && !defined(_REENTRANT)
// Without -pthread, Emscripten has a std::thread that cannot start.
#else
#define PCRE_TO_CPP_THREADS 1
#include <condition_variable>
#include <mutex>
#include <thread>
#endif

#endif  // PCRE_TO_CPP_ENGINE_THREADS_H_
