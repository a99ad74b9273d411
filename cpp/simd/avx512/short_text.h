// The kernels for a ShortBlock. With masks, they need no branch on the size.
#ifndef PCRE_TO_CPP_SIMD_AVX512_SHORT_TEXT_H_
#define PCRE_TO_CPP_SIMD_AVX512_SHORT_TEXT_H_

#include <cstddef>
#include <cstdint>

#include "simd/avx512/bytes.h"
#include "simd/avx512/leaf_cache.h"

#ifdef PCRE_TO_CPP_WITH_AVX512

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx512 {

// Up to 64 of the `left` bytes from `at` on.
class ShortWord {
 public:
  PCRE_TO_CPP_OP ShortWord(const ClassTable& table, const uint8_t* at, size_t left)
      : starts_(first_bits(left)),
        bytes_(_mm512_maskz_loadu_epi8(starts_, at)),
        classes_(_mm512_permutex2var_epi8(load_bytes(table.leaves), bytes_,
                                          load_bytes(table.leaves + 64))) {}

  PCRE_TO_CPP_OP uint64_t wide_bytes() const { return _mm512_movepi8_mask(bytes_); }

  // Returns the bytes beyond ASCII that the cache does not know. `spilled` has the continuations
  // that one word leaves for the next.
  PCRE_TO_CPP_OP uint64_t look_up(const LeafCache::Loaded<8>& cache, const uint8_t* at, size_t left,
                                  uint64_t& spilled) {
    const size_t two = left > 1 ? 2 : 1;
    const Found found = cache.find(bytes_, _mm512_maskz_loadu_epi8(first_bits(left - 1), at + 1),
                                   _mm512_maskz_loadu_epi8(first_bits(left - two), at + two));
    const uint64_t three = found.leads & found.long_leads;
    starts_ &= ~(spilled | found.leads << 1 | three << 2);
    spilled = found.leads >> 63 | three >> 62;
    classes_ = _mm512_mask_mov_epi8(classes_, found.leads, found.classes);
    return wide_bytes() & starts_ & ~found.leads;
  }

  // A bit at the first byte of each character.
  uint64_t starts() const { return starts_; }

  PCRE_TO_CPP_OP __m512i packed_classes() const {
    return _mm512_mask_compress_epi8(classes_, starts_, classes_);
  }

  // A bit for each character, and zeros after the last.
  template <bool kHasHoles>
  PCRE_TO_CPP_OP uint64_t plane(size_t index) const {
    const uint64_t bits =
        _mm512_movepi8_mask(_mm512_slli_epi16(classes_, static_cast<int>(7 - index)));
    return kHasHoles ? _pext_u64(bits, starts_) : bits & starts_;
  }

 private:
  // BZHI reads only the low byte of its count.
  PCRE_TO_CPP_OP static uint64_t first_bits(size_t count) {
    return _bzhi_u64(~uint64_t{0}, static_cast<uint32_t>(count < 64 ? count : 64));
  }

  uint64_t starts_;
  __m512i bytes_;
  __m512i classes_;
};

template <int kQuarter>
PCRE_TO_CPP_OP void store_some(uint32_t* to, uint64_t wanted, __m512i offsets, __m512i base) {
  _mm512_mask_storeu_epi32(to + size_t{kQuarter} * 16,
                           static_cast<uint16_t>(wanted >> 16 * kQuarter),
                           sixteen_offsets<kQuarter>(offsets, base));
}

// Writes `base` plus the position of each bit, and nothing more.
PCRE_TO_CPP_OP uint32_t* write_short_offsets(uint64_t bits, int base, uint32_t* to) {
  const __m512i indices = indices_of(bits);
  const __m512i bases = _mm512_set1_epi32(base);
  const uint64_t wanted = _bzhi_u64(~uint64_t{0}, static_cast<uint32_t>(count_bits(bits)));
  store_some<0>(to, wanted, indices, bases);
  store_some<1>(to, wanted, indices, bases);
  if (PCRE_TO_CPP_UNLIKELY(wanted >> 32 != 0)) {
    store_some<2>(to, wanted, indices, bases);
    store_some<3>(to, wanted, indices, bases);
  }
  return to + count_bits(bits);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx512

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_WITH_AVX512
#endif  // PCRE_TO_CPP_SIMD_AVX512_SHORT_TEXT_H_
