// Times splitters on each instruction set, where Python cannot load them.
//
//   windows_timer ROUNDS SPLITTER_COUNT FILE...
//
// bench/parts/platforms.py puts self-contained files and kFunctions in front, and reads the output.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <numeric>
#include <string>
#include <vector>

#ifndef PCRE_TO_CPP_SELF_CONTAINED
#include "simd/isa.h"
#endif

using EndsFunction = size_t (*)(const char* text, size_t size, uint32_t* ends, size_t capacity);
extern const EndsFunction kFunctions[];

namespace {

struct Run {
  size_t splitter;
  size_t text;
  const char* isa;
  double seconds = 1e9;
  size_t count = 0;
  uint64_t sum = 0;
};

void take_turn(const std::string& text, std::vector<uint32_t>& ends, Run& run) {
  pcre_to_cpp::detail::select_isa(run.isa);
  for (int repeat = 0; repeat < 2; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    run.count = kFunctions[run.splitter](text.data(), text.size(), ends.data(), ends.size());
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    run.seconds = (std::min)(run.seconds, time.count());
  }
  run.sum =
      std::accumulate(ends.data(), ends.data() + (std::min)(run.count, ends.size()), uint64_t{0});
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> texts;
  std::vector<uint32_t> ends;
  for (int i = 3; i < argc; ++i) {
    std::ifstream file(argv[i], std::ios::binary);
    texts.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
    ends.resize((std::max)(ends.size(), texts.back().size() + 256));
  }
  std::vector<Run> runs;
  for (size_t splitter = 0; splitter < std::stoul(argv[2]); ++splitter) {
    for (size_t text = 0; text < texts.size(); ++text) {
      for (const char* isa : {"avx512", "avx2", "sse4", "portable"}) {
        if (pcre_to_cpp::detail::select_isa(isa)) runs.push_back({splitter, text, isa});
      }
    }
  }
  for (int round = std::stoi(argv[1]); round > 0; --round) {
    for (Run& run : runs) take_turn(texts[run.text], ends, run);
  }
  for (const Run& run : runs) {
    std::cout << run.splitter << ' ' << run.text << ' ' << run.isa << ' ' << run.seconds << ' '
              << run.count << ' ' << run.sum << '\n';
  }
}
