// Completes the work of a shallow machine's equations, with the tables of the whole machine.
//
// The equations count only the first characters of a run, and say where that leaves a mark unsure.
// The true states on both sides of such a place follow from the nearest pairs that decide them.
#ifndef PCRE_TO_CPP_AUTOMATON_UNSURE_H_
#define PCRE_TO_CPP_AUTOMATON_UNSURE_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "automaton/automaton.h"
#include "engine/bits.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

class UnsureMarks {
 public:
  // Takes the states before and after the block, and returns the left state after it.
  static size_t look_up(const Alphabet& alphabet, const Machine& machine, size_t left, size_t right,
                        Block& block) {
    UnsureMarks self(alphabet, machine, left, block);
    const uint64_t* const unsure = block.marks[kUnsure].words;
    const size_t words = words_for(block.count);
    for (size_t word = 0; word < words;) {
      // They are rare, so four words are looked at together.
      const uint64_t* const four = unsure + word;
      if (word + 4 <= words && (four[0] | four[1] | four[2] | four[3]) == 0) {
        word += 4;
        continue;
      }
      const size_t passed = self.done_ > word * 64 ? self.done_ - word * 64 : 0;
      const uint64_t open = four[0] & low_bits(block.count - word * 64) & ~low_bits(passed);
      if (open == 0) {
        ++word;
      } else {
        self.look_up_from(word * 64 + lowest_bit(open), right);
      }
    }
    self.move_to(block.count);
    return self.left_;
  }

 private:
  UnsureMarks(const Alphabet& alphabet, const Machine& machine, size_t left, Block& block)
      : machine_(machine),
        block_(block),
        planes_(alphabet.plane_count),
        stride_(alphabet.code_limit),
        left_(left) {}

  // Characters of one class.
  struct Run {
    size_t code;
    size_t first;
    size_t end;
  };

  // It reaches no further than the word does.
  Run run_around(size_t at) const {
    const size_t word = at / 64;
    size_t code = 0;
    uint64_t others = 0;
    for (size_t plane = 0; plane < planes_; ++plane) {
      const uint64_t bits = block_.planes[plane].words[word];
      const uint64_t bit = bits >> at % 64 & 1;
      code |= static_cast<size_t>(bit) << plane;
      others |= bits ^ (0 - bit);
    }
    const uint64_t below = others & low_bits(at % 64);
    const uint64_t above = others ^ below;
    const size_t end = word * 64 + (above == 0 ? 64 : lowest_bit(above));
    // Only a text that changes meanwhile can give a code that no class has.
    return {code < stride_ ? code : 0, word * 64 + (below == 0 ? 0 : highest_bit(below) + 1),
            end < block_.count ? end : block_.count};
  }

  // Finds the left state before `goal`, from the nearest place where it is known.
  void move_to(size_t goal) {
    const DecidingPairs* const deciding = machine_.equations->shallow->deciding_left;
    uint8_t* const classes = block_.classes;
    size_t first = goal;
    size_t last_run = goal;
    for (size_t later = kEndCode; first != done_;) {
      const Run run = run_around(first - 1);
      const size_t size = first - (run.first > done_ ? run.first : done_);
      const bool decided_here = size > 1 && decides(deciding, run.code, run.code);
      const bool decided_between = later != kEndCode && decides(deciding, run.code, later);
      const size_t taken = decided_between ? 1 : (decided_here ? 2 : size);
      if (last_run == first && (first == goal || run.code == later)) last_run -= taken;
      first -= taken;
      std::memset(classes + first, static_cast<int>(run.code), taken);
      if (decided_between || decided_here) break;
      later = run.code;
    }
    if (first == goal) return;
    // Lines that follow each other are often indented alike.
    const size_t before = left_after(left_, first, last_run);
    const uint64_t key =
        uint64_t{before} << 32 | uint64_t{classes[last_run]} << 16 | (goal - last_run);
    if (key != last_key_) after_last_run_ = left_after(before, last_run, goal);
    last_key_ = key;
    left_ = after_last_run_;
    done_ = goal;
  }

  size_t left_after(size_t left, size_t first, size_t end) const {
    for (; first != end; ++first) left = machine_.left.next[left * stride_ + block_.classes[first]];
    return left;
  }

  // Goes on up to the first place whose right state is known.
  void look_up_from(size_t first, size_t right) {
    move_to(first);
    uint8_t* const classes = block_.classes;
    size_t end = first;
    size_t stop = block_.count;
    while (end != block_.count && stop == block_.count) {
      const Run run = run_around(end);
      std::memset(classes + end, static_cast<int>(run.code), run.end - end);
      if (end > first + 1 &&
          decides(machine_.equations->deciding_right, run.code, classes[end - 1])) {
        stop = end++ - 1;
      } else if (run.end > end + 2 &&
                 decides(machine_.equations->deciding_right, run.code, run.code)) {
        stop = end + 1;
        end += 3;
      } else {
        end = run.end;
      }
    }
    uint16_t ahead[kBlockCapacity];
    for (size_t at = end; at != first;) {
      // Deep in a run the state stays, and then no look-up waits for the one before.
      const size_t kept = right;
      const uint16_t* const row = machine_.right.next + kept * stride_;
      do {
        ahead[--at] = static_cast<uint16_t>(kept);
        right = row[classes[at]];
      } while (right == kept && at != first);
    }
    size_t left = left_;
    for (size_t at = first; at != stop; ++at) {
      const size_t entry = left * stride_ + classes[at];
      const uint64_t cut = machine_.tables.marks[machine_.tables.rows[entry] + ahead[at]];
      uint64_t& word = block_.marks[kCut].words[at / 64];
      word = (word & ~(uint64_t{1} << at % 64)) | cut << at % 64;
      left = machine_.left.next[entry];
    }
    left_ = left;
    done_ = stop;
  }

  const Machine& machine_;
  Block& block_;
  size_t planes_;
  size_t stride_;
  size_t left_;  // The state before done_.
  size_t done_ = 0;
  uint64_t last_key_ = 0;  // The state before a run, its class and its length.
  size_t after_last_run_ = 0;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_UNSURE_H_
