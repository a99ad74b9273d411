// Splits a text that arrives in chunks, with the same result as for the whole text.
#ifndef PCRE_TO_CPP_STREAM_H_
#define PCRE_TO_CPP_STREAM_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/scan.h"
#include "pcre_to_cpp/splitter.h"

namespace pcre_to_cpp {

// On the automaton, a stream holds only the tail whose pieces the next chunk could still change.
// The backtracker, and a chain that is not one automaton, hold the whole text until finish().
// What is held must stay under 4 GiB; else feed() throws std::length_error.
class Stream {
 public:
  enum class Yield : uint8_t { ends, split, findall };

  PCRE_TO_CPP_FUNCTION explicit Stream(const Splitter& splitter, Yield yield = Yield::ends,
                                       detail::Encoding encoding = detail::Encoding::utf8);

  // A chunk may end anywhere, even inside a character. Returns the items that are now certain, as
  // offsets from the start of the stream: one for each piece (ends), or a start and an end for
  // each item (split, findall). The vector is valid until the next call.
  PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& feed(std::string_view chunk);

  // Returns the remaining items. The stream then starts a new text.
  PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& finish();

  // No later item starts before this offset, so the caller may let go of the text before it.
  uint64_t decided() const { return decided_; }

 private:
  PCRE_TO_CPP_FUNCTION void restart();
  PCRE_TO_CPP_FUNCTION void begin_call();
  PCRE_TO_CPP_FUNCTION void scan_decided_part(detail::Scan& scan, size_t new_bytes);
  template <typename Producer>
  void collect(Producer produce);

  detail::Engine engine_;
  detail::Operation operation_;
  detail::Encoding encoding_;
  std::optional<detail::Scan> scan_;
  std::string held_;
  uint64_t held_offset_ = 0;
  size_t searched_size_ = 0;  // The size of held_ when all of it last proved to be undecided.
  uint64_t decided_ = 0;
  bool item_open_ = false;  // An item starts at decided_, and its end is not known yet.
  std::vector<uint64_t> items_;
};

}  // namespace pcre_to_cpp

#endif  // PCRE_TO_CPP_STREAM_H_
