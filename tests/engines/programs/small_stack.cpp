// Runs one splitter on standard input, on a thread with a 128 KiB stack.
//
//   small_stack INDEX ISA < text
//
// It prints how many items ends, split and findall find, and how often those calls allocate.
#include <pthread.h>

#include <cstdio>
#include <cstdlib>

#include "bridge.h"
#include "simd/isa.h"

namespace {

size_t allocations = 0;

struct Job {
  const support::Entry& entry;
  std::string text;
};

void* run(void* argument) {
  const Job& job = *static_cast<const Job*>(argument);
  std::vector<uint32_t> out(2 * job.text.size());
  size_t counts[3];
  allocations = 0;
  for (size_t i = 0; i < 3; ++i) {
    counts[i] =
        job.entry.c_functions[i](job.text.data(), job.text.size(), out.data(), out.size() / 2);
  }
  const size_t during_calls = allocations;
  if (job.entry.splitter->split(job.text).size() != counts[1]) std::abort();
  std::printf("%zu %zu %zu %zu\n", counts[0], counts[1], counts[2], during_calls);
  return nullptr;
}

}  // namespace

// These replace glibc's own, so they also see what `new` takes.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
void* __libc_malloc(size_t);
void* __libc_calloc(size_t, size_t);
void* __libc_realloc(void*, size_t);
// NOLINTEND(bugprone-reserved-identifier)

void* malloc(size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}

void* calloc(size_t count, size_t size) noexcept {
  ++allocations;
  return __libc_calloc(count, size);
}

void* realloc(void* old, size_t size) noexcept {
  ++allocations;
  return __libc_realloc(old, size);
}
}

int main(int argc, char** argv) {
  if (argc != 3 || !pcre_to_cpp::detail::select_isa(argv[2])) return 2;
  Job job{support_entries[std::stoul(argv[1])], {}};
  char chunk[65536];
  while (const size_t size = std::fread(chunk, 1, sizeof chunk, stdin))
    job.text.append(chunk, size);

  pthread_attr_t attributes;
  pthread_t thread{};
  if (pthread_attr_init(&attributes) != 0 ||
      pthread_attr_setstacksize(&attributes, size_t{128} * 1024) != 0 ||
      pthread_attr_setguardsize(&attributes, size_t{1} << 20) != 0 ||
      pthread_create(&thread, &attributes, &run, &job) != 0) {
    return 1;
  }
  return pthread_join(thread, nullptr);
}
