#include "split/calls.h"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "automaton/automaton.h"
#include "engine/failure.h"
#include "simd/widen.h"
#include "split/batch.h"
#include "split/pretokenize.h"
#include "split/vectors.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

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

// Then the ends say it all, in half as many numbers.
inline bool gives_every_piece(const Engine& engine, Operation operation) {
  if (engine.automaton == nullptr) return false;
  const Machine* details = engine.automaton->details;
  return details == nullptr || (operation == Operation::split && !details->computes(kRemoved));
}

PCRE_TO_CPP_FUNCTION void collect_views(const Engine& engine, bool findall, std::string_view text,
                                        std::vector<std::string_view>& views) {
  const Operation operation = findall ? Operation::findall : Operation::split;
  const char* const begin = text.data();
  const bool from_ends = gives_every_piece(engine, operation);
  Refill<std::string_view> refill(views);
  size_t next_start = 0;
  const auto append = [&](const uint32_t* numbers, size_t count, size_t reached) {
    const size_t added = from_ends ? count : count / 2;
    reserve_by_density(views, refill.size() + added, reached, text.size());
    std::string_view* const to = refill.extend(added);
    if (from_ends) {
      to[0] = {begin + next_start, numbers[0] - next_start};
      make_views<1>(begin, numbers, added - 1, to + 1);
      next_start = numbers[count - 1];
    } else {
      make_views<2>(begin, numbers, added, to);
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

PCRE_TO_CPP_FUNCTION void collect_ends(const Engine& engine, std::string_view text,
                                       const std::vector<uint32_t>* text_ends,
                                       std::vector<uint32_t>& ends) {
  if (text_ends == &ends) {
    fail_with(std::invalid_argument("pcre_to_cpp: the result would overwrite text_ends"));
  }
  const auto produce = [&](Sink& sink) {
    if (text_ends == nullptr) return engine.run(Operation::ends, as_text(text), sink);
    const Batch batch{as_text(text).begin, text_ends->data(), text_ends->size(), Encoding::utf8};
    require_to_fit(batch, text.size());
    return run_batch(engine, Operation::ends, batch, sink);
  };
  ends.clear();
  collect(Operation::ends, text.size(), produce,
          [&](const uint32_t* found, size_t count, size_t reached) {
            reserve_by_density(ends, ends.size() + count, reached, text.size());
            ends.insert(ends.end(), found, found + count);
          });
}

PCRE_TO_CPP_FUNCTION void collect_pretokens(const Definition& definition, std::string_view text,
                                            bool special_tokens, Pretokens& result) {
  throw_on_failure(pretokenize(definition, as_text(text), special_tokens, result.storage()));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
