// Pieces as keys of hash tables. Nearly all are short, and fit in a few machine words.
#ifndef PCRE_TO_CPP_COUNT_PIECE_KEYS_H_
#define PCRE_TO_CPP_COUNT_PIECE_KEYS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// Secret factors of the hash, without which nobody can craft pieces that collide.
struct HashSeed {
  uint64_t words[4];
};

// Both halves of the 128-bit product, so that every bit of the factors matters.
PCRE_TO_CPP_INLINE uint64_t folded_product(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
  const auto product = static_cast<__uint128_t>(a) * b;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
#else
  const uint64_t low = (a & UINT32_MAX) * (b & UINT32_MAX);
  const uint64_t middle = (a >> 32) * (b & UINT32_MAX) + (low >> 32);
  const uint64_t other_middle = (a & UINT32_MAX) * (b >> 32) + (middle & UINT32_MAX);
  return a * b ^ ((a >> 32) * (b >> 32) + (middle >> 32) + (other_middle >> 32));
#endif
}

PCRE_TO_CPP_INLINE uint64_t word_at(const uint8_t* at) {
  uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  return word;
}

// The piece, zeros, and in the last byte its size plus one. All zeros is no piece.
template <size_t kWords>
struct InlineKey {
  static constexpr size_t kSize = 8 * kWords;

  // `size` is below kSize, and kSize bytes can be read at `at`.
  PCRE_TO_CPP_INLINE static InlineKey of(const uint8_t* at, size_t size) {
    constexpr uint64_t kOnes = ~uint64_t{0};
    static constexpr uint64_t kOnesThenZeros[] = {kOnes, kOnes, kOnes, kOnes, 0, 0, 0, 0};
    static constexpr uint8_t kLastByte[8] = {0, 0, 0, 0, 0, 0, 0, 1};
    const uint8_t* mask = reinterpret_cast<const uint8_t*>(kOnesThenZeros + 4) - size;
    InlineKey key;
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < kWords; ++i) key.words[i] = word_at(at + 8 * i) & word_at(mask + 8 * i);
    key.words[kWords - 1] |= (size + 1) * word_at(kLastByte);
    return key;
  }

  PCRE_TO_CPP_INLINE uint64_t hash(const HashSeed& seed) const {
    uint64_t sum = 0;
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < kWords; i += 2) {
      sum += folded_product(words[i] ^ seed.words[i], words[i + 1] ^ seed.words[i + 1]);
    }
    return sum;
  }

  PCRE_TO_CPP_INLINE bool operator==(const InlineKey& other) const {
    uint64_t difference = 0;
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < kWords; ++i) difference |= words[i] ^ other.words[i];
    return difference == 0;
  }

  std::string_view piece() const {
    const auto* bytes = reinterpret_cast<const char*>(words);
    return {bytes, static_cast<size_t>(bytes[kSize - 1] - 1)};
  }

  uint64_t words[kWords];
};

// A piece that lies elsewhere. It has at least 16 bytes.
struct LongKey {
  static LongKey of(const uint8_t* at, size_t size, const HashSeed& seed) {
    uint64_t digest = folded_product(size ^ seed.words[2], seed.words[3]);
    const auto absorb = [&](const uint8_t* from) {
      digest = folded_product(word_at(from) ^ seed.words[0], word_at(from + 8) ^ digest);
    };
    for (size_t done = 0; done + 16 < size; done += 16) absorb(at + done);
    absorb(at + size - 16);
    return {digest, reinterpret_cast<const char*>(at), size};
  }

  uint64_t hash(const HashSeed& /*seed*/) const { return digest; }
  bool operator==(const LongKey& other) const {
    return digest == other.digest && piece() == other.piece();
  }
  std::string_view piece() const { return {bytes, size}; }

  uint64_t digest;
  const char* bytes;
  size_t size;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_COUNT_PIECE_KEYS_H_
