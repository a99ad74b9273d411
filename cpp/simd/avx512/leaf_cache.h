// Classifies characters of two and three bytes with AVX-512, without a look-up for each.
//
// A leaf of the class table has 64 entries, which is one shuffle. Text keeps to a script or two
// for a long time, so a few leaves serve nearly all of it: two for Russian, and one for nearly all
// of Han. Each thread keeps the last eight, so that short texts need not find them again.
#ifndef PCRE_TO_CPP_SIMD_AVX512_LEAF_CACHE_H_
#define PCRE_TO_CPP_SIMD_AVX512_LEAF_CACHE_H_

#include <cstddef>
#include <cstdint>

#include "simd/block.h"
#include "simd/x86.h"
#include "unicode/utf8.h"

#ifdef PCRE_TO_CPP_WITH_AVX512

namespace PCRE_TO_CPP_NAMESPACE::detail::avx512 {

// The well-formed characters that start in a word.
struct Found {
  __m512i classes;  // At the leads.
  uint64_t leads;
  uint64_t long_leads;  // All bytes from E0 on.
};

class LeafCache {
 public:
  // Not inlined, or GCC computes the thread-local address again at every use.
  PCRE_TO_CPP_LOCAL PCRE_TO_CPP_AVX512 PCRE_TO_CPP_NOINLINE static LeafCache& of_this_thread() {
    static thread_local LeafCache cache;
    return cache;
  }

  // That one, if it serves this alphabet already.
  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE static LeafCache* serving(const Alphabet& alphabet) {
    LeafCache& cache = of_this_thread();
    if (cache.serves(alphabet)) return &cache;
    if (cache.is_lesson_due()) cache.serve(alphabet);
    return nullptr;
  }

  bool serves(const Alphabet& alphabet) const { return fingerprint_ == alphabet.fingerprint; }

  PCRE_TO_CPP_AVX512 void serve(const Alphabet& alphabet) {
    if (serves(alphabet)) return;
    fingerprint_ = alphabet.fingerprint;
    filled_ = 0;
    store(by_lead_, _mm512_setzero_si512());
  }

  // Short texts of changing scripts or splitters must not pay for a lesson each.
  bool is_lesson_due() { return ++misses_ % 8 == 0; }

  size_t size() const { return filled_ < kCapacity ? filled_ : kCapacity; }

  // The first kLeaves entries, in registers.
  template <size_t kLeaves>
  class Loaded {
   public:
    PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE explicit Loaded(const LeafCache& cache)
        : by_lead_(load_bytes(cache.by_lead_)), by_second_(load_bytes(cache.by_second_)) {
      PCRE_TO_CPP_UNROLL
      for (size_t entry = 0; entry < kLeaves; ++entry)
        leaves_[entry] = load_bytes(cache.leaves_[entry]);
    }

    // Takes 64 bytes, and the next two after each. Only well-formed prefixes get into the cache, so
    // it validates too.
    PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE Found find(__m512i first, __m512i second,
                                                     __m512i third) const {
      const __mmask64 long_leads = _mm512_cmpge_epu8_mask(first, repeat_byte(0xE0));
      const __m512i last = _mm512_mask_mov_epi8(second, long_leads, third);
      // As signed bytes, continuations are the smallest.
      const __mmask64 complete =
          _mm512_mask_cmplt_epi8_mask(_mm512_cmpge_epu8_mask(first, repeat_byte(0xC0)),
                                      _mm512_max_epi8(second, last), repeat_byte(0xC0));
      const __m512i entries = _mm512_and_si512(_mm512_permutexvar_epi8(first, by_lead_),
                                               _mm512_permutexvar_epi8(second, by_second_));
      // One shuffle reads a pair of leaves, and bit 6 of its index chooses the odd one.
      const __m512i odd_to_bit_6 = _mm512_set1_epi64(0xAA00);
      const __m512i index =
          _mm512_xor_si512(last, _mm512_gf2p8affine_epi64_epi8(entries, odd_to_bit_6, 0));
      __m512i result = _mm512_permutex2var_epi8(leaves_[0], index, leaves_[1]);
      PCRE_TO_CPP_UNROLL
      for (size_t entry = 2; entry < kLeaves; entry += 2) {
        const __mmask64 served = _mm512_test_epi8_mask(entries, repeat_byte(3 << entry));
        result = _mm512_mask_mov_epi8(
            result, served, _mm512_permutex2var_epi8(leaves_[entry], index, leaves_[entry + 1]));
      }
      const __mmask64 found = complete & _mm512_test_epi8_mask(entries, entries);
      return {result, found, long_leads};
    }

   private:
    __m512i by_lead_;
    __m512i by_second_;
    __m512i leaves_[kLeaves];
  };

  // Adds the character at `at`, and all others with that lead byte and that leaf. False unless it
  // is a well-formed one of two or three bytes.
  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_NOINLINE bool learn(const ClassTable& table, const uint8_t* at,
                                                     const uint8_t* end) {
    const Character character = decode(at, end, Encoding::utf8);
    if (character.size != 2 && character.size != 3) return false;
    // The text is not read again: had it changed, the entry would be wrong for later texts too.
    const uint32_t row = character.code_point >> 6;
    const auto lead_byte = static_cast<uint8_t>(character.size == 2 ? 0xC0 | row : 0xE0 | row >> 6);
    const uint16_t leaf = table.rows[row];
    const uint64_t seconds =
        character.size == 2 ? ~uint64_t{0} : seconds_with(table, lead_byte, leaf);
    const uint64_t lead = uint64_t{1} << (lead_byte & 63);
    for (size_t entry = 0; entry < size(); ++entry) {
      if (leaf_numbers_[entry] == leaf && members(by_second_, entry) == seconds) {
        set_members(by_lead_, entry, members(by_lead_, entry) | lead);
        return true;
      }
    }
    const size_t entry = filled_++ % kCapacity;
    leaf_numbers_[entry] = leaf;
    store(leaves_[entry], load_bytes(table.leaves + size_t{leaf} * 64));
    set_members(by_second_, entry, seconds);
    set_members(by_lead_, entry, lead);
    return true;
  }

 private:
  static constexpr size_t kCapacity = 8;

  PCRE_TO_CPP_AVX512 PCRE_TO_CPP_INLINE static void store(uint8_t* at, __m512i bytes) {
    _mm512_storeu_si512(at, bytes);
  }

  PCRE_TO_CPP_AVX512 static uint64_t members(const uint8_t* bytes, size_t entry) {
    return _mm512_test_epi8_mask(load_bytes(bytes), repeat_byte(1 << entry));
  }

  PCRE_TO_CPP_AVX512 static void set_members(uint8_t* bytes, size_t entry, uint64_t mask) {
    const __m512i bit = repeat_byte(1 << entry);
    const __m512i without = _mm512_andnot_si512(bit, load_bytes(bytes));
    store(bytes, _mm512_mask_add_epi8(without, mask, without, bit));
  }

  // Left out are the overlong forms after E0, and the surrogates after ED.
  PCRE_TO_CPP_AVX512 static uint64_t seconds_with(const ClassTable& table, uint8_t lead,
                                                  uint16_t leaf) {
    const uint16_t* rows = table.rows + size_t{lead & 0x0FU} * 64;
    const __m512i wanted = _mm512_set1_epi16(static_cast<int16_t>(leaf));
    const uint64_t low = lead == 0xE0 ? 0 : _mm512_cmpeq_epi16_mask(load_bytes(rows), wanted);
    const uint64_t high = lead == 0xED ? 0 : _mm512_cmpeq_epi16_mask(load_bytes(rows + 32), wanted);
    return low | high << 32;
  }

  // Entry k serves the characters for which bit k is set in both, by the byte's low six bits.
  // No character has two entries.
  alignas(64) uint8_t by_lead_[64] = {};
  uint8_t by_second_[64] = {};
  uint8_t leaves_[kCapacity][64] = {};
  uint16_t leaf_numbers_[kCapacity] = {};
  size_t filled_ = 0;  // How often an entry was filled. The oldest one goes first.
  uint64_t fingerprint_ = 0;
  uint32_t misses_ = 0;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::avx512

#endif  // PCRE_TO_CPP_WITH_AVX512
#endif  // PCRE_TO_CPP_SIMD_AVX512_LEAF_CACHE_H_
