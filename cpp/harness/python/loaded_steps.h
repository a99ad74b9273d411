// The steps of pretokenize, handed over as data: `LoweredStep` of pcre_cpp_gen/pipeline/lower.py.
#ifndef PCRE_TO_CPP_PYTHON_LOADED_STEPS_H_
#define PCRE_TO_CPP_PYTHON_LOADED_STEPS_H_

#include <pybind11/pybind11.h>

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "pipeline/added_tokens.h"
#include "pipeline/byte_level.h"
#include "pipeline/cut.h"
#include "pipeline/edges.h"
#include "pipeline/map_characters.h"
#include "pipeline/normalize.h"
#include "pipeline/precompiled.h"
#include "pipeline/replace.h"
#include "pipeline/step.h"

namespace pcre_to_cpp::python {

namespace py = pybind11;

// `constants` keeps the arrays.
template <typename Owner>
detail::steps::Step load_step(Owner& constants, py::handle step, const detail::Engine* engine) {
  using namespace detail::steps;
  static const std::map<std::string, decltype(Step::run)> functions = {
      {"add_prefix", &add_prefix},
      {"apply_character_rules", &apply_character_rules},
      {"cut", &cut},
      {"cut_scripts", &cut_scripts},
      {"map_bytes", &map_bytes},
      {"map_characters", &map_characters},
      {"normalize", &normalize},
      {"replace_ascii", &replace_ascii},
      {"replace_matches", &replace_matches},
      {"strip", &strip},
      {"take_tokens", &take_tokens},
      {"unmap_bytes", &unmap_bytes},
  };
  const auto array = [&](auto zero, const py::object& source, size_t padding = 0) {
    std::vector<decltype(zero)> items;
    if (!source.is_none()) {
      for (const py::handle item : source) items.push_back(item.cast<decltype(zero)>());
    }
    items.resize(items.size() + padding);
    return constants.keep(std::move(items))->data();
  };
  const py::object table = step.attr("table");
  return {functions.at(step.attr("function").cast<std::string>()),
          engine,
          array(uint8_t{}, step.attr("filter")),
          {array(uint16_t{}, table.attr("index")), array(uint32_t{}, table.attr("leaves"))},
          array(uint32_t{}, step.attr("numbers")),
          array(uint8_t{}, step.attr("bytes_"), kShortCopy),
          step.attr("size").cast<uint32_t>(),
          step.attr("options").cast<uint32_t>()};
}

}  // namespace pcre_to_cpp::python

#endif  // PCRE_TO_CPP_PYTHON_LOADED_STEPS_H_
