#include "split/behavior.h"

#include <cstddef>

namespace PCRE_TO_CPP_NAMESPACE::detail {

class PieceWriter {
 public:
  PieceWriter(const MatchingStage& stage, Operation operation, const Text& text, Sink& sink)
      : behavior_(stage.behavior),
        invert_(stage.invert),
        operation_(operation),
        text_(text),
        sink_(sink) {}

  void add_matches(const uint32_t* offsets, size_t count) {
    if (behavior_ == Behavior::isolated && operation_ == Operation::ends) {
      return write_distinct(offsets, count);
    }
    for (size_t i = 0; i < count; i += 2) {
      if (offsets[i] != end_) add_segment(offsets[i], invert_);
      add_segment(offsets[i + 1], !invert_);
    }
  }

  void finish() {
    const auto size = static_cast<uint32_t>(text_.size());
    if (end_ != size) add_segment(size, invert_);
    cut(end_);
  }

 private:
  // The common case, where every edge of a match is a cut.
  void write_distinct(const uint32_t* offsets, size_t count) {
    uint32_t previous = end_;
    for (size_t i = 0; i < count; ++i) {
      if (offsets[i] != previous) sink_.put(offsets[i]);
      previous = offsets[i];
    }
    start_ = end_ = previous;
  }

  void add_segment(uint32_t end, bool delimiter) {
    if (!joins(after_delimiter_, delimiter)) cut(end_);
    after_delimiter_ = delimiter;
    if (behavior_ == Behavior::characters && !delimiter) {
      while (start_ != end) {
        cut(start_ + decode(text_.begin + start_, text_.begin + end, text_.encoding).size);
      }
    }
    end_ = end;
  }

  bool joins(bool left_is_delimiter, bool right_is_delimiter) const {
    switch (behavior_) {
      case Behavior::merged_with_previous:
        return !left_is_delimiter && right_is_delimiter;
      case Behavior::merged_with_next:
        return left_is_delimiter && !right_is_delimiter;
      case Behavior::contiguous:
        return left_is_delimiter == right_is_delimiter;
      default:
        return false;
    }
  }

  void cut(uint32_t end) {
    if (end == start_) return;
    const bool kept = !(behavior_ == Behavior::removed && after_delimiter_);
    if (operation_ == Operation::ends) {
      sink_.put(end);
    } else if (operation_ == Operation::pieces) {
      sink_.put(end, kept ? 1 : 0);
    } else if (kept) {
      sink_.put(start_, end);
    }
    start_ = end;
  }

  Behavior behavior_;
  bool invert_;
  Operation operation_;
  const Text& text_;
  Sink& sink_;
  // The piece that is not written yet, and whether its last segment is a delimiter.
  uint32_t start_ = 0;
  uint32_t end_ = 0;
  bool after_delimiter_ = false;
};

PCRE_TO_CPP_FUNCTION Status run_matching_stage(const void* stage, Operation operation,
                                               const Text& text, Sink& sink) {
  const MatchingStage& matching = *static_cast<const MatchingStage*>(stage);
  if (operation == Operation::findall) return matching.find_all(text, sink);
  PieceWriter pieces(matching, operation, text, sink);
  const auto add = [&](const uint32_t* offsets, size_t count) {
    pieces.add_matches(offsets, count);
  };
  BatchSink<decltype(add), 512> matches(add);
  const Status status = matching.find_all(text, matches);
  if (status != Status::ok) return status;
  matches.flush();
  pieces.finish();
  return Status::ok;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
