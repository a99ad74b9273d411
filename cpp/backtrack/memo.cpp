#include "backtrack/memo.h"

#include <algorithm>

namespace PCRE_TO_CPP_NAMESPACE::detail {

PCRE_TO_CPP_FUNCTION void Memo::reset(size_t text_size) {
  table_.clear();
  std::fill(table_.begin(), table_.end(), Entry{});
  recent_.fill(0);
  text_size_ = text_size;
  used_ = furthest_ = near_limit_ = 0;
  search_ = 1;
  oldest_block_ = 0;
}

PCRE_TO_CPP_FUNCTION MemoOutcome Memo::recall(uint32_t key, size_t position) const {
  const Place place = place_of(key, position);
  MemoVerdict verdict = MemoVerdict::unknown;
  for (size_t i = first_index(table_, place); table_[i].positions != 0; i = next_index(table_, i)) {
    const Entry& entry = table_[i];
    if (!entry.is_at(place) || (entry.positions >> position % 64 & 1) == 0) continue;
    if (entry.succeeds != 0) return {MemoVerdict::succeeds, entry.value};
    verdict = MemoVerdict::fails;
  }
  return {verdict, 0};
}

PCRE_TO_CPP_FUNCTION uint64_t Memo::all_known(Place place) const {
  uint64_t known = 0;
  for (size_t i = first_index(table_, place); table_[i].positions != 0; i = next_index(table_, i)) {
    if (table_[i].is_at(place)) known |= table_[i].positions;
  }
  return known;
}

PCRE_TO_CPP_FUNCTION bool Memo::record(uint32_t key, size_t first, size_t last,
                                       MemoOutcome outcome) {
  furthest_ = (std::max)(furthest_, last);
  while (first <= last) {
    const size_t stop = (std::min)(last, last_in_same_place(first));
    const uint64_t positions = (UINT64_MAX << first % 64) & (UINT64_MAX >> (63 - stop % 64));
    const Place place = place_of(key, first);
    const bool fails = outcome.verdict == MemoVerdict::fails;
    const size_t index = fails ? find_failures(place) : find(place, outcome);
    if (!add(index, place, positions, outcome)) return false;
    first = stop + 1;
  }
  return true;
}

PCRE_TO_CPP_FUNCTION size_t Memo::find(Place place, MemoOutcome outcome) const {
  const uint32_t succeeds = outcome.verdict == MemoVerdict::succeeds ? 1 : 0;
  size_t i = first_index(table_, place);
  for (; table_[i].positions != 0; i = next_index(table_, i)) {
    const Entry& entry = table_[i];
    if (entry.is_at(place) && entry.succeeds == succeeds && entry.value == outcome.value) break;
  }
  return i;
}

PCRE_TO_CPP_FUNCTION bool Memo::insert(size_t index, Place place, uint64_t positions,
                                       MemoOutcome outcome) {
  const uint32_t succeeds = outcome.verdict == MemoVerdict::succeeds ? 1 : 0;
  table_[index] = {positions,   place.key & INT32_MAX, succeeds & 1,
                   place.block, place.search,          outcome.value};
  return ++used_ < table_.capacity() / 4 * 3 || rebuild();
}

PCRE_TO_CPP_FUNCTION bool Memo::rebuild() {
  used_ = 0;
  for (const Entry& entry : table_) used_ += is_live(entry) ? 1 : 0;
  Table fresh;
  if (2 * used_ > kEntriesInPlace) {
    const size_t capacity = capacity_in_proportion(2 * used_, text_size_);
    // The hash has 32 bits.
    if (capacity > UINT32_MAX || !fresh.reserve(capacity, 0)) return false;
  }
  std::fill(fresh.begin(), fresh.end(), Entry{});
  for (const Entry& entry : table_) {
    if (!is_live(entry)) continue;
    size_t i = first_index(fresh, {entry.key, entry.block, entry.search});
    while (fresh[i].positions != 0) i = next_index(fresh, i);
    fresh[i] = entry;
  }
  table_.take(fresh);
  recent_.fill(0);
  return true;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
