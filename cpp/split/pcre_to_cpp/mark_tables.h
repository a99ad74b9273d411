// Runs a bimachine by table look-up, for patterns whose equations would be too large.
#ifndef PCRE_TO_CPP_MARK_TABLES_H_
#define PCRE_TO_CPP_MARK_TABLES_H_

#include <cstddef>
#include <cstdint>

#include "pcre_to_cpp/automaton.h"
#include "pcre_to_cpp/block.h"

namespace pcre_to_cpp::detail {

// Replaces each class of the block by the character's marks. Returns the left state after it.
PCRE_TO_CPP_NOINLINE inline size_t look_up_marks(const Alphabet& alphabet, const Machine& machine,
                                                 size_t left, size_t right, Block& block) {
  const size_t stride = alphabet.code_limit;
  const size_t count = block.count;
  const MarkTables tables = *machine.tables;
  const uint16_t* const next_left = machine.left.next;
  const uint16_t* const next_right = machine.right.next;
  uint16_t ahead[kBlockCapacity];
  for (size_t i = count; i-- != 0;) {
    ahead[i] = static_cast<uint16_t>(right);
    right = next_right[right * stride + block.classes[i]];
  }
  for (size_t i = 0; i < count; ++i) {
    const size_t entry = left * stride + block.classes[i];
    block.classes[i] = tables.marks[tables.rows[entry] + ahead[i]];
    left = next_left[entry];
  }
  return left;
}

}  // namespace pcre_to_cpp::detail

#endif  // PCRE_TO_CPP_MARK_TABLES_H_
