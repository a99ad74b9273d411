#include "pcre_to_cpp/pretokens.h"

#include "engine/failure.h"
#include "pcre_to_cpp/splitter.h"
#include "split/pretokenize.h"

namespace PCRE_TO_CPP_NAMESPACE {

PCRE_TO_CPP_FUNCTION void Splitter::pretokenize(std::string_view text, Pretokens& result,
                                                bool special_tokens) const {
  detail::throw_on_failure(
      detail::pretokenize(definition(), detail::as_text(text), special_tokens, result.storage()));
}

}  // namespace PCRE_TO_CPP_NAMESPACE
