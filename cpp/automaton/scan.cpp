#include "automaton/scan.h"

#include <atomic>
#include <cstring>

#include "automaton/block_edges.h"
#include "automaton/routines.h"
#include "automaton/short_text.h"
#include "automaton/text_edges.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline const Machine* machine_for(const Automaton& automaton, Operation operation) {
  const Machine* details = automaton.details;
  if (operation == Operation::ends || details == nullptr) return automaton.cuts;
  return operation == Operation::findall || details->computes(kRemoved) ? details : automaton.cuts;
}

// The equations take no right state. They get a short text that has it, and then its end.
inline void pad_with_right_state(const uint8_t* spellings, size_t state, Block& block) {
  size_t count = block.count;
  for (; state != 0; state = spellings[2 * state + 1])
    block.classes[count++] = spellings[2 * state];
  std::memset(block.classes + count, kEndCode, 64);
  block.padded_count = count + 1;
}

PCRE_TO_CPP_FUNCTION Scan::Scan(const Automaton& automaton, Operation operation)
    : automaton_(&automaton),
      machine_(machine_for(automaton, operation)),
      isa_(static_cast<size_t>(current_isa())),
      operation_(operation),
      // Without details, the matches are the pieces.
      writer_(operation == Operation::findall && automaton.details == nullptr ? Operation::split
                                                                              : operation,
              machine_->marks) {
  // Another splitter in the program may have more sets than this one.
  const Equations* equations = machine_->equations;
  while (automaton.routines->kernels[isa_].classify == nullptr ||
         (equations != nullptr && equations->run[isa_] == nullptr)) {
    --isa_;
  }
  enter_left_state(0);
}

PCRE_TO_CPP_FUNCTION void Scan::enter_left_state(uint32_t state) {
  const Equations* equations = machine_->equations;
  left_ = equations != nullptr && equations->shallow == nullptr ? equations->left_streams[state]
                                                                : state;
}

PCRE_TO_CPP_FUNCTION void Scan::resume(uint32_t left_state) {
  enter_left_state(left_state);
  writer_.resume();
}

PCRE_TO_CPP_FUNCTION void Scan::write(const Block& block, BitRow* rows, uint32_t offset,
                                      Sink& sink) {
  const Routines& routines = *automaton_->routines;
  if (writer_.needs_details()) {
    routines.details_writer(writer_, routines.kernels[isa_], block, rows, offset, sink);
  } else {
    writer_.write_cuts(routines.kernels[isa_], block, rows[kCut], offset, sink);
  }
}

PCRE_TO_CPP_FUNCTION void Scan::scan_block(const Text& text, uint32_t offset, uint32_t right_state,
                                           Block& block, Sink& sink) {
  const Routines& routines = *automaton_->routines;
  const Kernels& kernels = routines.kernels[isa_];
  const Alphabet& alphabet = automaton_->alphabet;
  block.words_transposed = 0;
  block.planes_only = machine_->equations != nullptr;
  block.repeatable_classes = block.planes_only ? machine_->equations->repeatable_classes : 0;
  block.text_ahead = text.end;
  classify(kernels, alphabet, text, block);
  if (const Equations* equations = machine_->equations) {
    const Shallow* shallow = equations->shallow;
    pad_with_right_state(equations->spellings,
                         shallow != nullptr ? shallow->right_states[right_state] : right_state,
                         block);
    kernels.transpose(alphabet.plane_count, block);
    if (shallow == nullptr) {
      left_ = equations->run[isa_](block, left_);
    } else {
      equations->run[isa_](block, equations->left_streams[shallow->left_states[left_]]);
      left_ = shallow->look_up_unsure(alphabet, *machine_, static_cast<size_t>(left_), right_state,
                                      block);
    }
  } else {
    left_ =
        routines.look_up_marks(alphabet, *machine_, static_cast<size_t>(left_), right_state, block);
    block.words_transposed = 0;  // Marks have replaced the classes.
    pad_with_right_state(nullptr, 0, block);
    kernels.transpose(machine_->marks == 1U << kCut ? 1 : kMarkCount, block);
  }
  write(block, block.planes_only ? block.marks : block.planes, offset, sink);
}

PCRE_TO_CPP_FUNCTION Status Scan::advance(const Text& part, uint32_t offset, uint32_t right_state,
                                          Sink& sink) {
  Block block;
  if (part.size() <= kBlockStride) {
    if (part.size() != 0) scan_block(part, offset, right_state, block, sink);
    return Status::ok;
  }
  BlockEdges edges(automaton_->alphabet, *machine_, part, right_state);
  for (size_t index = 0;; ++index) {
    const Text text = edges.block(index);
    const std::optional<uint32_t> state = edges.state_after(index);
    if (!state) return Status::out_of_memory;
    scan_block(text, offset + static_cast<uint32_t>(text.begin - part.begin), *state, block, sink);
    if (text.end == part.end) return Status::ok;
    if (sink.room() < sink.low_room) sink.drain(sink);
  }
}

PCRE_TO_CPP_FUNCTION bool Scan::takes_batches() const {
  const Equations* equations = machine_->equations;
  return equations != nullptr && equations->run_on_batch[isa_] != nullptr &&
         !(operation_ == Operation::findall &&
           (automaton_->matches_empty_text || machine_->computes(kEmptyMatchBefore) ||
            machine_->computes(kEmptyMatchAfter)));
}

// For texts that together fill at most a block. False if they have to be taken one by one.
PCRE_TO_CPP_FUNCTION bool Scan::scan_texts(const Batch& batch, size_t first, size_t stop,
                                           Sink& sink) {
  const uint32_t offset = batch.start_of(first);
  // Empty texts at the end start beyond the last character.
  while (stop != first && batch.start_of(stop - 1) == batch.start_of(stop)) --stop;
  if (stop - first < 2) return false;
  const Kernels& kernels = automaton_->routines->kernels[isa_];
  const Equations& equations = *machine_->equations;
  BatchBlock block;
  block.words_transposed = 0;
  block.planes_only = true;
  block.repeatable_classes = equations.repeatable_classes;
  block.text_ahead = batch.joined(first, stop).end;
  classify(kernels, automaton_->alphabet, batch.joined(first, stop), block);
  if (!mark_text_starts(batch, first, stop, block)) return false;
  pad_with_right_state(nullptr, 0, block);
  kernels.transpose(automaton_->alphabet.plane_count, block);
  equations.run_on_batch[isa_](block, equations.left_streams[0]);
  if (!equations.are_sure(block)) return false;
  write(block, block.marks, offset, sink);
  return true;
}

// Blocks end where texts do, so no state passes between them. The first character of a text always
// starts a piece, so the writer need not know of the edges.
PCRE_TO_CPP_FUNCTION Status Scan::advance_batch(const Batch& batch, Sink& sink) {
  for (size_t first = 0; first != batch.count;) {
    const size_t stop = batch.stop_within(first, kBlockStride);
    if (scan_texts(batch, first, stop, sink)) first = stop;
    for (; first != stop; ++first) {
      enter_left_state(0);
      const Status status = advance(batch.joined(first, first + 1), batch.start_of(first), 0, sink);
      if (status != Status::ok) return status;
    }
  }
  return Status::ok;
}

PCRE_TO_CPP_FUNCTION void Scan::finish(uint32_t size, Sink& sink) const {
  writer_.finish(size, automaton_->matches_empty_text, sink);
}

inline std::atomic<bool> shortcuts_enabled{true};

PCRE_TO_CPP_FUNCTION void use_shortcuts_for_short_texts(bool enabled) {
  shortcuts_enabled.store(enabled, std::memory_order_relaxed);
}

// Apart, so that a short text does not pay for its frame.
PCRE_TO_CPP_LOCAL PCRE_TO_CPP_NOINLINE inline Status scan_whole(const Automaton& automaton,
                                                                Operation operation,
                                                                const Text& text, Sink& sink) {
  Scan scan(automaton, operation);
  const Status status = scan.advance(text, 0, 0, sink);
  if (status == Status::ok) scan.finish(static_cast<uint32_t>(text.size()), sink);
  return status;
}

PCRE_TO_CPP_FUNCTION Status run_automaton(const void* automaton, Operation operation,
                                          const Text& text, Sink& sink) {
  const Automaton& self = *static_cast<const Automaton*>(automaton);
  if (machine_for(self, operation) == self.cuts &&
      shortcuts_enabled.load(std::memory_order_relaxed) &&
      split_short_text(self, operation, text, sink)) {
    return Status::ok;
  }
  return scan_whole(self, operation, text, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
