// Runs a prefilter that is known only at run time, on loops that were compiled for a few shapes.
//
// To fit one, the probes all compare or else all look up, and the last one is repeated. Their
// tables then stay in registers, as in generated code.
#ifndef PCRE_TO_CPP_PREFILTER_LOADED_PREFILTER_H_
#define PCRE_TO_CPP_PREFILTER_LOADED_PREFILTER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "prefilter/first_hits.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline constexpr size_t kMostProbes = 6;

inline std::array<Probe, kMostProbes> uniform_probes(const PlannedPrefilter& plan) {
  std::array<Probe, kMostProbes> uniform{};
  for (size_t i = 0; i < kMostProbes; ++i) {
    Probe& probe = uniform[i] = plan.probes[(std::min)(i, plan.probe_count - 1)];
    for (uint32_t nibble = 0; probe.care != 0 && nibble < 16; ++nibble) {
      probe.buckets_by_low[nibble] = (nibble & probe.care) == (probe.value & 15U) ? 0xFF : 0;
      probe.buckets_by_high[nibble] = (nibble & probe.care >> 4) == probe.value / 16U ? 0xFF : 0;
    }
  }
  return uniform;
}

// `plan.all` has the uniform probes.
struct LoadedPrefilter {
  const PlannedPrefilter& plan;
  static constexpr size_t kMostRead = 128;
  static constexpr bool kMayHaveProbes = true;
};

enum class ProbeKind : uint8_t { compares, looks_up, coarse };

template <size_t kCount, ProbeKind kKind>
struct ShapedPrefilter {
  const PlannedPrefilter& plan;

  PCRE_TO_CPP_INLINE Probes probes() const {
    constexpr bool kCompares = kKind == ProbeKind::compares;
    return {plan.all.first, kCount, 1, false, !kCompares, kCompares, kKind == ProbeKind::coarse};
  }
};

template <ProbeKind kKind>
Hits first_hits_in_shape(const PlannedPrefilter& plan, Isa isa, const uint8_t* bytes, size_t from,
                         size_t stop) {
  const auto run = [&](auto shaped) {
    return first_hits_by_probes(shaped, isa, bytes, from, stop);
  };
  if constexpr (kKind != ProbeKind::coarse) {
    if (plan.probe_count == 1) return run(ShapedPrefilter<1, kKind>{plan});
    if (plan.probe_count == 2) return run(ShapedPrefilter<2, kKind>{plan});
  }
  if (plan.probe_count <= 3) return run(ShapedPrefilter<3, kKind>{plan});
  if (plan.probe_count == 4) return run(ShapedPrefilter<4, kKind>{plan});
  return run(ShapedPrefilter<kMostProbes, kKind>{plan});
}

inline Hits first_hits_unpadded(LoadedPrefilter source, Isa isa, const uint8_t* bytes, size_t from,
                                size_t stop) {
  const PlannedPrefilter& plan = source.plan;
  if (plan.probe_count == 0) return first_hits_by_grams(source, bytes, from, stop);
  if (plan.all.all_coarse)
    return first_hits_in_shape<ProbeKind::coarse>(plan, isa, bytes, from, stop);
  return plan.all.some_look_up
             ? first_hits_in_shape<ProbeKind::looks_up>(plan, isa, bytes, from, stop)
             : first_hits_in_shape<ProbeKind::compares>(plan, isa, bytes, from, stop);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_PREFILTER_LOADED_PREFILTER_H_
