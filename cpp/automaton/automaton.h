// A generated bimachine. The marks of character i depend on one finite state from each side:
//
//   L[i+1] = left[L[i]][class[i]]      R[i] = right[R[i+1]][class[i]]      L[0] = R[n] = 0
//   marks[i] = out[L[i]][class[i]][R[i+1]]
//
// So once both states are known at two positions, the text between them can be done on its own.
// Blocks, streams and threads all rest on that.
#ifndef PCRE_TO_CPP_AUTOMATON_AUTOMATON_H_
#define PCRE_TO_CPP_AUTOMATON_AUTOMATON_H_

#include <cstddef>
#include <cstdint>

#include "engine/engine.h"
#include "simd/block.h"
#include "simd/isa.h"
#include "simd/short_block.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline constexpr size_t kMaxStates = 2048;

struct Side {
  uint32_t state_count;
  const uint16_t* next;  // By state * code_limit + class.
};

// A block of several whole texts.
struct BatchBlock : Block {
  BitRow text_starts;
};

// By class: a bit for each class that, read next, leads to one state from every other. Bits serve
// all classes that are equal modulo 64.
using DecidingPairs = uint64_t;

constexpr bool decides(const DecidingPairs* pairs, size_t first, size_t second) {
  return (pairs[first] >> second % 64 & 1) != 0;
}

struct Machine;

// For equations that are those of a smaller machine, which is unsure inside very long runs.
struct Shallow {
  const uint8_t* left_states;  // That machine's, by those of the tables.
  const uint8_t* right_states;
  const DecidingPairs* deciding_left;
  size_t (*look_up_unsure)(const Alphabet&, const Machine&, size_t left, size_t right, Block&);
};

// `out` as bit-stream equations.
struct Equations {
  // Turns the block's planes into its marks. Takes the left state before the block and returns the
  // one after it, each as one bit for every left stream. Null for a set that was left out.
  uint64_t (*run[kIsaCount])(Block& block, uint64_t left_streams);
  // The same, with both states at 0 wherever two texts meet. Null for the portable set, which is so
  // slow that a call for each text costs little more.
  uint64_t (*run_on_batch[kIsaCount])(BatchBlock& block, uint64_t left_streams);
  // For a whole text. Set for the cuts, with AVX2 or AVX-512. False if a mark is unsure.
  bool (*run_on_one_word)(OneWordBlock& block);
  bool (*run_on_two_words)(ShortBlock& block);
  const uint64_t* left_streams;  // By left state.
  // By right state: the first class of a shortest text that has this state, and the state after.
  const uint8_t* spellings;
  uint64_t repeatable_classes;  // As in Block.
  const DecidingPairs* deciding_right;
  const Shallow* shallow;  // Mostly null.

  // For a block that they have run on.
  bool are_sure(const Block& block) const {
    uint64_t unsure = 0;
    for (size_t word = 0; shallow != nullptr && word * 64 < block.count; ++word)
      unsure |= block.marks[kUnsure].words[word];
    return unsure == 0;
  }
};

// `out` as tables.
struct MarkTables {
  const uint32_t* rows;  // By left state * code_limit + class: where its row of marks starts.
  const uint8_t* marks;  // By that start + right state.
};

struct Machine {
  Side left;
  Side right;
  MarkTables tables;
  uint32_t marks;              // Which ones it computes, as a mask.
  const Equations* equations;  // Null if they were over budget.

  constexpr bool computes(Mark mark) const { return (marks >> mark & 1) != 0; }
};

struct Routines;

struct Automaton {
  Alphabet alphabet;
  const Machine* cuts;
  const Machine* details;  // Null if the matches are exactly the pieces, and none is removed.
  bool matches_empty_text;
  const Routines* routines;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_AUTOMATON_AUTOMATON_H_
