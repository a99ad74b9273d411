#include "split/stream_state.h"

#include "automaton/settle.h"
#include "engine/failure.h"
#include "engine/sink.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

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

PCRE_TO_CPP_FUNCTION void StreamState::restart() {
  if (engine_.automaton != nullptr) scan_.emplace(*engine_.automaton, operation_);
  held_.clear();
  held_offset_ = decided_ = 0;
  searched_size_ = 0;
  item_open_ = false;
}

template <typename Producer>
void StreamState::collect(Producer produce) {
  const auto append = [this](const uint32_t* offsets, size_t count) {
    const size_t first = items_.size();
    items_.resize(first + count);
    uint64_t* const items = items_.data() + first;
    const uint64_t base = held_offset_;
    for (size_t i = 0; i < count; ++i) items[i] = base + offsets[i];
  };
  BatchSink<decltype(append), 4096> sink(append);
  throw_on_failure(produce(sink));
  sink.flush();
}

PCRE_TO_CPP_FUNCTION void StreamState::begin_call() {
  items_.clear();
  if (item_open_) items_.push_back(decided_);
}

PCRE_TO_CPP_FUNCTION void StreamState::scan_decided_part(Scan& scan, size_t new_bytes) {
  constexpr size_t kOverlap = 64;
  const Text text = whole_characters(as_text(held_, encoding_));
  // A long undecided tail is searched again only when it has doubled, which keeps the time linear.
  const bool search_all = text.size() <= new_bytes + kOverlap || held_.size() >= 2 * searched_size_;
  const Text window =
      search_all ? text : text.from(text.boundary_near(text.size() - new_bytes - kOverlap));
  const std::optional<KnownState> known =
      settle_right(engine_.automaton->alphabet, scan.machine().right, window);
  if (!known) {
    if (search_all) searched_size_ = held_.size();
    return;
  }
  const Text part = text.before(known->at);
  collect([&](Sink& sink) { return scan.advance(part, 0, known->state, sink); });
  held_offset_ += part.size();
  held_.erase(0, part.size());
  searched_size_ = 0;
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& StreamState::feed(std::string_view chunk) {
  // Small enough for the copy to stay in the cache.
  constexpr size_t kSlice = 16 * kBlockStride;
  begin_call();
  while (!chunk.empty()) {
    const std::string_view slice = chunk.substr(0, kSlice);
    chunk.remove_prefix(slice.size());
    if (slice.size() > kMaxTextSize - held_.size()) {
      throw_on_failure(Status::text_too_long);
    }
    held_ += slice;
    if (scan_) scan_decided_part(*scan_, slice.size());
  }
  if (operation_ == Operation::ends) {
    if (!items_.empty()) decided_ = items_.back();
  } else {
    item_open_ = items_.size() % 2 != 0;
    decided_ = item_open_ ? items_.back() : held_offset_;
    if (item_open_) items_.pop_back();
  }
  return items_;
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& StreamState::finish() {
  begin_call();
  const Text rest = as_text(held_, encoding_);
  Status status = Status::ok;
  collect([&](Sink& sink) {
    status = scan_ ? scan_->advance(rest, 0, 0, sink) : engine_.run(operation_, rest, sink);
    if (scan_) scan_->finish(static_cast<uint32_t>(rest.size()), sink);
    return Status::ok;
  });
  restart();
  throw_on_failure(status);
  return items_;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
