// A shortcut for text with a few curly quotes or dashes, for AVX2 and AVX-512.
//
// Many patterns give those the class of a bad byte, and take two of that class in a row as one.
// Then each byte beyond ASCII can count as a bad one: nothing is decoded, and no holes are left.
#ifndef PCRE_TO_CPP_SIMD_AVX2_LIKE_BAD_BYTES_H_
#define PCRE_TO_CPP_SIMD_AVX2_LIKE_BAD_BYTES_H_

#include "engine/engine.h"
#include "simd/avx2/bytes.h"

#ifdef PCRE_TO_CPP_X86

#define PCRE_TO_CPP_OP PCRE_TO_CPP_AVX2 PCRE_TO_CPP_INLINE

namespace PCRE_TO_CPP_NAMESPACE::detail::avx2 {

// Sets the top bit of the bytes that can lead a character: those from C2 on.
PCRE_TO_CPP_OP __m256i are_leads(__m256i bytes) {
  return _mm256_avg_epu8(bytes, repeat_byte(0xFF - 0xC2));
}

// Neighbouring characters of three bytes, which differ in the last alone and have one class.
class Neighbours {
 public:
  PCRE_TO_CPP_OP Neighbours()
      : lead_(_mm256_setzero_si256()), second_(lead_), shift_(lead_), limit_(lead_) {}

  PCRE_TO_CPP_OP Neighbours(const ClassTable& table, uint32_t sample)
      : lead_(repeat_byte(static_cast<int>(0xE0 | sample >> 12))),
        second_(repeat_byte(static_cast<int>(0x80 | (sample >> 6 & 63)))) {
    const uint8_t* const leaf = table.leaf(sample >> 6);
    const uint32_t column = sample & 63;
    const __m256i code = repeat_byte(leaf[column]);
    const uint64_t others = ~top_bits(_mm256_cmpeq_epi8(load_bytes(leaf), code),
                                      _mm256_cmpeq_epi8(load_bytes(leaf + 32), code));
    const uint64_t below = _bzhi_u64(others, column);
    const auto first = static_cast<int>(below == 0 ? 0 : highest_bit(below) + 1);
    shift_ = repeat_byte(-first);
    limit_ = repeat_byte(0x80 + static_cast<int>(_tzcnt_u64(others ^ below)) - first);
  }

  // Sets the top bit of each of 32 bytes that leads another character.
  PCRE_TO_CPP_OP __m256i other_leads(const uint8_t* at) const {
    const __m256i row = _mm256_and_si256(_mm256_cmpeq_epi8(load_bytes(at), lead_),
                                         _mm256_cmpeq_epi8(load_bytes(at + 1), second_));
    const __m256i column = _mm256_cmpgt_epi8(limit_, _mm256_add_epi8(load_bytes(at + 2), shift_));
    return _mm256_andnot_si256(_mm256_and_si256(row, column), are_leads(load_bytes(at)));
  }

 private:
  __m256i lead_;
  __m256i second_;
  __m256i shift_;  // Makes the first one's last byte the smallest signed byte.
  __m256i limit_;
};

// The apostrophe stands for them all, so that other patterns do not try in vain.
inline bool takes_quotes_as_bad_bytes(const ClassTable& table, uint8_t bad, const Block& block) {
  return bad < 64 && (block.repeatable_classes >> bad & 1) != 0 && table.of_bmp(0x2019) == bad;
}

// `words` has a bit for each word with a byte beyond ASCII. It gives up on many different ones.
PCRE_TO_CPP_AVX2 PCRE_TO_CPP_NOINLINE inline bool are_like_bad_bytes(const ClassTable& table,
                                                                     uint8_t bad, const Text& text,
                                                                     uint64_t words) {
  constexpr size_t kReach = 66;
  if (text.size() < kReach || text.end[-2] >= 0xC2) return false;
  const uint8_t* const begin = text.begin;
  const size_t last = text.size() - kReach;
  size_t patience = 16;
  for (Neighbours known; words != 0; words = _blsr_u64(words)) {
    const size_t offset = _tzcnt_u64(words) * 64;
    const uint8_t* const at = begin + (offset < last ? offset : last);
    const __m256i first = known.other_leads(at);
    const __m256i second = known.other_leads(at + 32);
    if (PCRE_TO_CPP_LIKELY(top_bits(_mm256_or_si256(first, second)) == 0)) continue;
    for (uint64_t leads = top_bits(first, second); leads != 0; leads = _blsr_u64(leads)) {
      const Character character = decode(at + _tzcnt_u64(leads), text.end, text.encoding);
      if (table.of(character.code_point) != bad || --patience == 0) return false;
      if (character.size == 3) known = Neighbours(table, character.code_point);
    }
  }
  return true;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx2

#undef PCRE_TO_CPP_OP

#endif  // PCRE_TO_CPP_X86
#endif  // PCRE_TO_CPP_SIMD_AVX2_LIKE_BAD_BYTES_H_
