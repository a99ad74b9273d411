// Uses Matcher and Match as a user would. It fails at the first check that does not hold.
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "chained_split.h"
#include "date_split.h"
#include "either_split.h"
#include "many_split.h"
#include "plain_split.h"

#define CHECK(condition) \
  ((condition) ? void()  \
               : (std::fprintf(stderr, "line %d: %s\n", __LINE__, #condition), std::exit(1)))

namespace {

using pcre_to_cpp::Match;
using pcre_to_cpp::Span;

template <typename Call>
std::string range_error(Call call) {
  try {
    call();
  } catch (const std::out_of_range& error) {
    return error.what();
  }
  return "none";
}

void groups_by_number_and_name() {
  const std::string_view text = "né 1815-12, 1852-11-27";
  const std::optional<Match> first = date_splitter.search(text);
  CHECK(first && first->start() == 4 && first->end() == 11 && first->text() == "1815-12");
  CHECK(first->text().data() == text.data() + 4);
  CHECK(first->group_count() == 4 && first->span() == (Span{4, 11}) && first->group() == "1815-12");
  CHECK(first->group("year") == "1815" && first->span("year") == first->span(1));
  CHECK(first->group(2) == "12" && first->span(2) == (Span{9, 11}));
  CHECK(date_splitter.search(text, first->end())->group("day") == "27");
}

void unset_is_not_empty() {
  const Match found = date_splitter.match("1815-12").value();
  CHECK(!found.span(3) && !found.group("day"));
  CHECK(found.span(4) == (Span{7, 7}) && found.group(4) == "");
}

void unknown_groups_throw() {
  const Match found = date_splitter.match("1815-12").value();
  CHECK(range_error([&] { found.span(5); }) == "pcre_to_cpp: the pattern has no group 5");
  CHECK(range_error([&] { found.group("Year"); }).find("named \"Year\"") != std::string::npos);
}

void positions() {
  const std::string_view text = "é1815-12!";
  CHECK(!date_splitter.match(text) && date_splitter.match(text, 2) &&
        !date_splitter.match(text, 3));
  CHECK(!date_splitter.match(text, 1) && date_splitter.search(text, 1));
  CHECK(!date_splitter.fullmatch(text, 2) && date_splitter.fullmatch(text.substr(0, 9), 2));
  CHECK(either_splitter.match("a", 1) && !either_splitter.search("a", 2));
  CHECK(!either_splitter.search("a", SIZE_MAX));
  CHECK(either_splitter.fullmatch(std::string_view())->text().empty());
}

void a_shared_name_means_the_group_that_took_part() {
  CHECK(either_splitter.match("a")->group("n") == "a");
  CHECK(either_splitter.match("b")->group("n") == "b");
  CHECK(!either_splitter.match("c")->group("n"));
}

void a_copy_stands_alone() {
  std::optional<Match> many = many_splitter.match("abcdefghijk");
  std::optional<Match> few = date_splitter.match("1815-12");
  const Match many_copy = *many;
  const Match few_copy = *few;
  few = std::move(many);
  CHECK(many_copy.group_count() == 12 && many_copy.group(11) == "k" && !many_copy.group(12));
  CHECK(few_copy.group(1) == "1815" && few->group(10) == "j");
}

void a_matcher_is_a_splitter() {
  const pcre_to_cpp::Splitter& splitter = date_splitter;
  CHECK(splitter.findall("1815-12 1852-11-27").size() == 2);
  CHECK(pcre_to_cpp::as_matcher(splitter) == &date_splitter);
  CHECK(pcre_to_cpp::as_matcher(plain_splitter) == nullptr);
  CHECK(chained_splitter.findall("a1b").size() == 3);
  CHECK(chained_splitter.search("a1b")->group(1) == "a1b");
}

}  // namespace

int main() {
  groups_by_number_and_name();
  unset_is_not_empty();
  unknown_groups_throw();
  positions();
  a_shared_name_means_the_group_that_took_part();
  a_copy_stands_alone();
  a_matcher_is_a_splitter();
  std::puts("done");
}
