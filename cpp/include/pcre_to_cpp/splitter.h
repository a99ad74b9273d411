// The C++ face of a generated splitter.
#ifndef PCRE_TO_CPP_SPLITTER_H_
#define PCRE_TO_CPP_SPLITTER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"

// These mark a text that the result points into, or a parameter does. Compilers that know them
// warn about a temporary.
#ifdef __has_cpp_attribute
#if __has_cpp_attribute(clang::lifetimebound)
#define PCRE_TO_CPP_LIFETIMEBOUND [[clang::lifetimebound]]
#elif __has_cpp_attribute(msvc::lifetimebound)
#define PCRE_TO_CPP_LIFETIMEBOUND [[msvc::lifetimebound]]
#endif
#if __has_cpp_attribute(clang::lifetime_capture_by)
#define PCRE_TO_CPP_CAPTURED_BY(parameter) [[clang::lifetime_capture_by(parameter)]]
#endif
#endif
#ifndef PCRE_TO_CPP_LIFETIMEBOUND
#define PCRE_TO_CPP_LIFETIMEBOUND
#endif
#ifndef PCRE_TO_CPP_CAPTURED_BY
#define PCRE_TO_CPP_CAPTURED_BY(parameter)
#endif
#include "pcre_to_cpp/pretokens.h"

namespace PCRE_TO_CPP_NAMESPACE {

namespace detail {

struct CaptureEngine;
struct Engine;
struct Pipeline;

struct Definition {
  std::string_view name;
  const std::string_view* patterns;
  size_t stage_count;
  const Engine& engine;
  const CaptureEngine* captures;       // Null without CAPTURES. If set, the Splitter is a Matcher.
  const Pipeline* pipeline = nullptr;  // Null if pretokenize is just split.
};

// Older compilers do not follow a temporary through its conversion to a view. So each call that
// returns views has an overload for one, which is there only for the warning.
template <typename Allocator>
using TemporaryString = const std::basic_string<char, std::char_traits<char>, Allocator>&&;

}  // namespace detail

// Immutable and constant-initialised, so any thread and any static initialiser may use it.
//
// The operations throw std::length_error for a text of 4 GiB or more, and std::runtime_error if a
// pattern with a backreference or a conditional runs out of steps.
class PCRE_TO_CPP_RELEASE_TAG Splitter {
 public:
  constexpr explicit Splitter(const detail::Definition& definition) : definition_(&definition) {}
  constexpr explicit Splitter(const detail::Definition& (*get)()) : get_(get) {}

  // The pieces that are kept. They point into `text`.
  PCRE_TO_CPP_FUNCTION std::vector<std::string_view> split(
      std::string_view text PCRE_TO_CPP_LIFETIMEBOUND) const;

  // The matches of the last stage, empty ones too. They point into `text`.
  PCRE_TO_CPP_FUNCTION std::vector<std::string_view> findall(
      std::string_view text PCRE_TO_CPP_LIFETIMEBOUND) const;

  // The end offset of every piece, removed ones included.
  PCRE_TO_CPP_FUNCTION std::vector<uint32_t> ends(std::string_view text) const;

  // The same for many texts, which lie back to back in `text`. Text i ends at text_ends[i], and the
  // offsets count from the start of `text`. Throws std::invalid_argument unless text_ends is in
  // order and covers all of `text`.
  PCRE_TO_CPP_FUNCTION std::vector<uint32_t> ends_batch(
      std::string_view text, const std::vector<uint32_t>& text_ends) const;

  // These replace the content of a vector and keep its memory, so they are faster in a loop.
  PCRE_TO_CPP_FUNCTION void split(std::string_view text PCRE_TO_CPP_CAPTURED_BY(pieces),
                                  std::vector<std::string_view>& pieces) const;
  PCRE_TO_CPP_FUNCTION void findall(std::string_view text PCRE_TO_CPP_CAPTURED_BY(matches),
                                    std::vector<std::string_view>& matches) const;
  PCRE_TO_CPP_FUNCTION void ends(std::string_view text, std::vector<uint32_t>& offsets) const;
  PCRE_TO_CPP_FUNCTION void ends_batch(std::string_view text,
                                       const std::vector<uint32_t>& text_ends,
                                       std::vector<uint32_t>& offsets) const;

  // What a tokenizer hands to its model: added tokens, and the pieces of the rewritten text between
  // them. Without `special_tokens`, those marked as special are plain text.
  PCRE_TO_CPP_FUNCTION void pretokenize(std::string_view text, Pretokens& result,
                                        bool special_tokens = true) const;

  template <typename Allocator>
  std::vector<std::string_view> split(
      detail::TemporaryString<Allocator> text PCRE_TO_CPP_LIFETIMEBOUND) const {
    return split(std::string_view(text));
  }
  template <typename Allocator>
  std::vector<std::string_view> findall(
      detail::TemporaryString<Allocator> text PCRE_TO_CPP_LIFETIMEBOUND) const {
    return findall(std::string_view(text));
  }

  constexpr std::string_view name() const { return definition().name; }
  constexpr size_t stage_count() const { return definition().stage_count; }
  constexpr std::string_view pattern(size_t stage = 0) const {
    return definition().patterns[stage];
  }

  // For the runtime and the bindings. It may change in any release.
  constexpr const detail::Definition& definition() const {
    return definition_ != nullptr ? *definition_ : get_();
  }

 private:
  // A generated splitter has the function, and one that is made at run time has the data.
  const detail::Definition* definition_ = nullptr;
  const detail::Definition& (*get_)() = nullptr;
};

}  // namespace PCRE_TO_CPP_NAMESPACE

#endif  // PCRE_TO_CPP_SPLITTER_H_
