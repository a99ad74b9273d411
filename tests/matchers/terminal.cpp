// Calls `match` on standard input, which is followed by a megabyte of text that cannot be read.
//
//   terminal INDEX < text
//
// It prints the end of the match or -1, and how often the call allocates. Link it with --wrap for
// malloc and realloc.
#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <iterator>

#include "bridge.h"
#include "pcre_to_cpp/matcher.h"

namespace {

constexpr size_t kMegabyte = size_t{1} << 20;

size_t allocations = 0;

}  // namespace

extern "C" {
void* __real_malloc(size_t size);
void* __real_realloc(void* old, size_t size);

void* __wrap_malloc(size_t size) {
  ++allocations;
  return __real_malloc(size);
}

void* __wrap_realloc(void* old, size_t size) {
  ++allocations;
  return __real_realloc(old, size);
}
}

void* operator new(size_t size) { return __wrap_malloc(size); }
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, size_t /*size*/) noexcept { std::free(block); }

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const auto* matcher = pcre_to_cpp::as_matcher(*support_entries[std::stoul(argv[1])].splitter);
  const std::string input(std::istreambuf_iterator<char>(std::cin), {});
  const size_t readable = (input.size() / kMegabyte + 1) * kMegabyte;
  void* pages = mmap(nullptr, readable + kMegabyte, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED || mprotect(pages, readable, PROT_READ | PROT_WRITE) != 0) return 1;
  char* text = static_cast<char*>(pages) + readable - input.size();
  std::memcpy(text, input.data(), input.size());

  allocations = 0;
  const auto found = matcher->match({text, input.size() + kMegabyte});
  const size_t during_call = allocations;
  std::printf("%ld %zu\n", found ? static_cast<long>(found->end()) : -1, during_call);
}
