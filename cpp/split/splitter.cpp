#include "pcre_to_cpp/splitter.h"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "automaton/automaton.h"
#include "engine/failure.h"
#include "simd/widen.h"
#include "split/batch.h"
#include "split/vectors.h"

namespace PCRE_TO_CPP_NAMESPACE {

namespace detail {

// Calls append(numbers, count, reached) with all that produce(sink) writes. `reached` is how far
// into the text they go, or its size if no more follow.
template <typename Producer, typename Appender>
void collect(Operation operation, size_t text_size, Producer produce, Appender append) {
  bool more_follow = true;
  const auto consume = [&](const uint32_t* numbers, size_t count) {
    append(numbers, count, more_follow ? numbers[count - 1] : text_size);
  };
  BatchSink<decltype(consume), 4096> sink(consume);
  if (operation == Operation::ends) sink.low_room = 2560;
  const Status status = produce(sink);
  if (status != Status::ok) throw_on_failure(status);
  more_follow = false;
  sink.flush();
}

template <typename Producer>
void collect_ends(size_t text_size, Producer produce, std::vector<uint32_t>& ends) {
  ends.clear();
  collect(Operation::ends, text_size, produce,
          [&](const uint32_t* found, size_t count, size_t reached) {
            reserve_by_density(ends, ends.size() + count, reached, text_size);
            ends.insert(ends.end(), found, found + count);
          });
}

// Then the ends say it all, in half as many numbers.
inline bool gives_every_piece(const Engine& engine, Operation operation) {
  if (engine.automaton == nullptr) return false;
  const Machine* details = engine.automaton->details;
  return details == nullptr || (operation == Operation::split && !details->computes(kRemoved));
}

inline void collect_views(const Engine& engine, Operation operation, std::string_view text,
                          std::vector<std::string_view>& views) {
  const bool from_ends = gives_every_piece(engine, operation);
  Refill<std::string_view> refill(views);
  size_t next_start = 0;
  const auto append = [&](const uint32_t* numbers, size_t count, size_t reached) {
    const size_t added = from_ends ? count : count / 2;
    reserve_by_density(views, refill.size() + added, reached, text.size());
    std::string_view* const to = refill.extend(added);
    if (from_ends) {
      to[0] = {text.data() + next_start, numbers[0] - next_start};
      make_views<1>(text.data(), numbers, added - 1, to + 1);
      next_start = numbers[count - 1];
    } else {
      make_views<2>(text.data(), numbers, added, to);
    }
  };
  const Operation asked = from_ends ? Operation::ends : operation;
  const auto produce = [&](Sink& sink) { return engine.run(asked, as_text(text), sink); };
  collect(asked, text.size(), produce, append);
}

inline void require_to_fit(const Batch& batch, size_t text_size) {
  if (text_size > kMaxTextSize) throw_on_failure(Status::text_too_long);
  if (!is_in_order(batch)) {
    const uint32_t* lower = std::is_sorted_until(batch.text_ends, batch.text_ends + batch.count);
    fail_with(std::invalid_argument("pcre_to_cpp: text_ends[" +
                                    std::to_string(lower - batch.text_ends) +
                                    "] is less than the end before it"));
  }
  if (batch.size() != text_size) {
    fail_with(std::invalid_argument("pcre_to_cpp: text_ends covers " +
                                    std::to_string(batch.size()) + " bytes, but there are " +
                                    std::to_string(text_size)));
  }
}

}  // namespace detail

PCRE_TO_CPP_FUNCTION void Splitter::split(std::string_view text,
                                          std::vector<std::string_view>& pieces) const {
  detail::collect_views(definition().engine, detail::Operation::split, text, pieces);
}

PCRE_TO_CPP_FUNCTION void Splitter::findall(std::string_view text,
                                            std::vector<std::string_view>& matches) const {
  detail::collect_views(definition().engine, detail::Operation::findall, text, matches);
}

PCRE_TO_CPP_FUNCTION void Splitter::ends(std::string_view text,
                                         std::vector<uint32_t>& offsets) const {
  const auto produce = [&](detail::Sink& sink) {
    return definition().engine.run(detail::Operation::ends, detail::as_text(text), sink);
  };
  detail::collect_ends(text.size(), produce, offsets);
}

PCRE_TO_CPP_FUNCTION void Splitter::ends_batch(std::string_view text,
                                               const std::vector<uint32_t>& text_ends,
                                               std::vector<uint32_t>& offsets) const {
  if (&offsets == &text_ends) {
    detail::fail_with(std::invalid_argument("pcre_to_cpp: the result would overwrite text_ends"));
  }
  const detail::Batch batch{detail::as_text(text).begin, text_ends.data(), text_ends.size(),
                            detail::Encoding::utf8};
  detail::require_to_fit(batch, text.size());
  const auto produce = [&](detail::Sink& sink) {
    return detail::run_batch(definition().engine, detail::Operation::ends, batch, sink);
  };
  detail::collect_ends(text.size(), produce, offsets);
}

PCRE_TO_CPP_FUNCTION std::vector<std::string_view> Splitter::split(std::string_view text) const {
  std::vector<std::string_view> pieces;
  split(text, pieces);
  detail::drop_spare_capacity(pieces);
  return pieces;
}

PCRE_TO_CPP_FUNCTION std::vector<std::string_view> Splitter::findall(std::string_view text) const {
  std::vector<std::string_view> matches;
  findall(text, matches);
  detail::drop_spare_capacity(matches);
  return matches;
}

PCRE_TO_CPP_FUNCTION std::vector<uint32_t> Splitter::ends(std::string_view text) const {
  std::vector<uint32_t> offsets;
  ends(text, offsets);
  detail::drop_spare_capacity(offsets);
  return offsets;
}

PCRE_TO_CPP_FUNCTION std::vector<uint32_t> Splitter::ends_batch(
    std::string_view text, const std::vector<uint32_t>& text_ends) const {
  std::vector<uint32_t> offsets;
  ends_batch(text, text_ends, offsets);
  detail::drop_spare_capacity(offsets);
  return offsets;
}

}  // namespace PCRE_TO_CPP_NAMESPACE
