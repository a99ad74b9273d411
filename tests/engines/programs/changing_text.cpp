// Splits a text while it is being overwritten, where any access out of bounds is fatal.
//
//   changing_text ISA CALLS
//
// The writer is a timer's signal. Like a thread it strikes between any two instructions, but it
// does so just as often on one busy core. Prints the number of calls during which the text changed.
#include <sys/time.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <random>

#include "bridge.h"
#include "engine/captures.h"
#include "pcre_to_cpp/matcher.h"
#include "pcre_to_cpp/stream.h"
#include "simd/isa.h"

namespace {

constexpr size_t kLongest = 9000;
constexpr size_t kShifts = 4;

void require(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "%s on %s\n", what, pcre_to_cpp::detail::isa_name());
  std::abort();
}

// What the text may become. No two agree on where characters start, all the less when shifted.
std::vector<std::string> make_versions() {
  const std::vector<std::vector<std::string>> alphabets = {
      {"a", "Z", "1", " ", "@", "z"},
      {"a", "b", "c", "d", "e", "f", " ", " ", "g", "h", "the quick brown fox", "’"},
      {"中", "文", "中", "文", "。", "あ", "@"},
      {"ж", "Ж", "д", "а", "é", "\u0301", " ", "@"},
      {"😀", "𐐨", "𐐨", "a"},
      {"\xFF", "\xEF", "\xDF", "\xF4"},
      {"\x80", "\xBF"},
      {" "},
      {"a"},
  };
  std::mt19937 random(1);
  std::vector<std::string> versions;
  for (const auto& alphabet : alphabets) {
    std::string& text = versions.emplace_back();
    while (text.size() < kLongest + kShifts) text += alphabet[random() % alphabet.size()];
  }
  std::string& noise = versions.emplace_back(kLongest + kShifts, '\0');
  for (char& byte : noise) byte = static_cast<char>(random());
  return versions;
}

const std::vector<std::string> kVersions = make_versions();
std::minstd_rand choices;
char* volatile target = nullptr;
volatile size_t target_size = 0;
volatile std::sig_atomic_t changed = 0;

void overwrite(char* text, size_t size) {
  const std::string& version = kVersions[choices() % kVersions.size()];
  std::memcpy(text, version.data() + choices() % kShifts, size);
}

// The next one is timed from here, so that the program gets on however slow signals are.
void strike_soon() {
  const itimerval once{{0, 0}, {0, 25}};
  setitimer(ITIMER_REAL, &once, nullptr);
}

void strike(int /*signal*/) {
  if (target != nullptr) overwrite(target, target_size);
  changed = 1;
  strike_soon();
}

template <typename Numbers>
void require_in_order(const Numbers& offsets, size_t size) {
  uint64_t previous = 0;
  for (const uint64_t offset : offsets) {
    require(previous <= offset && offset <= size, "an offset is out of order or out of bounds");
    previous = offset;
  }
}

std::vector<size_t> offsets_of(const std::vector<std::string_view>& items, std::string_view text) {
  std::vector<size_t> offsets;
  for (const std::string_view item : items) {
    offsets.push_back(static_cast<size_t>(item.data() - text.data()));
    offsets.push_back(offsets.back() + item.size());
  }
  return offsets;
}

void search(const pcre_to_cpp::Matcher& matcher, std::string_view text) {
  const std::optional<pcre_to_cpp::Match> match = matcher.search(text, text.size() / 8);
  for (size_t group = 0; match && group <= matcher.definition().captures->group_count; ++group) {
    if (const auto span = match->span(group)) {
      require_in_order(std::vector<size_t>{span->start, span->end}, text.size());
    }
  }
}

void feed(const pcre_to_cpp::Splitter& splitter, std::string_view text) {
  pcre_to_cpp::Stream stream(splitter, pcre_to_cpp::Stream::Yield::split);
  std::vector<uint64_t> offsets;
  const auto keep = [&](const std::vector<uint64_t>& items) {
    offsets.insert(offsets.end(), items.begin(), items.end());
  };
  keep(stream.feed(text.substr(0, text.size() / 3)));
  keep(stream.feed(text.substr(text.size() / 3)));
  keep(stream.finish());
  require_in_order(offsets, text.size());
}

void pretokenize(const pcre_to_cpp::Splitter& splitter, std::string_view text) {
  pcre_to_cpp::Pretokens result;
  splitter.pretokenize(text, result);
  std::string copy;
  for (const pcre_to_cpp::Pretoken item : result) copy += item.text;
}

void call(const pcre_to_cpp::Splitter& splitter, size_t kind, std::string_view text) {
  const auto size = static_cast<uint32_t>(text.size());
  if (kind == 0) require_in_order(splitter.ends(text), size);
  if (kind == 1) require_in_order(offsets_of(splitter.split(text), text), size);
  if (kind == 2) require_in_order(offsets_of(splitter.findall(text), text), size);
  if (kind == 3) require_in_order(splitter.ends_batch(text, {size / 9, size / 2, size}), size);
  if (kind == 4) feed(splitter, text);
  if (splitter.definition().pipeline != nullptr) pretokenize(splitter, text);
  if (splitter.definition().captures != nullptr) {
    search(static_cast<const pcre_to_cpp::Matcher&>(splitter), text);
  }
}

std::vector<std::vector<uint32_t>> ends_of_still_texts(const pcre_to_cpp::Splitter& splitter) {
  return {splitter.ends(kVersions[2].substr(0, 300)), splitter.ends(kVersions[3].substr(0, 300))};
}

}  // namespace

int main(int /*argc*/, char** argv) {
  require(pcre_to_cpp::detail::select_isa(argv[1]), "no such instruction set");
  const size_t calls = std::strtoul(argv[2], nullptr, 10);
  std::signal(SIGALRM, &strike);
  strike_soon();
  std::mt19937 random(2);
  size_t struck = 0;
  for (size_t index = 0; index < support_entry_count; ++index) {
    const pcre_to_cpp::Splitter& splitter = *support_entries[index].splitter;
    const auto before = ends_of_still_texts(splitter);
    for (size_t number = 0; number < calls; ++number) {
      const size_t longest[] = {kLongest, 300, 130, 70, 24, 130, 70};
      const size_t size = 1 + random() % longest[number % 7];
      const auto text = std::make_unique<char[]>(size);
      overwrite(text.get(), size);
      target_size = size;
      target = text.get();
      changed = 0;
      call(splitter, number % 5, {text.get(), size});
      struck += changed != 0 ? 1 : 0;
      target = nullptr;
    }
    require(ends_of_still_texts(splitter) == before, "a changing text has spoilt later calls");
  }
  std::printf("%zu\n", struck);
}
