#include "pcre_to_cpp/stream.h"

#include "pcre_to_cpp/settle.h"
#include "pcre_to_cpp/sink.h"

namespace pcre_to_cpp {

namespace detail {

// Without the last bytes, if more bytes could still make a character of them.
inline Text whole_characters(const Text& text) {
  for (size_t back = 1; back <= 3 && back <= text.size(); ++back) {
    const uint8_t byte = *(text.end - back);
    if (is_continuation(byte)) continue;
    const size_t needed = byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC0 ? 2 : 1;
    return back < needed ? text.before(text.end - back) : text;
  }
  return text;
}

}  // namespace detail

PCRE_TO_CPP_FUNCTION Stream::Stream(const Splitter& splitter, Yield yield,
                                    detail::Encoding encoding)
    : engine_(splitter.definition().engine),
      operation_(yield == Yield::ends    ? detail::Operation::ends
                 : yield == Yield::split ? detail::Operation::split
                                         : detail::Operation::findall),
      encoding_(encoding) {
  restart();
}

PCRE_TO_CPP_FUNCTION void Stream::restart() {
  if (engine_.automaton != nullptr) scan_.emplace(*engine_.automaton, operation_);
  held_.clear();
  held_offset_ = decided_ = 0;
  searched_size_ = 0;
  item_open_ = false;
}

template <typename Producer>
void Stream::collect(Producer produce) {
  const auto append = [this](const uint32_t* offsets, size_t count) {
    const size_t first = items_.size();
    items_.resize(first + count);
    uint64_t* const items = items_.data() + first;
    const uint64_t base = held_offset_;
    for (size_t i = 0; i < count; ++i) items[i] = base + offsets[i];
  };
  detail::BatchSink<decltype(append), 4096> sink(append);
  detail::throw_on_failure(produce(sink));
  sink.flush();
}

PCRE_TO_CPP_FUNCTION void Stream::begin_call() {
  items_.clear();
  if (item_open_) items_.push_back(decided_);
}

PCRE_TO_CPP_FUNCTION void Stream::scan_decided_part(detail::Scan& scan, size_t new_bytes) {
  constexpr size_t kOverlap = 64;
  const detail::Text text = detail::whole_characters(detail::as_text(held_, encoding_));
  // A long undecided tail is searched again only when it has doubled, which keeps the time linear.
  const bool search_all = text.size() <= new_bytes + kOverlap || held_.size() >= 2 * searched_size_;
  const detail::Text window =
      search_all ? text : text.from(text.boundary_near(text.size() - new_bytes - kOverlap));
  const std::optional<detail::KnownState> known =
      detail::settle_right(engine_.automaton->alphabet, scan.machine().right, window);
  if (!known) {
    if (search_all) searched_size_ = held_.size();
    return;
  }
  const detail::Text part = text.before(known->at);
  collect([&](detail::Sink& sink) { return scan.advance(part, 0, known->state, sink); });
  held_offset_ += part.size();
  held_.erase(0, part.size());
  searched_size_ = 0;
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& Stream::feed(std::string_view chunk) {
  // Small enough for the copy to stay in the cache.
  constexpr size_t kSlice = 16 * detail::kBlockStride;
  begin_call();
  while (!chunk.empty()) {
    const std::string_view slice = chunk.substr(0, kSlice);
    chunk.remove_prefix(slice.size());
    if (slice.size() > detail::kMaxTextSize - held_.size()) {
      detail::throw_on_failure(detail::Status::text_too_long);
    }
    held_ += slice;
    if (scan_) scan_decided_part(*scan_, slice.size());
  }
  if (operation_ == detail::Operation::ends) {
    if (!items_.empty()) decided_ = items_.back();
  } else {
    item_open_ = items_.size() % 2 != 0;
    decided_ = item_open_ ? items_.back() : held_offset_;
    if (item_open_) items_.pop_back();
  }
  return items_;
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& Stream::finish() {
  begin_call();
  const detail::Text rest = detail::as_text(held_, encoding_);
  detail::Status status = detail::Status::ok;
  collect([&](detail::Sink& sink) {
    status = scan_ ? scan_->advance(rest, 0, 0, sink) : engine_.run(operation_, rest, sink);
    if (scan_) scan_->finish(static_cast<uint32_t>(rest.size()), sink);
    return detail::Status::ok;
  });
  restart();
  detail::throw_on_failure(status);
  return items_;
}

}  // namespace pcre_to_cpp
