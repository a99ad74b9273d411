// All that a tokenizer knows, as program/tokenizer.py works it out.
#ifndef PCRE_TO_CPP_TOKENIZER_TABLES_H_
#define PCRE_TO_CPP_TOKENIZER_TABLES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "engine/engine.h"
#include "engine/failure.h"
#include "model/model.h"
#include "pcre_to_cpp/config.h"
#include "pipeline/step.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer {

class Workspaces;

struct Strings {
  // So many bytes can be read from the start of any string.
  static constexpr size_t kReadable = 16;

  const uint32_t* starts;  // And the end of the last.
  const char* bytes;
  size_t count;

  std::string_view operator[](size_t index) const {
    return {bytes + starts[index], starts[index + 1] - starts[index]};
  }
};

struct Names {
  enum Kind : uint8_t { kUnused, kOrdinary, kSpecial };

  size_t id_count;
  const uint8_t* kinds;
  Strings strings;  // By id, and then the aliases.
  const uint32_t* alias_ids;
  const uint32_t* sorted;  // The numbers of the strings that can be found.
  size_t sorted_count;

  [[noreturn]] void refuse(const std::string& id) const {
    fail_with(std::out_of_range("pcre_to_cpp: the id " + id +
                                " is not in the vocabulary, whose size is " +
                                std::to_string(id_count)));
  }

  bool has(uint32_t id) const { return id < id_count && kinds[id] != kUnused; }

  void require(uint32_t id) const {
    if (!has(id)) refuse(std::to_string(id));
  }

  std::optional<std::string_view> of(uint32_t id) const {
    if (id >= id_count) refuse(std::to_string(id));
    return has(id) ? std::optional(strings[id]) : std::nullopt;
  }

  std::optional<uint32_t> find(std::string_view token) const {
    const uint32_t* end = sorted + sorted_count;
    const uint32_t* found =
        std::partition_point(sorted, end, [&](uint32_t number) { return strings[number] < token; });
    if (found == end || strings[*found] != token) return std::nullopt;
    return *found < id_count ? *found : alias_ids[*found - id_count];
  }
};

// A place in a template.
struct Slot {
  static constexpr uint32_t kText = UINT32_MAX - 1, kPair = UINT32_MAX;

  uint32_t content;  // One of those two, or an id.
  uint32_t type_id;

  bool is_id() const { return content < kText; }
};

// See spec/decoders.py.
struct DecoderStep {
  enum class Kind : uint8_t {
    replace_text,
    replace_matches,
    strip,
    space_words,
    end_words,
    to_bytes,
    join_bytes,
    drop_repeats,
    drop_empty,
    repair,
  };
  enum class Which : uint8_t { all, first, not_first, first_with_text, until_text };

  Kind kind;
  Which which;
  std::string_view text;  // What it looks for.
  std::string_view content;
  uint32_t start;
  uint32_t stop;
  bool option;  // Whether space_words has glue, and whether join_bytes spoils a run.
  const Engine* engine;
};

struct Decoder {
  std::vector<DecoderStep> token_steps;
  std::vector<DecoderStep> text_steps;  // They see what the others leave as one string.
  // By id, what the token steps make of it in the middle of a text. Empty where that varies.
  Strings usual_texts;
  const uint32_t* respelled_ids;  // In order. The steps start from these strings, not their names.
  Strings respellings;
  // By id, the byte that it hands to a last step that joins bytes, or -1. It may stop short.
  std::vector<int16_t> joined_bytes;
};

struct Tables {
  std::vector<steps::Step> steps;
  const Engine* last_cut;  // Null, or what cuts the pieces of `steps` on their way to the model.
  std::vector<steps::Step> steps_for_offsets;  // With their last cut.
  model::Model model;
  bool can_lack_unknown;  // Then the id `names.id_count` stands for an error.

  Names names;
  bool allows_special;
  std::vector<Slot> single;
  std::vector<Slot> pair;
  std::vector<bool> trims;  // For each round: whether a prefix space stays.
  uint32_t padding_id;
  uint32_t padding_type_id;
  Decoder decoder;

  Workspaces* workspaces;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer

#endif  // PCRE_TO_CPP_TOKENIZER_TABLES_H_
