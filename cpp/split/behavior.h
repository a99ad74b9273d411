// Turns a stream of matches into pieces, as Hugging Face's tokenizers do.
//
// The text is a row of segments: matches, empty ones too, and the non-empty gaps between them.
// Each match is a delimiter, or with `invert` each gap. A behavior says which neighbours join. So
// an empty match still keeps the gaps on its two sides apart, or takes one of them for itself.
#ifndef PCRE_TO_CPP_SPLIT_BEHAVIOR_H_
#define PCRE_TO_CPP_SPLIT_BEHAVIOR_H_

#include <cstdint>

#include "engine/engine.h"
#include "engine/sink.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

enum class Behavior : uint8_t {
  isolated,
  characters,
  removed,
  merged_with_previous,
  merged_with_next,
  contiguous,
};

struct MatchingStage {
  // Writes the start and the end of every match.
  Status (*find_all)(const Text& text, Sink& sink);
  Behavior behavior;
  bool invert;
};

// An Engine's function, whose data is a MatchingStage.
PCRE_TO_CPP_FUNCTION Status run_matching_stage(const void* stage, Operation operation,
                                               const Text& text, Sink& sink);

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_SPLIT_BEHAVIOR_H_
