// The C++ face of a splitter that was generated with CAPTURES: one match, and its groups.
#ifndef PCRE_TO_CPP_MATCHER_H_
#define PCRE_TO_CPP_MATCHER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/engine.h"
#include "pcre_to_cpp/splitter.h"
#include "pcre_to_cpp/utf8.h"

namespace pcre_to_cpp {

namespace detail {

enum class MatchMode : uint8_t { search, match, fullmatch };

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

}  // namespace detail

// Byte offsets from the start of the text.
struct Span {
  size_t start;
  size_t end;

  friend constexpr bool operator==(Span a, Span b) { return a.start == b.start && a.end == b.end; }
  friend constexpr bool operator!=(Span a, Span b) { return !(a == b); }
};

// One match. It points into the text.
class Match {
 public:
  // For Matcher only.
  PCRE_TO_CPP_FUNCTION Match(const detail::CaptureEngine& engine, const char* text,
                             const size_t* offsets);

  size_t start() const { return places()[0].start; }
  size_t end() const { return places()[0].end; }
  std::string_view text() const { return {text_ + start(), end() - start()}; }

  // Group 0 is the whole match, and is not counted.
  size_t group_count() const { return engine_->group_count; }

  // Each is nullopt for a group that took no part, and throws std::out_of_range for one that the
  // pattern does not have.
  std::optional<Span> span(size_t number = 0) const {
    if (number > group_count()) fail_on_unknown_group(number);
    const Place place = places()[number];
    return place.start <= place.end ? std::optional(Span{place.start, place.end}) : std::nullopt;
  }
  PCRE_TO_CPP_FUNCTION std::optional<Span> span(std::string_view name) const;
  std::optional<std::string_view> group(size_t number = 0) const { return slice(span(number)); }
  std::optional<std::string_view> group(std::string_view name) const { return slice(span(name)); }

 private:
  friend class Matcher;

  // A group that took no part starts after its end.
  struct Place {
    uint32_t start;
    uint32_t end;
  };

  static constexpr size_t kGroupsInPlace = 9;

  [[noreturn]] PCRE_TO_CPP_FUNCTION static void fail_on_unknown_group(size_t number);

  const Place* places() const { return many_.empty() ? few_.data() : many_.data(); }

  std::optional<std::string_view> slice(std::optional<Span> place) const {
    if (!place) return std::nullopt;
    return std::string_view(text_ + place->start, place->end - place->start);
  }

  const detail::CaptureEngine* engine_;
  const char* text_;
  std::array<Place, kGroupsInPlace + 1> few_{};
  std::vector<Place> many_;
};

// For a chain, these use the last stage's pattern, on the whole text. `position` is a byte offset;
// `^`, `\b` and lookbehind still see what lies before it. They throw as Splitter's operations do.
class Matcher : public Splitter {
 public:
  constexpr explicit Matcher(const detail::Definition& definition) : Splitter(definition) {}

  // The first match that starts at `position` or later.
  std::optional<Match> search(std::string_view text, size_t position = 0) const {
    return find(detail::MatchMode::search, text, position);
  }

  // The match that starts at `position`.
  std::optional<Match> match(std::string_view text, size_t position = 0) const {
    return find(detail::MatchMode::match, text, position);
  }

  // The match that starts at `position` and ends where the text does.
  std::optional<Match> fullmatch(std::string_view text, size_t position = 0) const {
    return find(detail::MatchMode::fullmatch, text, position);
  }

 private:
  PCRE_TO_CPP_FUNCTION std::optional<Match> find(detail::MatchMode mode, std::string_view text,
                                                 size_t position) const;
};

// Null if the splitter was generated without CAPTURES.
inline const Matcher* as_matcher(const Splitter& splitter) {
  if (splitter.definition().captures == nullptr) return nullptr;
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-static-cast-downcast)
  return static_cast<const Matcher*>(&splitter);
}

}  // namespace pcre_to_cpp

#endif  // PCRE_TO_CPP_MATCHER_H_
