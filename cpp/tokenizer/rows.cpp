#include "tokenizer/rows.h"

#include <algorithm>
#include <optional>

#include "tokenizer/encode.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer {

// What one thread has taken on.
struct Task {
  Share texts;
  Share pairs;  // Only lends its memory.
  size_t first = 0;
  EncodedShare* result = nullptr;
  std::optional<Lease> lease;
};

inline Encoding encoding_of(const Row& row) {
  return row.encode != nullptr ? Encoding::utf8_with_surrogates : Encoding::utf8;
}

PCRE_TO_CPP_FUNCTION void EncodedRows::add(const Rows& texts, const Rows* pairs) {
  // A pair can be much longer than its text, as a passage is than a question.
  const size_t share_size = pool_.size() == 1 ? 1 << 20 : pairs != nullptr ? 4 << 10 : 64 << 10;
  // With so few rows, each one is divided, if it is long enough.
  const bool takes_turns = texts.count() < pool_.size();
  std::vector<Task> tasks(takes_turns ? 1 : pool_.size());
  size_t next = 0;
  const auto take = [&](size_t member) {
    Task& task = tasks[member];
    task.texts.take(texts, next, share_size, share_size);
    task.first = std::exchange(next, next + task.texts.count());
    task.result = &shares.emplace_back();
  };
  const auto work = [&](size_t member) {
    Task& task = tasks[member];
    if (!task.lease) task.lease.emplace(request_.tables);
    const Batch batch = task.texts.pack(Encoding::utf8);
    const Worker worker{**task.lease, takes_turns ? nullptr : &pool_, member,
                        batch.joined(0, batch.count)};
    EncodedShare& result = *task.result;
    result.ids.make_room(request_.max_length == SIZE_MAX ? task.texts.size() / 3 + 256 : 256);
    result.row_starts.reserve(task.texts.count() + 1);
    for (size_t index = 0; index < task.texts.count(); ++index) {
      const Row& row = task.texts.rows()[index];
      Row other{};
      if (pairs != nullptr) pairs->read(task.first + index, 1, &other);
      const Text pair = as_text(task.pairs.slice(other, 0, other.size), encoding_of(other));
      if (row.data == nullptr) {
        result.nulls.push_back(index);
      } else {
        const size_t place = index - result.nulls.size();
        Text text = batch.joined(place, place + 1);
        text.encoding = encoding_of(row);
        encode(request_, worker, text, pairs != nullptr ? &pair : nullptr, result.ids,
               with_type_ids_ ? &result.type_ids : nullptr);
      }
      result.row_starts.push_back(result.ids.size());
    }
  };
  if (!takes_turns) return pool_.run({[&] { return next != texts.count(); }, take, work});
  while (next != texts.count()) {
    take(0);
    work(0);
  }
}

PCRE_TO_CPP_FUNCTION size_t EncodedRows::longest_row() const {
  size_t longest = 0;
  for_each_row([&](const uint32_t*, const uint32_t*, size_t count) {
    longest = (std::max)(longest, count);
  });
  return longest;
}

PCRE_TO_CPP_FUNCTION void EncodedRows::write_padded(size_t columns, int64_t* input_ids,
                                                    int64_t* attention_mask,
                                                    int64_t* type_ids) const {
  const Tables& tables = request_.tables;
  for_each_row([&](const uint32_t* ids, const uint32_t* types, size_t count) {
    const auto pad = [&](int64_t* out, int64_t filler) {
      return std::fill_n(out, columns - count, filler);
    };
    if (input_ids != nullptr)
      input_ids = pad(std::copy_n(ids, count, input_ids), tables.padding_id);
    if (attention_mask != nullptr) attention_mask = pad(std::fill_n(attention_mask, count, 1), 0);
    if (type_ids != nullptr)
      type_ids = pad(std::copy_n(types, count, type_ids), tables.padding_type_id);
  });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer
