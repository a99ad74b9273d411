# With pcre-cpp-gen as a folder of your project, such as a git submodule. Needs a bare Python.
cmake_minimum_required(VERSION 3.20)
project(print_pieces LANGUAGES CXX)

add_subdirectory(../.. pcre-cpp-gen)

pcre_to_cpp(model TOKENIZER_JSON tokenizer.json)

add_executable(print_pieces main.cpp)
target_link_libraries(print_pieces PRIVATE pcre_to_cpp::model)
