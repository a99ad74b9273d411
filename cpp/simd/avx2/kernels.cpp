#include "simd/avx2/kernels.h"

#include "simd/avx2/bytes.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

template <size_t kPlanes>
PCRE_TO_CPP_AVX2 void transpose_planes(Block& block) {
  const size_t words = words_for(block.padded_count);
  for (size_t plane = 0; plane < kPlanes; ++plane) {
    store_bytes(block.planes[plane].words + words, _mm256_setzero_si256());
  }
  PCRE_TO_CPP_UNROLL
  for (size_t group = 2 * block.words_transposed; group < 2 * words; ++group) {
    store_planes<kPlanes>(load_bytes(block.classes + group * 32), group, block);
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

// Writes offsets for sixteen bytes at a time. A word needs room for 64, whatever it keeps.
class OffsetWriter {
 public:
  PCRE_TO_CPP_OP explicit OffsetWriter(uint32_t base)
      : bases_(_mm256_set1_epi32(static_cast<int>(base))), step_(_mm256_set1_epi32(16)) {
#ifdef __GNUC__
    // Knowing the step, GCC builds several different constants again for every word.
    __asm__("" : "+x"(step_));
#endif
  }

  PCRE_TO_CPP_OP uint32_t* write_by_byte(const uint64_t& bits, uint32_t* next) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(&bits);
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < 8; i += 2) {
      // NOLINTBEGIN(clang-analyzer-core.uninitialized.Assign): every word of the block is set.
      const size_t low = bytes[i];
      const size_t high = bytes[i + 1];
      // NOLINTEND(clang-analyzer-core.uninitialized.Assign)
      next = write(positions_of_bits(low, high), count_bits(low) + count_bits(high), next);
    }
    return next;
  }

  // Without PDEP: the bits choose among the positions where characters start.
  PCRE_TO_CPP_OP uint32_t* write_by_character(uint64_t bits, uint64_t starts, uint32_t* next) {
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < 4; ++i, starts >>= 16) {
      const size_t characters = count_bits(starts & 0xFFFF);
      const __m128i positions =
          _mm_shuffle_epi8(positions_of_bits(starts & 0xFF, starts >> 8 & 0xFF),
                           positions_of_bits(bits & 0xFF, bits >> 8 & 0xFF));
      next = write(positions, count_bits(_bzhi_u64(bits, static_cast<uint32_t>(characters))), next);
      bits >>= characters;
    }
    return next;
  }

 private:
  // Unaligned stores set the pace, and one is mostly enough.
  PCRE_TO_CPP_OP uint32_t* write(__m128i positions, size_t count, uint32_t* next) {
    store_bytes(next, _mm256_add_epi32(_mm256_cvtepu8_epi32(positions), bases_));
    if (PCRE_TO_CPP_UNLIKELY(count > 8)) {
      const __m128i rest = _mm_unpackhi_epi64(positions, positions);
      store_bytes(next + 8, _mm256_add_epi32(_mm256_cvtepu8_epi32(rest), bases_));
    }
    bases_ = _mm256_add_epi32(bases_, step_);
    return next + count;
  }

  __m256i bases_;
  __m256i step_;
};

template <bool kByByte>
PCRE_TO_CPP_OP void write_words(const Block& block, const BitRow& bits, uint32_t base, Sink& sink) {
  OffsetWriter writer(base);
  uint32_t spare[64];  // For a sink that is nearly full.
  uint32_t* next = sink.next;
  const uint32_t* limit = sink.limit;
  size_t character = 0;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    uint32_t* const start = PCRE_TO_CPP_LIKELY(limit - next >= 64) ? next : spare;
    uint32_t* end = nullptr;
    if constexpr (kByByte) {
      end = writer.write_by_byte(bits.words[word], start);
    } else {
      const uint64_t starts = ~block.continuations.words[word];
      end = writer.write_by_character(bits_from(bits.words, character), starts, start);
      character += count_bits(starts);
    }
    if (PCRE_TO_CPP_LIKELY(start != spare)) {
      next = end;
      continue;
    }
    sink.next = next;
    for (const uint32_t* at = spare; at != end; ++at) sink.put(*at);
    next = sink.next;
    limit = sink.limit;
  }
  sink.next = next;
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink) {
  const size_t holes = block.size - block.count;
  BitRow spread;
  if (holes != 0) {
    if (has_fast_deposit()) {
      x86::spread_to_bytes(block, bits, spread);
    } else if (holes <= block.size / 16) {
      spread_over_few_holes(block, bits, spread);
    } else {
      return write_words<false>(block, bits, base, sink);
    }
  }
  write_words<true>(block, holes != 0 ? spread : bits, base, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
