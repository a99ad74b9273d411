// The sets of characters that a generated backtracker tests.
#ifndef PCRE_TO_CPP_BACKTRACK_CHARACTER_SET_H_
#define PCRE_TO_CPP_BACKTRACK_CHARACTER_SET_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "engine/bits.h"
#include "pcre_to_cpp/config.h"
#include "unicode/class_table.h"
#include "unicode/utf8.h"

// Without optimisation, each inlined call would get stack slots of its own in one huge frame.
#ifdef __OPTIMIZE__
#define PCRE_TO_CPP_STEP PCRE_TO_CPP_INLINE
#else
#define PCRE_TO_CPP_STEP inline
#endif

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct CodePointRange {
  uint32_t low;
  uint32_t high;
};

// The bytes with which the characters of some set begin. It is exact for ASCII only.
class ByteFilter {
 public:
  static constexpr uint64_t kTopBits = 0x8080808080808080;

  constexpr ByteFilter(std::initializer_list<CodePointRange> ranges)
      : ByteFilter(ranges.begin(), ranges.end()) {}

  constexpr ByteFilter(const CodePointRange* next, const CodePointRange* end) {
    AsciiRanges absent;
    uint32_t reached = 0;
    for (; next != end; ++next) {
      const CodePointRange range = *next;
      for (uint32_t byte = range.low; byte <= range.high; ++byte) {
        kinds_[byte] = byte < 0x80 ? kAscii : kLead;
      }
      has_any_lead_ = has_any_lead_ || range.high >= 0x80;
      if (range.low >= 0x80) continue;
      if (range.low != reached) absent.add(reached, range.low - 1);
      reached = std::min<uint32_t>(range.high + 1, 0x80);
      ascii_.add(range.low, reached - 1);
    }
    if (reached != 0x80) absent.add(reached, 0x7F);
    lists_absent_ = absent.count < ascii_.count;
    if (lists_absent_) ascii_ = absent;
  }

  // From 32 bytes, with a bit for each byte.
  static ByteFilter of_bits(const uint8_t* bits) {
    CodePointRange ranges[128];
    CodePointRange* end = ranges;
    for (uint32_t byte = 0; byte < 256; ++byte) {
      if ((bits[byte / 8] >> byte % 8 & 1) == 0) continue;
      if (end == ranges || end[-1].high + 1 != byte) *end++ = {byte, byte};
      end[-1].high = byte;
    }
    return {ranges, end};
  }

  constexpr bool has_all() const {
    for (const uint8_t kind : kinds_) {
      if (kind == kAbsent) return false;
    }
    return true;
  }

  constexpr bool has(uint8_t byte) const { return kinds_[byte] != kAbsent; }
  constexpr bool has_ascii(uint8_t byte) const { return kinds_[byte] == kAscii; }
  constexpr bool has_lead(uint8_t byte) const { return kinds_[byte] == kLead; }
  constexpr bool has_any_lead() const { return has_any_lead_; }

  constexpr bool has_few_ascii_ranges() const { return ascii_.count <= kFewRanges; }

  // The one ASCII byte that it lacks, or else -1.
  constexpr int only_absent_ascii() const {
    return lists_absent_ && ascii_.count == 1 && ascii_.low[0] == ascii_.high[0] ? ascii_.low[0]
                                                                                 : -1;
  }

  // Tests eight bytes at once, and answers in the top bit of each. It needs few ranges.
  PCRE_TO_CPP_STEP uint64_t ascii_members(uint64_t bytes) const {
    const uint64_t seven_bits = bytes & ~kTopBits;
    // Each edge flips the answer for all bytes from it on.
    const uint64_t inside = flips(0, seven_bits) ^ flips(1, seven_bits) ^ flips(2, seven_bits) ^
                            flips(3, seven_bits) ^ flips(4, seven_bits) ^ flips(5, seven_bits);
    return (lists_absent_ ? ~inside : inside) & ~bytes & kTopBits;
  }

  // So many of the next `size` bytes are absent, and perhaps more.
  PCRE_TO_CPP_STEP size_t some_absent(const uint8_t* at, size_t size) const {
    if (!has_few_ascii_ranges()) return 0;
    size_t count = 0;
    for (; count + 8 <= size; count += 8) {
      const uint64_t bytes = load_little_endian(at + count);
      const uint64_t present = ascii_members(bytes) | (has_any_lead_ ? bytes & kTopBits : 0);
      if (present != 0) return count + lowest_bit(present) / 8;
    }
    return count;
  }

 private:
  static constexpr size_t kFewRanges = 6;

  struct AsciiRanges {
    uint8_t low[kFewRanges] = {};
    uint8_t high[kFewRanges] = {};
    uint8_t count = 0;  // Only the first few are listed.

    constexpr void add(uint32_t first, uint32_t last) {
      if (count++ >= kFewRanges) return;
      low[count - 1] = static_cast<uint8_t>(first);
      high[count - 1] = static_cast<uint8_t>(last);
    }
  };

  PCRE_TO_CPP_STEP uint64_t flips(size_t range, uint64_t seven_bits) const {
    if (range >= ascii_.count) return 0;
    const uint64_t at_least_low = seven_bits + (kTopBits >> 7) * (0x80U - ascii_.low[range]);
    const uint64_t above_high = seven_bits + (kTopBits >> 7) * (0x7FU - ascii_.high[range]);
    return at_least_low ^ above_high;
  }

  static constexpr uint8_t kAbsent = 0;
  static constexpr uint8_t kAscii = 1;
  static constexpr uint8_t kLead = 2;

  uint8_t kinds_[256] = {};
  AsciiRanges ascii_;
  bool lists_absent_ = false;  // The ranges are those that it lacks, as they are fewer.
  bool has_any_lead_ = false;
};

struct CharacterSet {
  // Which characters outside ASCII it holds.
  enum class Wide : uint8_t { none, all, in_table, in_ranges };

  const ByteFilter* first_bytes;
  Wide wide;
  const ClassTable* table;  // Each class is a bit mask of up to eight sets.
  uint8_t bit;
  const CodePointRange* ranges;
  size_t range_count;

  static constexpr CharacterSet only_ascii(const ByteFilter& bytes) {
    return {&bytes, Wide::none, nullptr, 0, nullptr, 0};
  }
  static constexpr CharacterSet all_wide(const ByteFilter& bytes) {
    return {&bytes, Wide::all, nullptr, 0, nullptr, 0};
  }
  static constexpr CharacterSet tabled(const ByteFilter& bytes, const ClassTable& table,
                                       uint8_t bit) {
    return {&bytes, Wide::in_table, &table, bit, nullptr, 0};
  }
  template <size_t kCount>
  static constexpr CharacterSet ranged(const ByteFilter& bytes,
                                       const CodePointRange (&ranges)[kCount]) {
    return {&bytes, Wide::in_ranges, nullptr, 0, ranges, kCount};
  }

  constexpr bool is_partly_wide() const { return wide != Wide::none && wide != Wide::all; }

  // Whether the byte can be any part of a member.
  constexpr bool may_hold(uint8_t byte) const {
    return byte < 0x80 ? first_bytes->has(byte) : wide != Wide::none;
  }

  PCRE_TO_CPP_STEP bool has_wide(uint32_t code_point) const {
    if (wide == Wide::in_table) return (table->of(code_point) & bit) != 0;
    if (wide != Wide::in_ranges) return wide == Wide::all;
    const CodePointRange* candidate = ranges;
    for (size_t count = range_count; count > 1; count -= count / 2) {
      if (candidate[count / 2].low <= code_point) candidate += count / 2;
    }
    return candidate->low <= code_point && code_point <= candidate->high;
  }

  // The size of the character at `at`, which is before `end`, or 0 if it is not in the set.
  PCRE_TO_CPP_STEP size_t member_size(const uint8_t* at, const uint8_t* end,
                                      Encoding encoding) const {
    if (!first_bytes->has_lead(*at)) return first_bytes->has_ascii(*at) ? 1 : 0;
    const Character character = decode(at, end, encoding);
    return has_wide(character.code_point) ? character.size : 0;
  }
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_CHARACTER_SET_H_
