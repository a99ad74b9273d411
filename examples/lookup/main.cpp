// Prints which patterns of fields.json match the argument, each with its groups.
#include <cstddef>
#include <cstdlib>
#include <iostream>
#include <optional>

#include "fields_library.h"
#include "pcre_to_cpp/matcher.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: which_match TEXT\n";
    return 2;
  }
  bool any_matched = false;
  for (const pcre_to_cpp::Splitter* splitter : fields_library) {
    // Null for an entry that turns captures off.
    const pcre_to_cpp::Matcher* matcher = pcre_to_cpp::as_matcher(*splitter);
    if (matcher == nullptr) continue;
    const std::optional<pcre_to_cpp::Match> match = matcher->search(argv[1]);
    if (!match) continue;

    any_matched = true;
    std::cout << splitter->name() << ": " << match->text() << '\n';
    for (size_t number = 1; number <= match->group_count(); ++number) {
      std::cout << "  " << number << ": " << match->group(number).value_or("(no part)") << '\n';
    }
  }
  return any_matched ? EXIT_SUCCESS : EXIT_FAILURE;
}
