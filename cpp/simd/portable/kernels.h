// The kernels in plain C++, and the parts of them that the vector paths borrow.
#ifndef PCRE_TO_CPP_SIMD_PORTABLE_KERNELS_H_
#define PCRE_TO_CPP_SIMD_PORTABLE_KERNELS_H_

#include <cstring>

#include "pcre_to_cpp/config.h"
#include "simd/kernels.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::portable {

// try_ascii(bytes, classes) classifies kWidth bytes and returns true, if all of them are ASCII.
template <size_t kWidth, typename TryAscii>
PCRE_TO_CPP_INLINE void classify_runs(const Alphabet& alphabet, const Text& text, Block& block,
                                      TryAscii try_ascii) {
  const ClassTable table = alphabet.table;
  const Text source = text;
  const size_t size = source.size();
  // Apart, so that the loop below need not ask for each character.
  if (source.encoding == Encoding::bytes) {
    for (size_t at = 0; at < size; ++at) {
      block.classes[at] =
          table.of(decode(source.begin + at, source.end, Encoding::bytes).code_point);
    }
    block.size = block.count = size;
    return;
  }
  std::memset(block.continuations.words, 0, (words_for(size) + 1) * sizeof(uint64_t));
  size_t count = 0;
  for (size_t offset = 0; offset < size;) {
    if (size - offset >= kWidth && try_ascii(source.begin + offset, block.classes + count)) {
      offset += kWidth;
      count += kWidth;
      continue;
    }
    for (const size_t stop = size - offset > kWidth ? offset + kWidth : size; offset < stop;) {
      const Character character = decode(source.begin + offset, source.end, source.encoding);
      block.classes[count++] = table.of(character.code_point);
      if (character.size > 1) {
        add_continuations(block, offset / 64, low_bits(character.size) - 1, offset % 64);
      }
      offset += character.size;
    }
  }
  block.size = size;
  block.count = count;
}

PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text, Block& block);
PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block);
PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits, uint32_t base,
                                        Sink& sink);

inline constexpr Kernels kKernels{&classify, &transpose, &write_offsets};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::portable

#endif  // PCRE_TO_CPP_SIMD_PORTABLE_KERNELS_H_
