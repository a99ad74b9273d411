// From one text, or a pair, to ids.
//
// The steps before the last cut each make one pass over the text. That cut hands its pieces to the
// model in runs that stay in the cache, so there is no array of all of them.
#ifndef PCRE_TO_CPP_TOKENIZER_ENCODE_H_
#define PCRE_TO_CPP_TOKENIZER_ENCODE_H_

#include <cstddef>

#include "engine/engine.h"
#include "engine/thread_pool.h"
#include "pcre_to_cpp/config.h"
#include "tokenizer/request.h"
#include "tokenizer/workspace.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer {

// The thread that makes a call.
struct Worker {
  Workspace& workspace;
  // Set if it is a member of a pool that is at work. It then starts no threads.
  ThreadPool* pool = nullptr;
  size_t member = 0;
  Text batch{};  // Memory that can be read, and that holds some of the texts.
};

// Appends to `ids`, and to `type_ids`, which is null or has the same size. `pair` may be null.
PCRE_TO_CPP_FUNCTION void encode(const Request& request, const Worker& worker, const Text& text,
                                 const Text* pair, Numbers& ids, Numbers* type_ids = nullptr);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer

#endif  // PCRE_TO_CPP_TOKENIZER_ENCODE_H_
