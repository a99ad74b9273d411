// What came of running from a point of the pattern (a key) at a position in the text.
//
// It is a hash table whose entries each cover the positions of one 64-byte block that share a key
// and an outcome. Entries that the search has left behind are dropped when it fills up, so its
// size follows the stretch of text that is in play, and mostly needs no heap.
//
// Near the place where a search began, outcomes hold for that search only: `\G` and the rule
// against a second empty match apply there, and the previous match's own path ends there.
#ifndef PCRE_TO_CPP_MEMO_H_
#define PCRE_TO_CPP_MEMO_H_

#include <cstddef>
#include <cstdint>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/small_buffer.h"

namespace pcre_to_cpp::detail {

enum class MemoVerdict : uint8_t { unknown, fails, succeeds };

struct MemoOutcome {
  MemoVerdict verdict;
  uint32_t value;  // Of a success. Its meaning is the caller's.
};

// Lives in a Backtracker, which calls `reset` before any other method, and mostly never.
class Memo {
 public:
  // A stretch in which the positions with an outcome are the bits (position % 64) of `known`.
  struct Stretch {
    uint64_t known;
    size_t last;
  };

  PCRE_TO_CPP_FUNCTION void reset(size_t text_size);

  // Positions up to `near_limit` count as near.
  void begin_search(size_t near_limit) {
    near_limit_ = near_limit;
    search_ += 2;
  }

  // Nothing before `position` will be asked for again.
  void leave_behind(size_t position) { oldest_block_ = static_cast<uint32_t>(position / 64); }

  size_t furthest() const { return furthest_; }

  // A success overrides a failure.
  PCRE_TO_CPP_FUNCTION MemoOutcome recall(uint32_t key, size_t position) const;

  PCRE_TO_CPP_FUNCTION Stretch stretch_from(uint32_t key, size_t position) const;

  // For the positions from `first` to `last`, inclusive. Returns false if memory runs out.
  PCRE_TO_CPP_FUNCTION bool record(uint32_t key, size_t first, size_t last, MemoOutcome outcome);

 private:
  struct Place {
    uint32_t key;
    uint32_t block;
    uint32_t search;  // Odd if near, else 0.
  };

  struct Entry {
    uint64_t positions;  // 0 in a free entry.
    uint32_t key : 31;
    uint32_t succeeds : 1;
    uint32_t block;
    uint32_t search;
    uint32_t value;

    bool is_at(Place place) const {
      return key == place.key && block == place.block && search == place.search;
    }
  };

  static constexpr size_t kEntriesInPlace = 192;
  using Table = SmallBuffer<Entry, kEntriesInPlace>;

  Place place_of(uint32_t key, size_t position) const {
    return {key, static_cast<uint32_t>(position / 64), position <= near_limit_ ? search_ : 0};
  }

  size_t last_in_same_place(size_t position) const {
    const size_t block_end = position | 63;
    return position <= near_limit_ && near_limit_ < block_end ? near_limit_ : block_end;
  }

  bool is_live(const Entry& entry) const {
    return entry.positions != 0 && entry.block >= oldest_block_ &&
           (entry.search == 0 || entry.search == search_);
  }

  PCRE_TO_CPP_FUNCTION static size_t first_index(const Table& table, Place place);
  static size_t next_index(const Table& table, size_t index) {
    return index + 1 == table.capacity() ? 0 : index + 1;
  }

  PCRE_TO_CPP_FUNCTION bool add(Place place, uint64_t positions, MemoOutcome outcome);
  PCRE_TO_CPP_FUNCTION bool rebuild();

  Table table_;
  size_t used_;
  size_t text_size_;
  size_t furthest_;
  size_t near_limit_;
  uint32_t search_;
  uint32_t oldest_block_;
};

// The smallest of ..., scale / 2, scale, scale * 2, ... that is at least `needed`. Growing in such
// steps, with the text's size as the scale, ten times the text takes ten times the memory, where
// powers of two would take eight or sixteen times.
inline size_t capacity_in_proportion(size_t needed, size_t scale) {
  size_t capacity = scale + 1;
  while (capacity / 2 >= needed) capacity /= 2;
  while (capacity < needed) capacity *= 2;
  return capacity;
}

}  // namespace pcre_to_cpp::detail

#endif  // PCRE_TO_CPP_MEMO_H_
