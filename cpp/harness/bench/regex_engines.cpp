// General regex engines as splitters: each match and each gap is a piece.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#ifdef BENCH_HAS_RE2
#include <re2/re2.h>
#endif

#include <memory>
#include <regex>
#include <utility>
#include <vector>

#include "contender.h"

namespace bench {
namespace {

struct Span {
  size_t start;
  size_t end;
};

// An Engine has `bool ok()`, and `bool search(text, from, Span&)`. Stages run inside each other.
template <typename Engine>
class Chain : public Contender {
 public:
  static Contender* create(const char* const* patterns, size_t count) {
    auto chain = std::make_unique<Chain>();
    for (size_t i = 0; i < count; ++i) {
      chain->stages_.push_back(std::make_unique<Engine>(patterns[i]));
      if (!chain->stages_.back()->ok()) return nullptr;
    }
    return chain.release();
  }

  size_t run(std::string_view text, uint32_t* out) override {
    return static_cast<size_t>(split(0, text, 0, out) - out);
  }

 private:
  // NOLINTBEGIN(misc-no-recursion): once for each stage.
  uint32_t* split(size_t stage, std::string_view text, size_t base, uint32_t* out) {
    const bool last = stage + 1 == stages_.size();
    size_t done = 0;
    const auto cut = [&](size_t at) {
      if (at == done) return;
      if (last) {
        *out++ = static_cast<uint32_t>(base + at);
      } else {
        out = split(stage + 1, text.substr(done, at - done), base + done, out);
      }
      done = at;
    };
    Engine& engine = *stages_[stage];
    Span match{};
    for (size_t from = 0; from < text.size() && engine.search(text, from, match);) {
      cut(match.start);
      cut(match.end);
      from = match.start == match.end ? after_character(text, match.end) : match.end;
    }
    cut(text.size());
    return out;
  }
  // NOLINTEND(misc-no-recursion)

  static size_t after_character(std::string_view text, size_t at) {
    ++at;
    while (at < text.size() && (text[at] & 0xC0) == 0x80) ++at;
    return at;
  }

  std::vector<std::unique_ptr<Engine>> stages_;
};

// Through the JIT's own entry point, which does not validate UTF-8.
class Pcre2Jit {
 public:
  explicit Pcre2Jit(const char* pattern) {
    int error = 0;
    PCRE2_SIZE place = 0;
    code_.reset(pcre2_compile(reinterpret_cast<PCRE2_SPTR>(pattern), PCRE2_ZERO_TERMINATED,
                              PCRE2_UTF | PCRE2_UCP, &error, &place, nullptr));
    if (code_ == nullptr || pcre2_jit_compile(code_.get(), PCRE2_JIT_COMPLETE) != 0) return;
    data_.reset(pcre2_match_data_create_from_pattern(code_.get(), nullptr));
    offsets_ = pcre2_get_ovector_pointer(data_.get());
  }

  bool ok() const { return offsets_ != nullptr; }

  bool search(std::string_view text, size_t from, Span& match) {
    const int found = pcre2_jit_match(code_.get(), reinterpret_cast<PCRE2_SPTR>(text.data()),
                                      text.size(), from, 0, data_.get(), nullptr);
    match = {offsets_[0], offsets_[1]};
    return found >= 0;
  }

 private:
  std::unique_ptr<pcre2_code, void (*)(pcre2_code*)> code_{nullptr, &pcre2_code_free};
  std::unique_ptr<pcre2_match_data, void (*)(pcre2_match_data*)> data_{nullptr,
                                                                       &pcre2_match_data_free};
  const PCRE2_SIZE* offsets_ = nullptr;
};

class StdRegex {
 public:
  explicit StdRegex(const char* pattern) {
    try {
      regex_.assign(pattern, std::regex::ECMAScript | std::regex::optimize);
    } catch (const std::regex_error&) {
      ok_ = false;
    }
  }

  bool ok() const { return ok_; }

  bool search(std::string_view text, size_t from, Span& match) {
    const auto flags =
        from == 0 ? std::regex_constants::match_default : std::regex_constants::match_prev_avail;
    const char* begin = text.data();
    if (!std::regex_search(begin + from, begin + text.size(), found_, regex_, flags)) return false;
    match.start = static_cast<size_t>(found_[0].first - begin);
    match.end = static_cast<size_t>(found_[0].second - begin);
    return true;
  }

 private:
  std::regex regex_;
  std::cmatch found_;
  bool ok_ = true;
};

#ifdef BENCH_HAS_RE2
class Re2 {
 public:
  explicit Re2(const char* pattern) : regex_(pattern, RE2::Quiet) {}

  bool ok() const { return regex_.ok(); }

  bool search(std::string_view text, size_t from, Span& match) {
    re2::StringPiece found;
    if (!regex_.Match({text.data(), text.size()}, from, text.size(), RE2::UNANCHORED, &found, 1)) {
      return false;
    }
    match.start = static_cast<size_t>(found.data() - text.data());
    match.end = match.start + found.size();
    return true;
  }

 private:
  RE2 regex_;
};
#endif

}  // namespace

extern "C" {

Contender* bench_new_pcre2(const char* const* patterns, size_t count) {
  return Chain<Pcre2Jit>::create(patterns, count);
}

Contender* bench_new_std_regex(const char* const* patterns, size_t count) {
  return Chain<StdRegex>::create(patterns, count);
}

Contender* bench_new_re2([[maybe_unused]] const char* const* patterns,
                         [[maybe_unused]] size_t count) {
#ifdef BENCH_HAS_RE2
  return Chain<Re2>::create(patterns, count);
#else
  return nullptr;
#endif
}

}  // extern "C"

}  // namespace bench
