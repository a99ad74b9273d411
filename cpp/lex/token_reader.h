// Cuts a text into tokens: matches with their kinds, and the gaps between them.
//
// A forward automaton reads as far as it can. Where it is stuck, the backtracker takes over from
// the start of the token, and hands back at the end of a match beyond that place. So the automaton
// reads nothing twice, and the one search keeps its memo, which makes the time linear.
#ifndef PCRE_TO_CPP_LEX_TOKEN_READER_H_
#define PCRE_TO_CPP_LEX_TOKEN_READER_H_

#include <cstddef>
#include <cstdint>

#include "automaton/forward.h"
#include "backtrack/search.h"
#include "engine/captures.h"
#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct TokenEngine {
  constexpr TokenEngine(const ForwardAutomaton* forward, Finder finder, uint32_t kind_slot,
                        bool reads_bytes)
      : automaton(forward), backtracker{finder, finder, 0, nullptr, 0, kNoSlot, kind_slot} {
    backtracker.reads_bytes = reads_bytes;
  }

  const ForwardAutomaton* automaton;  // If null, the backtracker does it all.
  CaptureEngine backtracker;          // It has no groups to give, only the alternative.
};

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the run is built on the search's text.
class TokenReader {
 public:
  // What `read` needs in each array.
  static constexpr size_t kRoom = ForwardRun::kRoom + 1;

  // See Progress for `rival_steps`.
  PCRE_TO_CPP_FUNCTION TokenReader(const TokenEngine& engine, const Text& text,
                                   int64_t rival_steps = 0);

  // Writes the next tokens, and returns their number. 0 means the end, or an error in status().
  PCRE_TO_CPP_FUNCTION size_t read(uint32_t* ends, int16_t* kinds);

  Status status() const { return search_.status(); }

 private:
  PCRE_TO_CPP_FUNCTION size_t read_forward(uint32_t* ends, int16_t* kinds);
  PCRE_TO_CPP_FUNCTION size_t resolve_late(uint32_t* ends, int16_t* kinds, size_t count) const;
  PCRE_TO_CPP_FUNCTION size_t backtrack(uint32_t* ends, int16_t* kinds);

  Search search_;
  ForwardRun run_;
  uint32_t written_ = 0;  // The end of the last token that `read` gave.
  uint32_t start_ = 0;    // Of the automaton's token. A gap before it is held back, as it may grow.
  size_t handed_back_ = 0;
  size_t reach_ = 0;  // How far beyond the place where it was stuck the automaton goes on.
  size_t hand_back_from_ = SIZE_MAX;
  bool has_late_starts_;
  bool is_done_ = false;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_LEX_TOKEN_READER_H_
