// What the libFuzzer targets share: reading a case from the fuzzer's bytes, and running a splitter.
#ifndef FUZZ_FUZZING_H_
#define FUZZ_FUZZING_H_

#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <string_view>
#include <variant>
#include <vector>

#include "automaton/scan.h"
#include "bridge.h"
#include "simd/isa.h"

namespace fuzz {

using Numbers = std::vector<uint32_t>;
enum Operation : uint8_t { kEnds, kSplit, kFindall };

// A text in an allocation of exactly its size, so that AddressSanitizer guards both of its ends.
class Text {
 public:
  explicit Text(std::string_view text) : bytes_(text.begin(), text.end()) {}
  std::string_view view() const { return {bytes_.data(), bytes_.size()}; }

 private:
  std::vector<char> bytes_;
};

// Choices come from the end of the input and texts from its start, so any text is a fair seed.
class Case : public FuzzedDataProvider {
 public:
  Case(const uint8_t* data, size_t size)
      : FuzzedDataProvider(data, size),
        entry(support_entries[below(support_entry_count)]),
        splitter(*entry.splitter),
        operation(static_cast<Operation>(below(3))),
        isa_(PickValueInArray({FUZZ_INSTRUCTION_SETS})),
        tables_for_short_texts_(ConsumeBool()) {}

  size_t below(size_t limit) { return ConsumeIntegralInRange<size_t>(0, limit - 1); }

  // Each order of magnitude is as likely as the next.
  size_t size_up_to(size_t limit) {
    const size_t size = below(limit + 1);
    return size >> below(16);
  }

  // Stretches of the input, some of them repeated, so that a short input can fill several blocks.
  std::string text(size_t longest) {
    size_t sizes[4];
    for (size_t& size : sizes) size = below(3) == 0 ? size_up_to(longest / 2) : 0;
    std::string result;
    for (const size_t size : sizes) {
      const std::string unit = ConsumeRandomLengthString();
      const size_t end = result.size() + std::max(size, unit.size());
      while (!unit.empty() && result.size() < end) result.append(unit, 0, end - result.size());
    }
    return result;
  }

  void use_the_chosen_instruction_set() const { use(isa_, tables_for_short_texts_); }
  void use_the_portable_code() const { use("portable", false); }

  // The same pattern in its first form. The forms of one are named <subject>_<form>.
  const pcre_to_cpp::Splitter& first_form() const {
    const std::string_view subject = splitter.name().substr(0, splitter.name().rfind('_') + 1);
    const support::Entry* first = support_entries;
    while (first->splitter->name().rfind(subject, 0) != 0) ++first;
    return *first->splitter;
  }

  void require(bool condition, const char* fault) const {
    if (condition) return;
    const std::string name(splitter.name());
    std::fprintf(stderr, "%s: %s, operation %d, %s\n", fault, name.c_str(), operation, isa_);
    std::abort();
  }

  const support::Entry& entry;
  const pcre_to_cpp::Splitter& splitter;
  const Operation operation;

 private:
  void use(const char* isa, bool tables_for_short_texts) const {
    require(pcre_to_cpp::detail::select_isa(isa), "no such instruction set");
    pcre_to_cpp::detail::use_shortcuts_for_short_texts(tables_for_short_texts);
  }

  const char* isa_;
  bool tables_for_short_texts_;
};

// An end for each piece, or a start and an end for each item.
inline Numbers run(const pcre_to_cpp::Splitter& splitter, Operation operation,
                   std::string_view text) {
  if (operation == kEnds) return splitter.ends(text);
  Numbers numbers;
  for (const auto item : operation == kSplit ? splitter.split(text) : splitter.findall(text)) {
    numbers.push_back(static_cast<uint32_t>(item.data() - text.data()));
    numbers.push_back(static_cast<uint32_t>(numbers.back() + item.size()));
  }
  return numbers;
}

// Copies of the pieces of `pretokenize`, and for each added token its id.
inline std::vector<std::variant<std::string, uint32_t>> pretokens(
    const pcre_to_cpp::Splitter& splitter, std::string_view text, bool special_tokens = true) {
  pcre_to_cpp::Pretokens result;
  // The second call reuses the memory of the first, and outgrows it.
  splitter.pretokenize(Text(text.substr(0, text.size() / 8)).view(), result, special_tokens);
  splitter.pretokenize(text, result, special_tokens);
  std::vector<std::variant<std::string, uint32_t>> items;
  for (const pcre_to_cpp::Pretoken item : result) {
    item.is_added() ? items.emplace_back(item.id) : items.emplace_back(std::string(item.text));
  }
  return items;
}

using Chunks = std::vector<std::string_view>;

inline Chunks cut(std::string_view text, const std::vector<size_t>& sizes) {
  Chunks chunks;
  // A size of zero gives an empty chunk at first, and grows so that the text comes to an end.
  for (size_t i = 0; !text.empty(); ++i) {
    chunks.push_back(text.substr(0, sizes[i % sizes.size()] + i / 64));
    text.remove_prefix(chunks.back().size());
  }
  return chunks;
}

// The body of a target. Only the step budget may end a case early.
template <typename Check>
int run_case(const uint8_t* data, size_t size, Check check) {
  Case input(data, size);
  try {
    check(input);
  } catch (const std::runtime_error& error) {
    input.require(std::strstr(error.what(), "step budget") != nullptr, error.what());
  }
  return 0;
}

}  // namespace fuzz

#endif  // FUZZ_FUZZING_H_
