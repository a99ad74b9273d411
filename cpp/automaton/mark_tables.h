// Runs a bimachine by table look-up, for patterns whose equations would be too large, and for
// texts so short that a block would cost more to set up than it saves.
#ifndef PCRE_TO_CPP_AUTOMATON_MARK_TABLES_H_
#define PCRE_TO_CPP_AUTOMATON_MARK_TABLES_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "automaton/automaton.h"
#include "simd/block.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// Calls visit(position, state, entry) for `count` positions, kStep apart from `first` on, and
// returns the state after them. A position may be visited again, and then the later call is the
// right one.
//
// Each step waits for the load before it, so four stretches run side by side. All but the first
// start from a guess, and are done again up to where the true state has come to agree with it.
template <ptrdiff_t kStep, typename Visitor>
PCRE_TO_CPP_INLINE size_t run_in_stretches(const uint16_t* next, size_t stride,
                                           const uint8_t* classes, ptrdiff_t first, ptrdiff_t count,
                                           size_t state, Visitor visit) {
  constexpr ptrdiff_t kStretches = 4;
  constexpr ptrdiff_t kShortestStretch = 16;
  const auto step = [&](ptrdiff_t at, size_t from) -> size_t {
    const size_t entry = from * stride + classes[at];
    visit(at, from, entry);
    return next[entry];
  };
  const ptrdiff_t span = count < kStretches * kShortestStretch ? 0 : count / kStretches * kStep;
  size_t states[kStretches] = {state};
  for (ptrdiff_t at = first; at != first + span; at += kStep) {
    PCRE_TO_CPP_UNROLL
    for (ptrdiff_t i = 0; i < kStretches; ++i) states[i] = step(at + i * span, states[i]);
  }
  state = states[0];
  for (ptrdiff_t i = 1; i < kStretches; ++i) {
    ptrdiff_t at = first + i * span;
    const ptrdiff_t stop = at + span;
    for (size_t guess = 0; at != stop && guess != state; at += kStep) {
      guess = next[guess * stride + classes[at]];
      state = step(at, state);
    }
    if (at != stop) state = states[i];
  }
  for (ptrdiff_t at = first + kStretches * span; at != first + count * kStep; at += kStep) {
    state = step(at, state);
  }
  return state;
}

// Replaces each class of the block by the character's marks. Returns the left state after it.
PCRE_TO_CPP_NOINLINE inline size_t look_up_marks(const Alphabet& alphabet, const Machine& machine,
                                                 size_t left, size_t right, Block& block) {
  const auto count = static_cast<ptrdiff_t>(block.count);
  const MarkTables tables = machine.tables;
  uint16_t ahead[kBlockCapacity];
  uint8_t marks[kBlockCapacity];
  run_in_stretches<-1>(machine.right.next, alphabet.code_limit, block.classes, count - 1, count,
                       right, [&](ptrdiff_t at, size_t state, size_t /*entry*/) {
                         ahead[at] = static_cast<uint16_t>(state);
                       });
  left = run_in_stretches<1>(machine.left.next, alphabet.code_limit, block.classes, 0, count, left,
                             [&](ptrdiff_t at, size_t /*state*/, size_t entry) {
                               marks[at] = tables.marks[tables.rows[entry] + ahead[at]];
                             });
  std::memcpy(block.classes, marks, block.count);
  return left;
}

inline constexpr size_t kShortText = 24;

// Calls cut(offset) between each two pieces of a text that has 1 to kShortText bytes.
template <typename Cut>
PCRE_TO_CPP_INLINE void look_up_cuts(const Alphabet& alphabet, const Machine& machine,
                                     const Text& text, Cut cut) {
  const ClassTable table = alphabet.table;
  const size_t stride = alphabet.code_limit;
  uint8_t classes[kShortText];
  uint8_t offsets[kShortText];
  size_t count = 0;
  for (const uint8_t* at = text.begin; at != text.end; ++count) {
    offsets[count] = static_cast<uint8_t>(at - text.begin);
    const Character character = decode(at, text.end, text.encoding);
    classes[count] = table.of(character.code_point);
    at += character.size;
  }

  // Each automaton is a chain of dependent loads, so the two run side by side.
  uint32_t rows[kShortText];
  uint16_t ahead[kShortText];
  for (size_t i = 0, left = 0, right = 0; i < count; ++i) {
    const size_t entry = left * stride + classes[i];
    rows[i] = machine.tables.rows[entry];
    left = machine.left.next[entry];
    ahead[count - 1 - i] = static_cast<uint16_t>(right);
    right = machine.right.next[right * stride + classes[count - 1 - i]];
  }
  size_t cuts = 0;
  for (size_t i = 1; i < count; ++i) {
    offsets[cuts] = offsets[i];
    cuts += machine.tables.marks[rows[i] + ahead[i]];
  }
  for (size_t i = 0; i < cuts; ++i) cut(offsets[i]);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_MARK_TABLES_H_
