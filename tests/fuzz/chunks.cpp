// A text that is cut anywhere: as a stream against the whole text, as a batch against each chunk on
// its own, and both ways through a counter.
#include "counting.h"
#include "engine/failure.h"
#include "fuzzing.h"
#include "pcre_to_cpp/stream.h"
#include "split/batch.h"

namespace fuzz {
namespace {

Numbers streamed(Case& input, pcre_to_cpp::Stream& stream, const Chunks& chunks) {
  Numbers numbers;
  uint64_t decided = 0;
  const auto keep = [&](const std::vector<uint64_t>& items) {
    input.require(items.empty() || items[0] >= decided, "an item starts in decided text");
    numbers.insert(numbers.end(), items.begin(), items.end());
    decided = stream.decided();
  };
  for (size_t i = 0; i < chunks.size(); ++i) {
    if (i == chunks.size() / 2) stream = pcre_to_cpp::Stream(stream);
    keep(stream.feed(Text(chunks[i]).view()));
  }
  keep(stream.finish());
  return numbers;
}

void check_batch(Case& input, std::string_view text, const Chunks& chunks, size_t room) {
  namespace detail = pcre_to_cpp::detail;
  const size_t width = input.operation == kEnds ? 1 : 2;
  Numbers text_ends;
  Numbers expected;
  std::vector<size_t> expected_through;
  for (const std::string_view chunk : chunks) {
    const auto start = static_cast<uint32_t>(chunk.data() - text.data());
    text_ends.push_back(start + static_cast<uint32_t>(chunk.size()));
    for (const uint32_t offset : run(input.splitter, input.operation, chunk)) {
      expected.push_back(start + offset);
    }
    expected_through.push_back(expected.size() / width);
  }
  const detail::Batch batch{reinterpret_cast<const uint8_t*>(text.data()), text_ends.data(),
                            chunks.size(), detail::Encoding::utf8};
  const detail::Operation operations[] = {detail::Operation::ends, detail::Operation::split,
                                          detail::Operation::findall};
  const bool fits = room % 2 == 0;
  Numbers found(fits ? expected.size() : room * width);
  std::vector<size_t> through(chunks.size());
  detail::ArraySink sink(found.data(), found.size());
  detail::throw_on_failure(detail::run_batch(input.splitter.definition().engine,
                                             operations[input.operation], batch, sink,
                                             fits ? through.data() : nullptr));
  input.require(sink.count() == expected.size(), "the batch counts otherwise");
  input.require(!fits || through == expected_through, "an item is in the wrong text");
  found.resize(std::min(found.size(), expected.size()));
  input.require(std::equal(found.begin(), found.end(), expected.begin()), "the batch differs");
}

void check(Case& input) {
  const size_t room = input.size_up_to(5000);
  std::vector<size_t> sizes(1 + input.below(4));
  for (size_t& size : sizes) size = input.size_up_to(6000);
  const Text text(input.text(10'000));
  const Chunks chunks = cut(text.view(), sizes);
  input.use_the_chosen_instruction_set();
  const Numbers expected = run(input.splitter, input.operation, text.view());
  pcre_to_cpp::Stream stream(input.splitter,
                             static_cast<pcre_to_cpp::Stream::Yield>(input.operation));
  input.require(streamed(input, stream, chunks) == expected, "the stream differs");
  input.require(streamed(input, stream, {text.view()}) == expected, "its second text differs");
  check_batch(input, text.view(), chunks, room);
  check_counter(input, text.view(), chunks, 1);
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  return fuzz::run_case(data, size, fuzz::check);
}
