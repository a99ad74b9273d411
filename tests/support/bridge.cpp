// C functions through which ctypes reaches the C++ side of a batch of splitters.
#include "bridge.h"

#include <algorithm>

#include "automaton/scan.h"
#include "pcre_to_cpp/parallel.h"
#include "pcre_to_cpp/stream.h"
#include "simd/isa.h"

using pcre_to_cpp::Stream;

extern "C" {

bool support_select_isa(const char* name, bool tables_for_short_texts) {
  pcre_to_cpp::detail::use_tables_for_short_texts(tables_for_short_texts);
  return pcre_to_cpp::detail::select_isa(name);
}

// `lengths` has room for `size + offset_count` numbers.
size_t support_split_code_points(size_t index, const char* text, size_t size, const size_t* offsets,
                                 size_t offset_count, size_t* lengths) {
  const auto result =
      support_entries[index].split_code_points({text, size}, {offsets, offsets + offset_count});
  std::copy_n(result.begin(), std::min(result.size(), size + offset_count), lengths);
  return result.size();
}

size_t support_parallel_ends(size_t index, const char* text, size_t size, unsigned threads,
                             uint32_t* ends, size_t capacity) {
  return parallel_ends(*support_entries[index].splitter, {text, size}, threads, ends, capacity);
}

// The same, through the overload that returns a vector.
size_t support_parallel_vector(size_t index, const char* text, size_t size, unsigned threads,
                               uint32_t* ends, size_t capacity) {
  const auto result = parallel_ends(*support_entries[index].splitter, {text, size}, threads);
  std::copy_n(result.begin(), std::min(result.size(), capacity), ends);
  return result.size();
}

Stream* support_new_stream(size_t index, size_t operation) {
  return new Stream(*support_entries[index].splitter, static_cast<Stream::Yield>(operation));
}

void support_delete_stream(Stream* stream) { delete stream; }

// A null chunk finishes the stream.
const uint64_t* support_feed(Stream* stream, const char* chunk, size_t size, size_t* count) {
  const auto& items = chunk == nullptr ? stream->finish() : stream->feed({chunk, size});
  *count = items.size();
  return items.data();
}

uint64_t support_decided(const Stream* stream) { return stream->decided(); }

}  // extern "C"
