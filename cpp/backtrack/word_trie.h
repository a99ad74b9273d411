// Matches a long alternation of literals as a table, which compiles far faster than code would.
//
// The table has three parts:
//
//   - The class of each ASCII character. Class 0 is in no word.
//   - A count, and as many pairs of a code point and the class from there on.
//   - The edges, as three numbers each: a class, and the base and the rank of the node that it
//     leads to. The first leads to the root.
//
// A node's edge for a class is at its base plus the class, if the class there agrees. So a step
// takes no search. The rank is 0, or the place in the alternation of the word that ends here.
#ifndef PCRE_TO_CPP_BACKTRACK_WORD_TRIE_H_
#define PCRE_TO_CPP_BACKTRACK_WORD_TRIE_H_

#include <cstddef>
#include <cstdint>

#include "backtrack/backtrack.h"
#include "backtrack/text_cursor.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct TrieMatch {
  size_t end;
  uint32_t rank;
  uint32_t candidates;  // How many words match and rank after the last one tried.
};

inline uint32_t wide_trie_class(const uint32_t* pairs, size_t count, uint32_t code_point) {
  for (; count > 1; count -= count / 2) {
    const uint32_t* middle = pairs + 2 * (count / 2);
    if (middle[0] <= code_point) pairs = middle;
  }
  return pairs[1];
}

PCRE_TO_CPP_NOINLINE inline TrieMatch best_word(const uint32_t* trie, const Text& text, size_t at,
                                                size_t last_tried) {
  const size_t pair_count = trie[0x80];
  const uint32_t* const pairs = trie + 0x81;
  const uint32_t* const edges = pairs + 2 * pair_count;
  TrieMatch best{at, UINT32_MAX, 0};
  for (const uint32_t* edge = edges;;) {
    if (const uint32_t rank = edge[2]; rank > last_tried) {
      ++best.candidates;
      if (rank < best.rank) best = {at, rank, best.candidates};
    }
    if (at == text.size()) return best;
    Character character{text.begin[at], 1};
    uint32_t next = trie[character.code_point & 0x7F];
    if (PCRE_TO_CPP_UNLIKELY(character.code_point >= 0x80)) {
      character = decode(text.begin + at, text.end, text.encoding);
      next = wide_trie_class(pairs, pair_count, character.code_point);
    }
    edge = edges + 3 * (size_t{edge[1]} + next);
    if (edge[0] != next) return best;
    at += character.size;
  }
}

// Takes the first word that ranks after `state.bound`, and offers `choice` if another matches too.
PCRE_TO_CPP_STEP bool take_word(const uint32_t* trie, const Text& text, TextCursor& in,
                                Backtracker& state, uint32_t choice) {
  const TrieMatch word = best_word(trie, text, in.at, state.bound);
  state.bound = word.rank;
  if (word.candidates == 0 || (word.candidates > 1 && !state.offer(choice, in.at))) return false;
  in.at = word.end;
  return true;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_WORD_TRIE_H_
