#include "pcre_to_cpp/splitter.h"

#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>

namespace pcre_to_cpp {

namespace detail {

template <typename Exception>
[[noreturn]] void fail_with(const Exception& exception) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  throw exception;
#else
  std::fprintf(stderr, "%s\n", exception.what());
  std::abort();
#endif
}

PCRE_TO_CPP_FUNCTION void throw_on_failure(Status status) {
  switch (status) {
    case Status::ok:
      return;
    case Status::text_too_long:
      fail_with(std::length_error("pcre_to_cpp: 4 GiB of text or more overflow 32-bit offsets"));
    case Status::out_of_memory:
      fail_with(std::bad_alloc());
    case Status::step_budget_exhausted:
      fail_with(std::runtime_error(
          "pcre_to_cpp: the step budget is exhausted; the pattern's backreferences or "
          "conditionals need too much backtracking on this text"));
  }
}

PCRE_TO_CPP_FUNCTION size_t run_into_array(const Engine& engine, Operation operation,
                                           const char* text, size_t size, uint32_t* array,
                                           size_t capacity) noexcept {
  if (size > kMaxTextSize || (text == nullptr && size != 0)) return SIZE_MAX;
  if (array == nullptr && capacity != 0) return SIZE_MAX;
  const bool pairs = operation != Operation::ends;
  // No text has more items than this, and a larger claim could overflow the pointer.
  const uint64_t most_items = uint64_t{3} * size + 128;
  if (capacity > most_items) capacity = static_cast<size_t>(most_items);
  ArraySink sink(array, pairs ? capacity * 2 : capacity);
  if (engine.run(operation, as_text({text, size}), sink) != Status::ok) return SIZE_MAX;
  return pairs ? sink.count() / 2 : sink.count();
}

PCRE_TO_CPP_FUNCTION void append_ends(std::vector<uint32_t>& ends, const uint32_t* found,
                                      size_t count, size_t text_size) {
  const size_t needed = ends.size() + count;
  if (needed > ends.capacity()) {
    // Guess the total from the density so far, which mostly saves every later copy.
    const double growth = static_cast<double>(text_size) / found[count - 1];
    const double guess = static_cast<double>(needed) * (growth > 1 ? growth * 1.25 : 1);
    ends.reserve(static_cast<size_t>(guess));
  }
  ends.insert(ends.end(), found, found + count);
}

inline std::vector<std::string_view> collect_spans(const Engine& engine, Operation operation,
                                                   std::string_view text) {
  std::vector<std::string_view> spans;
  BatchSink sink([&](const uint32_t* offsets, size_t count) {
    if (spans.empty()) spans.reserve(count / 2);
    for (size_t i = 0; i < count; i += 2) {
      spans.emplace_back(text.data() + offsets[i], offsets[i + 1] - offsets[i]);
    }
  });
  throw_on_failure(engine.run(operation, as_text(text), sink));
  sink.flush();
  return spans;
}

}  // namespace detail

PCRE_TO_CPP_FUNCTION std::vector<std::string_view> Splitter::split(std::string_view text) const {
  return detail::collect_spans(definition_->engine, detail::Operation::split, text);
}

PCRE_TO_CPP_FUNCTION std::vector<std::string_view> Splitter::findall(std::string_view text) const {
  return detail::collect_spans(definition_->engine, detail::Operation::findall, text);
}

PCRE_TO_CPP_FUNCTION std::vector<uint32_t> Splitter::ends(std::string_view text) const {
  std::vector<uint32_t> result;
  const auto append = [&](const uint32_t* offsets, size_t count) {
    detail::append_ends(result, offsets, count, text.size());
  };
  detail::BatchSink<decltype(append), 4096> sink(append);
  detail::throw_on_failure(
      definition_->engine.run(detail::Operation::ends, detail::as_text(text), sink));
  sink.flush();
  return result;
}

}  // namespace pcre_to_cpp
