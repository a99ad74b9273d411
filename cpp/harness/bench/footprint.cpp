// Measures time and memory together, which takes a process of its own. It reads Linux's /proc.
//
//   footprint whole|stream SPLITTER ISA SIZE < unit
//
// The text is the unit, repeated to SIZE bytes. It prints the seconds, the peak memory in bytes,
// the number of pieces, and a checksum of their ends.
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <iterator>
#include <stdexcept>
#include <string>
#include <vector>

#include "pcre_to_cpp/stream.h"
#include "simd/isa.h"
#include "split/collect.h"
#include "splitters_library.h"

namespace {

using Clock = std::chrono::steady_clock;
using pcre_to_cpp::Splitter;

constexpr size_t kChunkSize = size_t{64} * 1024;

struct Footprint {
  double seconds = 0;
  uint64_t peak_bytes = 0;
  uint64_t pieces = 0;
  uint64_t checksum = 0;

  template <typename Offset>
  void count(const Offset* ends, size_t size) {
    pieces += size;
    for (size_t i = 0; i < size; ++i) checksum += ends[i];
  }

  bool same_pieces(const Footprint& other) const {
    return pieces == other.pieces && checksum == other.checksum;
  }
};

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

uint64_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;
  }
  throw std::runtime_error("cannot read the peak memory from /proc/self/status");
}

// The peak leaves out the text and the array for the offsets. The time is the best of a few runs.
Footprint split_whole(const Splitter& splitter, const std::string& unit, size_t size) {
  namespace detail = pcre_to_cpp::detail;
  std::string text;
  text.reserve(size + unit.size());
  while (text.size() < size) text += unit;
  std::vector<uint32_t> ends(text.size(), 1);
  const uint64_t before = peak_resident_bytes();

  Footprint result;
  size_t count = 0;
  const auto first_start = Clock::now();
  for (int run = 0; run < 5 && seconds_since(first_start) < 1; ++run) {
    const auto start = Clock::now();
    count = detail::run_into_array(splitter.definition().engine, detail::Operation::ends,
                                   text.data(), text.size(), ends.data(), ends.size());
    const double seconds = seconds_since(start);
    result.seconds = run == 0 ? seconds : std::min(result.seconds, seconds);
    if (run == 0) result.peak_bytes = std::max(before, peak_resident_bytes()) - before;
  }
  if (count == SIZE_MAX) throw std::runtime_error("the splitter failed");
  result.count(ends.data(), count);
  return result;
}

// The peak is that of the whole process.
Footprint split_stream(const Splitter& splitter, std::string_view unit, uint64_t size) {
  Footprint result;
  pcre_to_cpp::Stream stream(splitter);
  const auto start = Clock::now();
  for (uint64_t done = 0; done < size;) {
    const auto chunk = unit.substr(done % unit.size(), std::min<uint64_t>(kChunkSize, size - done));
    const std::vector<uint64_t>& ends = stream.feed(chunk);
    result.count(ends.data(), ends.size());
    done += chunk.size();
  }
  const std::vector<uint64_t>& ends = stream.finish();
  result.count(ends.data(), ends.size());
  result.seconds = seconds_since(start);
  result.peak_bytes = peak_resident_bytes();
  if (!ends.empty() && ends.back() != size) throw std::runtime_error("the last offset is wrong");
  return result;
}

Footprint measure(const std::vector<std::string>& arguments) {
  const std::string unit(std::istreambuf_iterator<char>(std::cin), {});
  const Splitter* splitter = arguments.size() == 4 ? splitters_library.find(arguments[1]) : nullptr;
  if (splitter == nullptr || unit.empty() || !pcre_to_cpp::detail::select_isa(arguments[2])) {
    throw std::runtime_error("usage: footprint whole|stream SPLITTER ISA SIZE < unit");
  }
  const uint64_t size = std::stoull(arguments[3]);
  if (arguments[0] == "whole") return split_whole(*splitter, unit, size);

  const Footprint result = split_stream(*splitter, unit, size);
  const Footprint sample = split_stream(*splitter, unit, 3 * unit.size());
  if (!sample.same_pieces(split_whole(*splitter, unit, 3 * unit.size()))) {
    throw std::runtime_error("the stream gives other pieces than the whole text");
  }
  return result;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const Footprint result = measure({argv + 1, argv + argc});
    std::cout << result.seconds << ' ' << result.peak_bytes << ' ' << result.pieces << ' '
              << result.checksum << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
