// A Counter, against a plain map of the pieces that the splitter gives.
#ifndef FUZZ_COUNTING_H_
#define FUZZ_COUNTING_H_

#include <unordered_map>

#include "fuzzing.h"
#include "pcre_to_cpp/counter.h"

namespace fuzz {

// In the order in which they first come.
class Frequencies {
 public:
  void add(std::string_view piece) {
    const auto [place, is_new] = places_.try_emplace(std::string(piece), counts.size());
    if (is_new) counts.emplace_back(place->first, 0);
    ++counts[place->second].second;
    ++total;
  }

  std::vector<std::pair<std::string_view, uint64_t>> counts;
  uint64_t total = 0;

 private:
  std::unordered_map<std::string, size_t> places_;
};

// Counts the chunks as texts of their own, and then as one text.
inline void check_counter(Case& input, std::string_view text, const Chunks& chunks,
                          unsigned threads) {
  using pcre_to_cpp::Counter;
  constexpr Counter::Of kKinds[] = {Counter::Of::pretokenize, Counter::Of::split,
                                    Counter::Of::findall};
  const Counter::Of of = kKinds[input.operation];
  Frequencies expected;
  const auto expect = [&](std::string_view one) {
    if (of == Counter::Of::pretokenize) {
      for (const auto& item : pretokens(input.splitter, one)) {
        if (const auto* piece = std::get_if<std::string>(&item)) expected.add(*piece);
      }
      return;
    }
    const bool splits = of == Counter::Of::split;
    for (const auto piece : splits ? input.splitter.split(one) : input.splitter.findall(one)) {
      expected.add(piece);
    }
  };
  std::for_each(chunks.begin(), chunks.end(), expect);
  expect(text);

  Counter counter(input.splitter, of, threads);
  counter.add(chunks.data(), chunks.size());
  Counter other(input.splitter, of, threads);
  if (chunks.size() % 2 == 0) {
    other.add(text);
  } else {
    for (const std::string_view chunk : chunks) other.feed(Text(chunk).view());
    other.finish();
  }
  counter.merge(other);
  input.require(counter.total() == expected.total, "the total differs");
  input.require(counter.frequencies() == expected.counts, "the frequencies differ");
}

}  // namespace fuzz

#endif  // FUZZ_COUNTING_H_
