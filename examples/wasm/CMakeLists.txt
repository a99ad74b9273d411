# A splitter as a WebAssembly module that needs no glue code, for node and browsers alike:
#
#   emcmake cmake -B build && cmake --build build && node main.mjs build/splitter.wasm "Hello, world"
cmake_minimum_required(VERSION 3.20)
project(splitter LANGUAGES CXX)

option(SIMD "Use SIMD128, without which the module is slower but runs anywhere" ON)
set(PRESET llama3 CACHE STRING "The pre-tokenizer")

# Before the plugin is called, so that they reach its targets.
add_compile_options(-fno-exceptions "$<$<BOOL:${SIMD}>:-msimd128>")

add_subdirectory(../.. pcre-cpp-gen)

add_executable(splitter exports.cpp)
pcre_to_cpp(model PRESET "${PRESET}" TARGET splitter)

set_target_properties(splitter PROPERTIES SUFFIX .wasm)
if(EMSCRIPTEN)
  target_link_options(splitter PRIVATE --no-entry -sALLOW_MEMORY_GROWTH)
else() # WASI
  target_link_options(splitter PRIVATE -mexec-model=reactor)
endif()
