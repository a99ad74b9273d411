// Under ThreadSanitizer: threads that share one text or a counter, and that share a splitter.
#include <future>

#include "counting.h"
#include "fuzzing.h"
#include "pcre_to_cpp/parallel.h"

namespace fuzz {
namespace {

// A shorter text stays on the calling thread.
constexpr size_t kWorthAThread = 300'000;

// Threads would race on the compiler's coverage counters, so the kind of case is all that is
// counted.
__attribute__((used, section("__libfuzzer_extra_counters"))) uint8_t kinds_of_case[64][8];

// This comes first, so that the threads race for whatever is set up at the first use.
void check_shared_splitter(Case& input, std::string_view text) {
  const auto work = [&] {
    return std::pair(run(input.splitter, input.operation, text), pretokens(input.splitter, text));
  };
  std::future<decltype(work())> others[] = {std::async(std::launch::async, work),
                                            std::async(std::launch::async, work)};
  const auto expected = work();
  for (auto& other : others) input.require(other.get() == expected, "two threads differ");
}

void check_shared_text(Case& input, std::string_view text, unsigned threads, size_t room) {
  const Numbers expected = input.splitter.ends(text);
  if (room % 2 == 0) {
    const Numbers found = pcre_to_cpp::parallel_ends(input.splitter, text, threads);
    input.require(found == expected, "the vector differs");
    return;
  }
  Numbers found(room);
  const size_t count =
      pcre_to_cpp::parallel_ends(input.splitter, text, threads, found.data(), room);
  found.resize(std::min(room, count));
  input.require(
      count == expected.size() && std::equal(found.begin(), found.end(), expected.begin()),
      "the array differs");
}

void check(Case& input) {
  const auto threads = static_cast<unsigned>(input.below(6));
  const size_t size = kWorthAThread + input.size_up_to(kWorthAThread);
  const size_t room = input.below(size);
  const std::vector<size_t> chunk_sizes{input.size_up_to(100), input.size_up_to(size)};
  const std::string unit = input.text(20'000);
  if (unit.empty()) return;
  kinds_of_case[(&input.entry - support_entries) % 64][threads] = 1;
  std::string text;
  while (text.size() < size) text += unit;
  input.use_the_chosen_instruction_set();
  check_shared_splitter(input, unit);
  if (size % 2 == 0) {
    check_shared_text(input, text, threads, room);
  } else {
    check_counter(input, text, cut(text, chunk_sizes), threads);
  }
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  return fuzz::run_case(data, size, fuzz::check);
}
