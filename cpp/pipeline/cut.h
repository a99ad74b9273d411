// The steps that cut pieces apart.
#ifndef PCRE_TO_CPP_PIPELINE_CUT_H_
#define PCRE_TO_CPP_PIPELINE_CUT_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "engine/batch.h"
#include "pipeline/step.h"
#include "split/batch.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::steps {

// Moves the items from number `first` on, which count from the start of `piece`, to their place.
inline void place_items(Pass& pass, const InputPiece& piece, size_t first) {
  if (pass.out.failed()) return;
  uint32_t* const begin = pass.out.numbers() + first;
  uint32_t* const end = pass.out.next;
  for (const uint32_t* item = begin; item != end && item[0] < piece.opening; item += 2) {
    pass.next_opening += std::min<size_t>(item[1], piece.opening) - item[0];
  }
  const uint32_t shift = piece.start;
  if (shift == 0) return;
  // Compilers vectorise a loop of a fixed length even at -O2.
  uint32_t* number = begin;
  for (; end - number >= 8; number += 8) {
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < 8; ++i) number[i] += shift;
  }
  for (; number != end; ++number) *number += shift;
}

// Splits each piece with `engine`. Pieces that lie back to back go to it as one batch.
inline void cut(const Step& step, Pass& pass) {
  constexpr size_t kMostTexts = 1024;
  uint32_t text_ends[kMostTexts];
  for (size_t index = 0; index < pass.count && pass.status == Status::ok;) {
    const uint32_t* item = pass.items + 2 * index;
    const uint32_t start = item[0];
    if (start == kAddedToken) {
      pass.out.put(kAddedToken, item[1]);
      ++index;
      continue;
    }
    const size_t most = std::min<size_t>(kMostTexts, pass.count - index);
    size_t count = 0;
    uint32_t end = 0;
    do {
      end = item[2 * count + 1];
      text_ends[count++] = end - start;
    } while (count != most && item[2 * count] == end && end != pass.input.size() &&
             end != kAddedToken);
    const InputPiece piece = pass.take(index, end);
    const size_t first = pass.out.size();
    const Batch batch{piece.text.begin, text_ends, count, piece.text.encoding};
    pass.status = count == 1 ? step.engine->run(Operation::split, piece.text, pass.out)
                             : run_batch(*step.engine, Operation::split, batch, pass.out);
    if (pass.status == Status::ok) place_items(pass, piece, first);
    index += count;
  }
}

// `table` has a number for each script, and 0 for a character that goes with any. Such characters
// are dropped from the start of a piece.
inline void cut_scripts(const Step& step, Pass& pass) {
  pass.for_each_piece([&](const InputPiece& piece) {
    const Text& text = piece.text;
    const uint8_t* start = text.end;
    uint32_t current = 0;
    for (const uint8_t* at = text.begin; at != text.end;) {
      const Character character = decode(at, text.end, text.encoding);
      const uint32_t script = step.table.of(character.code_point);
      if (script != 0 && script != current) {
        pass.keep(piece, start, at);
        start = at;
        current = script;
      }
      at += character.size;
    }
    pass.keep(piece, start, text.end);
  });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::steps

#endif  // PCRE_TO_CPP_PIPELINE_CUT_H_
