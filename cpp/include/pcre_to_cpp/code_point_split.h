// The body of unicode_regex_split_<name>, the function that llama.cpp calls.
//
// Its caller walks llama.cpp's own array of code points by the lengths that it returns, so they
// must count as that decoder does: the surrogate "\xED\xA0\x80" is three characters to
// Splitter::ends, and one here. The overlong "\xC0\x80" is two, or one if the lengths that the
// caller gives add up to the count of llama.cpp's old decoder.
#ifndef PCRE_TO_CPP_CODE_POINT_SPLIT_H_
#define PCRE_TO_CPP_CODE_POINT_SPLIT_H_

#include <cstddef>
#include <string>
#include <vector>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/splitter.h"

namespace PCRE_TO_CPP_NAMESPACE {

namespace detail {

// Splits each of the consecutive stretches whose lengths are `offsets` as a text of its own, and
// returns the length of every piece, removed ones included. All lengths are in code points.
PCRE_TO_CPP_FUNCTION std::vector<size_t> split_code_points(const Splitter& splitter,
                                                           const std::string& text,
                                                           const std::vector<size_t>& offsets);

}  // namespace detail

// unicode_regex_split_<name> for a splitter that is chosen at run time, as from a Library.
inline std::vector<size_t> unicode_regex_split(const Splitter& splitter, const std::string& text,
                                               const std::vector<size_t>& offsets) {
  return detail::split_code_points(splitter, text, offsets);
}

}  // namespace PCRE_TO_CPP_NAMESPACE

#endif  // PCRE_TO_CPP_CODE_POINT_SPLIT_H_
