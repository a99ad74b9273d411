#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <string_view>

#include "tags_split.h"

PYBIND11_MODULE(hashtags, module) {
  module.def("find", [](std::string_view text) { return tags_splitter.findall(text); });
}
