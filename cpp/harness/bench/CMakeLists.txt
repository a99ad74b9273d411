# The native side of the benchmark. `python -m bench` configures it once for each part. The
# splitters are built as a user's are: by the plugin, in a Release build, with no other flag.
cmake_minimum_required(VERSION 3.20)
project(PcreToCppBench LANGUAGES CXX)

set(PART "" CACHE STRING "The part to build. Its splitters are in <build folder>/<part>.json.")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(../../../cmake/PcreToCpp.cmake)
include_directories(../..) # The private headers, for choosing an instruction set.
find_package(Threads REQUIRED)
find_library(PCRE2_LIBRARY pcre2-8)
find_path(PCRE2_INCLUDE_DIR pcre2.h)
if(NOT PCRE2_LIBRARY OR NOT PCRE2_INCLUDE_DIR)
  message(FATAL_ERROR "The benchmark needs PCRE2 and its headers (Debian's libpcre2-dev).")
endif()
find_library(RE2_LIBRARY re2)
find_path(RE2_INCLUDE_DIR re2/re2.h)

add_library(contenders OBJECT contender.cpp ceiling.cpp regex_engines.cpp)
target_include_directories(contenders PUBLIC . "${PCRE2_INCLUDE_DIR}")
target_link_libraries(contenders PUBLIC "${PCRE2_LIBRARY}")
if(RE2_LIBRARY AND RE2_INCLUDE_DIR)
  target_compile_definitions(contenders PRIVATE BENCH_HAS_RE2)
  target_include_directories(contenders PRIVATE "${RE2_INCLUDE_DIR}")
  target_link_libraries(contenders PRIVATE "${RE2_LIBRARY}")
endif()

pcre_to_cpp_library(splitters "${CMAKE_BINARY_DIR}/${PART}.json")

file(GLOB own_source CONFIGURE_DEPENDS "parts/${PART}.cpp")
add_library(${PART}_module MODULE splitters.cpp ${own_source})
set_target_properties(${PART}_module PROPERTIES PREFIX "" OUTPUT_NAME ${PART} SUFFIX .so)
target_link_libraries(${PART}_module PRIVATE contenders pcre_to_cpp::splitters Threads::Threads)

find_library(UTF8PROC_LIBRARY utf8proc)
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h)
if(PART STREQUAL "syntax" AND UTF8PROC_LIBRARY AND UTF8PROC_INCLUDE_DIR)
  target_compile_definitions(syntax_module PRIVATE BENCH_HAS_UTF8PROC)
  target_include_directories(syntax_module PRIVATE "${UTF8PROC_INCLUDE_DIR}")
  target_link_libraries(syntax_module PRIVATE "${UTF8PROC_LIBRARY}")
endif()

if(PART MATCHES "^(scaling|stream)$")
  add_executable(${PART}_footprint footprint.cpp)
  target_link_libraries(${PART}_footprint PRIVATE pcre_to_cpp::splitters)
endif()
