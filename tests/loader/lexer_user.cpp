// Prints what Program::lexer() makes of a compiled file and a text: lexer_user.cpp FILE TEXT.
#include <iostream>
#include <stdexcept>

#include "pcre_to_cpp/program.h"

int main(int count, char** arguments) {
  if (count != 3) return 2;
  const pcre_to_cpp::Program program = pcre_to_cpp::Program::open(arguments[1]);
  std::cout << program.has_lexer() << program.has_matcher() << '\n';
  try {
    const pcre_to_cpp::Lexer& lexer = program.lexer();
    const pcre_to_cpp::Lexemes tokens = lexer.lex(arguments[2]);
    for (size_t i = 0; i < tokens.ends.size(); ++i) {
      std::cout << tokens.ends[i] << ':' << tokens.kinds[i] << ' ';
    }
    std::cout << '\n';
    for (int kind = -1; kind <= static_cast<int>(lexer.kind_count()); ++kind) {
      std::cout << lexer.kind_name(kind) << ',';
    }
    return lexer.ends(arguments[2]) == tokens.ends && lexer.lex("").ends.empty() ? 0 : 3;
  } catch (const std::runtime_error& error) {
    std::cout << error.what();
  }
}
