// Prints what the C calls make of a compiled file and a text: user.c FILE TEXT [lex].
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "pcre_to_cpp/program.h"

static void print(const uint32_t* numbers, size_t count) {
  for (size_t i = 0; i < count; ++i) printf("%u ", (unsigned)numbers[i]);
  printf("\n");
}

static void print_matches(const p2c_program* program, const char* text, size_t size) {
  uint32_t spans[20];
  const size_t count = p2c_program_search(program, text, size, 0, spans, 10);
  if (count == SIZE_MAX) {
    puts(errno == EINVAL ? "no matcher" : "failed");
    return;
  }
  print(spans, 2 * count);
  printf("%d ", (int)p2c_program_match(program, text, size, spans[0], NULL, 0));
  printf("%d\n", (int)p2c_program_fullmatch(program, text, size, spans[0], NULL, 0));
  char result[200];
  const size_t length = p2c_program_replace(program, text, size, "<$1>", 4, result, sizeof result);
  printf("%.*s\n", (int)length, result);
}

// The ends, the kinds, and what a call with too little room and one with a missing array return.
static void print_tokens(const p2c_program* program, const char* text, size_t size) {
  uint32_t ends[200];
  int16_t kinds[200];
  const size_t count = p2c_program_lex(program, text, size, ends, kinds, 200);
  if (count == SIZE_MAX) {
    puts(errno == EINVAL ? "no lexer" : "failed");
    return;
  }
  for (size_t i = 0; i < count; ++i) printf("%u:%d ", (unsigned)ends[i], kinds[i]);
  ends[1] = 7;
  kinds[1] = 7;
  printf("\n%d", (int)p2c_program_lex(program, text, size, ends, kinds, 1));
  printf(" %d %d", (int)ends[1], kinds[1]);
  printf(" %d\n", p2c_program_lex(program, text, size, ends, NULL, 1) == SIZE_MAX);
}

int main(int count, char** arguments) {
  if (count < 3) return 2;
  char error[200];
  p2c_program* program = p2c_program_open(arguments[1], error, sizeof error);
  if (program == NULL) return puts(error) < 0;
  const char* text = arguments[2];
  const size_t size = strlen(text);
  uint32_t numbers[200];
  if (p2c_tokenizer_of(program) != NULL) {
    print(numbers, p2c_tokenizer_encode(p2c_tokenizer_of(program), text, size, NULL, numbers, 200));
    p2c_program_close(program);
    return 0;
  }
  if (count > 3) {
    print_tokens(program, text, size);
    p2c_program_close(program);
    return p2c_program_lex(NULL, text, size, NULL, NULL, 0) != SIZE_MAX;
  }
  const uint32_t text_ends[] = {1, (uint32_t)size};
  print(numbers, p2c_program_ends(program, text, size, numbers, 200));
  print(numbers, 2 * p2c_program_split(program, text, size, numbers, 100));
  print(numbers, 2 * p2c_program_findall(program, text, size, numbers, 100));
  print(numbers, p2c_program_ends_batch(program, text, text_ends, 2, numbers, 200));
  pcre_to_cpp_pretokens pretokens;
  memset(&pretokens, 0, sizeof pretokens);
  printf("%d %d\n", (int)p2c_program_pretokenize(program, text, size, 1, &pretokens),
         p2c_program_accelerated(program));
  pcre_to_cpp_pretokens_free(&pretokens);
  print_matches(program, text, size);
  p2c_program_close(program);

  char cut[8];
  if (p2c_program_view("no", 2, cut, sizeof cut) != NULL || strlen(cut) != 7) return 3;
  if (p2c_program_view("no", 2, NULL, 0) != NULL) return 4;
  return p2c_program_ends(NULL, text, size, numbers, 200) != SIZE_MAX;
}
