// Drives an automaton over a text, block by block.
#ifndef PCRE_TO_CPP_AUTOMATON_SCAN_H_
#define PCRE_TO_CPP_AUTOMATON_SCAN_H_

#include <cstdint>

#include "automaton/automaton.h"
#include "automaton/item_writer.h"
#include "engine/batch.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// One operation over one text, which may come in several parts.
class Scan {
 public:
  PCRE_TO_CPP_FUNCTION Scan(const Automaton& automaton, Operation operation);

  // The machine whose states the other functions mean.
  const Machine& machine() const { return *machine_; }

  // For Operation::ends only: the first part starts inside the text, in this left state.
  PCRE_TO_CPP_FUNCTION void resume(uint32_t left_state);

  // Takes the next part, which starts `offset` bytes into the text and is made of whole characters.
  PCRE_TO_CPP_FUNCTION Status advance(const Text& part, uint32_t offset, uint32_t right_state,
                                      Sink& sink);

  // Whether advance_batch can serve. It cannot tell empty matches at the end of a text from those
  // at the start of the next, and tables gain nothing from it.
  PCRE_TO_CPP_FUNCTION bool takes_batches() const;

  // In place of advance: takes many whole texts in one pass.
  PCRE_TO_CPP_FUNCTION Status advance_batch(const Batch& batch, Sink& sink);

  // Writes what is still open at the end of the text.
  PCRE_TO_CPP_FUNCTION void finish(uint32_t size, Sink& sink) const;

 private:
  PCRE_TO_CPP_FUNCTION void scan_block(const Text& text, uint32_t offset, uint32_t right_state,
                                       Block& block, Sink& sink);
  PCRE_TO_CPP_FUNCTION bool scan_texts(const Batch& batch, size_t first, size_t stop, Sink& sink);
  PCRE_TO_CPP_FUNCTION void write(const Block& block, BitRow* rows, uint32_t offset, Sink& sink);
  PCRE_TO_CPP_FUNCTION void enter_left_state(uint32_t state);

  const Automaton* automaton_;
  const Machine* machine_;
  size_t isa_;
  Operation operation_;
  uint64_t left_ = 0;  // The state, or its streams where equations do all the work.
  ItemWriter writer_;
};

// For tests: without their shortcuts, short texts reach the kernels for blocks too.
PCRE_TO_CPP_FUNCTION void use_shortcuts_for_short_texts(bool enabled);

// An Engine's function, whose data is an Automaton.
PCRE_TO_CPP_FUNCTION Status run_automaton(const void* automaton, Operation operation,
                                          const Text& text, Sink& sink);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_SCAN_H_
