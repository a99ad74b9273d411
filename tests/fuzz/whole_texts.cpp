// Each engine on each instruction set, against the pattern's first engine on the portable code.
#include "fuzzing.h"
#include "pcre_to_cpp/matcher.h"
#include "pcre_to_cpp/unicode.h"

namespace fuzz {
namespace {

// An array that is too small gets the first items, and the count of them all.
void check_c_function(Case& input, std::string_view text, const Numbers& expected, size_t room) {
  const size_t width = input.operation == kEnds ? 1 : 2;
  Numbers found(room * width);
  const size_t count =
      input.entry.c_functions[input.operation](text.data(), text.size(), found.data(), room);
  input.require(count * width == expected.size(), "the C function counts otherwise");
  found.resize(std::min(found.size(), expected.size()));
  input.require(std::equal(found.begin(), found.end(), expected.begin()), "C and C++ differ");
}

// llama.cpp reads its array of code points by these lengths, without a check.
void check_code_point_lengths(Case& input, const std::string& text, size_t first_stretch) {
  size_t left = pcre_to_cpp::unicode_cpts_from_utf8(text).size();
  first_stretch = std::min(first_stretch, left);
  for (const size_t length :
       input.entry.split_code_points(text, {first_stretch, left - first_stretch})) {
    input.require(length != 0 && length <= left, "a length is zero, or passes the end");
    left -= length;
  }
  input.require(left == 0, "the lengths lose the tail");
}

void check_groups(Case& input, const pcre_to_cpp::Matcher& matcher, std::string_view text,
                  size_t position) {
  const auto first = matcher.search(text);
  const Numbers all = run(matcher, kFindall, text);
  input.require(
      first ? !all.empty() && first->start() == all[0] && first->end() == all[1] : all.empty(),
      "search and findall differ");
  position = std::min(position, text.size());
  for (const auto& match : {first, matcher.search(text, position), matcher.match(text, position),
                            matcher.fullmatch(text, position)}) {
    for (size_t group = 0; match && group <= match->group_count(); ++group) {
      const auto span = match->span(group);
      input.require(!span || span->end <= text.size(), "a group passes the end");
    }
  }
}

void check_pretokens(Case& input, std::string_view text, bool special_tokens) {
  const auto found = pretokens(input.splitter, text, special_tokens);
  input.use_the_portable_code();
  input.require(found == pretokens(input.first_form(), text, special_tokens), "pretokens differ");
}

void check(Case& input) {
  const size_t place = input.size_up_to(5000);
  const std::string source = input.text(10'000);
  const Text text(source);
  input.use_the_portable_code();
  const Numbers expected = run(input.first_form(), input.operation, text.view());
  input.use_the_chosen_instruction_set();
  input.require(run(input.splitter, input.operation, text.view()) == expected, "the items differ");
  check_c_function(input, text.view(), expected, place);
  if (input.operation == kEnds) check_code_point_lengths(input, source, place);
  if (const pcre_to_cpp::Matcher* matcher = pcre_to_cpp::as_matcher(input.splitter)) {
    check_groups(input, *matcher, text.view(), place);
  }
  if (input.operation == kSplit || input.splitter.definition().pipeline != nullptr) {
    check_pretokens(input, text.view(), place % 2 == 0);
  }
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  return fuzz::run_case(data, size, fuzz::check);
}
