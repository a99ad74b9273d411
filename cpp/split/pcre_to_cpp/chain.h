// Joins engines at run time: each runs inside every kept piece of the one before.
#ifndef PCRE_TO_CPP_CHAIN_H_
#define PCRE_TO_CPP_CHAIN_H_

#include <cstddef>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/engine.h"
#include "pcre_to_cpp/sink.h"
#include "pcre_to_cpp/small_buffer.h"

namespace pcre_to_cpp::detail {

struct Chain {
  const Engine* engines;
  size_t count;  // At least one.
};

// An Engine's function, whose data is a Chain.
PCRE_TO_CPP_FUNCTION Status run_chain(const void* chain, Operation operation, const Text& text,
                                      Sink& sink);

}  // namespace pcre_to_cpp::detail

#endif  // PCRE_TO_CPP_CHAIN_H_
