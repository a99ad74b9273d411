// `ends` for one large text on several threads, with the same result as on one.
//
// The text is divided only where the automaton's states are certain whatever stands further away.
// The backtracker has no such places, so it runs on the calling thread alone.
#ifndef PCRE_TO_CPP_PARALLEL_H_
#define PCRE_TO_CPP_PARALLEL_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/splitter.h"

namespace PCRE_TO_CPP_NAMESPACE {

// `threads` counts the calling thread; 0 means one for each core. Throws as Splitter::ends does.
PCRE_TO_CPP_FUNCTION std::vector<uint32_t> parallel_ends(const Splitter& splitter,
                                                         std::string_view text, unsigned threads);

// Into the caller's array, which all threads can fill at once, so this one scales better. Returns
// the number of ends, even if that is more than `capacity`; text.size() is always enough.
PCRE_TO_CPP_FUNCTION size_t parallel_ends(const Splitter& splitter, std::string_view text,
                                          unsigned threads, uint32_t* ends, size_t capacity);

namespace detail {

struct Text;

PCRE_TO_CPP_FUNCTION size_t parallel_ends(const Engine& engine, const Text& text, unsigned threads,
                                          uint32_t* ends, size_t capacity);

}  // namespace detail

}  // namespace PCRE_TO_CPP_NAMESPACE

#endif  // PCRE_TO_CPP_PARALLEL_H_
