// Whether a stretch of text is a script run, by PCRE2's reading of UTS #39: one script can write
// all of it, Han going with kana, Bopomofo or Hangul, and its digits are of one set of ten.
#ifndef PCRE_TO_CPP_BACKTRACK_SCRIPT_RUN_H_
#define PCRE_TO_CPP_BACKTRACK_SCRIPT_RUN_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "backtrack/backtrack.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

using ScriptBits = std::array<uint64_t, 3>;

// See script_runs.py.
struct ScriptClass {
  ScriptBits scripts;
  uint8_t own_script;
  bool is_unknown;
  bool is_digit;
};

struct ScriptTable {
  const uint32_t* firsts;   // Of each stretch of code points.
  const uint16_t* numbers;  // The class of each.
  size_t count;
  const ScriptClass* classes;
};

// Every beginning of a run is a run. So it keeps its place, and a body that gives back one
// character after another is read only once.
class ScriptRuns {
 public:
  ScriptRuns(const ScriptTable& table, const Text& text) : table_(table), text_(text) {}

  // It is also false if the steps run out.
  PCRE_TO_CPP_NOINLINE bool holds(Backtracker& state, size_t start, size_t end) {
    if (start != start_) begin(start);
    const size_t from = valid_up_to_;
    while (valid_up_to_ < end && !is_broken_) take_character();
    return state.spend(end, valid_up_to_ - from) && end <= valid_up_to_;
  }

 private:
  static constexpr uint64_t kHan = 1;
  static constexpr uint64_t kKana = 2 | 4;
  static constexpr uint64_t kBopomofo = 8;
  static constexpr uint64_t kHangul = 16;
  static constexpr size_t kNone = SIZE_MAX;

  void begin(size_t start) {
    start_ = valid_up_to_ = start;
    is_broken_ = false;
    allowed_.fill(UINT64_MAX);
    partners_ = 0;
    has_han_ = false;
    digit_set_ = last_stretch_ = kNone;
  }

  void take_character() {
    const Character next = decode(text_.begin + valid_up_to_, text_.end, text_.encoding);
    const size_t stretch = stretch_of(next.code_point);
    // One more character of a stretch that was admitted changes nothing.
    if (std::exchange(last_stretch_, stretch) == stretch) {
      valid_up_to_ += next.size;
      return;
    }
    const ScriptClass& kind = table_.classes[table_.numbers[stretch]];
    if (kind.is_digit && digit_set_ == kNone) digit_set_ = stretch;
    is_broken_ = kind.is_unknown || (kind.is_digit && digit_set_ != stretch) || !admits(kind);
    // Any single character is a run.
    if (!is_broken_ || valid_up_to_ == start_) valid_up_to_ += next.size;
  }

  // Neighbours are mostly of one stretch.
  size_t stretch_of(uint32_t code_point) {
    const uint32_t* const end = table_.firsts + table_.count;
    if (code_point < *recent_ || recent_ + 1 == end || code_point >= recent_[1]) {
      recent_ = std::upper_bound(table_.firsts, end, code_point) - 1;
    }
    return static_cast<size_t>(recent_ - table_.firsts);
  }

  bool admits(const ScriptClass& kind) {
    if (kind.scripts == ScriptBits{}) return true;
    if (partners_ != 0) return (kind.scripts[0] & (kHan | partners_)) != 0;
    if (has_han_) return kind.own_script == kHan || admits_after_han(kind.scripts[0]);
    for (size_t i = 0; i < allowed_.size(); ++i) allowed_[i] &= kind.scripts[i];
    has_han_ = kind.own_script == kHan;
    partners_ = (kind.own_script & kKana) != 0 ? kKana : kind.own_script & ~kHan;
    return allowed_ != ScriptBits{};
  }

  // As in PCRE2, Hangul that follows Han does not settle the matter.
  bool admits_after_han(uint64_t scripts) {
    const uint64_t partners = scripts & (kKana | kBopomofo | kHangul);
    if (partners == kKana || partners == kBopomofo) partners_ = partners;
    return partners != 0;
  }

  const ScriptTable& table_;
  const Text& text_;
  const uint32_t* recent_ = table_.firsts;
  size_t start_ = kNone;
  size_t valid_up_to_ = 0;
  bool is_broken_ = false;
  ScriptBits allowed_{};
  uint64_t partners_ = 0;  // The scripts that go with Han here, once that is settled.
  bool has_han_ = false;
  size_t digit_set_ = kNone;
  size_t last_stretch_ = kNone;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_BACKTRACK_SCRIPT_RUN_H_
