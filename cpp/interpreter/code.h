// A backtracker's code as the interpreter runs it, once reading.cpp has checked and linked it.
#ifndef PCRE_TO_CPP_INTERPRETER_CODE_H_
#define PCRE_TO_CPP_INTERPRETER_CODE_H_

#include <cstddef>
#include <cstdint>

#include "backtrack/backreference.h"
#include "backtrack/control.h"
#include "backtrack/script_run.h"
#include "backtrack/settings.h"
#include "interpreter/loaded_set.h"
#include "pcre_to_cpp/config.h"
#include "prefilter/loaded_prefilter.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter {

// Each goes on to `next` or fails, and a test that does not hold goes to `other`. The comments
// name the operands a, b and c, as a file has them. A floor is a slot, or kNoSlot for height 0.
enum class Opcode : uint8_t {
  no_match,
  fail,
  accept,      // Fails if the match may not end here.
  take,        // set, count
  literal,     // offset, size
  first_word,  // trie. Offers `other`.
  next_word,   // The same, for the words after the one that was last tried.
  tag_word,    // tags by rank, slot
  again,       // group's first slot, folding. Flag: backwards.
  step_back,   // count. Goes to `other` if the text begins sooner.

  run,             // set, most. Flag: no match starts within it, if this attempt fails.
  remembered_run,  // set, key. Flag: the same.
  untried_run,     // set, key. Flag: the same. A known success goes to `other`.
  give_back,       // bytes. Flag: or the end of the text. Offers `other`.
  leave_trail,     // -, key

  may_see,      // bytes. Flag: or the end of the text.
  dispatch,     // 257 instructions, by the next byte or the end of the text
  sees,         // set
  follows,      // set
  at_boundary,  // set
  at_search_start,
  at_match_start,
  at_position,    // slot
  is_set,         // slot
  count_below,    // slot, limit
  is_script_run,  // slot

  offer,      // bytes. Flag: or the end of the text. Offers `other` if they are next.
  offer_cut,  // floor. Offers `other`.
  save,       // slot
  store,      // slot, Source's operand, floor. Flag: it is undone even from below the floor.
  visit,      // -, key. A known success goes to `other`.
  spend,      // steps
  enter,      // slot for the height, slot or kNoSlot for the position
  leave,      // floor
  commit,     // floor
  rewind,     // slot

  // What a failure does when it comes back to a cut.
  unwind,
  give_up,
  skip,
  skip_to_mark,  // The mark is a choice that leads to `other`.

  call,              // Returns to `other`.
  return_from_call,  // Flag: for good.
  is_open,           // The upper and the lower half of some gates.

  // Those of fusing.h, which no file has.
  span,  // A short take, a run that gives nothing back, or both. a is the most that it takes.
  take_one,
  take_byte,
  accept_at_end,
};

enum class Source : uint8_t { position, height, successor, slot, number };

// A key is its operand b, plus the terms from number c on.
struct KeyTerm {
  enum : uint32_t { kEnd, kAtSlot, kTimesSlot, kTimesDistance };

  uint32_t kind;
  uint32_t slot;
  uint32_t weight;
};

inline constexpr int32_t kSpareSlot = -1;

// What a span has beyond its set and its operands. With these, `),(\d+` is one instruction.
struct SpanParts {
  static constexpr int16_t kNoByte = -1;

  int16_t byte;  // It takes this first, and saves the position after it.
  bool is_remembered;
  uint8_t least;
  int32_t saves;
};

struct Instruction {
  Opcode code;
  bool flag;
  ScopeResult result;
  Source source;
  Opcode then;    // The code of `next`, if that may run in the same turn of the loop.
  int32_t saves;  // Before all else, the position goes into this slot.
  SpanParts span;
  uint32_t a;
  uint32_t b;
  uint32_t c;
  uint32_t choice;  // The number of `other`.
  const Instruction* next;
  const Instruction* other;
  union {
    const LoadedSet* set;
    const ByteFilter* bytes;
    const char* literal;
    const uint32_t* numbers;
    const CaseFolding* folding;
  };
};

struct Starts {
  static constexpr size_t kMost = 8;

  const ByteFilter* first;  // Null if there is no filter, and a match can start anywhere.
  const ByteFilter* last;   // Null if any byte can stand before a match.
  const PlannedPrefilter* prefilters[kMost];
  size_t prefilter_count;
  bool has_needle_before;
  const uint64_t* gates_by_byte;  // Null if it has no gates.
};

struct Code {
  BacktrackSettings settings;
  const Instruction* instructions;  // The first three are no_match, fail and accept.
  uint32_t instruction_count;
  const Instruction* entry;
  const KeyTerm* key_terms;
  uint32_t key_count;
  uint32_t weight;
  CallSlots calls;
  const ScriptTable* scripts;
  uint32_t group_count;  // Of those that a match is checked for.
  Starts starts;
  bool has_filter;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter

#endif  // PCRE_TO_CPP_INTERPRETER_CODE_H_
