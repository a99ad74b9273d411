#include "split/searcher.h"

#include <algorithm>
#include <cstddef>

#include "simd/isa.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

// The generator's figure is for the widest vectors.
inline int64_t automaton_steps(const Searcher& searcher) {
  constexpr int64_t kLeastByIsa[kIsaCount] = {28, 12, 6, 0};
  return (std::max)(searcher.automaton_steps, kLeastByIsa[static_cast<size_t>(current_isa())]);
}

PCRE_TO_CPP_FUNCTION bool outruns_threads(const Searcher& searcher, const Text& text,
                                          unsigned threads) {
  constexpr size_t kSample = size_t{32} * 1024;
  constexpr unsigned kUsualThreads = 8;
  Progress progress;
  progress.rival_steps = automaton_steps(searcher) / (threads == 0 ? kUsualThreads : threads);
  if (progress.rival_steps == 0) return false;
  ArraySink nowhere(nullptr, 0);
  const Text sample = text.before(text.boundary_near(kSample));
  return searcher.stage->find_all(sample, progress, nowhere) == Status::ok;
}

PCRE_TO_CPP_FUNCTION Status run_searcher(const void* searcher, Operation operation,
                                         const Text& text, Sink& sink) {
  const Searcher& self = *static_cast<const Searcher*>(searcher);
  size_t written = 0;
  size_t to_drop = 0;
  uint32_t reached = 0;
  const auto pass_on = [&](const uint32_t* numbers, size_t count) {
    const size_t dropped = std::min<size_t>(to_drop, count);
    to_drop -= dropped;
    if (dropped == count) return;
    // The two engines disagree only on a text that has changed. Its offsets must stay in order.
    if (numbers[dropped] < reached) {
      to_drop = SIZE_MAX;
      return;
    }
    reached = numbers[count - (operation == Operation::pieces ? 2 : 1)];
    written += count;
    sink.put_all(numbers + dropped, count - dropped);
  };
  BatchSink<decltype(pass_on), 512> batches(pass_on);
  MatchingRun search(*self.stage, operation);
  search.progress().rival_steps = automaton_steps(self);
  Status status = search.advance(text, batches);
  if (status != Status::ok) {
    if (written == 0) return self.automaton->run(operation, text, sink);
    batches.flush();
    to_drop = written;
    status = self.automaton->run(operation, text, batches);
  }
  batches.flush();
  return status;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
