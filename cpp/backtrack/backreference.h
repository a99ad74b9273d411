// Matches the text of a group again. It compares characters, not bytes: every invalid byte reads
// as U+FFFD, and a group that ends in a lone lead byte must not match half of a character.
#ifndef PCRE_TO_CPP_BACKTRACK_BACKREFERENCE_H_
#define PCRE_TO_CPP_BACKTRACK_BACKREFERENCE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "backtrack/backtrack.h"
#include "backtrack/text_cursor.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// The sorted code points that fold to another, and what each folds to. If empty, case matters.
struct CaseFolding {
  const uint32_t* sources;
  const uint32_t* targets;
  size_t count;

  uint32_t of(uint32_t code_point) const {
    const uint32_t* found = std::lower_bound(sources, sources + count, code_point);
    return found != sources + count && *found == code_point ? targets[found - sources] : code_point;
  }
};

inline constexpr CaseFolding kNoFolding{nullptr, nullptr, 0};

struct Comparison {
  size_t stop;  // How far it got in the text.
  bool equal;
};

PCRE_TO_CPP_NOINLINE inline Comparison compare_with_group(const Text& text, size_t at,
                                                          const size_t* group,
                                                          const CaseFolding& folding) {
  for (size_t model = group[0]; model < group[1];) {
    if (at == text.size()) return {at, false};
    const Character wanted = decode(text.begin + model, text.end, text.encoding);
    const Character found = decode(text.begin + at, text.end, text.encoding);
    if (wanted.code_point != found.code_point &&
        folding.of(wanted.code_point) != folding.of(found.code_point)) {
      return {at, false};
    }
    model += wanted.size;
    at += found.size;
  }
  return {at, true};
}

// `group` points to its two slots. A mismatch moves the cursor too, so that the steps are counted.
PCRE_TO_CPP_STEP bool take_again(const Text& text, TextCursor& in, const size_t* group,
                                 const CaseFolding& folding) {
  if (group[1] == Backtracker::kUnset) return false;
  const Comparison comparison = compare_with_group(text, in.at, group, folding);
  in.at = comparison.stop;
  return comparison.equal;
}

// The same for the text before the cursor, which it moves back over.
PCRE_TO_CPP_STEP bool take_again_backwards(const Text& text, TextCursor& in, Backtracker& state,
                                           const size_t* group, const CaseFolding& folding) {
  if (group[1] == Backtracker::kUnset || !state.spend(in.at, group[1] - group[0])) return false;
  for (TextCursor model(text, group[0]); model.at < group[1]; model.advance()) {
    if (!in.step_back()) return false;
  }
  return compare_with_group(text, in.at, group, folding).equal;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_BACKREFERENCE_H_
