// Joins engines at run time: each runs inside every kept piece of the one before.
#ifndef PCRE_TO_CPP_SPLIT_CHAIN_H_
#define PCRE_TO_CPP_SPLIT_CHAIN_H_

#include <cstddef>

#include "engine/engine.h"
#include "engine/sink.h"
#include "engine/small_buffer.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct Chain {
  const Engine* engines;
  size_t count;  // At least one.
};

// An Engine's function, whose data is a Chain.
PCRE_TO_CPP_FUNCTION Status run_chain(const void* chain, Operation operation, const Text& text,
                                      Sink& sink);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SPLIT_CHAIN_H_
