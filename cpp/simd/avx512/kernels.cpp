#include "simd/avx512/kernels.h"

#include "simd/avx512/bytes.h"

#ifdef PCRE_TO_CPP_WITH_AVX512

namespace PCRE_TO_CPP_NAMESPACE::detail::avx512 {

inline constexpr ByteVector kGroupsBackwards([](int i) { return (i & 15) ^ 7; });
inline constexpr ByteVector kSingleBits([](int i) { return 1 << i % 8; });

// Picks two planes of 256 characters out of two results of transpose_groups.
constexpr int byte_of_plane_pair(int i) {
  return i / 16 % 2 * 64 + i % 8 * 8 + i / 8 % 2 * 4 + i / 32;
}
inline constexpr ByteVector kPlanesZeroAndOne([](int i) { return byte_of_plane_pair(i); });
inline constexpr ByteVector kPlanesTwoAndThree([](int i) { return byte_of_plane_pair(i) + 2; });

// Takes one nibble of 128 classes. In each group of eight bytes of the result, byte p has plane p
// of eight characters from the first half, and byte p + 4 the same from the second half.
template <bool kHighNibble>
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE __m512i transpose_groups(const uint8_t* classes) {
  const __m512i first = load_bytes(classes);
  const __m512i second = load_bytes(classes + 64);
  const __m512i nibbles = _mm512_ternarylogic_epi64(
      repeat_byte(0x0F), kHighNibble ? _mm512_srli_epi16(first, 4) : first,
      kHighNibble ? second : _mm512_slli_epi16(second, 4), kSelect);
  // GFNI reads the rows of its matrix from the last byte to the first.
  const __m512i matrices = _mm512_shuffle_epi8(nibbles, load_bytes(&kGroupsBackwards));
  return _mm512_gf2p8affine_epi64_epi8(load_bytes(&kSingleBits), matrices, 0);
}

template <bool kHighNibble>
PCRE_TO_CPP_AVX512 inline void transpose_four_planes(Block& block, size_t words) {
  BitRow* const planes = block.planes + (kHighNibble ? 4 : 0);
  const __m512i orders[2] = {load_bytes(&kPlanesZeroAndOne), load_bytes(&kPlanesTwoAndThree)};
  for (size_t word = 0; word < words; word += 8) {
    const uint8_t* classes = block.classes + word * 64;
    const __m512i a = transpose_groups<kHighNibble>(classes);
    const __m512i b = transpose_groups<kHighNibble>(classes + 128);
    const __m512i c = transpose_groups<kHighNibble>(classes + 256);
    const __m512i d = transpose_groups<kHighNibble>(classes + 384);
    PCRE_TO_CPP_UNROLL
    for (size_t pair = 0; pair < 2; ++pair) {
      const __m512i early = _mm512_permutex2var_epi8(a, orders[pair], b);
      const __m512i late = _mm512_permutex2var_epi8(c, orders[pair], d);
      _mm512_store_si512(planes[2 * pair].words + word, _mm512_shuffle_i64x2(early, late, 0x44));
      _mm512_store_si512(planes[2 * pair + 1].words + word,
                         _mm512_shuffle_i64x2(early, late, 0xEE));
    }
  }
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  const size_t words = words_for(block.padded_count);
  PCRE_TO_CPP_UNROLL
  for (size_t extra = 0; extra < 7; ++extra) {
    _mm512_store_si512(block.classes + (words + extra) * 64, _mm512_setzero_si512());
  }
  transpose_four_planes<false>(block, words);
  if (plane_count > 4) transpose_four_planes<true>(block, words);
}

template <int kQuarter>
PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE void store_offsets(uint32_t* to, __m512i indices,
                                                         __m512i base) {
  _mm512_storeu_si512(to + size_t{kQuarter} * 16, sixteen_offsets<kQuarter>(indices, base));
}

template <bool kHasHoles>
PCRE_TO_CPP_AVX512 void write_words(const Block& block, const BitRow& bits, uint32_t base,
                                    Sink& sink) {
  __m512i bases = _mm512_set1_epi32(static_cast<int>(base));
  uint32_t* next = sink.next;
  const uint32_t* limit = sink.limit;
  size_t character = 0;
  PCRE_TO_CPP_UNROLL_TWICE
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    const uint64_t found =
        kHasHoles ? x86::bits_by_byte(block, bits, word, character) : bits.words[word];
    if (PCRE_TO_CPP_UNLIKELY(reinterpret_cast<uintptr_t>(next) + 64 * sizeof *next >
                             reinterpret_cast<uintptr_t>(limit))) {
      sink.next = next;
      put_offsets(found, base + static_cast<uint32_t>(word * 64), sink);
      next = sink.next;
      limit = sink.limit;
    } else {
      const __m512i indices = indices_of(found);
      prefetch(next, kBlockStride);
      store_offsets<0>(next, indices, bases);
      store_offsets<1>(next, indices, bases);
      if (PCRE_TO_CPP_UNLIKELY(count_bits(found) > 32)) {
        store_offsets<2>(next, indices, bases);
        store_offsets<3>(next, indices, bases);
      }
      next += count_bits(found);
    }
    bases = _mm512_add_epi32(bases, _mm512_set1_epi32(64));
  }
  sink.next = next;
}

PCRE_TO_CPP_AVX512 PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits,
                                                           uint32_t base, Sink& sink) {
  if (block.count == block.size) return write_words<false>(block, bits, base, sink);
  write_words<true>(block, bits, base, sink);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx512

#endif  // PCRE_TO_CPP_WITH_AVX512
