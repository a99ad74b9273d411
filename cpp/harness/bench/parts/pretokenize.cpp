// Calls the C functions of a splitter that was built from a tokenizer file.
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "contender.h"
#include "pcre_to_cpp/pretokens.h"

namespace bench {
namespace {

using SplitFunction = size_t (*)(const char*, size_t, uint32_t*, size_t);
using PretokenizeFunction = size_t (*)(const char*, size_t, int, pcre_to_cpp_pretokens*);

class Split final : public Contender {
 public:
  explicit Split(SplitFunction function) : function_(function) {}

  size_t run(std::string_view text, uint32_t* /*out*/) override {
    spans_.resize(2 * (text.size() + kSlack));
    function_(text.data(), text.size(), spans_.data(), spans_.size() / 2);
    return 0;
  }

 private:
  SplitFunction function_;
  std::vector<uint32_t> spans_;
};

// Splitter::pretokenize has the same body as the C function.
class Pretokenize final : public Contender {
 public:
  explicit Pretokenize(PretokenizeFunction function) : function_(function) {}

  size_t run(std::string_view text, uint32_t* out) override {
    out[0] = static_cast<uint32_t>(function_(text.data(), text.size(), 1, &result_.storage()));
    return 1;
  }

 private:
  PretokenizeFunction function_;
  pcre_to_cpp::Pretokens result_;
};

}  // namespace

extern "C" Contender* bench_new_split(SplitFunction function) { return new Split(function); }

extern "C" Contender* bench_new_pretokenize(PretokenizeFunction function) {
  return new Pretokenize(function);
}

}  // namespace bench
