// What stands behind the members of Splitter.
#ifndef PCRE_TO_CPP_SPLIT_CALLS_H_
#define PCRE_TO_CPP_SPLIT_CALLS_H_

#include <cstdint>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/splitter.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

PCRE_TO_CPP_FUNCTION void collect_views(const Engine& engine, bool findall, std::string_view text,
                                        std::vector<std::string_view>& views);
PCRE_TO_CPP_FUNCTION void collect_ends(const Engine& engine, std::string_view text,
                                       const std::vector<uint32_t>* text_ends,
                                       std::vector<uint32_t>& ends);
PCRE_TO_CPP_FUNCTION void collect_pretokens(const Definition& definition, std::string_view text,
                                            bool special_tokens, Pretokens& result);

inline constexpr Calls kSplitterCalls{&collect_views, &collect_ends, &collect_pretokens};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SPLIT_CALLS_H_
