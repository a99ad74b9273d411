// A user's program with two splitters, `words` and `doubles`. The test puts their declarations, or
// their whole self-contained files, in front of it.
#include <sys/mman.h>

#include <iostream>
#include <stdexcept>
#include <string>

namespace {

// Before main, and before the initialisers of any file that is linked after this one.
const std::vector<std::string_view> kEarlyWords = words_splitter.split("so early");
const std::vector<std::string_view> kEarlyDoubles = doubles_splitter.findall("a fullmoon");

template <typename Items>
void print(const Items& items) {
  for (const auto& item : items) std::cout << '[' << item << ']';
  std::cout << '\n';
}

template <typename Exception, typename Action>
void print_whether_it_throws(Action action) {
  try {
    action();
    std::cout << "returned\n";
  } catch (const Exception&) {
    std::cout << "threw\n";
  }
}

}  // namespace

int main() {
  print(kEarlyWords);
  print(kEarlyDoubles);
  print(words_splitter.ends("na\xC3\xAFve 42"));
  print(unicode_regex_split_words("na\xC3\xAFve 42", {9}));
  std::cout << pcre_to_cpp_doubles_split("moon", 4, nullptr, 0) << '\n';
  std::cout << words_splitter.name() << ' ' << words_splitter.pattern() << '\n';

  constexpr size_t kTooLong = size_t{1} << 32;
  const void* zeros = mmap(nullptr, kTooLong, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  const std::string_view huge(static_cast<const char*>(zeros), kTooLong);
  print_whether_it_throws<std::length_error>([&] { words_splitter.ends(huge); });
  print_whether_it_throws<std::length_error>([&] { doubles_splitter.split(huge); });
}
