// Tests 64 places of a text against some probes. Searches and the steps of pretokenize share it.
#ifndef PCRE_TO_CPP_PREFILTER_PROBING_H_
#define PCRE_TO_CPP_PREFILTER_PROBING_H_

#include <cstddef>
#include <cstdint>

#include "engine/bits.h"
#include "pcre_to_cpp/config.h"
#include "prefilter/byte_vector.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct Probe {
  uint8_t offset;
  // It either compares the bits `care` with `value`, or, if `care` is 0, looks up both nibbles.
  uint8_t care;
  uint8_t value;
  uint8_t buckets_by_low[16];
  uint8_t buckets_by_high[16];

  constexpr uint32_t buckets(uint8_t byte) const {
    if (care != 0) return (byte & care) == value ? 0xFF : 0;
    return uint32_t{buckets_by_low[byte & 15]} & buckets_by_high[byte >> 4];
  }

  // All that its high nibbles ask is that the byte plus `value` is below 128. A shuffle tests that
  // for nothing, so the look-up takes a third of the instructions.
  constexpr bool is_coarse() const {
    for (uint32_t high = 0; high < 16; ++high) {
      if (buckets_by_high[high] != ((16 * high + value) % 256 < 128 ? 0xFF : 0)) return false;
    }
    return care == 0;
  }
};

// Where its members are constants, no loop or test of them is left in the code.
struct Probes {
  const Probe* first;
  size_t count;   // In each bank.
  size_t banks;   // Each has eight buckets of its own.
  bool adjacent;  // The offsets are 0, 1, 2 and so on.
  bool some_look_up;
  bool some_compare;
  bool all_coarse = false;
  bool one_care = false;  // All compare the same bits.
};

// It is a macro because the instances of a template cannot have different target attributes.
#define PCRE_TO_CPP_DEFINE_PASSING(isa, target)                                                  \
  namespace probing_##isa {                                                                      \
    /* A place passes if it has one of `buckets`, and `unequal` is zero. */                      \
    target PCRE_TO_CPP_INLINE void test(const Probes probes, const uint8_t* at, bool narrow,     \
                                        Bytes& buckets, Bytes& unequal) {                        \
      buckets = unequal = repeat(0);                                                             \
      PCRE_TO_CPP_UNROLL                                                                         \
      for (size_t bank = 0; bank < probes.banks; ++bank) {                                       \
        Bytes left = repeat(0xFF);                                                               \
        PCRE_TO_CPP_UNROLL                                                                       \
        for (size_t i = 0; i < probes.count; ++i) {                                              \
          const Probe& probe = probes.first[bank * probes.count + i];                            \
          const uint8_t* const first = at + (probes.adjacent ? i : probe.offset);                \
          const Bytes x = narrow ? load_narrow(first) : load(first);                             \
          if (probes.all_coarse) {                                                               \
            left = left & by_low_of_ascii(table(probe.buckets_by_low), x + repeat(probe.value)); \
          } else if (probes.some_compare && (!probes.some_look_up || probe.care != 0)) {         \
            unequal = unequal |                                                                  \
                      ((x ^ repeat(probe.value)) & repeat(probes.one_care ? 0xFF : probe.care)); \
          } else {                                                                               \
            left = left & by_low(table(probe.buckets_by_low), x) &                               \
                   by_high(table(probe.buckets_by_high), x);                                     \
          }                                                                                      \
        }                                                                                        \
        buckets = buckets | left;                                                                \
      }                                                                                          \
      if (probes.one_care) unequal = unequal & repeat(probes.first->care);                       \
    }                                                                                            \
                                                                                                 \
    /* A bit for each place. If they are `rare`, it first asks whether there is any. */          \
    target PCRE_TO_CPP_INLINE uint64_t passing(const Probes probes, const uint8_t* at,           \
                                               bool rare = false, bool narrow = false) {         \
      constexpr size_t kParts = 64 / sizeof(Bytes);                                              \
      constexpr uint64_t kAll = UINT64_MAX >> (64 - sizeof(Bytes));                              \
      Bytes buckets[kParts], unequal[kParts];                                                    \
      PCRE_TO_CPP_UNROLL                                                                         \
      for (size_t i = 0; i < kParts; ++i)                                                        \
        test(probes, at + i * sizeof(Bytes), narrow, buckets[i], unequal[i]);                    \
      if (rare && kParts > 1 && probes.some_look_up != probes.some_compare) {                    \
        const bool is_empty = probes.some_compare                                                \
                                  ? zeros(least_of(unequal)) == 0                                \
                                  : zeros(buckets[0] | buckets[kParts - 1]) == kAll;             \
        if (PCRE_TO_CPP_LIKELY(is_empty)) return 0;                                              \
      }                                                                                          \
      uint64_t bits = 0;                                                                         \
      PCRE_TO_CPP_UNROLL                                                                         \
      for (size_t i = 0; i < kParts; ++i) {                                                      \
        uint64_t part = probes.some_look_up ? zeros(buckets[i]) ^ kAll : kAll;                   \
        if (probes.some_compare) part &= zeros(unequal[i]);                                      \
        bits |= part << i * sizeof(Bytes);                                                       \
      }                                                                                          \
      return bits;                                                                               \
    }                                                                                            \
  }

#ifdef PCRE_TO_CPP_WITH_V128
PCRE_TO_CPP_DEFINE_PASSING(v128, PCRE_TO_CPP_V128)
#endif
#ifdef PCRE_TO_CPP_WITH_AVX2
PCRE_TO_CPP_DEFINE_PASSING(avx2, PCRE_TO_CPP_AVX2)
#endif
#ifdef PCRE_TO_CPP_WITH_AVX512
PCRE_TO_CPP_DEFINE_PASSING(avx512, PCRE_TO_CPP_AVX512)
#endif
#undef PCRE_TO_CPP_DEFINE_PASSING

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_PREFILTER_PROBING_H_
