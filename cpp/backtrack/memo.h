// What came of running from a point of the pattern (a key) at a position in the text.
//
// It is a hash table whose entries each cover the positions of one 64-byte block that share a key
// and an outcome. Entries that the search has left behind are dropped when it fills up, so its
// size follows the stretch of text that is in play, and mostly needs no heap.
//
// Near the place where a search began, outcomes hold for that search only: `\G` and the rule
// against a second empty match apply there, and the previous match's own path ends there.
#ifndef PCRE_TO_CPP_BACKTRACK_MEMO_H_
#define PCRE_TO_CPP_BACKTRACK_MEMO_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "engine/small_buffer.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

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

  // Positions from `near_first` to `near_limit` count as near.
  void begin_search(size_t near_first, size_t near_limit) {
    near_first_ = near_first;
    near_limit_ = near_limit;
    search_ += 2;
  }

  // Nothing before `position` will be asked for again.
  void leave_behind(size_t position) { oldest_block_ = static_cast<uint32_t>(position / 64); }

  size_t furthest() const { return furthest_; }

  // A success overrides a failure.
  PCRE_TO_CPP_FUNCTION MemoOutcome recall(uint32_t key, size_t position) const;

  // Whether a failure is recorded, even one that a success overrides.
  bool has_failure(uint32_t key, size_t position) {
    return (table_[find_failures(place_of(key, position))].positions >> position % 64 & 1) != 0;
  }

  // Without `with_successes` it is quicker, and shows only the failures.
  Stretch stretch_from(uint32_t key, size_t position, bool with_successes) {
    const Place place = place_of(key, position);
    return {with_successes ? all_known(place) : table_[find_failures(place)].positions,
            last_in_same_place(position)};
  }

  // Returns false if memory runs out.
  bool record_failure(uint32_t key, size_t position) {
    furthest_ = (std::max)(furthest_, position);
    const Place place = place_of(key, position);
    return add(find_failures(place), place, uint64_t{1} << position % 64, {MemoVerdict::fails, 0});
  }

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
    const bool is_near = position <= near_limit_ && position >= near_first_;
    return {key, static_cast<uint32_t>(position / 64), is_near ? search_ : 0};
  }

  size_t last_in_same_place(size_t position) const {
    const size_t block_end = position | 63;
    if (position < near_first_) return (std::min)(block_end, near_first_ - 1);
    return position <= near_limit_ && near_limit_ < block_end ? near_limit_ : block_end;
  }

  bool is_live(const Entry& entry) const {
    return entry.positions != 0 && entry.block >= oldest_block_ &&
           (entry.search == 0 || entry.search == search_);
  }

  static size_t first_index(const Table& table, Place place) {
    constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    uint64_t hash = ((uint64_t{place.key} << 32 | place.block) + (uint64_t{place.search} << 26));
    hash *= kGoldenRatio;
    hash = (hash ^ hash >> 32) * kGoldenRatio;
    return static_cast<size_t>((hash >> 32) * table.capacity() >> 32);
  }

  static size_t next_index(const Table& table, size_t index) {
    return index + 1 == table.capacity() ? 0 : index + 1;
  }

  // A place has one entry for its failures. A key mostly asks for the same one many times in a row.
  size_t find_failures(Place place) {
    uint32_t& recent = recent_[place.key % recent_.size()];
    const Entry& entry = table_[recent];
    if (entry.positions == 0 || entry.succeeds != 0 || !entry.is_at(place)) {
      recent = static_cast<uint32_t>(find(place, {MemoVerdict::fails, 0}));
    }
    return recent;
  }

  // `index` is what `find` gave.
  bool add(size_t index, Place place, uint64_t positions, MemoOutcome outcome) {
    if (table_[index].positions == 0) return insert(index, place, positions, outcome);
    table_[index].positions |= positions;
    return true;
  }

  // The index of the entry, or of the free one where it belongs.
  PCRE_TO_CPP_FUNCTION size_t find(Place place, MemoOutcome outcome) const;
  PCRE_TO_CPP_FUNCTION uint64_t all_known(Place place) const;
  PCRE_TO_CPP_FUNCTION bool insert(size_t index, Place place, uint64_t positions,
                                   MemoOutcome outcome);
  PCRE_TO_CPP_FUNCTION bool rebuild();

  Table table_;
  std::array<uint32_t, 64> recent_;  // Indices into the table, which may be out of date.
  size_t used_;
  size_t text_size_;
  size_t furthest_;
  size_t near_first_;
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

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_MEMO_H_
