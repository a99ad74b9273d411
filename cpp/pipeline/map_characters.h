// Replaces characters, each on its own: Lowercase, StripAccents, Nmt and most of BertNormalizer.
#ifndef PCRE_TO_CPP_PIPELINE_MAP_CHARACTERS_H_
#define PCRE_TO_CPP_PIPELINE_MAP_CHARACTERS_H_

#include <cstdint>
#include <cstring>

#include "pipeline/place_filter.h"
#include "pipeline/rewriter.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::steps {

// `table` gives each character the number of its text in `numbers` and `bytes` (Replacements), or 0
// if it stays, or 1 if it gets a space on each side.
inline void map_characters(const Step& step, Pass& pass) {
  const PlaceFilter filter(step.filter);
  const CodePointTable table = step.table;
  const Replacements replacements{step.numbers, step.bytes};
  pass.for_each_piece([&](const InputPiece& piece) {
    const Text text = piece.text;
    Rewriter rewriter(pass, piece);
    filter.for_each_place(piece, [&](const uint8_t* at) {
      const Character character = decode(at, text.end, text.encoding);
      const uint32_t number = table.of(character.code_point);
      if (number == 0 || is_bad_byte(character)) return;
      const uint8_t* bytes = replacements.text(number);
      size_t size = replacements.size(number);
      uint8_t padded[kShortCopy];
      if (number == 1) {
        std::memset(padded, ' ', sizeof padded);
        for (size_t i = 0; i < character.size; ++i) padded[i + 1] = at[i];
        bytes = padded;
        size = character.size + 2;
      }
      rewriter.replace(at, at + character.size, bytes, size);
    });
    rewriter.finish();
  });
}

// Replaces one ASCII character, which alone passes `filter`, with the `size` `bytes`. That is every
// space of a text for most SentencePiece models, so it has a loop of its own.
inline void replace_ascii(const Step& step, Pass& pass) {
  const PlaceFilter filter(step.filter);
  pass.for_each_piece([&](const InputPiece& piece) {
    Rewriter rewriter(pass, piece);
    filter.for_each_block(piece, [&](const uint8_t* block, const uint16_t* offsets, size_t count) {
      rewriter.replace_bytes(block, offsets, count, step.bytes, step.size);
    });
    rewriter.finish();
  });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::steps

#endif  // PCRE_TO_CPP_PIPELINE_MAP_CHARACTERS_H_
