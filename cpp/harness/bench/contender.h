// Anything that the benchmark times. Every contender pays for the same one virtual call per text.
//
// Python makes a contender by calling an `extern "C" Contender* bench_new_<kind>(...)`, which
// returns null if it cannot serve.
#ifndef BENCH_CONTENDER_H_
#define BENCH_CONTENDER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace bench {

// The output array has room for this many numbers more than the text has bytes.
inline constexpr size_t kSlack = 256;

class Contender {
 public:
  virtual ~Contender() = default;

  // Writes its result, usually the end of every piece, and returns how many numbers that is.
  virtual size_t run(std::string_view text, uint32_t* out) = 0;

  // The same result, for the check. A contender that `run` leaves it elsewhere copies it here.
  virtual size_t result(std::string_view text, uint32_t* out) { return run(text, out); }
};

}  // namespace bench

#endif  // BENCH_CONTENDER_H_
