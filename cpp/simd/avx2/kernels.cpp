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

// PDEP by hand, for four words at once. In round r, a bit moves 2^r places if the number of holes
// below its goal has that binary digit.
PCRE_TO_CPP_OP __m256i deposit(__m256i bits, __m256i holes) {
  const __m256i goals = _mm256_xor_si256(holes, _mm256_set1_epi64x(-1));
  __m256i digits[6];
  PCRE_TO_CPP_UNROLL
  for (__m256i& digit : digits) {
    digit = holes;
    PCRE_TO_CPP_UNROLL
    for (int distance = 1; distance < 64; distance *= 2) {
      digit = _mm256_xor_si256(digit, _mm256_slli_epi64(digit, distance));
    }
    holes = _mm256_andnot_si256(digit, holes);
  }
  PCRE_TO_CPP_UNROLL
  for (int round = 5; round >= 0; --round) {
    const __m256i moved = _mm256_and_si256(digits[round], _mm256_slli_epi64(bits, 1 << round));
    bits = _mm256_or_si256(_mm256_andnot_si256(digits[round], bits), moved);
  }
  return _mm256_and_si256(bits, goals);
}

PCRE_TO_CPP_AVX2 inline void spread_without_deposit(const Block& block, const BitRow& by_character,
                                                    BitRow& by_byte) {
  const size_t words = words_for(block.size);
  for (size_t word = 0, character = 0; word < words; ++word) {
    by_byte.words[word] = bits_from(by_character.words, character);
    character += 64 - count_bits(block.continuations.words[word]);
  }
  for (size_t word = 0; word < words; word += 4) {
    const __m256i holes = load_bytes(block.continuations.words + word);
    store_bytes(by_byte.words + word, deposit(load_bytes(by_byte.words + word), holes));
  }
}

// Writes offsets for a group of sixteen bytes at a time. Unaligned stores set the pace, and one is
// mostly enough. Where each goes is worked out beforehand, for sixteen groups at once.
class OffsetWriter {
 public:
  static constexpr size_t kScribbled = 8;

  PCRE_TO_CPP_OP OffsetWriter(const BitRow& bits, size_t words, uint32_t base)
      : bytes_(reinterpret_cast<const uint8_t*>(bits.words)), base_(base) {
    const __m256i last_of_lane = _mm256_set1_epi16(0x0F0E);
    __m256i total = _mm256_setzero_si256();
    before_[0] = 0;
    for (size_t word = 0; word < words; word += 4) {
      const __m256i groups = load_bytes(bits.words + word);
      const __m256i by_byte = count_bits_of_bytes(groups);
      const __m256i high = _mm256_slli_epi16(_mm256_srli_epi16(groups, 8), 4);
      const __m256i low_count = _mm256_and_si256(by_byte, _mm256_set1_epi16(0xFF));
      store_bytes(high_entries_ + word * 4, _mm256_sub_epi16(high, low_count));

      __m256i sums = _mm256_maddubs_epi16(by_byte, repeat_byte(1));
      const auto crowded =
          static_cast<uint32_t>(top_bits(_mm256_add_epi16(sums, _mm256_set1_epi16(119))));
      std::memcpy(crowded_ + word, &crowded, sizeof crowded);
      sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 2));
      sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 4));
      sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 8));
      const __m256i of_lanes = _mm256_shuffle_epi8(sums, last_of_lane);
      const __m256i of_other_lane = _mm256_permute4x64_epi64(of_lanes, 0x4E);
      sums =
          _mm256_add_epi16(sums, _mm256_blend_epi32(of_other_lane, _mm256_setzero_si256(), 0x0F));
      store_bytes(before_ + word * 4 + 1, _mm256_add_epi16(sums, total));
      total = _mm256_add_epi16(total, _mm256_add_epi16(of_lanes, of_other_lane));
    }
  }

  size_t count(size_t first_word, size_t end_word) const {
    return size_t{before_[4 * end_word]} - before_[4 * first_word];
  }

  // It needs room for kScribbled numbers more than it keeps.
  PCRE_TO_CPP_OP void write(size_t first_word, size_t end_word, uint32_t* next) const {
    // As a number, because it may lie before the array.
    const uintptr_t origin =
        reinterpret_cast<uintptr_t>(next) - size_t{before_[4 * first_word]} * 4;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    const auto place = [origin](size_t index) {
      return reinterpret_cast<uint32_t*>(origin + index * 4);
    };
    __m256i bases = _mm256_set1_epi32(static_cast<int>(base_ + first_word * 64));
    __m256i step = _mm256_set1_epi32(16);
#ifdef __GNUC__
    // Knowing the step, GCC builds several different constants again for every word.
    __asm__("" : "+x"(step));
#endif
    const uint8_t* const bytes = bytes_;
    for (size_t word = first_word; word < end_word; ++word) {
      x86::prefetch_offsets(place(before_[4 * word]));
      PCRE_TO_CPP_UNROLL
      for (size_t i = 0; i < 4; ++i) {
        const size_t group = 4 * word + i;
        const __m256i eight = _mm256_cvtepu8_epi32(positions_in(bytes, group));
        store_bytes(place(before_[group]), _mm256_add_epi32(eight, bases));
        bases = _mm256_add_epi32(bases, step);
      }
    }
    // A group with more than eight gets its last eight too, which overwrite nothing else.
    for (size_t word = first_word; word < end_word; word += 8) {
      uint64_t crowded = load_little_endian(crowded_ + word) & low_bits(8 * (end_word - word));
      for (; crowded != 0; crowded &= crowded - 1) {
        const size_t group = 4 * word + lowest_bit(crowded) / 2;
        const size_t end = before_[group + 1];
        const __m128i order = load_sixteen(kAscending + (end - before_[group] - 8));
        const __m256i eight =
            _mm256_cvtepu8_epi32(_mm_shuffle_epi8(positions_in(bytes, group), order));
        store_bytes(
            place(end - 8),
            _mm256_add_epi32(eight, _mm256_set1_epi32(static_cast<int>(base_ + group * 16))));
      }
    }
  }

 private:
  static constexpr uint8_t kAscending[24] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

  PCRE_TO_CPP_OP static __m256i count_bits_of_bytes(__m256i bytes) {
    static constexpr uint8_t kCounts[] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const __m256i counts = load_nibble_table(kCounts);
    return _mm256_add_epi8(_mm256_shuffle_epi8(counts, _mm256_and_si256(bytes, repeat_byte(0x0F))),
                           _mm256_shuffle_epi8(counts, high_nibbles(bytes)));
  }

  // As positions_of_bits.
  PCRE_TO_CPP_OP __m128i positions_in(const uint8_t* bytes, size_t group) const {
    const auto* low = reinterpret_cast<const __m128i*>(kBitPositions.low[bytes[2 * group]]);
    return _mm_or_si128(_mm_loadl_epi64(low),
                        load_sixteen(kBitPositions.high + 8 + high_entries_[group]));
  }

  const uint8_t* bytes_;
  uint32_t base_;
  int16_t high_entries_[4 * kBlockWords];
  uint16_t before_[4 * kBlockWords + 1];  // The bits in all earlier groups.
  uint8_t crowded_[kBlockWords + 8];      // Bit 2g is set if group g has more than eight.
};

PCRE_TO_CPP_OP void write_words(const BitRow& bits, size_t words, uint32_t base, Sink& sink) {
  const OffsetWriter writer(bits, words, base);
  for (size_t word = 0; word < words;) {
    const auto fits = [&](size_t end) {
      return writer.count(word, end) + OffsetWriter::kScribbled <= sink.room();
    };
    size_t end = words;
    if (PCRE_TO_CPP_UNLIKELY(!fits(end))) {
      for (end = word; fits(end + 1);) ++end;
    }
    writer.write(word, end, sink.next);
    sink.next += writer.count(word, end);
    if (end < words) put_offsets(bits.words[end], base + static_cast<uint32_t>(end * 64), sink);
    word = end + 1;
  }
}

PCRE_TO_CPP_AVX2 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                         uint32_t base, Sink& sink) {
  const bool has_holes = block.count != block.size;
  BitRow spread;
  if (has_holes && has_fast_deposit()) {
    x86::spread_to_bytes(block, bits, spread);
  } else if (has_holes) {
    spread_without_deposit(block, bits, spread);
  }
  write_words(has_holes ? spread : bits, words_for(block.size), base, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
