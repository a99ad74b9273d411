// parallel_ends, into the caller's array and into a new vector.
#include <algorithm>
#include <vector>

#include "contender.h"
#include "pcre_to_cpp/parallel.h"
#include "splitters_library.h"

namespace bench {
namespace {

using pcre_to_cpp::parallel_ends;
using pcre_to_cpp::Splitter;

class IntoArray : public Contender {
 public:
  IntoArray(const Splitter& splitter, unsigned threads) : splitter_(splitter), threads_(threads) {}

  size_t run(std::string_view text, uint32_t* out) override {
    return parallel_ends(splitter_, text, threads_, out, text.size() + kSlack);
  }

 private:
  const Splitter& splitter_;
  unsigned threads_;
};

class IntoVector : public Contender {
 public:
  IntoVector(const Splitter& splitter, unsigned threads) : splitter_(splitter), threads_(threads) {}

  size_t run(std::string_view text, uint32_t* /*out*/) override {
    return parallel_ends(splitter_, text, threads_).size();
  }

  size_t result(std::string_view text, uint32_t* out) override {
    const std::vector<uint32_t> ends = parallel_ends(splitter_, text, threads_);
    std::copy(ends.begin(), ends.end(), out);
    return ends.size();
  }

 private:
  const Splitter& splitter_;
  unsigned threads_;
};

template <typename Kind>
Contender* create(const char* name, unsigned threads) {
  const Splitter* splitter = splitters_library.find(name);
  return splitter == nullptr ? nullptr : new Kind(*splitter, threads);
}

}  // namespace

extern "C" {

Contender* bench_new_array(const char* name, unsigned threads) {
  return create<IntoArray>(name, threads);
}

Contender* bench_new_vector(const char* name, unsigned threads) {
  return create<IntoVector>(name, threads);
}

}  // extern "C"

}  // namespace bench
