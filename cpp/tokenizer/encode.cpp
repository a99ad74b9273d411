#include "tokenizer/encode.h"

#include <algorithm>
#include <utility>

#include "count/piece_counter.h"
#include "tokenizer/run.h"
#include "tokenizer/shared_work.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer {

// Shorter texts are worth no thread, and are done before anyone wants to stop them.
inline constexpr size_t kLongText = size_t{128} << 10;

// Calls consume(numbers, count) each time that the array is about full.
template <typename Consumer>
class RunSink : public Sink {
 public:
  RunSink(uint32_t (&run)[Workspace::kRunSize], bool has_pairs, Consumer consume)
      : Sink{run, run + Workspace::kRunSize, &hand_over, has_pairs ? 0 : Workspace::kRunSize / 2},
        run_(run),
        consume_(consume) {}

  void flush() {
    const auto count = static_cast<size_t>(std::exchange(next, run_) - run_);
    if (count != 0) consume_(run_, count);
  }

 private:
  static void hand_over(Sink& sink) { static_cast<RunSink&>(sink).flush(); }

  uint32_t* run_;
  Consumer consume_;
};

inline void check(Status status) {
  if (PCRE_TO_CPP_UNLIKELY(status != Status::ok)) throw_on_failure(status);
}

// How many bytes can be read after the text. A short one may move for that, since each step and the
// model would else make a padded copy of their own.
PCRE_TO_CPP_INLINE size_t give_slack(const Worker& worker, Text& text) {
  if (text.size() > Workspace::kShortText) return 0;
  const size_t end =
      reinterpret_cast<uintptr_t>(text.end) - reinterpret_cast<uintptr_t>(worker.batch.begin);
  if (end > worker.batch.size() || worker.batch.size() - end < steps::kSlack) {
    text.end = std::copy(text.begin, text.end, worker.workspace.short_text);
    text.begin = worker.workspace.short_text;
  }
  return steps::kSlack;
}

// Calls visit(run) for the pieces and added tokens of a text that is not empty.
template <typename Visitor>
PCRE_TO_CPP_INLINE void for_each_run(const Request& request, const Worker& worker, const Text& text,
                                     Visitor visit) {
  const Tables& tables = request.tables;
  Workspace& workspace = worker.workspace;
  int64_t steps_owed = 0;
  Text input{text.begin, text.end, text.encoding, &steps_owed, request.interrupt};
  const size_t slack = give_slack(worker, input);
  steps::Items items{};
  const steps::Call call{tables.steps.data(), tables.steps.size(), request.special_tokens(),
                         nullptr, slack};
  check(steps::run_steps(call, input, workspace.pretokens, items));
  const Text& rewritten = items.rewritten;
  if (tables.last_cut == nullptr) {
    return visit(Run{input, rewritten, false, 0, items.numbers, 2 * items.count});
  }

  const bool has_ends = keeps_every_piece(*tables.last_cut);
  Text piece = input;
  Text readable = input;  // From the start of the piece on.
  uint32_t done = 0;
  RunSink sink(workspace.run, !has_ends, [&](const uint32_t* numbers, size_t count) {
    visit(Run{readable, {}, has_ends, std::exchange(done, numbers[count - 1]), numbers, count});
  });
  for (const uint32_t* item = items.numbers; item != items.numbers + 2 * items.count; item += 2) {
    if (item[0] == kAddedToken) {
      visit(Run{{}, {}, false, 0, item, 2});
      continue;
    }
    piece.begin = steps::address_of(item[0], input, rewritten);
    piece.end = piece.begin + (item[1] - item[0]);
    readable.begin = piece.begin;
    readable.end = item[0] < input.size() && slack != 0 ? input.end + slack : piece.end;
    done = 0;
    check(tables.last_cut->run(has_ends ? Operation::ends : Operation::split, piece, sink));
    sink.flush();
  }
}

// The model stops once `ids` has `enough`.
inline void encode_alone(const Request& request, const Worker& worker, const Text& text,
                         size_t enough, Numbers& ids) {
  ThreadPool* const pool = text.size() >= kLongText ? worker.pool : nullptr;
  for_each_run(request, worker, text, [&](const Run& run) {
    if (pool != nullptr && run.count > 64) pool->check_in(worker.member);
    if (ids.size() < enough) run.encode(worker.workspace.encoder, ids);
  });
}

PCRE_TO_CPP_NOINLINE inline void encode_long_text(const Request& request, Workspace& workspace,
                                                  const Text& text, size_t enough, Numbers& ids) {
  const bool is_soon_done = enough - ids.size() < text.size() / 16;
  ThreadPool pool(is_soon_done ? 1 : request.threads, request.poll);
  // Without a cut, the whole text is one run, in which nobody could stop it.
  const bool needs_shares = request.tables.last_cut == nullptr && text.size() > 64 * kLongText;
  if (pool.size() == 1 && !needs_shares)
    return encode_alone(request, {workspace, &pool}, text, enough, ids);
  SharedWork work(request.tables, pool, workspace, ids);
  for_each_run(request, {workspace}, text, [&](const Run& run) { work.add(run); });
  work.do_round();
}

// Appends up to `most` ids.
inline void encode_text(const Request& request, const Worker& worker, const Text& text, size_t most,
                        Numbers& ids) {
  if (text.size() == 0) return;
  if (text.size() > kMaxTextSize) check(Status::text_too_long);
  const size_t first = ids.size();
  const size_t enough = first + (std::min)(most, SIZE_MAX - first);
  ids.make_room((std::min)(text.size() / 3, most) + 64);
  if (text.size() < kLongText || worker.pool != nullptr) {
    encode_alone(request, worker, text, enough, ids);
  } else {
    encode_long_text(request, worker.workspace, text, enough, ids);
  }
  ids.keep_at_most(enough);
  const Tables& tables = request.tables;
  if (tables.can_lack_unknown &&
      std::find(ids.begin() + first, ids.end(), tables.names.id_count) != ids.end()) {
    fail_for_lack_of_unknown();
  }
}

PCRE_TO_CPP_FUNCTION void encode(const Request& request, const Worker& worker, const Text& text,
                                 const Text* pair, Numbers& ids, Numbers* type_ids) {
  Numbers* const texts = worker.workspace.texts;
  // A single text goes straight to its place. A pair has to be measured first.
  std::array<size_t, 2> sizes{SIZE_MAX, 0};
  for (size_t which = 0; pair != nullptr && which < 2; ++which) {
    texts[which].keep_at_most(0);
    encode_text(request, worker, which == 0 ? text : *pair, SIZE_MAX, texts[which]);
    sizes[which] = texts[which].size();
  }
  const auto note_type = [&](const Slot& slot) {
    if (type_ids != nullptr) type_ids->fill_up_to(ids.size(), slot.type_id);
  };
  const auto put_id = [&](const Slot& slot) {
    ids.put(slot.content);
    note_type(slot);
  };
  request.arrange(pair != nullptr, sizes, put_id, [&](const Slot& slot, size_t which, size_t most) {
    if (pair != nullptr) {
      ids.put_all(texts[which].begin(), most);
    } else {
      encode_text(request, worker, text, most, ids);
    }
    note_type(slot);
  });
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer
