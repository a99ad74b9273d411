// How often each distinct piece has occurred.
#ifndef PCRE_TO_CPP_COUNT_PIECE_TABLE_H_
#define PCRE_TO_CPP_COUNT_PIECE_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "count/key_counts.h"
#include "count/piece_keys.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// Piece i runs from offsets[i * stride] to the offset after that. So a stride of 2 reads spans,
// and a stride of 1 reads a start and then ends.
struct Bounds {
  const uint32_t* offsets;
  size_t stride;
  size_t count;
};

class PieceTable {
 public:
  struct Entry {
    std::string_view piece;
    uint64_t count;
    uint64_t first;
  };

  PCRE_TO_CPP_FUNCTION PieceTable();

  // The pieces are numbered from `first`. Bounds that are not inside the text, as from a text that
  // changed while it was split, are passed over.
  PCRE_TO_CPP_FUNCTION void add(const Text& text, Bounds bounds, uint64_t first);

  PCRE_TO_CPP_FUNCTION void merge(const PieceTable& other, uint64_t later_by);

  size_t size() const { return short_.size() + medium_.size() + long_.size(); }

  // In the order of `first`, which no hash has a part in. Valid until the table changes.
  PCRE_TO_CPP_FUNCTION std::vector<Entry> entries() const;

 private:
  struct Piece {
    uint32_t start;
    uint32_t end;
    uint32_t number;
  };

  template <size_t kWords, typename PieceAt>
  static size_t add_those_that_fit(KeyCounts<InlineKey<kWords>>& counts, const Text& text,
                                   PieceAt piece_at, size_t count, uint64_t first, Piece* others);
  PCRE_TO_CPP_FUNCTION void add_others(const Text& text, const Piece* pieces, size_t count,
                                       uint64_t first);
  PCRE_TO_CPP_FUNCTION LongKey keep(LongKey key);

  KeyCounts<InlineKey<2>> short_;
  KeyCounts<InlineKey<4>> medium_;
  KeyCounts<LongKey> long_;
  std::vector<std::unique_ptr<char[]>> long_bytes_;
  char* spare_ = nullptr;
  size_t spare_size_ = 0;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_COUNT_PIECE_TABLE_H_
