#include "loader/tokenizer.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "loader/accelerators.h"
#include "loader/splitter.h"
#include "loader/steps.h"
#include "model/reading.h"
#include "tokenizer/calls.h"
#include "tokenizer/decoder.h"
#include "tokenizer/tables.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

namespace tokenizer {

static_assert(Strings::kReadable <= image::kPadding);

// Every token goes through each step, and every text through each slot.
inline constexpr size_t kMostDecoderSteps = 256;
inline constexpr size_t kMostSlots = 10'000;

inline Strings read_strings(const image::Value& source) {
  const std::string_view bytes = source["text"].text();
  const auto starts = source["starts"].array<uint32_t>().of_size(1, UINT32_MAX).sorted();
  source.require(starts.end()[-1] <= bytes.size(), "has a string past its text");
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the starts say where each ends.
  return {starts.data(), bytes.data(), starts.size() - 1};
}

inline Names read_names(const image::Value& source) {
  const auto kinds = source["kinds"].array<uint8_t>().of_size(1, Slot::kText).below(3);
  const auto aliases = source["alias_ids"].array<uint32_t>().below(kinds.size());
  const Strings strings = read_strings(source["strings"]);
  source.require(strings.count == kinds.size() + aliases.size(), "lacks a string for each id");
  const auto sorted = source["order"].array<uint32_t>().below(strings.count);
  return {kinds.size(), kinds.data(), strings, aliases.data(), sorted.data(), sorted.size()};
}

inline std::vector<Slot> read_slots(const image::Value& source, bool is_pair) {
  const auto slots = source.array<Slot, uint32_t>().of_size(0, kMostSlots);
  for (const Slot& slot : slots)
    source.require(is_pair || slot.content != Slot::kPair, "has a pair");
  return {slots.begin(), slots.end()};
}

inline std::vector<DecoderStep> read_decoder_steps(const image::Value& list) {
  std::vector<DecoderStep> all;
  for (const image::Value& source : list.items(0, kMostDecoderSteps)) {
    const auto kind = source["kind"].choice(DecoderStep::Kind::repair);
    const std::string_view text = source["text"].text();
    const bool searches = kind == DecoderStep::Kind::replace_text ||
                          kind == DecoderStep::Kind::strip || kind == DecoderStep::Kind::end_words;
    source.require(!searches || !text.empty(), "looks for nothing");
    all.push_back({kind, source["which"].choice(DecoderStep::Which::until_text), text,
                   source["content"].text(), source["start"].number(), source["stop"].number(),
                   source["option"].flag(),
                   kind == DecoderStep::Kind::replace_matches
                       ? &read_splitter(source["splitter"]).engine
                       : nullptr});
  }
  return all;
}

inline Decoder read_decoder(const image::Value& source, size_t id_count) {
  const Strings usual = read_strings(source["usual_texts"]);
  source.require(usual.count <= id_count, "has texts for ids that there are not");
  const Strings respellings = read_strings(source["respellings"]);
  return {read_decoder_steps(source["token_steps"]),
          read_decoder_steps(source["text_steps"]),
          usual,
          source["respelled_ids"].array<uint32_t>().of_size(respellings.count).sorted().data(),
          respellings,
          {}};
}

// Returns whether the engines of those that `encode` runs are generated code.
inline bool read_steps(const image::Value& source, Tables& tables) {
  constexpr size_t kMostSteps = 4096;
  static constexpr Engine kNoEngine{};
  std::vector<steps::Step> all;
  std::vector<bool> are_quick;
  for (const image::Value& step : source["steps"].items()) {
    const image::Value splitter = step["splitter"];
    const Definition* own = splitter.is_none() ? nullptr : &read_splitter(splitter);
    all.push_back(read_step(step["work"], own != nullptr ? own->engine : kNoEngine));
    are_quick.push_back(own == nullptr || is_accelerated(*own));
    step.require(all.back().engine != &kNoEngine, "lacks its engine");
  }
  const auto chosen = [&](const image::Value& numbers) {
    std::vector<steps::Step> result;
    for (const uint32_t number :
         numbers.array<uint32_t>().of_size(0, kMostSteps).below(all.size())) {
      result.push_back(all[number]);
    }
    return result;
  };
  tables.steps = chosen(source["order"]);
  tables.steps_for_offsets = chosen(source["order_for_offsets"]);
  if (source["ends_in_cut"].flag()) {
    source.require(!tables.steps.empty() && tables.steps.back().engine != nullptr,
                   "ends in no cut");
    tables.last_cut = tables.steps.back().engine;
    tables.steps.pop_back();
  }
  const auto order = source["order"].array<uint32_t>();
  return std::all_of(order.begin(), order.end(),
                     [&](uint32_t number) { return are_quick[number]; });
}

}  // namespace tokenizer

PCRE_TO_CPP_FUNCTION Tokenizer read_tokenizer(const image::Value& source, bool& accelerated) {
  tokenizer::Tables tables{};
  accelerated = tokenizer::read_steps(source, tables);
  tables.names = tokenizer::read_names(source["names"]);
  tables.model = model::read_model(source["model"]);
  source.require(tables.model.id_limit <= tables.names.id_count + 1, "lacks names for its ids");
  tables.can_lack_unknown = tables.model.id_limit > tables.names.id_count;
  tables.allows_special = source["allows_special"].flag();
  tables.single = tokenizer::read_slots(source["single"], false);
  tables.pair = tokenizer::read_slots(source["pair"], true);
  for (const image::Value& trim : source["trims"].items(0, 64)) tables.trims.push_back(trim.flag());
  tables.padding_id = source["padding_id"].number();
  tables.padding_type_id = source["padding_type_id"].number();
  tables.decoder = tokenizer::read_decoder(source["decoder"], tables.names.id_count);
  tables.decoder.joined_bytes = tokenizer::joined_bytes(tables.decoder, tables.names);
  return Tokenizer(**source.keep(tokenizer::calls_for(std::move(tables))));
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
