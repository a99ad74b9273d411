// A text that is cut anywhere: as a stream, against the whole text.
#include "fuzzing.h"
#include "pcre_to_cpp/stream.h"

namespace fuzz {
namespace {

using Chunks = std::vector<std::string_view>;

Chunks cut(std::string_view text, const std::vector<size_t>& sizes) {
  Chunks chunks;
  // A size of zero gives an empty chunk at first, and grows so that the text comes to an end.
  for (size_t i = 0; !text.empty(); ++i) {
    chunks.push_back(text.substr(0, sizes[i % sizes.size()] + i / 64));
    text.remove_prefix(chunks.back().size());
  }
  return chunks;
}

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

void check(Case& input) {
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
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  return fuzz::run_case(data, size, fuzz::check);
}
