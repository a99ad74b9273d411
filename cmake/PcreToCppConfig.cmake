# What find_package(PcreToCpp) loads. Nothing is filled in, so a checkout can be found too.
include("${CMAKE_CURRENT_LIST_DIR}/PcreToCpp.cmake")
