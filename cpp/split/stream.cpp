#include "pcre_to_cpp/stream.h"

#include "split/stream_state.h"

namespace PCRE_TO_CPP_NAMESPACE {

PCRE_TO_CPP_FUNCTION Stream::Stream(const Splitter& splitter, Yield yield,
                                    detail::Encoding encoding) {
  using detail::Operation;
  const Operation operation = yield == Yield::ends    ? Operation::ends
                              : yield == Yield::split ? Operation::split
                                                      : Operation::findall;
  state_ = std::make_unique<detail::StreamState>(splitter.definition().engine, operation, encoding);
}

PCRE_TO_CPP_FUNCTION Stream::Stream(const Stream& other)
    : state_(std::make_unique<detail::StreamState>(*other.state_)) {}

PCRE_TO_CPP_FUNCTION Stream::Stream(Stream&& other) noexcept = default;
PCRE_TO_CPP_FUNCTION Stream::~Stream() = default;

PCRE_TO_CPP_FUNCTION Stream& Stream::operator=(Stream other) noexcept {
  state_.swap(other.state_);
  return *this;
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& Stream::feed(std::string_view chunk) {
  return state_->feed(chunk);
}

PCRE_TO_CPP_FUNCTION const std::vector<uint64_t>& Stream::finish() { return state_->finish(); }

PCRE_TO_CPP_FUNCTION uint64_t Stream::decided() const { return state_->decided(); }

}  // namespace PCRE_TO_CPP_NAMESPACE
