// Matches a long alternation of literals as a table, which compiles far faster than code would.
//
// A node is either one number, kOneCharacter plus a code point, with its child right behind it; or
// a rank, a count of edges, and for each edge in order its lowest and highest code point and the
// index of its child. The rank is 0, or the place in the alternation of the word that ends here.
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

inline constexpr uint32_t kOneCharacter = 1U << 21;

struct TrieMatch {
  size_t end;
  uint32_t rank;
  uint32_t candidates;  // How many words match and rank after the last one tried.
};

inline const uint32_t* trie_child(const uint32_t* trie, const uint32_t* node, uint32_t code_point) {
  if (node[0] >= kOneCharacter) return node[0] - kOneCharacter == code_point ? node + 1 : nullptr;
  if (node[1] == 0) return nullptr;
  const uint32_t* edge = node + 2;
  for (size_t count = node[1]; count > 1; count -= count / 2) {
    const uint32_t* middle = edge + 3 * (count / 2);
    if (middle[0] <= code_point) edge = middle;
  }
  return edge[0] <= code_point && code_point <= edge[1] ? trie + edge[2] : nullptr;
}

PCRE_TO_CPP_NOINLINE inline TrieMatch best_word(const uint32_t* trie, const Text& text, size_t at,
                                                size_t last_tried) {
  TrieMatch best{at, kOneCharacter, 0};
  for (const uint32_t* node = trie; node != nullptr;) {
    if (node[0] < kOneCharacter && node[0] > last_tried) {
      ++best.candidates;
      if (node[0] < best.rank) best = {at, node[0], best.candidates};
    }
    if (at == text.size()) break;
    const Character character = decode(text.begin + at, text.end, text.encoding);
    node = trie_child(trie, node, character.code_point);
    at += character.size;
  }
  return best;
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
