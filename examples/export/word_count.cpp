#include "word_count.h"

#include "words_split.h"

size_t count_words(const char* text) { return words_splitter.findall(text).size(); }
