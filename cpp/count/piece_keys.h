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
  // GCC would keep a named product in memory.
  return a * b ^ static_cast<uint64_t>(static_cast<__uint128_t>(a) * b >> 64);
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

// For each size of a piece: the bytes to keep of its kSize, and then the last word's tag.
template <size_t kSize>
struct KeyMasks {
  constexpr KeyMasks() {
    for (size_t size = 0; size <= kSize; ++size) {
      for (size_t i = 0; i < size % kSize; ++i) by_size[size][i] = 0xFF;
      by_size[size][kSize + 7] = static_cast<uint8_t>(size + 1);
    }
  }

  alignas(64) uint8_t by_size[kSize + 1][2 * kSize] = {};
};

// The piece, zeros, and in the last byte its size plus one. All zeros is no piece.
template <size_t kWords>
struct InlineKey {
  static constexpr size_t kSize = 8 * kWords;
  static constexpr KeyMasks<kSize> kMasks{};

  // kSize bytes can be read at `at`. A `size` of kSize gives the key that does not fit.
  PCRE_TO_CPP_INLINE static InlineKey of(const uint8_t* at, size_t size) {
    const uint8_t* mask = kMasks.by_size[size];
    InlineKey key;
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < kWords; ++i) key.words[i] = word_at(at + 8 * i) & word_at(mask + 8 * i);
    key.words[kWords - 1] |= word_at(mask + kSize);
    return key;
  }

  bool fits() const { return piece().size() < kSize; }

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

  bool fits() const { return true; }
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
