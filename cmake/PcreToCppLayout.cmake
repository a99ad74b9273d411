# Where the rest of the project is. resources.py describes the two layouts.

function(_pcre_to_cpp_root out)
  get_filename_component(root "${CMAKE_CURRENT_FUNCTION_LIST_DIR}" DIRECTORY)
  set(${out} "${root}" PARENT_SCOPE)
endfunction()

function(_pcre_to_cpp_python_package out)
  _pcre_to_cpp_root(package)
  if(NOT EXISTS "${package}/__init__.py")
    string(APPEND package "/python/pcre_cpp_gen")
  endif()
  set(${out} "${package}" PARENT_SCOPE)
endfunction()

# As file(GLOB), but a `[` or `*` in the folder's own name is not a wildcard.
function(_pcre_to_cpp_glob out folder wildcard)
  string(REGEX REPLACE "[][*?]" "[\\0]" folder "${folder}")
  file(GLOB files "${folder}/${wildcard}")
  set(${out} "${files}" PARENT_SCOPE)
endfunction()
