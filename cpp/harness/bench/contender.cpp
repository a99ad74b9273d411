// Runs contenders for Python. A workload is one buffer, cut into texts at `bounds`.
#include "contender.h"

#include <chrono>
#include <vector>

namespace bench {
namespace {

using EndsFunction = size_t (*)(const char* text, size_t size, uint32_t* ends, size_t capacity);

// A generated C function, or a rival's.
class Function : public Contender {
 public:
  explicit Function(EndsFunction ends) : ends_(ends) {}

  size_t run(std::string_view text, uint32_t* out) override {
    return ends_(text.data(), text.size(), out, text.size() + kSlack);
  }

 private:
  EndsFunction ends_;
};

// A rival that gets one known text in chunks. Its offsets fill the array as those of the whole text
// would, but moving them from the chunk to the text is not timed.
class Chunked : public Contender {
 public:
  Chunked(EndsFunction ends, const uint32_t* bounds, size_t count)
      : ends_(ends), bounds_(bounds, bounds + count) {}

  size_t run(std::string_view text, uint32_t* out) override { return split(text, out, false); }
  size_t result(std::string_view text, uint32_t* out) override { return split(text, out, true); }

 private:
  size_t split(std::string_view text, uint32_t* out, bool moves_offsets) const {
    size_t total = 0;
    for (size_t i = 0; i + 1 < bounds_.size(); ++i) {
      const size_t size = bounds_[i + 1] - bounds_[i];
      const size_t found = ends_(text.data() + bounds_[i], size, out + total, size + kSlack);
      if (found > size) return SIZE_MAX;
      for (size_t j = 0; moves_offsets && j < found; ++j) out[total + j] += bounds_[i];
      total += found;
    }
    return total;
  }

  EndsFunction ends_;
  std::vector<uint32_t> bounds_;
};

}  // namespace

extern "C" {

Contender* bench_new_function(EndsFunction ends) { return new Function(ends); }

Contender* bench_new_chunked(EndsFunction ends, const uint32_t* bounds, size_t count) {
  return new Chunked(ends, bounds, count);
}

void bench_delete(Contender* contender) { delete contender; }

// The seconds that one pass over all texts takes.
double bench_time(Contender* contender, const char* buffer, const uint32_t* bounds, size_t count,
                  uint32_t* out) {
  const auto start = std::chrono::steady_clock::now();
  for (size_t i = 0; i < count; ++i) {
    contender->run({buffer + bounds[i], bounds[i + 1] - bounds[i]}, out);
  }
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The results for all texts, as offsets in the buffer. Returns their number, or SIZE_MAX.
size_t bench_results(Contender* contender, const char* buffer, const uint32_t* bounds, size_t count,
                     uint32_t* out) {
  size_t total = 0;
  for (size_t i = 0; i < count; ++i) {
    const std::string_view text(buffer + bounds[i], bounds[i + 1] - bounds[i]);
    const size_t found = contender->result(text, out + total);
    if (found == SIZE_MAX) return SIZE_MAX;
    for (const size_t end = total + found; total < end; ++total) out[total] += bounds[i];
  }
  return total;
}

}  // extern "C"

}  // namespace bench
