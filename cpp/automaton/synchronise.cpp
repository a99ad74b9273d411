#include "automaton/synchronise.h"

#include <cstring>
#include <utility>

#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct ClassAndSize {
  uint8_t code;
  uint32_t size;
};

// It runs a few times for each block, so copies of it would only lengthen the compile.
PCRE_TO_CPP_NOINLINE inline ClassAndSize class_at(const Alphabet& alphabet, const uint8_t* at,
                                                  const Text& text) {
  const Character character = decode(at, text.end, text.encoding);
  return {alphabet.table.of(character.code_point), character.size};
}

// The states that an automaton may be in. Only neighbours are merged, which is cheap, and still
// leaves a single entry exactly when all are equal.
class PossibleStates {
 public:
  PossibleStates(const Alphabet& alphabet, const Side& side)
      : alphabet_(alphabet), next_(side.next), count_(side.state_count) {
    states_[0] = 0;
  }

  bool synchronised() const { return count_ == 1; }
  uint32_t state() const { return states_[0]; }

  void read(uint8_t code) {
    const uint16_t* column = next_ + code;
    size_t kept = 0;
    size_t previous = kMaxStates;
    for (size_t i = 0; i < count_; ++i) {
      const uint16_t target = column[(fresh_ ? i : states_[i]) * alphabet_.code_limit];
      states_[kept] = target;
      kept += target != previous ? 1 : 0;
      previous = target;
    }
    count_ = kept;
    fresh_ = false;
  }

 private:
  const Alphabet& alphabet_;
  const uint16_t* next_;
  size_t count_;
  bool fresh_ = true;  // Every state is possible, and states_ is not filled in.
  uint16_t states_[kMaxStates];
};

PCRE_TO_CPP_FUNCTION std::optional<KnownState> synchronise_left(const Alphabet& alphabet,
                                                                const Side& left,
                                                                const Text& window) {
  PossibleStates possible(alphabet, left);
  const uint8_t* at = window.begin;
  while (!possible.synchronised()) {
    if (at == window.end) return std::nullopt;
    const ClassAndSize character = class_at(alphabet, at, window);
    possible.read(character.code);
    at += character.size;
  }
  return KnownState{at, possible.state()};
}

PCRE_TO_CPP_FUNCTION std::optional<KnownState> synchronise_right(const Alphabet& alphabet,
                                                                 const Side& right,
                                                                 const Text& window) {
  PossibleStates possible(alphabet, right);
  const uint8_t* at = window.end;
  while (!possible.synchronised()) {
    if (at == window.begin) return std::nullopt;
    const Text before = window.before(at);
    at = character_start(window.begin, at - 1, at, window.encoding);
    possible.read(class_at(alphabet, at, before).code);
  }
  return KnownState{at, possible.state()};
}

// A multiple of every character's size, and of the size of most short sequences.
inline constexpr ptrdiff_t kPeriod = 24;

// Moves back over copies of the kPeriod bytes at `at`.
inline const uint8_t* skip_copies(const uint8_t* begin, const uint8_t* at) {
  // Otherwise a character could reach from one copy into the next.
  if (is_continuation(*at)) return at;
  constexpr ptrdiff_t kLeap = 41 * kPeriod;
  while (at - begin >= kPeriod && std::memcmp(at - kPeriod, at, kPeriod) == 0) {
    at -= at - begin >= kLeap && std::memcmp(at - kLeap, at, kPeriod) == 0 &&
                  std::memcmp(at - kLeap, at - kLeap + kPeriod, kLeap - kPeriod) == 0
              ? kLeap
              : kPeriod;
  }
  return at;
}

PCRE_TO_CPP_FUNCTION uint32_t run_right(const Alphabet& alphabet, const Side& right,
                                        const Text& text, uint32_t state_at_end) {
  size_t state = state_at_end;
  for (const uint8_t* at = text.end; at != text.begin;) {
    const size_t state_at_start = state;
    const uint8_t* const start = at;
    const uint8_t* const stop = at - text.begin > kPeriod ? at - kPeriod : text.begin;
    while (at > stop) {
      // Long stretches mostly keep the state, and then no look-up waits for the one before.
      const uint16_t* const row = right.next + state * alphabet.code_limit;
      const size_t kept = state;
      do {
        const Character character = decode_before(text.begin, at, text.encoding);
        state = row[alphabet.table.of(character.code_point)];
        at -= character.size;
      } while (state == kept && at > stop);
    }
    if (state == state_at_start && start - at == kPeriod) at = skip_copies(text.begin, at);
  }
  return static_cast<uint32_t>(state);
}

// The usual case: two neighbours decide it, and they are not far.
inline std::optional<uint32_t> peek_at_pairs(const Alphabet& alphabet, const Machine& machine,
                                             const Text& text) {
  constexpr size_t kReach = 128;
  uint8_t codes[kReach];
  const uint8_t* at = text.begin;
  for (size_t count = 0; count != kReach && at != text.end; ++count) {
    const uint8_t byte = *at;
    const ClassAndSize character =
        byte < 0x80 ? ClassAndSize{alphabet.table.of_ascii(byte), 1} : class_at(alphabet, at, text);
    codes[count] = character.code;
    at += character.size;
    if (count != 0 && decides(machine.equations->deciding_right, codes[count], codes[count - 1])) {
      size_t state = 0;
      for (++count; count-- != 0;)
        state = machine.right.next[state * alphabet.code_limit + codes[count]];
      return static_cast<uint32_t>(state);
    }
  }
  return std::nullopt;
}

PCRE_TO_CPP_NOINLINE inline std::optional<uint32_t> peek_from_all_states(const Alphabet& alphabet,
                                                                         const Side& right,
                                                                         const Text& text,
                                                                         uint32_t state_at_end) {
  // Reading forwards, it stops at the first character that decides. For each state after the
  // characters so far, `results` has the state before them.
  constexpr size_t kReach = 1024;
  constexpr size_t kMostChanges = 128;
  uint16_t buffers[2][kMaxStates];
  uint16_t* results = buffers[0];
  uint16_t* further = buffers[1];
  for (size_t state = 0; state < right.state_count; ++state) {
    results[state] = static_cast<uint16_t>(state);
  }
  // In a long stretch that decides nothing, most classes change no result.
  uint8_t is_idle_in[256] = {};
  uint8_t round = 1;
  const uint8_t* const stop = text.boundary_near(kReach);
  for (const uint8_t* at = text.begin; at < stop && round <= kMostChanges;) {
    const Character character = decode(at, text.end, text.encoding);
    const uint8_t code = alphabet.table.of(character.code_point);
    at += character.size;
    if (is_idle_in[code] != round) {
      uint32_t differences = 0;
      uint32_t changes = 0;
      for (size_t state = 0; state < right.state_count; ++state) {
        further[state] = results[right.next[state * alphabet.code_limit + code]];
        differences |= further[state] ^ further[0];
        changes |= further[state] ^ results[state];
      }
      if (differences == 0) return further[0];
      std::swap(results, further);
      if (changes == 0) is_idle_in[code] = round;
      if (changes != 0) ++round;
    }
    if (at == text.end) return results[state_at_end];
  }
  return text.size() == 0 ? std::optional(state_at_end) : std::nullopt;
}

PCRE_TO_CPP_FUNCTION std::optional<uint32_t> peek_right(const Alphabet& alphabet,
                                                        const Machine& machine, const Text& text,
                                                        uint32_t state_at_end) {
  if (machine.equations != nullptr) {
    if (const std::optional<uint32_t> state = peek_at_pairs(alphabet, machine, text)) return state;
  }
  return peek_from_all_states(alphabet, machine.right, text, state_at_end);
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
