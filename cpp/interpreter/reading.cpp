#include "interpreter/reading.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/fusing.h"
#include "prefilter/reading.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter {

inline constexpr uint32_t kMostSlots = 1 << 18;
inline constexpr uint32_t kMostInstructions = 1 << 24;
inline constexpr uint32_t kMostKeys = 1 << 30;
inline constexpr uint32_t kMostWeight = 1 << 20;

PCRE_TO_CPP_FUNCTION uint32_t read_optional_slot(const image::Value& slot, size_t slot_count) {
  return slot.is_none() ? kNoSlot : slot.index(slot_count);
}

inline size_t read_distance(const image::Value& distance) {
  const uint64_t bytes = distance.number64();
  return bytes >= UINT32_MAX ? SIZE_MAX : static_cast<size_t>(bytes);
}

inline BacktrackSettings read_settings(const image::Value& record) {
  BacktrackSettings settings{};
  settings.memoizes = record["memoizes"].flag();
  // No file gets more steps than backtrack/steps.py gives.
  settings.first_steps = record["first_steps"].number(0, settings.memoizes ? 4096 : 50'000'000);
  settings.steps_per_byte = record["steps_per_byte"].number(0, settings.memoizes ? 8 : 1000);
  const uint64_t most_saved = settings.memoizes ? uint64_t{1} << 40 : 250'000'000;
  settings.most_steps_saved =
      static_cast<int64_t>(record["most_steps_saved"].number64(0, most_saved));
  settings.reach = read_distance(record["reach"]);
  settings.near_reach = read_distance(record["near_reach"]);
  settings.slot_count = record["slot_count"].number(0, kMostSlots);
  settings.group_slots = record["group_slots"].number(0, settings.slot_count);
  settings.clears_groups = record["clears_groups"].flag();
  settings.kept_slot = read_optional_slot(record["kept_slot"], settings.group_slots);
  settings.fewest_bytes = record["fewest_bytes"].number();
  settings.only_origin = record["only_origin"].flag();
  settings.skips_starts = record["skips_starts"].flag();
  // If a file wrongly says that no match is empty, a search must still move on.
  settings.empty_matches =
      (std::max)(record["empty_matches"].choice(EmptyMatches::skip), EmptyMatches::retry);
  return settings;
}

inline const ScriptTable* read_scripts(const image::Value& record) {
  if (record.is_none()) return nullptr;
  const auto words = record["classes"].array<uint64_t>();
  std::vector<ScriptClass> classes;
  for (size_t i = 0; i + 4 <= words.size(); i += 4) {
    const uint64_t rest = words[i + 3];
    classes.push_back({{words[i], words[i + 1], words[i + 2]},
                       static_cast<uint8_t>(rest),
                       (rest >> 8 & 1) != 0,
                       (rest >> 16 & 1) != 0});
  }
  const auto firsts = record["firsts"].array<uint32_t>().sorted();
  record["firsts"].require(!firsts.empty() && firsts[0] == 0, "does not begin with 0");
  const auto numbers =
      record["numbers"].array<uint16_t>().of_size(firsts.size()).below(classes.size());
  return record.keep(ScriptTable{firsts.data(), numbers.data(), firsts.size(),
                                 record.keep_all(std::move(classes))});
}

// As word_trie.h lays it out: every class, from every base, has to lead to an edge.
inline bool is_trie(const image::Array<uint32_t>& trie) {
  if (trie.size() <= 0x80 || trie[0x80] == 0) return false;
  const uint64_t edges = 0x81 + uint64_t{2} * trie[0x80];
  if (trie.size() < edges + 3) return false;
  const uint64_t edge_count = (trie.size() - edges) / 3;
  uint64_t last_class = *std::max_element(trie.begin(), trie.begin() + 0x80);
  for (size_t i = 0x82; i < edges; i += 2) last_class = std::max<uint64_t>(last_class, trie[i]);
  for (size_t edge = 0; edge != edge_count; ++edge) {
    if (trie[static_cast<size_t>(edges) + 3 * edge + 1] + last_class >= edge_count) return false;
  }
  return true;
}

class CodeReader {
 public:
  explicit CodeReader(const image::Value& record)
      : record_(record), list_(record["instructions"]), literals_(record["literals"].text()) {}

  const Code& read() {
    code_.settings = read_settings(record_["settings"]);
    code_.group_count = (std::min)(code_.settings.group_slots, code_.settings.kept_slot) / 2;
    code_.weight = record_["weight"].number(1, kMostWeight);
    code_.scripts = read_scripts(record_["scripts"]);
    read_byte_sets();
    read_sets();
    read_keys();
    read_calls();
    read_foldings();
    for (const image::Value& each : record_["arrays"].items())
      arrays_.push_back({each.array<uint32_t>()});
    read_instructions();
    read_starts();
    return *record_.keep(code_);
  }

 private:
  struct Row {
    uint32_t head;
    uint32_t next;
    uint32_t other;
    uint32_t a;
    uint32_t b;
    uint32_t c;
  };

  // It is checked for each use once, however many instructions have it.
  struct Numbers {
    image::Array<uint32_t> all;
    bool is_trie = false;
    bool are_jumps = false;
  };

  void read_byte_sets() {
    const std::string_view masks = record_["byte_sets"].text();
    std::vector<ByteFilter> filters;
    filters.reserve(masks.size() / 32);
    for (size_t at = 0; at + 32 <= masks.size(); at += 32) {
      filters.push_back(ByteFilter::of_bits(reinterpret_cast<const uint8_t*>(masks.data()) + at));
    }
    byte_set_count_ = filters.size();
    byte_sets_ = record_.keep_all(std::move(filters));
  }

  void read_sets() {
    const std::vector<image::Value> records = record_["sets"].items();
    std::vector<LoadedSet>& sets = *record_.keep(std::vector<LoadedSet>());
    sets.reserve(records.size());
    for (const image::Value& record : records) {
      const auto ranges = record["wide_ranges"].array<CodePointRange, uint32_t>();
      LoadedSet& set = sets.emplace_back(
          LoadedSet{byte_sets_[record["first_bytes"].index(byte_set_count_)], {}, {}});
      for (uint8_t byte = 0; byte < 0x80; ++byte) set.is_ascii[byte] = set.bytes.has(byte) ? 1 : 0;
      set.members = CharacterSet::only_ascii(set.bytes);
      if (ranges.empty()) continue;
      const bool has_all = ranges[0].low <= 0x80 && ranges[0].high >= 0x10FFFF;
      set.members.wide = has_all ? CharacterSet::Wide::all : CharacterSet::Wide::in_ranges;
      set.members.ranges = ranges.data();
      set.members.range_count = ranges.size();
    }
    sets_ = sets.data();
    set_count_ = sets.size();
  }

  void read_keys() {
    const image::Value field = record_["key_terms"];
    const auto terms = field.array<KeyTerm, uint32_t>();
    field.require(!terms.empty() && terms[terms.size() - 1].kind == KeyTerm::kEnd, "has no end");
    for (const KeyTerm& term : terms) {
      field.require(term.kind == KeyTerm::kEnd || term.slot < code_.settings.slot_count,
                    "names a slot that the code does not have");
    }
    code_.key_terms = terms.data();
    term_count_ = terms.size();
    code_.key_count = record_["key_count"].number(0, kMostKeys);
  }

  void read_calls() {
    constexpr uint32_t kSlotsOfCall = 4;
    const uint32_t count = code_.settings.slot_count;
    const uint32_t first =
        read_optional_slot(record_["first_call_slot"], count - (std::min)(count, kSlotsOfCall - 1));
    code_.calls = {count, (std::min)(code_.settings.kept_slot, count), first};
  }

  void read_foldings() {
    std::vector<CaseFolding> foldings;
    for (const image::Value& folding : record_["foldings"].items()) {
      const auto sources = folding["sources"].array<uint32_t>().sorted();
      const auto targets = folding["targets"].array<uint32_t>().of_size(sources.size());
      foldings.push_back({sources.data(), targets.data(), sources.size()});
    }
    folding_count_ = foldings.size();
    foldings_ = record_.keep_all(std::move(foldings));
  }

  void read_starts() {
    Starts& starts = code_.starts;
    const image::Value prefilters = record_["prefilters"];
    code_.has_filter = !prefilters.is_none();
    starts.first = byte_sets_ + record_["first_bytes"].index(byte_set_count_);
    if (!code_.has_filter) {
      if (starts.first->has_all()) starts.first = nullptr;
      return;
    }
    starts.last = byte_sets_ + record_["last_bytes"].index(byte_set_count_);
    if (starts.last->has_all()) starts.last = nullptr;
    for (const image::Value& each : prefilters.items(0, Starts::kMost)) {
      const PlannedPrefilter& prefilter = read_prefilter(each);
      starts.prefilters[starts.prefilter_count++] = &prefilter;
      starts.has_needle_before = starts.has_needle_before || prefilter.place.min_offset < 0;
    }
    const auto gates = record_["gates_by_byte"].array<uint64_t>();
    if (!gates.empty()) starts.gates_by_byte = gates.of_size(256).data();
  }

  void read_instructions() {
    const auto rows = list_.array<Row, uint32_t>().of_size(3, kMostInstructions);
    code_.instruction_count = static_cast<uint32_t>(rows.size());
    Instruction* const all = record_.keep_all(std::vector<Instruction>(rows.size()));
    code_.instructions = all;
    code_.entry = all + record_["entry"].index(rows.size());
    for (place_ = 0; place_ != rows.size(); ++place_) {
      const Row& row = rows[place_];
      const uint32_t opcode = below(row.head & 0xFF, static_cast<size_t>(Opcode::span), "opcode");
      require(place_ >= 3 || opcode == place_, "is not one that all code begins with");
      Instruction& step = all[place_];
      step.code = static_cast<Opcode>(opcode);
      step.flag = (row.head >> 8 & 1) != 0;
      if (step.code == Opcode::store) {
        step.source = static_cast<Source>(below(row.head >> 16, 5, "kind of value"));
      } else {
        step.result = static_cast<ScopeResult>(below(row.head >> 16, 4, "kind of scope"));
      }
      step.a = row.a;
      step.b = row.b;
      step.c = row.c;
      step.choice = below(row.other, rows.size(), "jump");
      step.next = all + below(row.next, rows.size(), "jump");
      step.other = all + step.choice;
      link(step);
    }
    fuse(all, all + rows.size());
  }

  void link(Instruction& step) {
    const size_t slot_count = code_.settings.slot_count;
    switch (step.code) {
      case Opcode::take:
      case Opcode::run:
      case Opcode::sees:
      case Opcode::follows:
      case Opcode::at_boundary:
        return link_set(step);
      case Opcode::remembered_run:
      case Opcode::untried_run:
        link_set(step);
        [[fallthrough]];
      case Opcode::leave_trail:
      case Opcode::visit:
        below(step.c, term_count_, "key");
        return;
      case Opcode::give_back:
      case Opcode::may_see:
      case Opcode::offer:
        step.bytes = byte_sets_ + below(step.a, byte_set_count_, "set of bytes");
        return;
      case Opcode::literal:
        return link_literal(step);
      case Opcode::first_word:
      case Opcode::next_word:
      case Opcode::tag_word:
      case Opcode::dispatch:
        return link_numbers(step);
      case Opcode::again:
        require_budget();
        below(uint64_t{step.a} + 1, slot_count, "slot");
        step.folding = foldings_ + below(step.b, folding_count_, "case folding");
        return;
      case Opcode::is_script_run:
        require_budget();
        require(code_.scripts != nullptr, "needs a table of scripts");
        [[fallthrough]];
      case Opcode::at_position:
      case Opcode::is_set:
      case Opcode::count_below:
      case Opcode::save:
      case Opcode::rewind:
        below(step.a, slot_count, "slot");
        return;
      case Opcode::store:
        below(step.a, slot_count, "slot");
        if (step.source == Source::slot) below(step.b, slot_count, "slot");
        return check_optional_slot(step.c);
      case Opcode::enter:
        below(step.a, slot_count, "slot");
        return check_optional_slot(step.b);
      case Opcode::offer_cut:
      case Opcode::leave:
      case Opcode::commit:
        return check_optional_slot(step.a);
      case Opcode::call:
      case Opcode::return_from_call:
        require(code_.calls.first != kNoSlot, "needs slots for calls");
        return require_budget();
      case Opcode::skip_to_mark:
        return require_budget();
      default:
        return;
    }
  }

  void link_set(Instruction& step) { step.set = sets_ + below(step.a, set_count_, "set"); }

  void link_literal(Instruction& step) {
    below(uint64_t{step.a} + step.b, uint64_t{literals_.size()} + 1, "literal");
    step.literal = literals_.data() + step.a;
  }

  void link_numbers(Instruction& step) {
    Numbers& numbers = arrays_[below(step.a, arrays_.size(), "array")];
    step.numbers = numbers.all.data();
    step.c = static_cast<uint32_t>(numbers.all.size());
    if (step.code == Opcode::tag_word) {
      below(step.b, code_.settings.slot_count, "slot");
    } else if (step.code != Opcode::dispatch) {
      require(std::exchange(numbers.is_trie, true) || is_trie(numbers.all), "has a broken trie");
    } else if (!std::exchange(numbers.are_jumps, true)) {
      numbers.all.of_size(257).below(code_.instruction_count);
    }
  }

  // For work that only the step budget bounds.
  void require_budget() const { require(!code_.settings.memoizes, "cannot run with a memo"); }

  void check_optional_slot(uint32_t slot) const {
    if (slot != kNoSlot) below(slot, code_.settings.slot_count, "slot");
  }

  uint32_t below(uint64_t number, uint64_t limit, const char* what) const {
    if (number >= limit) require(false, std::string("is out of range in its ") + what);
    return static_cast<uint32_t>(number);
  }

  void require(bool holds, std::string_view problem) const {
    if (holds) return;
    list_.fail("has an instruction, number " + std::to_string(place_) + ", that " +
               std::string(problem));
  }

  const image::Value& record_;
  image::Value list_;
  std::string_view literals_;
  Code code_{};
  size_t place_ = 0;
  const ByteFilter* byte_sets_ = nullptr;
  size_t byte_set_count_ = 0;
  const LoadedSet* sets_ = nullptr;
  size_t set_count_ = 0;
  const CaseFolding* foldings_ = nullptr;
  size_t folding_count_ = 0;
  size_t term_count_ = 0;
  std::vector<Numbers> arrays_;
};

PCRE_TO_CPP_FUNCTION const Code& read_code(const image::Value& record) {
  return CodeReader(record).read();
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::interpreter
