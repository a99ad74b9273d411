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
#include "pcre_to_cpp/splitter.h"

namespace PCRE_TO_CPP_NAMESPACE {

namespace detail {

enum class MatchMode : uint8_t { search, match, fullmatch };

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
  size_t group_count() const { return group_count_; }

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
  size_t group_count_;
  const char* text_;
  std::array<Place, kGroupsInPlace + 1> few_{};
  std::vector<Place> many_;
};

// For a chain, these use the last stage's pattern, on the whole text. `position` is a byte offset;
// `^`, `\b` and lookbehind still see what lies before it. They throw as Splitter's operations do.
class Matcher : public Splitter {
 public:
  using Splitter::Splitter;

  // The first match that starts at `position` or later.
  std::optional<Match> search(std::string_view text PCRE_TO_CPP_LIFETIMEBOUND,
                              size_t position = 0) const {
    return find(detail::MatchMode::search, text, position);
  }

  // The match that starts at `position`.
  std::optional<Match> match(std::string_view text PCRE_TO_CPP_LIFETIMEBOUND,
                             size_t position = 0) const {
    return find(detail::MatchMode::match, text, position);
  }

  // The match that starts at `position` and ends where the text does.
  std::optional<Match> fullmatch(std::string_view text PCRE_TO_CPP_LIFETIMEBOUND,
                                 size_t position = 0) const {
    return find(detail::MatchMode::fullmatch, text, position);
  }

  template <typename Allocator>
  std::optional<Match> search(detail::TemporaryString<Allocator> text PCRE_TO_CPP_LIFETIMEBOUND,
                              size_t position = 0) const {
    return find(detail::MatchMode::search, text, position);
  }
  template <typename Allocator>
  std::optional<Match> match(detail::TemporaryString<Allocator> text PCRE_TO_CPP_LIFETIMEBOUND,
                             size_t position = 0) const {
    return find(detail::MatchMode::match, text, position);
  }
  template <typename Allocator>
  std::optional<Match> fullmatch(detail::TemporaryString<Allocator> text PCRE_TO_CPP_LIFETIMEBOUND,
                                 size_t position = 0) const {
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

}  // namespace PCRE_TO_CPP_NAMESPACE

#endif  // PCRE_TO_CPP_MATCHER_H_
