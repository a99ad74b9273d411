// Takes added tokens out of the text: the leftmost, and of those the longest.
#ifndef PCRE_TO_CPP_PIPELINE_ADDED_TOKENS_H_
#define PCRE_TO_CPP_PIPELINE_ADDED_TOKENS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "pipeline/edges.h"
#include "pipeline/place_filter.h"
#include "pipeline/step.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::steps {

// A trie in which a node with one child is joined to it. Node 0 is the root, and the children of a
// node follow each other. Tokens are long and differ in few places, so word_trie.h, which takes a
// step for each character, takes up to twice as long on a text that is full of them.
class TokenTrie {
 public:
  enum Field : uint8_t { kRestStart, kRestSize, kFirstChild, kChildrenAndFlags, kId, kFields };
  enum Flag : uint8_t { kIsToken = 1, kSpecial = 2, kSingleWord = 4, kLstrip = 8, kRstrip = 16 };

  struct Match {
    const uint8_t* end;
    uint32_t id;
    uint32_t flags;

    bool has(Flag flag) const { return (flags & flag) != 0; }
  };

  // Byte i of `bytes` is the one that leads to node i. The rest of each node's text comes later.
  TokenTrie(const uint32_t* nodes, const uint8_t* bytes) : nodes_(nodes), bytes_(bytes) {}

  // Its flags are 0 if no token starts here.
  Match longest_at(const uint8_t* at, const uint8_t* end) const {
    Match longest{at, 0, 0};
    for (const uint32_t* node = nodes_; at != end;) {
      const uint8_t* keys = bytes_ + node[kFirstChild];
      const uint8_t* keys_end = keys + (node[kChildrenAndFlags] >> 8);
      const uint8_t* key = std::find(keys, keys_end, *at++);
      if (key == keys_end) break;
      node = nodes_ + (key - bytes_) * kFields;
      if (const size_t size = node[kRestSize]) {
        const uint8_t* rest = bytes_ + node[kRestStart];
        if (size > static_cast<size_t>(end - at) || *at != *rest) break;
        if (std::memcmp(at, rest, size) != 0) break;
        at += size;
      }
      if ((node[kChildrenAndFlags] & kIsToken) != 0) {
        longest = {at, node[kId], node[kChildrenAndFlags]};
      }
    }
    return longest;
  }

 private:
  const uint32_t* nodes_;
  const uint8_t* bytes_;
};

inline bool touches_word(const CodePointTable& table, const Text& text, const uint8_t* from,
                         const uint8_t* to) {
  const auto is_word = [&](Character c) { return table.of(c.code_point) == kIsWordCharacter; };
  return (from != text.begin && is_word(decode_before(text.begin, from, text.encoding))) ||
         (to != text.end && is_word(decode(to, text.end, text.encoding)));
}

// `numbers` and `bytes` are a TokenTrie, and `table` is that of edges.h, if a token has such flags.
//
// tokenizers 0.22.2 first finds all tokens, and then applies their flags. If `options` is 1, a flag
// decides where the search goes on, as in 1.0.0.
inline void take_tokens(const Step& step, Pass& pass) {
  const PlaceFilter filter(step.filter);
  const TokenTrie trie(step.numbers, step.bytes);
  const bool flags_steer = step.options == 1;
  pass.for_each_piece([&](const InputPiece& piece) {
    const Text& text = piece.text;
    const uint8_t* done = text.begin;
    const uint8_t* searched = text.begin;
    const uint8_t* white_until = text.begin;  // So that no run of spaces is read twice.
    filter.for_each_place(piece, [&](const uint8_t* start) {
      if (start < searched) return;
      const TokenTrie::Match token = trie.longest_at(start, text.end);
      if (token.flags == 0) return;
      const uint8_t* end = searched = token.end;
      if (token.has(TokenTrie::kSpecial) && !pass.special_tokens.allow(token.id)) return;
      if (token.has(TokenTrie::kSingleWord) && touches_word(step.table, text, start, end)) {
        if (flags_steer) searched = start;
        return;
      }
      if (token.has(TokenTrie::kLstrip)) {
        start =
            start <= done ? done : before_white_space(step.table, text.before(start).from(done));
      }
      if (token.has(TokenTrie::kRstrip)) {
        end = white_until = after_white_space(step.table, text.from((std::max)(end, white_until)));
        if (flags_steer) searched = end;
      }
      if (start >= end) return;
      pass.keep(piece, done, start);
      const Text found{start, end, text.encoding};
      pass.out.put(kAddedToken, pass.tracer != nullptr
                                    ? pass.tracer->take_token(piece, found, token.id)
                                    : token.id);
      done = end;
    });
    pass.keep(piece, done, text.end);
  });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::steps

#endif  // PCRE_TO_CPP_PIPELINE_ADDED_TOKENS_H_
