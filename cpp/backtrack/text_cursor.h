// How a generated backtracker reads its text. ASCII is handled inline and the rest by one function
// for each set, which keeps the generated function small and the cursor in registers.
#ifndef PCRE_TO_CPP_BACKTRACK_TEXT_CURSOR_H_
#define PCRE_TO_CPP_BACKTRACK_TEXT_CURSOR_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "backtrack/character_set.h"
#include "engine/bits.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// A `take` that returns false may have moved: the caller backtracks anyway.
class TextCursor {
 public:
  size_t at;  // Always at the edge of a character.

  PCRE_TO_CPP_STEP TextCursor(const Text& text, size_t position)
      : at(position), bytes_(text.begin), size_(text.size()), text_(text) {}

  PCRE_TO_CPP_STEP size_t left() const { return size_ - at; }
  PCRE_TO_CPP_STEP bool at_start() const { return at == 0; }
  PCRE_TO_CPP_STEP bool at_end() const { return at == size_; }

  PCRE_TO_CPP_STEP bool may_see(const ByteFilter& filter) const {
    return !at_end() && filter.has(bytes_[at]);
  }

  // 256 at the end of the text.
  PCRE_TO_CPP_STEP uint32_t next_byte() const { return at_end() ? 256U : bytes_[at]; }

  PCRE_TO_CPP_STEP bool sees(uint8_t byte) const { return !at_end() && bytes_[at] == byte; }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP bool sees() const {
    return TextCursor(*this).take<kSet>();
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP bool follows() const {
    if (at_start()) return false;
    if (PCRE_TO_CPP_LIKELY(bytes_[at - 1] < 0x80)) return kSet.first_bytes->has(bytes_[at - 1]);
    return wide_member_size<kSet>(text_, previous_edge(text_, at)) != 0;
  }

  template <const CharacterSet& kWord>
  PCRE_TO_CPP_STEP bool at_boundary() const {
    return follows<kWord>() != sees<kWord>();
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP bool take() {
    if (at_end()) return false;
    const uint8_t byte = bytes_[at];
    if (PCRE_TO_CPP_LIKELY(kSet.first_bytes->has_ascii(byte))) {
      ++at;
      return true;
    }
    if constexpr (kSet.wide == CharacterSet::Wide::none) {
      return false;
    } else {
      if (!kSet.first_bytes->has_lead(byte)) return false;
      const size_t size = wide_member_size<kSet>(text_, at);
      at += size;
      return size != 0;
    }
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP bool take(size_t count) {
    if (left() < count) return false;
    // A long count mostly fails, and one look far ahead often shows that.
    if (count > 4 && !kSet.may_hold(bytes_[at + count - 1])) return false;
    for (count = take_eights<kSet>(count); count != 0; --count) {
      if (!take<kSet>()) return false;
    }
    return true;
  }

  // With the size as its parameter, MSVC would try to make a number of the set in take<kSet>().
  template <typename CharArray>
  PCRE_TO_CPP_STEP bool take(const CharArray& literal) {
    return take(literal, sizeof literal - 1);
  }

  PCRE_TO_CPP_STEP bool take(const char* literal, size_t size) {
    if (left() < size || std::memcmp(bytes_ + at, literal, size) != 0) return false;
    at += size;
    return true;
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP void take_up_to(size_t count) {
    count = take_eights<kSet>(count);
    while (count != 0 && take<kSet>()) --count;
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP void take_all() {
    if (!may_see(*kSet.first_bytes)) return;
    take_whole_bytes<kSet>();
    if constexpr (kSet.is_partly_wide()) {
      if (!at_end() && kSet.first_bytes->has_lead(bytes_[at])) at = run_end<kSet>(text_, at);
    }
  }

  // Stops at the edge of a character: a filter has either no continuation byte, or every byte
  // outside ASCII.
  PCRE_TO_CPP_STEP bool skip_to(const ByteFilter& filter) {
    while (!at_end() && !filter.has(bytes_[at])) ++at;
    return !at_end();
  }

  PCRE_TO_CPP_STEP bool advance() {
    if (at_end()) return false;
    at = PCRE_TO_CPP_LIKELY(bytes_[at] < 0x80) ? at + 1 : next_edge(text_, at);
    return true;
  }

  // Returns false if the text begins sooner.
  PCRE_TO_CPP_STEP bool step_back(size_t count = 1) {
    if (count > at) {
      at = 0;
      return false;
    }
    for (; count != 0; --count) {
      if (at_start()) return false;
      at = PCRE_TO_CPP_LIKELY(bytes_[at - 1] < 0x80) ? at - 1 : previous_edge(text_, at);
    }
    return true;
  }

 private:
  static constexpr size_t kWorthACall = 16;  // To memchr, for a run that is this long already.

  // Takes up to `count` ASCII members, eight at a time. Returns what is left of the count.
  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP size_t take_eights(size_t count) {
    if constexpr (kSet.first_bytes->has_few_ascii_ranges()) {
      for (; count >= 8 && left() >= 8; count -= 8, at += 8) {
        const uint64_t members = kSet.first_bytes->ascii_members(load_little_endian(bytes_ + at));
        if (const uint64_t others = ~members & ByteFilter::kTopBits; others != 0) {
          at += lowest_bit(others) / 8;
          return count - lowest_bit(others) / 8;
        }
      }
    }
    return count;
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP static uint64_t whole_members(const uint8_t* eight) {
    const uint64_t bytes = load_little_endian(eight);
    return kSet.first_bytes->ascii_members(bytes) |
           (kSet.wide == CharacterSet::Wide::all ? bytes : 0);
  }

  // Takes the members that need no decoding. Eight at a time, the end of a word is computed, where
  // a branch on each byte would mispredict it.
  template <const CharacterSet& kSet>
  PCRE_TO_CPP_STEP void take_whole_bytes() {
    constexpr bool kAllWide = kSet.wide == CharacterSet::Wide::all;
    constexpr int kStop = kAllWide ? kSet.first_bytes->only_absent_ascii() : -1;
    if constexpr (kSet.first_bytes->has_few_ascii_ranges()) {
      for (const size_t start = at; left() >= 8; at += 8) {
        if (kStop >= 0 && at - start == kWorthACall) {
          const void* stop = std::memchr(bytes_ + at, kStop, left());
          at = stop == nullptr ? size_
                               : static_cast<size_t>(static_cast<const uint8_t*>(stop) - bytes_);
          return;
        }
        const uint64_t members = whole_members<kSet>(bytes_ + at);
        if (const uint64_t others = ~members & ByteFilter::kTopBits; others != 0) {
          at += lowest_bit(others) / 8;
          return;
        }
      }
      // The last eight bytes, of which some were taken before.
      if (size_ >= 8 && !at_end()) {
        const uint64_t members = whole_members<kSet>(bytes_ + size_ - 8) >> 8 * (8 - left());
        at += lowest_bit(~members & ByteFilter::kTopBits) / 8;
        return;
      }
    }
    for (; !at_end(); ++at) {
      const uint8_t byte = bytes_[at];
      if (!(kAllWide ? kSet.first_bytes->has(byte) : kSet.first_bytes->has_ascii(byte))) return;
    }
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_NOINLINE static size_t wide_member_size(const Text& text, size_t position) {
    return kSet.member_size(text.begin + position, text.end, text.encoding);
  }

  template <const CharacterSet& kSet>
  PCRE_TO_CPP_NOINLINE static size_t run_end(const Text& text, size_t position) {
    const uint8_t* next = text.begin + position;
    if constexpr (kSet.wide == CharacterSet::Wide::in_table) {
      // The letters of a word mostly have one size, and their bytes are a row and a column.
      const uint8_t* const end = text.encoding == Encoding::bytes ? next : text.end;
      for (; end - next >= 2; next += 2) {
        const uint32_t row = next[0] - uint32_t{0xC0}, column = payload(next[1]);
        if (row < 2 || row >= 32 || column >= 64) break;
        if ((kSet.table->in_row(row, column) & kSet.bit) == 0) break;
      }
      // From U+1000 to U+CFFF, where no sequence is too long or a surrogate.
      for (; end - next >= 3; next += 3) {
        const uint32_t page = next[0] - uint32_t{0xE0}, row = payload(next[1]),
                       column = payload(next[2]);
        if (page < 1 || page > 12 || (row | column) >= 64) break;
        if ((kSet.table->in_row(64 * page + row, column) & kSet.bit) == 0) break;
      }
    }
    while (next != text.end) {
      const size_t size = kSet.member_size(next, text.end, text.encoding);
      if (size == 0) break;
      next += size;
    }
    return static_cast<size_t>(next - text.begin);
  }

  PCRE_TO_CPP_NOINLINE static size_t next_edge(const Text& text, size_t position) {
    return position + decode(text.begin + position, text.end, text.encoding).size;
  }

  PCRE_TO_CPP_NOINLINE static size_t previous_edge(const Text& text, size_t position) {
    return position - decode_before(text.begin, text.begin + position, text.encoding).size;
  }

  const uint8_t* bytes_;
  size_t size_;
  const Text& text_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_TEXT_CURSOR_H_
