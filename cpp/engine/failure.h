// How a failure reaches a C++ caller: as an exception, or an abort where exceptions are off.
#ifndef PCRE_TO_CPP_ENGINE_FAILURE_H_
#define PCRE_TO_CPP_ENGINE_FAILURE_H_

#include <cstdio>
#include <cstdlib>

#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

template <typename Exception>
[[noreturn]] void fail_with(const Exception& exception) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  throw exception;
#else
  std::fprintf(stderr, "%s\n", exception.what());
  std::abort();
#endif
}

PCRE_TO_CPP_FUNCTION void throw_on_failure(Status status);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_ENGINE_FAILURE_H_
