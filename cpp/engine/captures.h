// The interface between a Matcher and the engine that finds one match with its groups.
#ifndef PCRE_TO_CPP_ENGINE_CAPTURES_H_
#define PCRE_TO_CPP_ENGINE_CAPTURES_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "engine/engine.h"
#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/matcher.h"
#include "unicode/utf8.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

struct GroupName {
  std::string_view name;
  size_t group;
};

// Plain data, and `run` is inline, so another shared object can use it without linking to this one.
struct CaptureEngine {
  // The start and the end of a group that took no part.
  static constexpr size_t kUnset = SIZE_MAX;

  using Function = Status (*)(const Text& text, size_t position, bool anchored, size_t* offsets);

  Function find;
  Function find_to_end;
  size_t group_count;      // Not counting the whole match.
  const GroupName* names;  // Groups may share a name, which then means the first that took part.
  size_t name_count;

  // Writes a start and an end for the whole match and for each group: 2 * (group_count + 1)
  // numbers. If there is no match, offsets[0] is kUnset and the others mean nothing.
  Status run(MatchMode mode, const Text& text, size_t position, size_t* offsets) const {
    offsets[0] = kUnset;
    const size_t size = text.size();
    if (size > kMaxTextSize) return Status::text_too_long;
    if (position > size) return Status::ok;
    if (position < size && PCRE_TO_CPP_UNLIKELY(is_continuation(text.begin[position]))) {
      const uint8_t* inside = text.begin + position;
      const uint8_t* lead = character_start(text.begin, inside, text.end, text.encoding);
      if (lead != inside) {
        if (mode != MatchMode::search) return Status::ok;
        position =
            static_cast<size_t>(lead - text.begin) + decode(lead, text.end, text.encoding).size;
      }
    }
    const Function function = mode == MatchMode::fullmatch ? find_to_end : find;
    return function(text, position, mode != MatchMode::search, offsets);
  }
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_ENGINE_CAPTURES_H_
