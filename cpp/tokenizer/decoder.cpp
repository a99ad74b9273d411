#include "tokenizer/decoder.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "tokenizer/string_edits.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer {

using Kind = DecoderStep::Kind;
using Which = DecoderStep::Which;

inline constexpr size_t kLongestByteRun = 2048;  // That is copied at once.

inline bool looks_at_start(const DecoderStep& step) {
  return step.which != Which::all || step.kind == Kind::space_words;
}

inline bool passes_byte_tokens(const DecoderStep& step) {
  constexpr std::string_view kInByteTokens = "<>x0123456789abcdefABCDEF";
  return (step.kind == Kind::replace_text || step.kind == Kind::strip) &&
         step.text.find_first_not_of(kInByteTokens) != std::string_view::npos;
}

PCRE_TO_CPP_FUNCTION std::vector<int16_t> joined_bytes(const Decoder& decoder, const Names& names) {
  const std::vector<DecoderStep>& steps = decoder.token_steps;
  std::vector<int16_t> bytes;
  if (steps.empty() || steps.back().kind != Kind::join_bytes ||
      !std::all_of(steps.begin(), steps.end() - 1, passes_byte_tokens)) {
    return bytes;
  }
  const uint32_t* const respelled = decoder.respelled_ids;
  for (size_t id = 0; id < names.id_count; ++id) {
    const int byte = names.kinds[id] == Names::kOrdinary ? byte_named_by(names.strings[id]) : -1;
    if (byte < 0 || std::binary_search(respelled, respelled + decoder.respellings.count, id))
      continue;
    bytes.resize(id + 1, -1);
    bytes[id] = static_cast<int16_t>(byte);
  }
  return bytes;
}

PCRE_TO_CPP_FUNCTION Decoding::Decoding(const Tables& tables, bool skips_special, bool for_text)
    : tables_(tables),
      steps_(tables.decoder.token_steps),
      skips_special_(skips_special),
      for_text_(for_text),
      is_under_way_(std::none_of(steps_.begin(), steps_.end(), looks_at_start)),
      states_(steps_.size() + tables.decoder.text_steps.size()) {
  for (const DecoderStep& step : steps_) looks_at_last_ |= step.kind == Kind::end_words;
}

PCRE_TO_CPP_FUNCTION std::string Decoding::feed(const uint32_t* ids, size_t count, bool is_last) {
  const uint32_t* const end = ids + count;
  // A usual token reaches every step, so none before it is the last.
  const uint32_t* middle_end = end;
  while (looks_at_last_ && middle_end != ids) {
    if (is_usual(*--middle_end)) break;
  }
  out_.clear();
  most_ += uint64_t{4096} * count;
  if (count > 4) out_.reserve(5 * count);
  while (ids != end) {
    if (is_under_way_ && ids < middle_end && is_usual(*ids)) {
      for (size_t step = 0; step < steps_.size(); ++step) {
        if (states_[step].is_holding) release(step, false);
      }
      ids = copy_usual(ids, middle_end);
    } else {
      push_id(*ids++);
    }
  }
  for (size_t step = 0; is_last && step < steps_.size(); ++step) release(step, true);
  State* state = states_.data() + steps_.size();
  for (const DecoderStep& step : tables_.decoder.text_steps) run_text_step(step, *state++, is_last);
  if (is_last) {
    for (State& each : states_) each = State();
    is_under_way_ = std::none_of(steps_.begin(), steps_.end(), looks_at_start);
  }
  return std::move(out_);
}

PCRE_TO_CPP_FUNCTION bool Decoding::is_usual(uint32_t id) const {
  const Strings& usual = tables_.decoder.usual_texts;
  return id < usual.count && !usual[id].empty() &&
         !(skips_special_ && tables_.names.kinds[id] == Names::kSpecial);
}

// Apart, so that its loop has the registers to itself. With `kinds`, it skips special tokens.
PCRE_TO_CPP_NOINLINE inline const uint32_t* gather_short(const Strings& texts, const uint8_t* kinds,
                                                         const uint32_t* id, const uint32_t* stop,
                                                         char*& end) {
  const Strings usual = texts;
  char* out = end;
  for (; id != stop && *id < usual.count; ++id) {
    const std::string_view text = usual[*id];
    if (PCRE_TO_CPP_UNLIKELY(text.size() - 1 >= Strings::kReadable)) break;
    if (kinds != nullptr && kinds[*id] == Names::kSpecial) continue;
    std::memcpy(out, text.data(), Strings::kReadable);
    out += text.size();
  }
  end = out;
  return id;
}

// Returns where it stopped.
PCRE_TO_CPP_FUNCTION const uint32_t* Decoding::copy_usual(const uint32_t* id, const uint32_t* end) {
  constexpr size_t kGroup = 128;
  const Strings& usual = tables_.decoder.usual_texts;
  const uint8_t* const kinds = skips_special_ ? tables_.names.kinds : nullptr;
  char gathered[kGroup * Strings::kReadable + kLongestByteRun];
  while (id != end) {
    const uint32_t* const stop = id + std::min<size_t>(kGroup, static_cast<size_t>(end - id));
    char* out = gathered;
    for (size_t run = 1; run != 0 && id < stop; id += run, out += run) {
      id = gather_short(usual, kinds, id, stop, out);
      run = id == stop ? 0 : copy_bytes(id, end, out);
    }
    out_.append(gathered, static_cast<size_t>(out - gathered));
    if (id >= stop) continue;
    if (!is_usual(*id)) break;
    require_fit((out_ += usual[*id++]).size(), most_);
  }
  return id;
}

// The size of a run of byte tokens, if it needs no repair and a usual token ends it, or else 0.
PCRE_TO_CPP_FUNCTION size_t Decoding::copy_bytes(const uint32_t* ids, const uint32_t* end,
                                                 char* out) const {
  const int16_t* const bytes = tables_.decoder.joined_bytes.data();
  const size_t known = tables_.decoder.joined_bytes.size();
  const size_t most = (std::min)(kLongestByteRun, static_cast<size_t>(end - ids) - 1);
  size_t size = 0;
  for (; size != most && ids[size] < known && bytes[ids[size]] >= 0; ++size)
    out[size] = static_cast<char>(bytes[ids[size]]);
  return is_usual(ids[size]) && (!for_text_ || is_utf8({out, size})) ? size : 0;
}

PCRE_TO_CPP_FUNCTION void Decoding::push_id(uint32_t id) {
  const Names& names = tables_.names;
  names.require(id);
  if (skips_special_ && names.kinds[id] == Names::kSpecial) return;
  const Decoder& decoder = tables_.decoder;
  const uint32_t* const end = decoder.respelled_ids + decoder.respellings.count;
  const uint32_t* const found = std::lower_bound(decoder.respelled_ids, end, id);
  const auto index = static_cast<size_t>(found - decoder.respelled_ids);
  push(0,
       std::string(found != end && *found == id ? decoder.respellings[index] : names.strings[id]));
  if (is_under_way_) return;
  for (size_t step = 0; step < steps_.size(); ++step) {
    if (looks_at_start(steps_[step]) && !states_[step].is_past_start) return;
  }
  is_under_way_ = true;
}

PCRE_TO_CPP_FUNCTION void Decoding::push(size_t first_step, std::string token) {
  for (size_t index = first_step; index < steps_.size(); ++index) {
    const DecoderStep& step = steps_[index];
    State& state = states_[index];
    const bool is_last_step = index + 1 == steps_.size();
    const bool was_past_start = state.is_past_start;
    switch (step.kind) {
      case Kind::join_bytes:
        if (const int byte = byte_named_by(token); byte >= 0) {
          state.held += static_cast<char>(byte);
          state.is_holding = true;
          // No later byte can change whole characters, unless it may spoil them.
          const bool may_change = for_text_ && (step.option || unfinished_character(state.held));
          if (is_last_step && !may_change) release(index, false);
          return;
        }
        release(index, false);
        break;
      case Kind::end_words:
        release(index, false);
        state.is_holding = true;
        if (is_last_step) out_.append(token, 0, token.find(step.text));
        state.held.assign(token,
                          is_last_step ? (std::min)(token.find(step.text), token.size()) : 0);
        return;
      case Kind::drop_repeats:
        if (std::exchange(state.is_past_start, true) && token == state.held) return;
        state.held = token;
        break;
      case Kind::drop_empty:
        if (token.empty()) return;
        break;
      case Kind::space_words:
        state.is_past_start = true;
        if (was_past_start) edit(step, token, most_);
        break;
      default: {
        const bool had_text = !token.empty();
        if (step.which == Which::all || was_past_start == (step.which == Which::not_first)) {
          edit(step, token, most_);
        }
        state.is_past_start |= step.which == Which::first_with_text ? had_text
                               : step.which == Which::until_text    ? !token.empty()
                                                                    : true;
      }
    }
  }
  require_fit((out_ += token).size(), most_);
}

// Passes on what the step holds.
PCRE_TO_CPP_FUNCTION void Decoding::release(size_t index, bool is_last) {
  State& state = states_[index];
  if (!std::exchange(state.is_holding, false)) return;
  const DecoderStep& step = steps_[index];
  std::string token = std::exchange(state.held, {});
  if (step.kind == Kind::end_words) {
    replace_text(token, step.text, is_last ? "" : " ", most_);
  } else if (for_text_ && !step.option) {
    repair(token, true);
  } else if (for_text_ && !is_utf8(token)) {
    for (size_t i = 0; i < token.size(); ++i) push(index + 1, std::string(kReplacement));
    return;
  }
  push(index + 1, std::move(token));
}

// Changes `out_`, which is the next part of the one string that the step sees.
PCRE_TO_CPP_FUNCTION void Decoding::run_text_step(const DecoderStep& step, State& state,
                                                  bool is_last) {
  if (step.kind == Kind::repair) {
    if (for_text_) repair_part(out_, state.held, is_last);
    return;
  }
  if (!state.held.empty()) out_ = std::move(state.held += out_);
  state.held.clear();
  size_t uncertain = 0;
  if (step.kind == Kind::replace_text) {
    const size_t unmatched = replace_text(out_, step.text, step.content, most_);
    if (!is_last) uncertain = begun_match(out_, unmatched, step.text);
  } else if (step.kind == Kind::strip) {
    if (!state.is_past_start) {
      state.stripped += strip_start(out_, step.text, step.start - state.stripped);
      const bool may_go_on = begun_match(out_, out_.size(), step.text) == out_.size();
      state.is_past_start = state.stripped == step.start || !may_go_on;
    }
    const size_t begun = is_last ? 0 : begun_match(out_, out_.size(), step.text);
    const std::string_view whole(out_.data(), out_.size() - begun);
    uncertain = begun + copies_at_end(whole, step.text, step.stop);
  } else if (is_last) {
    edit(step, out_, most_);
  } else {
    state.held.swap(out_);
    return;
  }
  state.held.assign(out_, out_.size() - uncertain);
  out_.resize(out_.size() - uncertain);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer
