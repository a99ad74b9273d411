// How the interpreter tests characters: as TextCursor does, but with sets that are not constants.
#ifndef PCRE_TO_CPP_INTERPRETER_LOADED_SET_H_
#define PCRE_TO_CPP_INTERPRETER_LOADED_SET_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "backtrack/character_set.h"
#include "backtrack/text_cursor.h"
#include "engine/bits.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter {

struct LoadedSet {
  ByteFilter bytes;
  CharacterSet members;   // Its first bytes are `bytes`.
  uint8_t is_ascii[256];  // 1 for each ASCII member, and else 0.
};

class LoadedCursor : public TextCursor {
 public:
  PCRE_TO_CPP_INLINE LoadedCursor(const Text& text, size_t position)
      : TextCursor(text, position), bytes_(text.begin), text_(text) {}

  // The size of the next character, or 0 if it is no member.
  PCRE_TO_CPP_INLINE size_t next_size(const LoadedSet& set) const {
    if (at_end()) return 0;
    if (PCRE_TO_CPP_LIKELY(set.bytes.has_ascii(bytes_[at]))) return 1;
    return PCRE_TO_CPP_UNLIKELY(set.bytes.has_lead(bytes_[at])) ? wide_size(set, text_, at) : 0;
  }

  PCRE_TO_CPP_INLINE bool follows_member(const LoadedSet& set) const {
    if (at_start()) return false;
    if (PCRE_TO_CPP_LIKELY(bytes_[at - 1] < 0x80)) return set.bytes.has(bytes_[at - 1]);
    return wide_size(set, text_, at - decode_before(bytes_, bytes_ + at, text_.encoding).size) != 0;
  }

  PCRE_TO_CPP_INLINE bool take_member(const LoadedSet& set) {
    const size_t size = next_size(set);
    at += size;
    return size != 0;
  }

  // Returns how many it has taken.
  PCRE_TO_CPP_INLINE size_t take_members(const LoadedSet& set, size_t most) {
    const size_t first = at;
    const size_t stop = at + (std::min)(left(), most);
    take_ascii(set, stop);
    const size_t count = at - first;
    if (PCRE_TO_CPP_LIKELY(at == stop || !set.bytes.has_lead(bytes_[at]))) return count;
    const Run rest = wide_run(set, text_, at, most - count);
    at = rest.end;
    return count + rest.count;
  }

  // A call of memcmp would cost more than the few bytes that most literals have.
  PCRE_TO_CPP_INLINE bool take_literal(const char* literal, size_t size) {
    if (PCRE_TO_CPP_UNLIKELY(size > 8 || left() < size)) return take(literal, size);
    for (size_t i = 0; i != size; ++i) {
      if (bytes_[at + i] != static_cast<uint8_t>(literal[i])) return false;
    }
    at += size;
    return true;
  }

 private:
  struct Run {
    size_t end;
    size_t count;
  };

  // Eight at a time, the end of a run is computed, where a branch on each byte would mispredict it.
  PCRE_TO_CPP_INLINE void take_ascii(const LoadedSet& set, size_t stop) {
    for (; stop - at >= 8; at += 8) {
      uint64_t members = 0;
      PCRE_TO_CPP_UNROLL
      for (size_t i = 8; i-- != 0;) members = 2 * members + set.is_ascii[bytes_[at + i]];
      if (members != 0xFF) {
        at += lowest_bit(~members);
        return;
      }
    }
    while (at != stop && set.is_ascii[bytes_[at]] != 0) ++at;
  }

  PCRE_TO_CPP_NOINLINE static size_t wide_size(const LoadedSet& set, const Text& text,
                                               size_t position) {
    return set.members.member_size(text.begin + position, text.end, text.encoding);
  }

  PCRE_TO_CPP_NOINLINE static Run wide_run(const LoadedSet& set, const Text& text, size_t position,
                                           size_t most) {
    Run run{position, 0};
    for (; run.count != most && run.end != text.size(); ++run.count) {
      const size_t size = set.members.member_size(text.begin + run.end, text.end, text.encoding);
      if (size == 0) break;
      run.end += size;
    }
    return run;
  }

  const uint8_t* bytes_;
  const Text& text_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter

#endif  // PCRE_TO_CPP_INTERPRETER_LOADED_SET_H_
