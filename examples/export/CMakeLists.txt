# A library that uses a splitter, installed as a CMake package of its own. Static or shared. The
# project in user/ then needs neither pcre-cpp-gen nor Python.
cmake_minimum_required(VERSION 3.20)
project(WordCount LANGUAGES CXX)

find_package(PcreToCpp CONFIG REQUIRED)

add_library(word_count word_count.cpp)
pcre_to_cpp(words [=[\p{L}+]=] TARGET word_count)

install(TARGETS word_count EXPORT WordCount INCLUDES DESTINATION include)
install(FILES word_count.h TYPE INCLUDE)
pcre_to_cpp_install(words EXPORT WordCount)
install(EXPORT WordCount NAMESPACE WordCount:: FILE WordCountConfig.cmake
        DESTINATION lib/cmake/WordCount)
