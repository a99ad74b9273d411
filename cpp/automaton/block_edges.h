// Cuts a text into blocks, and knows the right state at the end of each.
//
// A character or two after an edge mostly decide its state. Where they do not (a megabyte of
// spaces, which may or may not end in a newline), it reads ahead once and remembers the state at
// every edge on the way, so the time stays linear.
#ifndef PCRE_TO_CPP_AUTOMATON_BLOCK_EDGES_H_
#define PCRE_TO_CPP_AUTOMATON_BLOCK_EDGES_H_

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>

#include "automaton/synchronise.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

class BlockEdges {
 public:
  BlockEdges(const Alphabet& alphabet, const Machine& machine, const Text& text,
             uint32_t state_at_end)
      : alphabet_(alphabet), machine_(machine), text_(text), state_at_end_(state_at_end) {}
  BlockEdges(const BlockEdges&) = delete;
  BlockEdges& operator=(const BlockEdges&) = delete;
  ~BlockEdges() { release(); }

  // Blocks must be asked for once each, in order. An edge is found only once, so that blocks meet
  // even if the text changes meanwhile.
  Text block(size_t index) {
    const uint8_t* const begin = index == 0 ? text_.begin : block_end_;
    block_end_ = edge(index + 1);
    return {begin, block_end_, text_.encoding};
  }

  // In order too. Empty if memory ran out.
  std::optional<uint32_t> state_after(size_t index) {
    if (remembered_ == 0) {
      const std::optional<uint32_t> state =
          peek_right(alphabet_, machine_, text_.from(block_end_), state_at_end_);
      if (state) return state;
      if (!look_ahead(index + 1)) return std::nullopt;
    }
    return states_[--remembered_];
  }

 private:
  static constexpr size_t kInlineStates = 256;

  // It runs once for each block, so copies of it would only lengthen the compile.
  PCRE_TO_CPP_NOINLINE const uint8_t* edge(size_t index) const {
    return text_.boundary_near(index * kBlockStride);
  }

  // Stacks up the states from a later edge that is decided back to the edge `first`.
  bool look_ahead(size_t first) {
    size_t last = first;
    std::optional<uint32_t> decided;
    while (!decided) {
      // A peek in vain costs more than reading a block that repeats itself, so they get rarer.
      last += 1 + (last - first) / 8;
      decided = peek_right(alphabet_, machine_, text_.from(edge(last)), state_at_end_);
    }
    release();
    if (last - first > kInlineStates) {
      states_ = static_cast<uint16_t*>(std::malloc((last - first) * sizeof(uint16_t)));
      if (states_ == nullptr) return false;
    }
    for (uint32_t state = *decided; last != first; --last) {
      state =
          run_right(alphabet_, machine_.right, {edge(last - 1), edge(last), text_.encoding}, state);
      states_[remembered_++] = static_cast<uint16_t>(state);
    }
    return true;
  }

  void release() {
    if (states_ != inline_states_) std::free(states_);
    states_ = inline_states_;
  }

  const Alphabet& alphabet_;
  const Machine& machine_;
  Text text_;
  uint32_t state_at_end_;
  const uint8_t* block_end_ = nullptr;
  size_t remembered_ = 0;
  uint16_t inline_states_[kInlineStates];
  uint16_t* states_ = inline_states_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_BLOCK_EDGES_H_
