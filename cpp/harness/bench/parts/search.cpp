// Contenders that look for all matches: a generated `findall`, and Hyperscan.
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#ifdef BENCH_HAS_HYPERSCAN
#include <hs/hs.h>
#endif

#include "contender.h"

namespace bench {
namespace {

using FindAllFunction = size_t (*)(const char* text, size_t size, uint32_t* spans, size_t capacity);

class FindAll : public Contender {
 public:
  explicit FindAll(FindAllFunction find_all) : find_all_(find_all) {}

  size_t run(std::string_view text, uint32_t* /*out*/) override {
    if (spans_.size() < 2 * text.size()) spans_.resize(2 * text.size());
    return find_all_(text.data(), text.size(), spans_.data(), text.size());
  }

  // The ends of the matches and of the gaps, as the other engines give them.
  size_t result(std::string_view text, uint32_t* out) override {
    const size_t matches = run(text, out);
    if (matches > text.size()) return SIZE_MAX;
    size_t count = 0;
    for (size_t i = 0; i <= 2 * matches; ++i) {
      const uint32_t cut = i == 2 * matches ? static_cast<uint32_t>(text.size()) : spans_[i];
      if (cut != (count == 0 ? 0 : out[count - 1])) out[count++] = cut;
    }
    return count;
  }

 private:
  FindAllFunction find_all_;
  std::vector<uint32_t> spans_;
};

#ifdef BENCH_HAS_HYPERSCAN
// It reports every end of a match, with the leftmost start. That is another job, so it only counts.
class Hyperscan : public Contender {
 public:
  Hyperscan(const char* const* patterns, size_t count, unsigned flags) {
    const std::vector<unsigned> all_flags(count, flags | HS_FLAG_SOM_LEFTMOST);
    hs_database_t* database = nullptr;
    hs_compile_error_t* error = nullptr;
    if (hs_compile_multi(patterns, all_flags.data(), nullptr, static_cast<unsigned>(count),
                         HS_MODE_BLOCK, nullptr, &database, &error) != HS_SUCCESS) {
      hs_free_compile_error(error);
      return;
    }
    database_.reset(database);
    hs_scratch_t* scratch = nullptr;
    if (hs_alloc_scratch(database, &scratch) == HS_SUCCESS) scratch_.reset(scratch);
  }

  bool ok() const { return scratch_ != nullptr; }

  size_t run(std::string_view text, uint32_t* /*out*/) override {
    size_t count = 0;
    const auto on_match = [](unsigned, auto, auto, unsigned, void* total) {
      ++*static_cast<size_t*>(total);
      return 0;
    };
    hs_scan(database_.get(), text.data(), static_cast<unsigned>(text.size()), 0, scratch_.get(),
            on_match, &count);
    return count;
  }

 private:
  std::unique_ptr<hs_database_t, decltype(&hs_free_database)> database_{nullptr, &hs_free_database};
  std::unique_ptr<hs_scratch_t, decltype(&hs_free_scratch)> scratch_{nullptr, &hs_free_scratch};
};
#endif

}  // namespace

extern "C" {

Contender* bench_new_find_all(FindAllFunction find_all) { return new FindAll(find_all); }

// With Unicode's properties it refuses `\b` and much else. It then gets the easier job without.
Contender* bench_new_hyperscan([[maybe_unused]] const char* const* patterns,
                               [[maybe_unused]] size_t count) {
#ifdef BENCH_HAS_HYPERSCAN
  for (const int flags : {HS_FLAG_UTF8 | HS_FLAG_UCP, HS_FLAG_UTF8}) {
    auto hyperscan = std::make_unique<Hyperscan>(patterns, count, static_cast<unsigned>(flags));
    if (hyperscan->ok()) return hyperscan.release();
  }
#endif
  return nullptr;
}

}  // extern "C"

}  // namespace bench
