// A step of pretokenize is plain data, and a function that reads it.
//
// The steps take turns. Each makes one pass over the items that the one before has left, and writes
// new ones. A piece that it leaves as it is goes on pointing into the input.
//
// Metaspace can ask whether a piece starts at the start of the input. So a pass also carries the
// size of the *opening*: the first bytes of the pieces, which stem from the input's first
// character.
#ifndef PCRE_TO_CPP_PIPELINE_STEP_H_
#define PCRE_TO_CPP_PIPELINE_STEP_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "split/pretokenize.h"
#include "unicode/class_table.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::steps {

struct Pass;

// Each function says what the other members mean to it. Those that it does not name are unset.
struct Step {
  void (*run)(const Step&, Pass&);
  const Engine* engine;
  const uint8_t* filter;  // As place_filter.h reads it.
  CodePointTable table;
  const uint32_t* numbers;
  const uint8_t* bytes;  // Followed by kShortCopy more.
  uint32_t size;
  uint32_t options;
};

// Up to this many bytes are copied without a look at their number.
inline constexpr size_t kShortCopy = 32;

// With this many bytes to read after a text, no step has to work on a padded copy of its end.
inline constexpr size_t kSlack = 64 + 16;

struct InputPiece {
  Text text;
  uint32_t start;  // As in its item.
  size_t opening;  // How many of its bytes are in the opening.
  bool is_first_item;
  const uint8_t* readable_end;  // Of the memory that holds it.

  uint32_t offset_of(const uint8_t* at) const {
    return start + static_cast<uint32_t>(at - text.begin);
  }
};

// Those that are recognised in the text.
struct SpecialTokens {
  bool are_all;
  const uint32_t* ids;  // In order.
  size_t count;

  bool allow(uint32_t id) const { return are_all || std::binary_search(ids, ids + count, id); }
};

// What a replacement stems from, among the characters that it replaces.
enum class Alignment : uint8_t { with_all, with_last, by_character };

// The bytes from `done` up to `from` stay, and `text` takes the place of those up to `to`.
struct Edit {
  const uint8_t* done;
  const uint8_t* from;
  const uint8_t* to;
  Text text;
  Alignment alignment;
  bool is_first;  // In its piece.
};

// Hears of all that the steps do, for a caller that wants offsets into the input.
class Tracer {
 public:
  virtual void edit(const InputPiece& piece, const Edit& edit) = 0;
  // Returns what the item is to hold in place of the id.
  virtual uint32_t take_token(const InputPiece& piece, const Text& found, uint32_t id) = 0;
  virtual void end_pass(bool has_rewritten) = 0;

 protected:
  ~Tracer() = default;
};

struct Pass {
  Text input;
  Text rewritten;
  size_t input_slack;  // How many bytes can be read after each of the two.
  size_t rewritten_slack;
  const uint32_t* items;
  size_t count;
  size_t opening;
  SpecialTokens special_tokens;
  Tracer* tracer;  // Mostly null.

  BufferSink& out;
  // Only a step that rewrites has these two. It moves all rewritten text to the buffer.
  pcre_to_cpp_buffer& next_rewritten;
  size_t next_rewritten_size = 0;
  size_t next_opening = 0;
  Status status = Status::ok;

  // Calls visit(piece) for each piece, and passes the added tokens on.
  template <typename Visitor>
  PCRE_TO_CPP_INLINE void for_each_piece(Visitor visit) {
    for (size_t index = 0; index < count && status == Status::ok; ++index) {
      if (items[2 * index] == kAddedToken) {
        out.put(kAddedToken, items[2 * index + 1]);
      } else {
        visit(take(index, items[2 * index + 1]));
      }
    }
  }

  // The text from the start of an item up to `end`.
  PCRE_TO_CPP_INLINE InputPiece take(size_t index, uint32_t end) {
    const uint32_t start = items[2 * index];
    const bool in_input = start < input.size();
    const uint8_t* begin =
        in_input ? input.begin + start : rewritten.begin + (start - input.size());
    const size_t share = std::min<size_t>(opening, end - start);
    opening -= share;
    return {{begin, begin + (end - start), input.encoding, input.steps_owed, input.interrupt},
            start,
            share,
            index == 0,
            in_input ? input.end + input_slack : rewritten.end + rewritten_slack};
  }

  // Writes a part of the piece as an item, unless it is empty.
  PCRE_TO_CPP_INLINE void keep(const InputPiece& piece, const uint8_t* from, const uint8_t* to) {
    if (from >= to) return;
    out.put(piece.offset_of(from), piece.offset_of(to));
    const uint8_t* opening_end = piece.text.begin + piece.opening;
    if (from < opening_end) next_opening += static_cast<size_t>((std::min)(to, opening_end) - from);
  }
};

// Where an item's offset points.
inline const uint8_t* address_of(uint32_t offset, const Text& input, const Text& rewritten) {
  return offset < input.size() ? input.begin + offset : rewritten.begin + (offset - input.size());
}

struct Call {
  const Step* first_step;
  size_t step_count;
  SpecialTokens special_tokens;
  Tracer* tracer = nullptr;
  size_t input_slack = 0;
};

struct Items {
  const uint32_t* numbers;
  size_t count;
  Text rewritten;
  uint32_t whole[2];  // The one item before any step.
};

// The input is not empty, and not too long. The result lies in the buffers of `memory`.
inline Status run_steps(const Call& call, const Text& input, pcre_to_cpp_pretokens& memory,
                        Items& items) {
  items = {
      items.whole, 1, {nullptr, nullptr, input.encoding}, {0, static_cast<uint32_t>(input.size())}};
  size_t opening = decode(input.begin, input.end, input.encoding).size;
  size_t free_text = 0;
  size_t slack = 0;
  for (size_t index = 0; index < call.step_count; ++index) {
    BufferSink out(memory.buffers[index % 2]);
    pcre_to_cpp_buffer& buffer = memory.buffers[2 + free_text];
    Pass pass{input,   items.rewritten,     call.input_slack, slack, items.numbers, items.count,
              opening, call.special_tokens, call.tracer,      out,   buffer};
    call.first_step[index].run(call.first_step[index], pass);
    if (pass.status != Status::ok) return pass.status;
    if (out.failed()) return Status::out_of_memory;
    items.numbers = out.numbers();
    items.count = out.size() / 2;
    opening = pass.next_opening;
    if (pass.next_rewritten_size != 0) {
      auto* const begin = static_cast<uint8_t*>(buffer.data);
      items.rewritten.begin = begin;
      items.rewritten.end = begin + pass.next_rewritten_size;
      slack = buffer.capacity - pass.next_rewritten_size >= kSlack ? kSlack : 0;
      if (slack != 0) std::memset(begin + pass.next_rewritten_size, 0, kSlack);
      free_text ^= 1;
    }
    if (call.tracer != nullptr) call.tracer->end_pass(pass.next_rewritten_size != 0);
  }
  return Status::ok;
}

// The function of a Pipeline, which has at least one step.
inline Status run_pipeline(const Pipeline& pipeline, const Text& text, bool special_tokens,
                           pcre_to_cpp_pretokens& result) {
  if (text.size() > kMaxTextSize) return Status::text_too_long;
  if (text.size() == 0) return Status::ok;
  // All pieces share one step budget.
  int64_t steps_owed = 0;
  const Text input{text.begin, text.end, text.encoding, &steps_owed, text.interrupt};
  const Call call{pipeline.first_step, pipeline.step_count, {special_tokens, nullptr, 0}};
  Items items{};
  const Status status = run_steps(call, input, result, items);
  if (status != Status::ok) return status;
  result.items = items.numbers;
  result.rewritten = reinterpret_cast<const char*>(items.rewritten.begin);
  result.count = items.count;
  return Status::ok;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::steps

#endif  // PCRE_TO_CPP_PIPELINE_STEP_H_
