# Needs git and a bare Python, with no package installed.
cmake_minimum_required(VERSION 3.20)
project(count_pieces LANGUAGES CXX)

set(PCRE_CPP_GEN_REPOSITORY "${PROJECT_SOURCE_DIR}/../.." CACHE STRING "Git URL of pcre-cpp-gen")

include(FetchContent)
FetchContent_Declare(PcreToCpp GIT_REPOSITORY "${PCRE_CPP_GEN_REPOSITORY}" GIT_TAG origin/HEAD)
FetchContent_MakeAvailable(PcreToCpp)

add_executable(count_pieces main.cpp)
pcre_to_cpp(model PRESET gpt2 TARGET count_pieces)
