// Splits a text that arrives in chunks, with the same result as for the whole text.
#ifndef PCRE_TO_CPP_STREAM_H_
#define PCRE_TO_CPP_STREAM_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "pcre_to_cpp/config.h"
#include "pcre_to_cpp/splitter.h"

namespace PCRE_TO_CPP_NAMESPACE {

namespace detail {

enum class Encoding : uint8_t;
enum class Operation : uint8_t;
class StreamState;

}  // namespace detail

// On the automaton, a stream holds only the tail whose pieces the next chunk could still change.
// The backtracker, and a chain that is not one automaton, hold the whole text until finish().
// What is held must stay under 4 GiB; else feed() throws std::length_error.
//
// A feed() that throws has lost items. From then on feed() throws std::runtime_error, and so does
// the finish() that ends this text.
class Stream {
 public:
  enum class Yield : uint8_t { ends, split, findall };

  PCRE_TO_CPP_FUNCTION explicit Stream(const Splitter& splitter, Yield yield = Yield::ends,
                                       detail::Encoding encoding = {});
  PCRE_TO_CPP_FUNCTION Stream(const Stream& other);
  PCRE_TO_CPP_FUNCTION Stream(Stream&& other) noexcept;
  PCRE_TO_CPP_FUNCTION Stream& operator=(Stream other) noexcept;
  PCRE_TO_CPP_FUNCTION ~Stream();

  // A chunk may end anywhere, even inside a character. Returns the items that are now certain, as
  // offsets from the start of the stream: one for each piece (ends), or a start and an end for
  // each item (split, findall). The vector is valid until the next call.
  PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& feed(std::string_view chunk);

  // Returns the remaining items. The stream then starts a new text, even if this throws.
  PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& finish();

  // No later item starts before this offset, so the caller may let go of the text before it.
  PCRE_TO_CPP_FUNCTION uint64_t decided() const;

 private:
  PCRE_TO_CPP_FUNCTION detail::StreamState& state();

  const detail::Engine* engine_;
  detail::Operation operation_;
  detail::Encoding encoding_;
  // Made at the first use, so a stream that was moved from is like a new one.
  std::unique_ptr<detail::StreamState> state_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE

#endif  // PCRE_TO_CPP_STREAM_H_
