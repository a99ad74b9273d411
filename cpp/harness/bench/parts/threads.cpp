// parallel_ends, into the caller's array and into a new vector, beside unrelated threads.
#include <algorithm>
#include <thread>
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

// What the machine allows: each thread splits a slice of its own, and nothing joins the results.
class Apart : public Contender {
 public:
  Apart(const Splitter& splitter, unsigned threads) : splitter_(splitter), threads_(threads) {}

  size_t run(std::string_view text, uint32_t* out) override {
    const size_t slice = text.size() / threads_;
    const auto split = [&](size_t index) {
      return parallel_ends(splitter_, text.substr(index * slice, slice), 1, out + index * slice,
                           slice);
    };
    std::vector<std::thread> others;
    for (unsigned index = 1; index < threads_; ++index) others.emplace_back(split, index);
    const size_t count = split(0);
    for (std::thread& thread : others) thread.join();
    return count;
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

Contender* bench_new_apart(const char* name, unsigned threads) {
  return create<Apart>(name, threads);
}

}  // extern "C"

}  // namespace bench
