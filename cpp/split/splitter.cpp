#include "pcre_to_cpp/splitter.h"

#include "engine/failure.h"
#include "split/collect.h"

namespace PCRE_TO_CPP_NAMESPACE {

namespace detail {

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
  return detail::collect_spans(definition().engine, detail::Operation::split, text);
}

PCRE_TO_CPP_FUNCTION std::vector<std::string_view> Splitter::findall(std::string_view text) const {
  return detail::collect_spans(definition().engine, detail::Operation::findall, text);
}

PCRE_TO_CPP_FUNCTION std::vector<uint32_t> Splitter::ends(std::string_view text) const {
  std::vector<uint32_t> result;
  const auto append = [&](const uint32_t* offsets, size_t count) {
    detail::append_ends(result, offsets, count, text.size());
  };
  detail::BatchSink<decltype(append), 4096> sink(append);
  detail::throw_on_failure(
      definition().engine.run(detail::Operation::ends, detail::as_text(text), sink));
  sink.flush();
  return result;
}

}  // namespace PCRE_TO_CPP_NAMESPACE
