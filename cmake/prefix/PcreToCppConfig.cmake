# A wheel puts this into <prefix>/share/cmake/PcreToCpp, where find_package() looks if <prefix>/bin
# is on the PATH. It is installed as the version file too, and hands over to its namesake.
function(_pcre_to_cpp_find_in_prefix file out)
  get_filename_component(prefix "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../.." ABSOLUTE)
  get_filename_component(name "${file}" NAME)
  string(REGEX REPLACE "[][*?]" "[\\0]" escaped "${prefix}")
  foreach(packages IN ITEMS "lib*/python*/*-packages" "lib*/pypy*/*-packages" "Lib/site-packages")
    file(GLOB found RELATIVE "${prefix}" "${escaped}/${packages}/pcre_cpp_gen/cmake/${name}")
    if(found)
      list(GET found -1 last)
      set(${out} "${prefix}/${last}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  message(FATAL_ERROR "${file} belongs to the Python package pcre_cpp_gen, which is not in ${prefix}. "
                      "Install it again, or set PcreToCpp_DIR to what `pcre-to-cpp --cmake-dir` prints.")
endfunction()

_pcre_to_cpp_find_in_prefix("${CMAKE_CURRENT_LIST_FILE}" _pcre_to_cpp_namesake)
include("${_pcre_to_cpp_namesake}")
unset(_pcre_to_cpp_namesake)
