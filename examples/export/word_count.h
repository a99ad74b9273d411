#ifndef WORD_COUNT_H_
#define WORD_COUNT_H_

#include <cstddef>

size_t count_words(const char* text);

#endif  // WORD_COUNT_H_
