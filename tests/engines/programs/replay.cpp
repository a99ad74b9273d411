// Runs every splitter on texts from standard input, where any access out of bounds is fatal.
//
//   replay ISA... < texts > results
//
// A text is a 32-bit size and the bytes. For each instruction set, splitter, text and operation, it
// writes a 32-bit count and the numbers. The instruction set "auto" leaves the choice to the
// runtime.
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#elif !defined(__wasm__)
#include <sys/mman.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "automaton/scan.h"
#include "bridge.h"
#include "pcre_to_cpp/stream.h"
#include "simd/isa.h"

namespace {

using Numbers = std::vector<uint32_t>;
enum Operation : uint8_t { kEnds, kSplit, kFindall };

void require(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "%s on %s\n", what, pcre_to_cpp::detail::isa_name());
  std::abort();
}

// Memory between two pages that cannot be touched. It catches the masked vector loads and stores
// that AddressSanitizer does not see.
class Fenced {
 public:
  Fenced() {
#ifdef _WIN32
    constexpr size_t kPage = 4096;
    void* all = VirtualAlloc(nullptr, kSize + 2 * kPage, MEM_RESERVE, PAGE_NOACCESS);
    require(all != nullptr, "no memory");
    begin_ = static_cast<char*>(all) + kPage;
    require(VirtualAlloc(begin_, kSize, MEM_COMMIT, PAGE_READWRITE) != nullptr, "no memory");
#elif defined(__wasm__)
    begin_ = new char[kSize];  // It has no such pages.
#else
    const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
    void* all = mmap(nullptr, kSize + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(all != MAP_FAILED, "no memory");
    begin_ = static_cast<char*>(all) + page;
    require(mprotect(begin_, kSize, PROT_READ | PROT_WRITE) == 0, "no memory");
#endif
  }

  char* first_bytes() const { return begin_; }
  char* last_bytes(size_t count) const { return begin_ + kSize - count; }

 private:
  static constexpr size_t kSize = size_t{1} << 24;
  char* begin_;
};

const Fenced kInput;
const Fenced kOutput;

Numbers through_c(const support::Entry& entry, Operation operation, std::string_view text) {
  const support::CFunction function = entry.c_functions[operation];
  const size_t width = operation == kEnds ? 1 : 2;
  const size_t count = function(text.data(), text.size(), nullptr, 0);
  require(count != SIZE_MAX, "a C function failed");
  auto* out = reinterpret_cast<uint32_t*>(kOutput.last_bytes(count * width * sizeof(uint32_t)));
  require(function(text.data(), text.size(), out, count) == count, "the count changed");
  return {out, out + count * width};
}

Numbers through_cpp(const pcre_to_cpp::Splitter& splitter, Operation operation,
                    std::string_view text) {
  if (operation == kEnds) return splitter.ends(text);
  Numbers numbers;
  for (const auto item : operation == kSplit ? splitter.split(text) : splitter.findall(text)) {
    numbers.push_back(static_cast<uint32_t>(item.data() - text.data()));
    numbers.push_back(static_cast<uint32_t>(numbers.back() + item.size()));
  }
  return numbers;
}

Numbers through_stream(const pcre_to_cpp::Splitter& splitter, Operation operation,
                       std::string_view text) {
  pcre_to_cpp::Stream stream(splitter, static_cast<pcre_to_cpp::Stream::Yield>(operation));
  Numbers numbers;
  const auto keep = [&](const std::vector<uint64_t>& items) {
    numbers.insert(numbers.end(), items.begin(), items.end());
  };
  keep(stream.feed(text.substr(0, text.size() / 3)));
  keep(stream.feed(text.substr(text.size() / 3)));
  keep(stream.finish());
  return numbers;
}

// Cuts anywhere, even inside a character, into texts of 0 to 130 bytes.
void check_batch(const pcre_to_cpp::Splitter& splitter, std::string_view text) {
  Numbers text_ends;
  Numbers expected;
  for (size_t start = 0; start != text.size(); start = text_ends.back()) {
    const std::string_view part = text.substr(start, (text.size() + 37 * text_ends.size()) % 131);
    for (const uint32_t end : splitter.ends(part))
      expected.push_back(static_cast<uint32_t>(start + end));
    text_ends.push_back(static_cast<uint32_t>(start + part.size()));
  }
  require(splitter.ends_batch(text, text_ends) == expected, "the batch differs");
}

std::string_view copy_to(char* place, const std::string& text) {
  std::copy(text.begin(), text.end(), place);
  return {place, text.size()};
}

void replay(const support::Entry& entry, Operation operation, const std::string& text) {
  const auto exact_size = std::make_unique<char[]>(text.size());
  const Numbers numbers = through_cpp(*entry.splitter, operation, copy_to(exact_size.get(), text));
  for (char* place : {kInput.first_bytes(), kInput.last_bytes(text.size())}) {
    require(through_c(entry, operation, copy_to(place, text)) == numbers, "C and C++ differ");
    if (operation == kEnds) check_batch(*entry.splitter, {place, text.size()});
  }
  require(through_stream(*entry.splitter, operation, text) == numbers, "the stream differs");
  const auto count = static_cast<uint32_t>(numbers.size());
  std::fwrite(&count, sizeof count, 1, stdout);
  if (count != 0) std::fwrite(numbers.data(), sizeof count, count, stdout);
}

}  // namespace

int main(int argc, char** argv) {
#ifdef _WIN32
  for (FILE* file : {stdin, stdout}) _setmode(_fileno(file), _O_BINARY);
#endif
  std::vector<std::string> texts;
  for (uint32_t size = 0; std::fread(&size, sizeof size, 1, stdin) == 1;) {
    std::string& text = texts.emplace_back(size, '\0');
    require(std::fread(text.data(), 1, size, stdin) == size, "a text is cut short");
  }
  for (const std::string& isa : std::vector<std::string>(argv + 1, argv + argc)) {
    require(isa == "auto" || pcre_to_cpp::detail::select_isa(isa), "no such instruction set");
    pcre_to_cpp::detail::use_shortcuts_for_short_texts(isa == "auto");
    std::printf("%s\n", pcre_to_cpp::detail::isa_name());
    for (size_t index = 0; index < support_entry_count; ++index) {
      for (const std::string& text : texts) {
        for (const Operation operation : {kEnds, kSplit, kFindall}) {
          replay(support_entries[index], operation, text);
        }
      }
    }
  }
}
