#include "pcre_to_cpp/kernels_avx2.h"

#include <cstring>

#include "pcre_to_cpp/bytes_avx2.h"
#include "pcre_to_cpp/kernels_portable.h"

#ifdef PCRE_TO_CPP_X86

namespace pcre_to_cpp::detail::avx2 {

template <size_t kPlanes>
PCRE_TO_CPP_AVX2 void transpose_planes(Block& block) {
  const size_t words = words_for(block.padded_count);
  for (size_t plane = 0; plane < kPlanes; ++plane) {
    store_bytes(block.planes[plane].words + words / 4 * 4, _mm256_setzero_si256());
  }
  PCRE_TO_CPP_UNROLL
  for (size_t half = 0; half < 2 * words; ++half) {
    __m256i bits = _mm256_slli_epi16(load_bytes(block.classes + half * 32), 8 - kPlanes);
    PCRE_TO_CPP_UNROLL
    for (size_t step = 1; step <= kPlanes; ++step) {
      const int mask = _mm256_movemask_epi8(bits);
      std::memcpy(reinterpret_cast<uint8_t*>(&block.planes[kPlanes - step]) + half * 4, &mask, 4);
      bits = _mm256_add_epi8(bits, bits);
    }
  }
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  if (plane_count <= 4) return transpose_planes<4>(block);
  if (plane_count == 5) return transpose_planes<5>(block);
  transpose_planes<8>(block);
}

// PDEP by hand: adding the bits above a hole to themselves opens it.
PCRE_TO_CPP_AVX2 inline void spread_over_few_holes(const Block& block, const BitRow& by_character,
                                                   BitRow& by_byte) {
  uint8_t with_holes[kBlockWords];
  size_t count = 0;
  for (size_t word = 0, character = 0, words = words_for(block.size); word < words; ++word) {
    const uint64_t holes = block.continuations.words[word];
    by_byte.words[word] = bits_from(by_character.words, character);
    character += 64 - count_bits(holes);
    with_holes[count] = static_cast<uint8_t>(word);
    count += holes != 0 ? 1 : 0;
  }
  for (size_t i = 0; i < count; ++i) {
    uint64_t holes = block.continuations.words[with_holes[i]];
    uint64_t& bits = by_byte.words[with_holes[i]];
    do {
      PCRE_TO_CPP_UNROLL
      for (int round = 0; round < 4; ++round, holes = _blsr_u64(holes))
        bits += bits & (0 - _blsi_u64(holes));
    } while (holes != 0);
  }
}

PCRE_TO_CPP_AVX2 inline void spread_to_bytes(const Block& block, const BitRow& by_character,
                                             BitRow& by_byte) {
  if (has_fast_deposit()) return x86::spread_to_bytes(block, by_character, by_byte);
  if (block.size - block.count <= block.size / 8)
    return spread_over_few_holes(block, by_character, by_byte);
  portable::spread_to_bytes(block, by_character, by_byte);
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink) {
  BitRow spread;
  if (block.count != block.size) spread_to_bytes(block, bits, spread);
  const BitRow& by_byte = block.count != block.size ? spread : bits;
  __m256i bases = _mm256_set1_epi32(static_cast<int>(base));
  __m256i step = _mm256_set1_epi32(16);
#ifdef __GNUC__
  // Knowing the step, GCC builds several different constants again for every word.
  __asm__("" : "+x"(step));
#endif
  uint32_t* next = sink.next;
  const uint32_t* limit = sink.limit;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    if (PCRE_TO_CPP_UNLIKELY(limit - next < 64)) {
      sink.next = next;
      put_offsets(by_byte.words[word], base + static_cast<uint32_t>(word * 64), sink);
      next = sink.next;
      limit = sink.limit;
      bases = _mm256_add_epi32(bases, _mm256_slli_epi32(step, 2));
      continue;
    }
    const auto* groups = reinterpret_cast<const uint8_t*>(&by_byte.words[word]);
    PCRE_TO_CPP_UNROLL
    for (size_t group = 0; group < 8; group += 2) {
      // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): spread has `words` words.
      const size_t low = groups[group];
      const size_t high = groups[group + 1];
      const __m128i positions = positions_of_bits(low, high);
      const size_t count = count_bits(low) + count_bits(high);
      store_bytes(next, _mm256_add_epi32(_mm256_cvtepu8_epi32(positions), bases));
      // Unaligned stores set the pace, and one is mostly enough for sixteen bytes.
      if (PCRE_TO_CPP_UNLIKELY(count > 8)) {
        const __m128i rest = _mm_unpackhi_epi64(positions, positions);
        store_bytes(next + 8, _mm256_add_epi32(_mm256_cvtepu8_epi32(rest), bases));
      }
      next += count;
      bases = _mm256_add_epi32(bases, step);
    }
  }
  sink.next = next;
}

}  // namespace pcre_to_cpp::detail::avx2

#endif  // PCRE_TO_CPP_X86
