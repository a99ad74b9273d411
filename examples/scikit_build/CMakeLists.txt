cmake_minimum_required(VERSION 3.20)
project(hashtags LANGUAGES CXX)

find_package(PcreToCpp CONFIG REQUIRED)
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(hashtags NO_EXTRAS module.cpp)
pcre_to_cpp(tags [=[#\w+]=] TARGET hashtags)

install(TARGETS hashtags LIBRARY DESTINATION .)
