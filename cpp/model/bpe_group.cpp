#include "model/bpe_group.h"

#include <algorithm>
#include <cstring>

#include "engine/bits.h"
#include "engine/prefetch.h"
#include "simd/isa.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::model {

namespace grouping {

// Each piece has a row of kWidth places. Its symbols start at place 1, between two kNone.
template <uint32_t kWidth>
class Group {
 public:
  static constexpr uint32_t kLongest = kWidth - 2;

  Group(const Model& model, uint32_t* ids) : model_(model), ids_(ids) {}

  bool is_full() const { return rows_ == kRows; }

  PCRE_TO_CPP_INLINE void add(Job& job) {
    const size_t row_start = size_t{rows_} * kWidth;
    PCRE_TO_CPP_UNROLL
    for (size_t at = 0; at < kWidth; at += 8) std::memset(keys_ + row_start + at, 0xFF, 32);
    const uint32_t count = model_.bpe.byte_pairs != nullptr ? read_bytes(job, row_start)
                                                            : read_characters(job, row_start);
    if (PCRE_TO_CPP_UNLIKELY(count == 0)) return;
    symbols_[row_start] = symbols_[row_start + count + 1] = kNone;
    alive_[rows_] = low_bits(count + 2);
    jobs_[rows_++] = &job;
  }

  PCRE_TO_CPP_INLINE void run() {
    uint32_t active[kRows];
    uint32_t count = rows_;
    for (uint32_t row = 0; row < rows_; ++row) active[row] = row * kWidth;
    while (count != 0) {
      answer();
      count = choose(active, count);
      merge(active, count);
    }
    for (uint32_t row = 0; row < rows_; ++row) write(row);
    rows_ = 0;
  }

 private:
  static constexpr uint32_t kRows = 1024 / kWidth;
  static constexpr uint32_t kNoPair = UINT32_MAX;

  PCRE_TO_CPP_INLINE void ask(size_t number, uint32_t place, uint32_t left, uint32_t right) {
    pairs_[number] = PairTable::key_of(left, right);
    places_[number] = place;
  }

  // These two give the number of symbols, or 0 if a character has none.
  PCRE_TO_CPP_INLINE uint32_t read_bytes(const Job& job, size_t row_start) {
    const uint32_t* symbol_of = model_.bpe.byte_symbols;
    const Merge* byte_pairs = model_.bpe.byte_pairs;
    const uint32_t size = job.size;
    const uint8_t* text = job.text;
    uint32_t all = symbols_[row_start + size] = symbol_of[text[size - 1]];
    for (size_t at = 1; at < size; ++at) {
      const uint8_t* pair = text + at - 1;
      const Merge merge = byte_pairs[pair[0] | uint32_t{pair[1]} << 8];
      all |= symbols_[row_start + at] = symbol_of[pair[0]];
      keys_[row_start + at] = merge.rank * kWidth + static_cast<uint32_t>(at);
      merged_[row_start + at] = merge.symbol;
    }
    return all == kNone ? 0 : size;
  }

  PCRE_TO_CPP_INLINE uint32_t read_characters(const Job& job, size_t row_start) {
    const uint8_t* end = job.text + job.size;
    uint32_t count = 0;
    uint32_t previous = kNone;
    for (const uint8_t* at = job.text; at != end; ++count) {
      const Character character = model_.character_at(at, end);
      at += character.size;
      const uint32_t place = (count != 0 ? Bpe::kNotFirst : 0) | (at == end ? Bpe::kLast : 0);
      const uint32_t symbol = model_.symbol_of(character.code_point, place);
      if (symbol == kNone) return 0;
      symbols_[row_start + count + 1] = symbol;
      ask(asked_ + count, static_cast<uint32_t>(row_start + count), previous, symbol);
      previous = symbol;
    }
    asked_ += count;
    return count;
  }

  // A key is a rank and then a place in the row, so the least is the leftmost of the best.
  PCRE_TO_CPP_INLINE void answer() {
    const PairTable table = model_.pairs;
    const size_t count = asked_;
    for (size_t i = 0; i < count; ++i) prefetch_line(entries_[i] = table.place_of(pairs_[i]));
    for (size_t i = 0; i < count; ++i) {
      const uint32_t* entry = entries_[i];
      const uint32_t place = places_[i];
      const bool absent =
          PairTable::key_of(entry[PairTable::kLeft], entry[PairTable::kRight]) != pairs_[i];
      keys_[place] = (entry[PairTable::kValue] * kWidth + place % kWidth) | (0U - absent);
      merged_[place] = entry[PairTable::kNext];
    }
  }

  // Replaces a place in each row with that of its best pair, and drops the rows that have none.
  PCRE_TO_CPP_INLINE uint32_t choose(uint32_t* active, uint32_t count) const {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t row_start = active[i] / kWidth * kWidth;
      const uint32_t* keys = keys_ + row_start;
      uint32_t best = kNoPair;
      // Written so that compilers keep eight keys in one vector.
      for (size_t lane = 0; lane < 8; ++lane) {
        uint32_t least = keys[lane];
        PCRE_TO_CPP_UNROLL
        for (size_t at = 8; at < kWidth; at += 8) least = (std::min)(least, keys[at + lane]);
        best = (std::min)(best, least);
      }
      active[kept] = row_start + best % kWidth;
      kept += best < kNoPair - (kWidth - 1);
    }
    return kept;
  }

  PCRE_TO_CPP_INLINE void merge(const uint32_t* active, uint32_t count) {
    for (size_t i = 0; i < count; ++i) {
      const uint32_t place = active[i];
      const uint32_t at = place % kWidth;
      const uint32_t row_start = place - at;
      const uint64_t alive = alive_[place / kWidth];
      const uint64_t after = alive & ~uint64_t{1} << at;
      const uint64_t after_right = after & (after - 1);
      const uint32_t previous = row_start + highest_bit(alive & ((uint64_t{1} << at) - 1));
      const uint32_t symbol = merged_[place];
      alive_[place / kWidth] = alive ^ after ^ after_right;
      keys_[row_start + lowest_bit(after)] = kNoPair;
      symbols_[place] = symbol;
      ask(2 * i, previous, symbols_[previous], symbol);
      ask(2 * i + 1, place, symbol, symbols_[row_start + lowest_bit(after_right)]);
    }
    asked_ = 2 * size_t{count};
  }

  PCRE_TO_CPP_INLINE void write(uint32_t row) {
    Job& job = *jobs_[row];
    uint32_t* out = ids_ + job.first_id;
    const uint32_t id_limit = model_.id_limit;
    bool hidden = false;
    uint64_t alive = alive_[row] - 1;
    for (uint64_t rest = alive & (alive - 1); rest != 0; alive = rest, rest &= rest - 1) {
      const uint32_t symbol = symbols_[row * kWidth + lowest_bit(alive)];
      hidden |= symbol >= id_limit;
      *out++ = symbol;
    }
    job.count = hidden ? Job::kUndone : static_cast<size_t>(out - ids_) - job.first_id;
  }

  alignas(64) uint32_t keys_[kRows * kWidth];
  uint64_t alive_[kRows];
  uint32_t symbols_[kRows * kWidth];
  Job* jobs_[kRows];
  uint32_t merged_[kRows * kWidth];
  // The pairs to look up, and for which places.
  uint64_t pairs_[kRows * kWidth];
  uint32_t places_[kRows * kWidth];
  const uint32_t* entries_[kRows * kWidth];
  const Model& model_;
  uint32_t* ids_;
  uint32_t rows_ = 0;
  size_t asked_ = 0;
};

template <uint32_t kWidth>
PCRE_TO_CPP_INLINE void merge_sizes(const Model& model, Job* jobs, size_t count, uint32_t* ids,
                                    uint32_t above) {
  Group<kWidth> group(model, ids);
  for (size_t next = 0; next < count; group.run()) {
    for (; next < count && !group.is_full(); ++next) {
      if (jobs[next].size > above && jobs[next].size <= group.kLongest) group.add(jobs[next]);
    }
  }
}

PCRE_TO_CPP_INLINE void merge_all(const Model& model, Job* jobs, size_t count, uint32_t* ids) {
  merge_sizes<32>(model, jobs, count, ids, 0);
  merge_sizes<kLongestInGroup + 2>(model, jobs, count, ids, Group<32>::kLongest);
}

#ifdef PCRE_TO_CPP_X86
// The same code, with vectors for the least key, and single instructions for the bits.
PCRE_TO_CPP_AVX2 inline void merge_all_with_avx2(const Model& model, Job* jobs, size_t count,
                                                 uint32_t* ids) {
  merge_all(model, jobs, count, ids);
}
#endif

}  // namespace grouping

PCRE_TO_CPP_FUNCTION void merge_side_by_side(const Model& model, Job* jobs, size_t count,
                                             uint32_t* ids) {
#ifdef PCRE_TO_CPP_X86
  if (current_isa() >= Isa::avx2) return grouping::merge_all_with_avx2(model, jobs, count, ids);
#endif
  grouping::merge_all(model, jobs, count, ids);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::model
