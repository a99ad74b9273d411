// Each way to call a splitter. For the check, every one gives the ends of its items.
#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "contender.h"
#include "pcre_to_cpp/stream.h"
#include "splitters_library.h"

namespace bench {
namespace {

using pcre_to_cpp::Splitter;
using SpansFunction = size_t (*)(const char* text, size_t size, uint32_t* spans, size_t capacity);
using BatchFunction = size_t (*)(const char* text, const uint32_t* text_ends, size_t count,
                                 uint32_t* ends, size_t capacity);

class Spans : public Contender {
 public:
  explicit Spans(SpansFunction function) : function_(function) {}

  size_t run(std::string_view text, uint32_t* /*out*/) override {
    spans_.resize(2 * (text.size() + kSlack));
    return function_(text.data(), text.size(), spans_.data(), spans_.size() / 2);
  }

  size_t result(std::string_view text, uint32_t* out) override {
    const size_t count = run(text, out);
    for (size_t i = 0; i < count && count != SIZE_MAX; ++i) out[i] = spans_[2 * i + 1];
    return count;
  }

 private:
  SpansFunction function_;
  std::vector<uint32_t> spans_;
};

class Views : public Contender {
 public:
  Views(const Splitter& splitter, bool findall, bool reuse)
      : splitter_(splitter), findall_(findall), reuse_(reuse) {}

  size_t run(std::string_view text, uint32_t* /*out*/) override {
    if (!reuse_) return fresh(text).size();
    findall_ ? splitter_.findall(text, views_) : splitter_.split(text, views_);
    return views_.size();
  }

  size_t result(std::string_view text, uint32_t* out) override {
    run(text, out);
    const std::vector<std::string_view> views = reuse_ ? views_ : fresh(text);
    for (const std::string_view view : views) {
      *out++ = static_cast<uint32_t>(view.data() + view.size() - text.data());
    }
    return views.size();
  }

 private:
  std::vector<std::string_view> fresh(std::string_view text) const {
    return findall_ ? splitter_.findall(text) : splitter_.split(text);
  }

  const Splitter& splitter_;
  bool findall_;
  bool reuse_;
  std::vector<std::string_view> views_;
};

class Chunks : public Contender {
 public:
  Chunks(const Splitter& splitter, size_t chunk_size)
      : stream_(splitter), chunk_size_(chunk_size) {}

  size_t run(std::string_view text, uint32_t* /*out*/) override { return result(text, nullptr); }

  size_t result(std::string_view text, uint32_t* out) override {
    size_t count = 0;
    const auto take = [&](const std::vector<uint64_t>& ends) {
      if (out != nullptr) std::copy(ends.begin(), ends.end(), out + count);
      count += ends.size();
    };
    for (size_t at = 0; at < text.size(); at += chunk_size_) {
      take(stream_.feed(text.substr(at, chunk_size_)));
    }
    take(stream_.finish());
    return count;
  }

 private:
  pcre_to_cpp::Stream stream_;
  size_t chunk_size_;
};

class Batch : public Contender {
 public:
  Batch(BatchFunction function, std::vector<uint32_t> text_ends)
      : function_(function), text_ends_(std::move(text_ends)) {}

  size_t run(std::string_view text, uint32_t* out) override {
    return function_(text.data(), text_ends_.data(), text_ends_.size(), out, text.size() + kSlack);
  }

 private:
  BatchFunction function_;
  std::vector<uint32_t> text_ends_;
};

}  // namespace

extern "C" {

Contender* bench_new_spans(SpansFunction function) { return new Spans(function); }

Contender* bench_new_views(const char* name, int findall, int reuse) {
  const Splitter* splitter = splitters_library.find(name);
  return splitter == nullptr ? nullptr : new Views(*splitter, findall != 0, reuse != 0);
}

Contender* bench_new_chunks(const char* name, size_t chunk_size) {
  const Splitter* splitter = splitters_library.find(name);
  return splitter == nullptr ? nullptr : new Chunks(*splitter, chunk_size);
}

Contender* bench_new_batch(BatchFunction function, const uint32_t* text_ends, size_t count) {
  return new Batch(function, {text_ends, text_ends + count});
}

}  // extern "C"

}  // namespace bench
