# Generate the two files once and keep them with your sources. The build then needs no Python:
#   pcre-to-cpp --pattern '\p{L}+|\p{N}{1,3}' --name words --output words.cpp --header words_split.h
cmake_minimum_required(VERSION 3.20)
project(standalone LANGUAGES C CXX)

add_library(words words.cpp)
target_compile_features(words PUBLIC cxx_std_17)

add_executable(from_c from_c.c)
target_link_libraries(from_c PRIVATE words)

add_executable(from_cpp from_cpp.cpp)
target_link_libraries(from_cpp PRIVATE words)
