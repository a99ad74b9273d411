#include "simd/portable/kernels.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::portable {

inline constexpr uint64_t kLowBitOfEachByte = 0x0101010101010101;

PCRE_TO_CPP_FUNCTION void classify(const Alphabet& alphabet, const Text& text, Block& block) {
  const uint8_t* ascii = alphabet.table.leaves;
  classify_runs<8>(alphabet, text, block, [ascii](const uint8_t* bytes, uint8_t* classes) {
    const uint64_t eight = load_little_endian(bytes);
    if ((eight & kLowBitOfEachByte << 7) != 0) return false;
    PCRE_TO_CPP_UNROLL
    for (size_t i = 0; i < 8; ++i) classes[i] = ascii[eight >> 8 * i & 0xFF];
    return true;
  });
}

PCRE_TO_CPP_FUNCTION void transpose(size_t plane_count, Block& block) {
  // Multiplying by this gathers the low bits of eight bytes in the top byte.
  constexpr uint64_t kGather = 0x0102040810204080;
  const size_t words = words_for(block.padded_count);
  for (size_t word = 0; word < words; ++word) {
    uint64_t groups[8];
    for (size_t i = 0; i < 8; ++i)
      groups[i] = load_little_endian(block.classes + word * 64 + i * 8);
    for (size_t plane = 0; plane < plane_count; ++plane) {
      uint64_t bits = 0;
      for (const uint64_t group : groups) {
        bits = bits >> 8 | ((group >> plane & kLowBitOfEachByte) * kGather & uint64_t{0xFF} << 56);
      }
      block.planes[plane].words[word] = bits;
    }
  }
}

// PDEP for eight bits. For a mask of holes, `spread` lists the subsets of the other bits in order.
struct ByteDeposits {
  struct Entry {
    uint16_t first;
    uint8_t taken;
    uint8_t taken_mask;
  };
  Entry by_holes[256] = {};
  uint8_t spread[6561] = {};  // 3^8: each bit is a hole, clear or set.

  constexpr ByteDeposits() {
    unsigned next = 0;
    for (unsigned holes = 0; holes < 256; ++holes) {
      Entry& entry = by_holes[holes];
      entry.first = static_cast<uint16_t>(next);
      for (unsigned subset = 0; subset < 256; subset = ((subset | holes) + 1) & ~holes) {
        spread[next++] = static_cast<uint8_t>(subset);
      }
      entry.taken_mask = static_cast<uint8_t>(next - entry.first - 1);
      while (entry.taken_mask >> entry.taken != 0) ++entry.taken;
    }
  }
};
inline constexpr ByteDeposits kByteDeposits;

// Moves each character's bit to the position of its first byte.
inline void spread_to_bytes(const Block& block, const BitRow& by_character, BitRow& by_byte) {
  size_t character = 0;
  for (size_t word = 0, words = words_for(block.size); word < words; ++word) {
    uint64_t bits = bits_from(by_character.words, character);
    const uint64_t holes = block.continuations.words[word];
    if (holes == 0) {
      by_byte.words[word] = bits;
      character += 64;
      continue;
    }
    uint64_t spread = 0;
    PCRE_TO_CPP_UNROLL
    for (size_t shift = 0; shift < 64; shift += 8) {
      const ByteDeposits::Entry& entry = kByteDeposits.by_holes[holes >> shift & 0xFF];
      spread |= uint64_t{kByteDeposits.spread[entry.first + (bits & entry.taken_mask)]} << shift;
      bits >>= entry.taken;
      character += entry.taken;
    }
    by_byte.words[word] = spread;
  }
}

PCRE_TO_CPP_FUNCTION void write_offsets(const Block& block, const BitRow& bits, uint32_t base,
                                        Sink& sink) {
  BitRow spread;
  if (block.count != block.size) spread_to_bytes(block, bits, spread);
  const BitRow& by_byte = block.count != block.size ? spread : bits;
  for (size_t word = 0; word < words_for(block.size); ++word, base += 64) {
    uint64_t pending = by_byte.words[word];
    if (sink.room() < 64) {
      put_offsets(pending, base, sink);
      continue;
    }
    uint32_t* next = sink.next;
    for (; pending != 0; pending &= pending - 1) *next++ = base + lowest_bit(pending);
    sink.next = next;
  }
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::portable
