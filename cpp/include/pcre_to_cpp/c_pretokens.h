// The result of pretokenize, for C. Its layout is the same in every release.
//
//   pcre_to_cpp_pretokens result = {0};
//   if (pcre_to_cpp_qwen_pretokenize(text, size, 1, &result) == SIZE_MAX) fail();
//   for (size_t i = 0; i < result.count; ++i) use(pcre_to_cpp_pretokens_at(&result, i));
//   pcre_to_cpp_pretokens_free(&result);
#ifndef PCRE_TO_CPP_C_PRETOKENS_H_
#define PCRE_TO_CPP_C_PRETOKENS_H_

#include <stddef.h>
#include <stdint.h>

// A piece of text, or an added token.
typedef struct pcre_to_cpp_pretoken {
  const char* text;  // Not terminated. It points into the input or into the result.
  size_t size;       // 0 for an added token, and only then.
  uint32_t id;       // Of an added token.
} pcre_to_cpp_pretoken;

typedef struct pcre_to_cpp_buffer {
  void* data;
  size_t capacity;
} pcre_to_cpp_buffer;

// Starts as all zeros. Each call replaces its items and reuses its memory.
typedef struct pcre_to_cpp_pretokens {
  size_t count;

  // The rest is private. An item is a start and an end, in the input followed by the rewritten
  // text, or else UINT32_MAX and an id.
  const uint32_t* items;
  const char* input;
  size_t input_size;
  const char* rewritten;
  pcre_to_cpp_buffer buffers[4];
  void (*release)(void*);
} pcre_to_cpp_pretokens;

static inline pcre_to_cpp_pretoken pcre_to_cpp_pretokens_at(const pcre_to_cpp_pretokens* result,
                                                            size_t index) {
  const uint32_t start = result->items[2 * index];
  const uint32_t end = result->items[2 * index + 1];
  pcre_to_cpp_pretoken item = {"", 0, 0};
  if (start == UINT32_MAX) {
    item.id = end;
  } else {
    item.text = start < result->input_size ? result->input + start
                                           : result->rewritten + (start - result->input_size);
    item.size = end - start;
  }
  return item;
}

// Leaves it empty, and ready for another call.
static inline void pcre_to_cpp_pretokens_free(pcre_to_cpp_pretokens* result) {
  for (size_t i = 0; i < 4; ++i) {
    if (result->buffers[i].capacity != 0) result->release(result->buffers[i].data);
    result->buffers[i].capacity = 0;
  }
  result->count = 0;
}

#endif  // PCRE_TO_CPP_C_PRETOKENS_H_
