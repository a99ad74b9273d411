#include "lex/token_reader.h"

#include <algorithm>
#include <cstring>

namespace PCRE_TO_CPP_NAMESPACE::detail {

PCRE_TO_CPP_FUNCTION TokenReader::TokenReader(const TokenEngine& engine, const Text& text,
                                              int64_t rival_steps)
    : search_(engine.backtracker, text, 0, MatchMode::search),
      run_(engine.automaton, search_.text()),
      has_late_starts_(engine.automaton != nullptr && engine.automaton->has_late_starts),
      is_done_(search_.status() != Status::ok) {
  if (rival_steps != 0) search_.set_rival_steps(rival_steps);
  if (engine.automaton != nullptr) run_.start_at(0);
}

PCRE_TO_CPP_FUNCTION size_t TokenReader::read(uint32_t* ends, int16_t* kinds) {
  while (!is_done_) {
    const size_t count = run_.is_reading() ? read_forward(ends, kinds) : backtrack(ends, kinds);
    if (count != 0) {
      written_ = ends[count - 1];
      return count;
    }
  }
  return 0;
}

// In a match, 0, and in a gap, -1, all bits are alike.
inline bool has_late_ending(int16_t* kinds, size_t count) {
  std::fill_n(kinds + count, 3, int16_t{0});
  uint64_t changes = 0;
  for (size_t i = 0; i < count; i += 4) {
    uint64_t four = 0;
    std::memcpy(&four, kinds + i, sizeof four);
    changes |= four ^ four >> 1;
  }
  return (changes & 0x7FFF7FFF7FFF7FFF) != 0;
}

// Turns endings that look back into plain tokens, and joins the gaps that failed attempts leave.
PCRE_TO_CPP_FUNCTION size_t TokenReader::resolve_late(uint32_t* ends, int16_t* kinds,
                                                      size_t count) const {
  uint32_t places[kRoom];
  int16_t endings[kRoom];
  std::copy_n(ends, count, places);
  std::copy_n(kinds, count, endings);
  uint32_t last = written_;
  uint32_t start = written_;
  size_t kept = 0;
  for (size_t i = 0; i != count; ++i) {
    uint32_t end = places[i];
    const uint32_t is_match = ~static_cast<uint32_t>(endings[i]) & 1;
    if (PCRE_TO_CPP_UNLIKELY(endings[i] > 1)) {
      TextCursor back(search_.text(), end);
      back.step_back(static_cast<size_t>(endings[i] / 2));
      start = (std::max)(start, static_cast<uint32_t>(back.at));
      if (is_match == 0) end = start;
    }
    ends[kept] = start;
    kinds[kept] = kGap;
    kept += is_match & (start != last ? 1U : 0U);
    ends[kept] = start = end;
    kinds[kept] = 0;
    kept += is_match;
    last ^= (last ^ end) & (0 - is_match);
  }
  ends[kept] = start;
  kinds[kept] = kGap;
  return kept + (start != last ? 1 : 0);
}

PCRE_TO_CPP_FUNCTION size_t TokenReader::read_forward(uint32_t* ends, int16_t* kinds) {
  ends[0] = start_;
  kinds[0] = kGap;
  size_t count = start_ != written_ ? 1 : 0;
  count += run_.read(ends + count, kinds + count);
  if (has_late_starts_ && has_late_ending(kinds, count)) count = resolve_late(ends, kinds, count);
  is_done_ = run_.is_done();
  if (count != 0) {
    start_ = ends[count - 1];
    if (kinds[count - 1] == kGap && !is_done_) --count;
  }
  if (run_.is_stuck()) {
    // Each change of engines costs about as much as the backtracker takes for this many bytes.
    constexpr size_t kWorthwhile = 48;
    const size_t in_vain = kWorthwhile + (run_.position() - start_);
    reach_ = start_ - handed_back_ < in_vain ? reach_ + reach_ / 2 + 4 : reach_ / 2;
    hand_back_from_ = run_.position() + reach_;
    search_.skip_to(start_);
  }
  return count;
}

PCRE_TO_CPP_FUNCTION size_t TokenReader::backtrack(uint32_t* ends, int16_t* kinds) {
  size_t count = 0;
  size_t reached = written_;
  const auto write = [&](size_t end, int16_t kind) {
    if (end <= reached) return;
    ends[count] = static_cast<uint32_t>(reached = end);
    kinds[count++] = kind;
  };
  while (count + 2 <= kRoom) {
    if (!search_.next()) {
      is_done_ = true;
      if (status() == Status::ok) write(search_.text().size(), kGap);
      break;
    }
    write(search_.start(), kGap);
    write(search_.end(), static_cast<int16_t>(search_.alternative()));
    if (reached >= hand_back_from_) {
      run_.start_at(handed_back_ = reached);
      start_ = static_cast<uint32_t>(reached);
      break;
    }
  }
  return count;
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
