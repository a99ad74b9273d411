// The corners of the C++ calls. `calls CASE` prints what the case sees.
#include <sched.h>

#include <atomic>
#include <cstdlib>
#include <iostream>
#include <map>
#include <new>
#include <stdexcept>
#include <utility>

#include "numbers_split.h"
#include "pcre_to_cpp/parallel.h"
#include "pcre_to_cpp/stream.h"
#include "words_split.h"

namespace {

using pcre_to_cpp::Stream;

size_t largest_allocation = SIZE_MAX;
std::atomic<size_t> yields{0};

template <typename Item>
void print(const std::vector<Item>& items) {
  for (const Item& item : items) std::cout << '[' << item << ']';
  std::cout << '\n';
}

template <typename Call>
void print_failure(Call call) {
  try {
    call();
    std::cout << "no error\n";
  } catch (const std::exception& error) {
    std::cout << error.what() << '\n';
  }
}

std::string repeated(std::string_view unit, size_t count) {
  std::string text;
  while (count-- != 0) text += unit;
  return text;
}

void reused_vectors() {
  const std::string many = repeated("ab 1 ", 10000);
  std::vector<std::string_view> views;
  std::vector<uint32_t> ends;
  words_splitter.split(many, views);
  words_splitter.ends(many, ends);
  const auto memory = std::pair(views.data(), ends.data());
  for (const char* text : {"ab 12", "", "c"}) {
    words_splitter.split(text, views);
    print(views);
    words_splitter.findall(text, views);
    print(views);
    words_splitter.ends(text, ends);
    print(ends);
  }
  words_splitter.split(many, views);
  std::cout << views.size() << ' ' << (memory == std::pair(views.data(), ends.data())) << '\n';
}

void batches() {
  std::vector<uint32_t> ends = words_splitter.ends_batch("ab cdef", {4, 4, 7});
  print(ends);
  words_splitter.ends_batch("", {}, ends);
  print(ends);
  print_failure([] { words_splitter.ends_batch("abc", {2, 1, 3}); });
  print_failure([] { words_splitter.ends_batch("abc", {2, 4}); });
  print_failure([] { words_splitter.ends_batch("abc", {2}); });
  print_failure([&] { words_splitter.ends_batch("", ends, ends); });
}

// The start promises far more pieces than the rest has.
void spare_capacity() {
  const std::string text = repeated("a ", 100000) + std::string(4000000, 'a');
  const auto report = [](const auto& items) {
    std::cout << items.size() << ' ' << (items.capacity() <= 2 * items.size()) << '\n';
  };
  report(words_splitter.ends(text));
  report(words_splitter.ends_batch(text, {2, static_cast<uint32_t>(text.size())}));
  report(pcre_to_cpp::parallel_ends(words_splitter, text, 2));
  report(words_splitter.split(text));
  report(words_splitter.findall(text));
}

void failed_stream() {
  const std::string text = repeated("a ", 100000);
  Stream stream(words_splitter);
  largest_allocation = 100000;
  print_failure([&] { stream.feed(text); });
  largest_allocation = SIZE_MAX;
  print_failure([&] { stream.feed("b"); });
  print_failure([&] { stream.finish(); });
  std::vector<uint64_t> ends = stream.feed("ab c");
  for (const uint64_t end : stream.finish()) ends.push_back(end);
  print(ends);
}

void moved_stream() {
  Stream first(words_splitter, Stream::Yield::findall);
  first.feed("ab");
  Stream second(std::move(first));
  Stream third(numbers_splitter);
  third = std::move(second);
  // NOLINTBEGIN(bugprone-use-after-move, clang-analyzer-cplusplus.Move)
  Stream copy(first);
  for (Stream* stream : {&first, &second, &copy, &third}) {
    std::cout << stream->decided() << ' ';
    stream->feed("c");
    print(stream->finish());
  }
  // NOLINTEND(bugprone-use-after-move, clang-analyzer-cplusplus.Move)
}

// A run of digits has no seam, so one thread has it all, and the others wait for their turn.
void waiting_threads() {
  const std::string text = std::string(4000000, '1') + repeated("a 1 ", 100000);
  const bool same =
      pcre_to_cpp::parallel_ends(numbers_splitter, text, 3) == numbers_splitter.ends(text);
  std::cout << same << ' ' << (yields < 1000) << '\n';
}

}  // namespace

extern "C" int sched_yield() noexcept {
  ++yields;
  return 0;
}

void* operator new(size_t size) {
  void* memory = size <= largest_allocation ? std::malloc(size) : nullptr;
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

int main(int argc, char** argv) {
  const std::map<std::string_view, void (*)()> cases = {
      {"reused_vectors", reused_vectors}, {"batches", batches},
      {"spare_capacity", spare_capacity}, {"failed_stream", failed_stream},
      {"moved_stream", moved_stream},     {"waiting_threads", waiting_threads},
  };
  if (argc != 2) return 2;
  cases.at(argv[1])();
}
