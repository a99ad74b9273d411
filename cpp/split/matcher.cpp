#include "pcre_to_cpp/matcher.h"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace pcre_to_cpp {

namespace detail {

[[noreturn]] inline void fail_on_unknown_group(const std::string& group) {
  const std::string message = "pcre_to_cpp: the pattern has no group " + group;
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  throw std::out_of_range(message);
#else
  std::fprintf(stderr, "%s\n", message.c_str());
  std::abort();
#endif
}

}  // namespace detail

PCRE_TO_CPP_FUNCTION std::optional<Span> Match::span(size_t number) const {
  if (number > group_count()) detail::fail_on_unknown_group(std::to_string(number));
  const size_t* pair = offsets() + 2 * number;
  if (pair[1] == detail::CaptureEngine::kUnset) return std::nullopt;
  return Span{pair[0], pair[1]};
}

PCRE_TO_CPP_FUNCTION std::optional<Span> Match::span(std::string_view name) const {
  bool exists = false;
  for (size_t i = 0; i < engine_->name_count; ++i) {
    if (engine_->names[i].name != name) continue;
    if (const std::optional<Span> place = span(engine_->names[i].group)) return place;
    exists = true;
  }
  if (!exists) detail::fail_on_unknown_group("named \"" + std::string(name) + "\"");
  return std::nullopt;
}

PCRE_TO_CPP_FUNCTION std::optional<Match> Matcher::find(detail::MatchMode mode,
                                                        std::string_view text,
                                                        size_t position) const {
  const detail::CaptureEngine& engine = *definition().captures;
  std::optional<Match> result(std::in_place, engine, text.data());
  size_t* offsets = result->few_.data();
  if (engine.group_count > Match::kGroupsInPlace) {
    result->many_.resize(2 * (engine.group_count + 1));
    offsets = result->many_.data();
  }
  const detail::Status status = engine.run(mode, detail::as_text(text), position, offsets);
  if (status != detail::Status::ok) detail::throw_on_failure(status);
  if (offsets[0] == detail::CaptureEngine::kUnset) result.reset();
  return result;
}

}  // namespace pcre_to_cpp
