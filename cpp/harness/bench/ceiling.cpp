// The ceiling: a splitter that knows its cuts, as one bit per byte, and only writes the offsets.
#include <array>
#include <vector>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include "contender.h"

namespace bench {
namespace {

using Writer = uint32_t* (*)(const std::vector<uint64_t>& cuts, uint32_t* out);

uint32_t* write_portable(const std::vector<uint64_t>& cuts, uint32_t* out) {
  uint32_t base = 0;
  for (uint64_t word : cuts) {
    for (; word != 0; word &= word - 1) *out++ = base + __builtin_ctzll(word);
    base += 64;
  }
  return out;
}

#if defined(__x86_64__)
// For each byte, the positions of its set bits.
alignas(32) constexpr auto kPositions = [] {
  std::array<std::array<uint32_t, 8>, 256> table{};
  for (uint32_t byte = 0; byte < 256; ++byte) {
    for (uint32_t bit = 0, count = 0; bit < 8; ++bit) {
      if ((byte >> bit & 1) != 0) table[byte][count++] = bit;
    }
  }
  return table;
}();

__attribute__((target("avx2,popcnt"))) uint32_t* write_avx2(const std::vector<uint64_t>& cuts,
                                                            uint32_t* out) {
  __m256i base = _mm256_setzero_si256();
  for (const uint64_t word : cuts) {
    for (int shift = 0; shift < 64; shift += 8) {
      const auto byte = static_cast<uint8_t>(word >> shift);
      const __m256i positions = *reinterpret_cast<const __m256i*>(kPositions[byte].data());
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), _mm256_add_epi32(base, positions));
      out += __builtin_popcount(byte);
      base = _mm256_add_epi32(base, _mm256_set1_epi32(8));
    }
  }
  return out;
}

__attribute__((target("avx512f,avx512bw,avx512vbmi2,popcnt"))) uint32_t* write_avx512(
    const std::vector<uint64_t>& cuts, uint32_t* out) {
  alignas(64) std::array<uint8_t, 64> positions{};
  for (uint8_t i = 0; i < 64; ++i) positions[i] = i;
  const __m512i all_positions = _mm512_load_si512(positions.data());
  __m512i base = _mm512_setzero_si512();
  for (const uint64_t word : cuts) {
    const int count = __builtin_popcountll(word);
    __m512i packed = _mm512_maskz_compress_epi8(word, all_positions);
    // Two stores whatever the count, which spares a branch that no predictor could learn.
    for (int done = 0; done < 32 || done < count; done += 16) {
      const __m512i sixteen = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(packed));
      _mm512_storeu_si512(out + done, _mm512_add_epi32(base, sixteen));
      packed = _mm512_alignr_epi32(packed, packed, 4);
    }
    out += count;
    base = _mm512_add_epi32(base, _mm512_set1_epi32(64));
  }
  return out;
}
#endif

class Ceiling : public Contender {
 public:
  Ceiling(Writer write, const uint32_t* ends, size_t count)
      : write_(write), cuts_(count == 0 ? 0 : ends[count - 1] / 64 + 1) {
    for (size_t i = 0; i < count; ++i) cuts_[ends[i] / 64] |= uint64_t{1} << ends[i] % 64;
  }

  size_t run(std::string_view /*text*/, uint32_t* out) override {
    return static_cast<size_t>(write_(cuts_, out) - out);
  }

 private:
  Writer write_;
  std::vector<uint64_t> cuts_;
};

}  // namespace

// The caller has made sure that this CPU has the instruction set.
extern "C" Contender* bench_new_ceiling([[maybe_unused]] const char* isa, const uint32_t* ends,
                                        size_t count) {
  Writer write = &write_portable;
#if defined(__x86_64__)
  if (std::string_view(isa) == "avx2") write = &write_avx2;
  if (std::string_view(isa) == "avx512") write = &write_avx512;
#endif
  return new Ceiling(write, ends, count);
}

}  // namespace bench
