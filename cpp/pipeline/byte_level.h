// ByteLevel's printable character for each byte, for the steps that come after it.
#ifndef PCRE_TO_CPP_PIPELINE_BYTE_LEVEL_H_
#define PCRE_TO_CPP_PIPELINE_BYTE_LEVEL_H_

#include <cstddef>
#include <cstdint>

#include "pipeline/rewriter.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::steps {

// `numbers` has the UTF-8 of each byte's character: one or two bytes, the first one lowest.
inline void map_bytes(const Step& step, Pass& pass) {
  const auto write = [spellings = step.numbers](const uint8_t* at, const uint8_t* end,
                                                uint8_t* out) {
    for (; at != end; ++at) {
      const uint32_t spelling = spellings[*at];
      out[0] = static_cast<uint8_t>(spelling);
      out[1] = static_cast<uint8_t>(spelling >> 8);
      out += 1 + (spelling >> 15);
    }
    return out;
  };
  pass.for_each_piece([&](const InputPiece& piece) {
    Rewriter rewriter(pass, piece);
    rewriter.replace_all(2 * piece.text.size(), write);
    rewriter.finish();
  });
}

// `numbers` has the byte for each of the first `size` code points, or 256 if it stands for none.
inline void unmap_bytes(const Step& step, Pass& pass) {
  const auto write = [&step](const uint8_t* at, const uint8_t* end, uint8_t* out) {
    while (at != end) {
      uint8_t byte = *at++;
      if ((byte & 0xE0) == 0xC0 && at != end) {
        const uint32_t code_point = (byte & 0x1FU) << 6 | (*at & 0x3FU);
        if (code_point < step.size && step.numbers[code_point] < 256) {
          byte = static_cast<uint8_t>(step.numbers[code_point]);
          ++at;
        }
      }
      *out++ = byte;
    }
    return out;
  };
  pass.for_each_piece([&](const InputPiece& piece) {
    Rewriter rewriter(pass, piece);
    rewriter.replace_all(piece.text.size(), write);
    rewriter.finish();
  });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::steps

#endif  // PCRE_TO_CPP_PIPELINE_BYTE_LEVEL_H_
