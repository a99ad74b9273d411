// Counts the lines of standard input in every way that a Counter offers, and prints the result.
#include "pcre_to_cpp/counter.h"

#include <iostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "words_split.h"

using pcre_to_cpp::Counter;

static void print(Counter counter) {
  std::cout << counter.total();
  for (const auto& [piece, count] : counter.frequencies())
    std::cout << '|' << piece << '=' << count;
  std::cout << '\n';
}

int main() {
  std::vector<std::string> lines;
  for (std::string line; std::getline(std::cin, line);) lines.push_back(line);
  const std::vector<std::string_view> views(lines.begin(), lines.end());

  Counter singly(words_splitter);
  for (const std::string_view line : views) singly.add(line);
  singly.add(std::string_view());
  print(std::move(singly));

  Counter in_chunks(words_splitter, Counter::Of::split, 2);
  for (const std::string_view line : views) {
    in_chunks.feed(line.substr(0, line.size() / 3));
    in_chunks.feed(line.substr(line.size() / 3));
    in_chunks.finish();
  }
  print(std::move(in_chunks));

  // Neither asking for the result nor merging ends the counting.
  const size_t third = views.size() / 3;
  Counter merged(words_splitter, Counter::Of::split, 3);
  Counter other(words_splitter, Counter::Of::pretokenize, 0);
  merged.add(views.data(), third);
  merged.frequencies();
  other.add(views.data() + third, third);
  merged.merge(other);
  other = Counter(words_splitter, Counter::Of::findall);
  merged.add(views.data() + 2 * third, views.size() - 2 * third);
  try {
    merged.merge(merged);
  } catch (const std::invalid_argument&) {
    print(std::move(merged));
  }

  other.add(views.data(), views.size());
  print(std::move(other));
}
