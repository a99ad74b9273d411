#include "count/piece_table.h"

#include <algorithm>
#include <chrono>
#include <cstring>
#include <random>

#include "engine/bits.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline const HashSeed& seed_of_this_process() {
  static const HashSeed seed = [] {
    std::random_device device;
    // The clock stands in where the device gives the same numbers each time, as in old MinGW.
    const auto time = std::chrono::steady_clock::now().time_since_epoch().count();
    HashSeed fresh{};
    for (uint64_t& word : fresh.words) {
      word = (uint64_t{device()} << 32 | device()) ^ static_cast<uint64_t>(time);
    }
    return fresh;
  }();
  return seed;
}

// An inline key points to nothing, so it is kept as it is.
struct KeepAsItIs {
  template <typename Key>
  Key operator()(const Key& key) const {
    return key;
  }
};

PCRE_TO_CPP_FUNCTION PieceTable::PieceTable()
    : short_(seed_of_this_process()),
      medium_(seed_of_this_process()),
      long_(seed_of_this_process()) {}

// Leaves in `others` the pieces that are too long for the key, or too near the end of the text to
// be read as whole words. Returns their number.
template <size_t kWords, typename PieceAt>
size_t PieceTable::add_those_that_fit(KeyCounts<InlineKey<kWords>>& counts, const Text& text,
                                      PieceAt piece_at, size_t count, uint64_t first,
                                      Piece* others) {
  using Key = InlineKey<kWords>;
  if (text.size() < Key::kSize) {
    for (size_t i = 0; i < count; ++i) others[i] = piece_at(i);
    return count;
  }
  const uint8_t* const bytes = text.begin;
  const size_t last_start = text.size() - Key::kSize;
  const auto locator = counts.reserve(count);
  typename KeyCounts<Key>::Pending group[kKeyGroupSize];
  for (size_t i = 0; i < count; ++i) {
    const Piece piece = piece_at(i);
    // No branch asks for the size, as the sizes of words follow no pattern.
    const size_t size = std::min<uint32_t>(piece.end - piece.start, Key::kSize);
    if (PCRE_TO_CPP_LIKELY(piece.start <= last_start)) {
      locator.prepare(group[i], Key::of(bytes + piece.start, size));
    } else {
      locator.prepare(group[i], Key::of(bytes, Key::kSize));
    }
  }
  uint8_t unfit[kKeyGroupSize];
  const auto first_of = [&](size_t i) { return first + piece_at(i).number; };
  const size_t left = counts.add(group, count, first_of, KeepAsItIs{}, unfit);
  for (size_t i = 0; i < left; ++i) others[i] = piece_at(unfit[i]);
  return left;
}

PCRE_TO_CPP_FUNCTION void PieceTable::add_others(const Text& text, const Piece* pieces,
                                                 size_t count, uint64_t first) {
  const auto locator = long_.reserve(count);
  KeyCounts<LongKey>::Pending group[kKeyGroupSize];
  uint32_t numbers[kKeyGroupSize];
  size_t taken = 0;
  for (const Piece* piece = pieces; piece != pieces + count; ++piece) {
    if (piece->start > piece->end || piece->end > text.size()) continue;
    const uint32_t size = piece->end - piece->start;
    const uint8_t* const at = text.begin + piece->start;
    if (size >= InlineKey<4>::kSize) {
      locator.prepare(group[taken], LongKey::of(at, size, locator.seed));
      numbers[taken++] = piece->number;
      continue;
    }
    uint8_t bytes[InlineKey<4>::kSize] = {};
    std::copy_n(at, size, bytes);
    const Text padded{bytes, bytes + sizeof bytes, text.encoding};
    const auto only = [&](size_t /*index*/) { return Piece{0, size, piece->number}; };
    Piece other{};
    if (add_those_that_fit(short_, padded, only, 1, first, &other) != 0) {
      add_those_that_fit(medium_, padded, only, 1, first, &other);
    }
  }
  uint8_t none[kKeyGroupSize];
  const auto first_of = [&](size_t i) { return first + numbers[i]; };
  long_.add(group, taken, first_of, [this](const LongKey& key) { return keep(key); }, none);
}

PCRE_TO_CPP_FUNCTION void PieceTable::add(const Text& text, Bounds bounds, uint64_t first) {
  for (size_t done = 0; done < bounds.count; done += kKeyGroupSize, first += kKeyGroupSize) {
    const auto given = [offsets = bounds.offsets + done * bounds.stride,
                        stride = bounds.stride](size_t i) {
      return Piece{offsets[i * stride], offsets[i * stride + 1], static_cast<uint32_t>(i)};
    };
    Piece others[kKeyGroupSize];
    const auto other = [&others](size_t i) { return others[i]; };
    size_t count = std::min<size_t>(kKeyGroupSize, bounds.count - done);
    count = add_those_that_fit(short_, text, given, count, first, others);
    if (count != 0) count = add_those_that_fit(medium_, text, other, count, first, others);
    if (count != 0) add_others(text, others, count, first);
  }
}

PCRE_TO_CPP_FUNCTION LongKey PieceTable::keep(LongKey key) {
  if (key.size > spare_size_) {
    const size_t size = std::max<size_t>(key.size, 32768);
    std::unique_ptr<char[]> block(new char[size]);
    spare_ = long_bytes_.emplace_back(std::move(block)).get();
    spare_size_ = size;
  }
  key.bytes = static_cast<const char*>(std::memcpy(spare_, key.bytes, key.size));
  spare_ += key.size;
  spare_size_ -= key.size;
  return key;
}

PCRE_TO_CPP_FUNCTION void PieceTable::merge(const PieceTable& other, uint64_t later_by) {
  short_.merge(other.short_, later_by, KeepAsItIs{});
  medium_.merge(other.medium_, later_by, KeepAsItIs{});
  long_.merge(other.long_, later_by, [this](const LongKey& key) { return keep(key); });
}

PCRE_TO_CPP_FUNCTION std::vector<PieceTable::Entry> PieceTable::entries() const {
  std::vector<Entry> entries;
  entries.reserve(size());
  uint64_t unsorted_bits = 0;
  const auto collect = [&](const auto& slot) {
    entries.push_back({slot.key.piece(), slot.count, slot.first});
    unsorted_bits |= slot.first;
  };
  short_.for_each(collect);
  medium_.for_each(collect);
  long_.for_each(collect);

  // A radix sort, as comparisons would take about as long as counting a small text does.
  constexpr uint64_t kDigits = 1024;
  std::vector<Entry> sorted(entries.size());
  while (unsorted_bits != 0) {
    const uint32_t shift = lowest_bit(unsorted_bits);
    unsorted_bits &= ~((kDigits - 1) << shift);
    size_t starts[kDigits + 1] = {};
    for (const Entry& entry : entries) ++starts[(entry.first >> shift) % kDigits + 1];
    for (size_t digit = 1; digit < kDigits; ++digit) starts[digit] += starts[digit - 1];
    for (const Entry& entry : entries) sorted[starts[(entry.first >> shift) % kDigits]++] = entry;
    entries.swap(sorted);
  }
  return entries;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
