// Prints, as JSON, what the splitters make of the argument and what the library finds.
#include <cstdio>
#include <string_view>
#include <vector>

#include "chain_split.h"
#include "fields_library.h"
#include "from_file_split.h"
#include "options_split.h"

extern "C" size_t count_words_and_numbers(const char* text);

// Defined by the test, in awkward.cpp.
std::vector<const pcre_to_cpp::Splitter*> awkward_splitters();

namespace {

using pcre_to_cpp::Splitter;

// This file comes first on the link line, so any initialiser of the library would be late.
const Splitter* const kFoundEarly = fields_library.find("zip code");

void print_hex(std::string_view bytes) {
  std::printf("\"");
  for (const char byte : bytes) std::printf("%02x", static_cast<unsigned char>(byte));
  std::printf("\"");
}

void print_splitter(const Splitter& splitter, std::string_view text) {
  std::printf("[");
  print_hex(splitter.name());
  std::printf(",");
  print_hex(splitter.pattern());
  for (const std::string_view piece : splitter.split(text)) {
    std::printf(",");
    print_hex(piece);
  }
  std::printf("],");
}

void print_name(const char* key, const Splitter* splitter) {
  std::printf("\"%s\":", key);
  print_hex(splitter != nullptr ? splitter->name() : "");
  std::printf(",");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 1;
  std::printf("{\"splitters\":[");
  for (const Splitter* splitter : awkward_splitters()) print_splitter(*splitter, argv[1]);
  for (const Splitter* splitter : {&chain_splitter, &options_splitter, &from_file_splitter}) {
    print_splitter(*splitter, argv[1]);
  }
  for (const Splitter* splitter : fields_library) print_splitter(*splitter, argv[1]);
  std::printf("[]],");
  print_name("early", kFoundEarly);
  print_name("unknown name", fields_library.find("zip"));
  print_name("by pattern", fields_library.find_by_pattern("\\d{5}"));
  print_name("by equivalent pattern", fields_library.find_by_pattern("\\d{5,5}"));
  print_name("by stage of chain", fields_library.find_by_pattern("\\s"));
  std::printf("\"size\":%d,", static_cast<int>(fields_library.size()));
  std::printf("\"count in C\":%d}\n", static_cast<int>(count_words_and_numbers(argv[1])));
}
