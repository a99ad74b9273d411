// The steps that work on the edges of a piece.
#ifndef PCRE_TO_CPP_PIPELINE_EDGES_H_
#define PCRE_TO_CPP_PIPELINE_EDGES_H_

#include <cstdint>
#include <cstring>

#include "pipeline/rewriter.h"
#include "pipeline/step.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::steps {

// What the `table` of strip and of take_tokens says of a character.
inline constexpr uint32_t kIsWhiteSpace = 1;
inline constexpr uint32_t kIsWordCharacter = 2;

inline const uint8_t* after_white_space(const CodePointTable& table, const Text& text) {
  const uint8_t* at = text.begin;
  while (at != text.end) {
    const Character character = decode(at, text.end, text.encoding);
    if (table.of(character.code_point) != kIsWhiteSpace) break;
    at += character.size;
  }
  return at;
}

inline const uint8_t* before_white_space(const CodePointTable& table, const Text& text) {
  const uint8_t* at = text.end;
  while (at != text.begin) {
    const Character character = decode_before(text.begin, at, text.encoding);
    if (table.of(character.code_point) != kIsWhiteSpace) break;
    at -= character.size;
  }
  return at;
}

// `options` has 1 for the left edge and 2 for the right one.
inline void strip(const Step& step, Pass& pass) {
  pass.for_each_piece([&](const InputPiece& piece) {
    Text text = piece.text;
    if ((step.options & 1) != 0) text.begin = after_white_space(step.table, text);
    if ((step.options & 2) != 0) text.end = before_white_space(step.table, text);
    pass.keep(piece, text.begin, text.end);
  });
}

// Puts the `size` `bytes` before a piece. `options` is a sum of these:
inline constexpr uint32_t kOnlyInOpening = 1;
inline constexpr uint32_t kOnlyFirstItem = 2;
inline constexpr uint32_t kUnlessPresent = 4;

inline void add_prefix(const Step& step, Pass& pass) {
  const auto has = [&](uint32_t option) { return (step.options & option) != 0; };
  pass.for_each_piece([&](const InputPiece& piece) {
    const Text& text = piece.text;
    const bool exempt =
        (has(kOnlyInOpening) && piece.opening == 0) ||
        (has(kOnlyFirstItem) && !piece.is_first_item) ||
        (has(kUnlessPresent) && text.size() >= step.size && *text.begin == *step.bytes &&
         std::memcmp(text.begin, step.bytes, step.size) == 0);
    Rewriter rewriter(pass, piece);
    if (!exempt) rewriter.replace(text.begin, text.begin, step.bytes, step.size);
    rewriter.finish();
  });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::steps

#endif  // PCRE_TO_CPP_PIPELINE_EDGES_H_
