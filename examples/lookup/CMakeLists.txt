# Needs only a bare Python: cmake -B build && cmake --build build && build/which_match 2026-12-20
cmake_minimum_required(VERSION 3.20)
project(which_match LANGUAGES CXX)

include(../../cmake/PcreToCpp.cmake)

add_executable(which_match main.cpp)
pcre_to_cpp_library(fields fields.json CAPTURES TARGET which_match)
