// The C++ face of a generated splitter.
#ifndef PCRE_TO_CPP_SPLITTER_H_
#define PCRE_TO_CPP_SPLITTER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"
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
  PCRE_TO_CPP_FUNCTION std::vector<std::string_view> split(std::string_view text) const;

  // The matches of the last stage, empty ones too. They point into `text`.
  PCRE_TO_CPP_FUNCTION std::vector<std::string_view> findall(std::string_view text) const;

  // The end offset of every piece, removed ones included.
  PCRE_TO_CPP_FUNCTION std::vector<uint32_t> ends(std::string_view text) const;

  // What a tokenizer hands to its model: added tokens, and the pieces of the rewritten text between
  // them. Without `special_tokens`, those marked as special are plain text.
  PCRE_TO_CPP_FUNCTION void pretokenize(std::string_view text, Pretokens& result,
                                        bool special_tokens = true) const;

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
