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

function(race_if_found target name library header)
  find_library(${name}_LIBRARY ${library})
  find_path(${name}_INCLUDE_DIR ${header})
  if(${name}_LIBRARY AND ${name}_INCLUDE_DIR)
    target_compile_definitions(${target} PRIVATE BENCH_HAS_${name})
    target_include_directories(${target} PRIVATE "${${name}_INCLUDE_DIR}")
    target_link_libraries(${target} PRIVATE "${${name}_LIBRARY}")
  endif()
endfunction()

add_library(contenders OBJECT contender.cpp ceiling.cpp regex_engines.cpp)
target_include_directories(contenders PUBLIC . "${PCRE2_INCLUDE_DIR}")
target_link_libraries(contenders PUBLIC "${PCRE2_LIBRARY}")
race_if_found(contenders RE2 re2 re2/re2.h)

pcre_to_cpp_library(splitters "${CMAKE_BINARY_DIR}/${PART}.json")

file(GLOB own_source CONFIGURE_DEPENDS "parts/${PART}.cpp")
add_library(${PART}_module MODULE splitters.cpp ${own_source})
set_target_properties(${PART}_module PROPERTIES PREFIX "" OUTPUT_NAME ${PART} SUFFIX .so)
target_link_libraries(${PART}_module PRIVATE contenders pcre_to_cpp::splitters Threads::Threads)

if(PART STREQUAL "syntax")
  race_if_found(syntax_module UTF8PROC utf8proc utf8proc.h)
elseif(PART STREQUAL "search")
  race_if_found(search_module HYPERSCAN hs hs/hs.h)
elseif(PART STREQUAL "fields")
  target_link_libraries(fields_module PRIVATE PcreToCpp::loader)
elseif(PART STREQUAL "matches")
  race_if_found(matches_module RE2 re2 re2/re2.h)
elseif(PART MATCHES "^(command|size)$")
  target_sources(${PART}_module PRIVATE parts/calls.cpp)
endif()

if(PART MATCHES "^(scaling|stream)$")
  add_executable(${PART}_footprint footprint.cpp)
  target_link_libraries(${PART}_footprint PRIVATE pcre_to_cpp::splitters)
endif()
