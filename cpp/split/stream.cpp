#include "pcre_to_cpp/stream.h"

#include "split/stream_state.h"

namespace PCRE_TO_CPP_NAMESPACE {

// A Yield is the public name of an Operation.
static_assert(Stream::Yield::ends == static_cast<Stream::Yield>(detail::Operation::ends) &&
              Stream::Yield::split == static_cast<Stream::Yield>(detail::Operation::split) &&
              Stream::Yield::findall == static_cast<Stream::Yield>(detail::Operation::findall));

PCRE_TO_CPP_FUNCTION Stream::Stream(const Splitter& splitter, Yield yield,
                                    detail::Encoding encoding)
    : engine_(&splitter.definition().engine),
      operation_(static_cast<detail::Operation>(yield)),
      encoding_(encoding) {}

PCRE_TO_CPP_FUNCTION Stream::Stream(const Stream& other)
    : engine_(other.engine_),
      operation_(other.operation_),
      encoding_(other.encoding_),
      state_(other.state_ ? std::make_unique<detail::StreamState>(*other.state_) : nullptr) {}

PCRE_TO_CPP_FUNCTION Stream::Stream(Stream&& other) noexcept = default;
PCRE_TO_CPP_FUNCTION Stream::~Stream() = default;

PCRE_TO_CPP_FUNCTION Stream& Stream::operator=(Stream other) noexcept {
  engine_ = other.engine_;
  operation_ = other.operation_;
  encoding_ = other.encoding_;
  state_.swap(other.state_);
  return *this;
}

PCRE_TO_CPP_FUNCTION detail::StreamState& Stream::state() {
  if (!state_) state_ = std::make_unique<detail::StreamState>(*engine_, operation_, encoding_);
  return *state_;
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& Stream::feed(std::string_view chunk) {
  return state().feed(chunk);
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& Stream::finish() { return state().finish(); }

PCRE_TO_CPP_FUNCTION uint64_t Stream::decided() const { return state_ ? state_->decided() : 0; }

}  // namespace PCRE_TO_CPP_NAMESPACE
