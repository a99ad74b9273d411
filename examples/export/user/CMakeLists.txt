cmake_minimum_required(VERSION 3.20)
project(user LANGUAGES CXX)

find_package(WordCount CONFIG REQUIRED)

add_executable(count_words main.cpp)
target_link_libraries(count_words PRIVATE WordCount::word_count)
