#include "automaton/item_writer.h"

#include <cstring>

#include "engine/bits.h"
#include "engine/sink.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline void clear_padding(BitRow& row, size_t count) {
  const size_t last = (count - 1) / 64;
  row.words[last] &= low_bits(count - last * 64);
  row.words[last + 1] = 0;
  row.words[last + 2] = 0;
}

// Calls visit(character, byte offset) for each set bit, in order.
template <typename Visitor>
void for_each_marked(const Kernels& kernels, const Block& block, const BitRow& row, uint32_t offset,
                     Visitor visit) {
  size_t word = 0;
  uint64_t pending = row.words[0];
  const auto consume = [&](const uint32_t* offsets, size_t count) {
    for (size_t i = 0; i < count; ++i, pending &= pending - 1) {
      while (pending == 0) pending = row.words[++word];
      visit(word * 64 + lowest_bit(pending), offsets[i]);
    }
  };
  BatchSink<decltype(consume)> offsets(consume);
  kernels.write_offsets(block, row, offset, offsets);
  offsets.flush();
}

PCRE_TO_CPP_FUNCTION void ItemWriter::write(const Kernels& kernels, const Block& block,
                                            BitRow* rows, uint32_t offset, Sink& sink) {
  if (operation_ == Operation::findall) {
    write_matches(kernels, block, rows, offset, sink);
  } else {
    clear_padding(rows[kCut], block.count);
    if (!started_) {
      // The first piece starts here, but none ends.
      rows[kCut].words[0] &= ~uint64_t{1};
      open_ = (marks_ >> kRemoved & 1) == 0 || !bit_at(rows[kRemoved].words, 0);
      if (open_ && operation_ == Operation::split) sink.put(offset);
    }
    if (operation_ == Operation::ends) {
      kernels.write_offsets(block, rows[kCut], offset, sink);
    } else {
      write_pieces(kernels, block, rows, offset, sink);
    }
  }
  started_ = true;
}

PCRE_TO_CPP_FUNCTION void ItemWriter::write_pieces(const Kernels& kernels, const Block& block,
                                                   const BitRow* rows, uint32_t offset,
                                                   Sink& sink) {
  const bool spans = operation_ == Operation::split;
  if ((marks_ >> kRemoved & 1) == 0) {
    BatchSink cuts([&](const uint32_t* offsets, size_t count) {
      for (size_t i = 0; i < count; ++i) sink.put(offsets[i], spans ? offsets[i] : 1);
    });
    kernels.write_offsets(block, rows[kCut], offset, cuts);
    cuts.flush();
    return;
  }
  for_each_marked(kernels, block, rows[kCut], offset, [&](size_t character, uint32_t at) {
    if (open_ || !spans) sink.put(at);
    if (!spans) sink.put(open_ ? 1 : 0);
    open_ = !bit_at(rows[kRemoved].words, character);
    if (open_ && spans) sink.put(at);
  });
}

PCRE_TO_CPP_FUNCTION void ItemWriter::write_matches(const Kernels& kernels, const Block& block,
                                                    BitRow* rows, uint32_t offset, Sink& sink) {
  const size_t words = words_for(block.count);
  for (size_t mark = kMatchStarts; mark < kMarkCount; ++mark) {
    if ((marks_ >> mark & 1) == 0) std::memset(rows[mark].words, 0, words * sizeof(uint64_t));
  }
  const uint64_t* const starts = rows[kMatchStarts].words;
  const uint64_t* const empty_before = rows[kEmptyMatchBefore].words;
  const uint64_t* const empty_after = rows[kEmptyMatchAfter].words;

  // Something happens before each of these characters.
  BitRow& events = rows[kCut];
  uint64_t inside_carry = open_ ? 1 : 0;
  uint64_t empty_carry = empty_match_pending_ ? 1 : 0;
  for (size_t word = 0; word < words; ++word) {
    const uint64_t inside = rows[kInMatch].words[word];
    const uint64_t match_ended = (inside << 1 | inside_carry) & ~inside;
    const uint64_t empty_ended = empty_after[word] << 1 | empty_carry;
    events.words[word] = starts[word] | empty_before[word] | match_ended | empty_ended;
    inside_carry = inside >> 63;
    empty_carry = empty_after[word] >> 63;
  }
  clear_padding(events, block.count);

  for_each_marked(kernels, block, events, offset, [&](size_t character, uint32_t at) {
    if (open_) sink.put(at);
    if (character == 0 ? empty_match_pending_ : bit_at(empty_after, character - 1))
      sink.put(at, at);
    if (bit_at(empty_before, character)) sink.put(at, at);
    open_ = bit_at(starts, character);
    if (open_) sink.put(at);
  });
  empty_match_pending_ = bit_at(empty_after, block.count - 1);
}

PCRE_TO_CPP_FUNCTION void ItemWriter::finish(uint32_t size, bool matches_empty_text,
                                             Sink& sink) const {
  switch (operation_) {
    case Operation::ends:
      if (started_) sink.put(size);
      break;
    case Operation::pieces:
      if (started_) sink.put(size, open_ ? 1 : 0);
      break;
    case Operation::split:
      if (open_) sink.put(size);
      break;
    case Operation::findall:
      if (open_) sink.put(size);
      if (started_ ? empty_match_pending_ : matches_empty_text) sink.put(size, size);
      break;
  }
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
