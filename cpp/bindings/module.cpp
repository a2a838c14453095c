#include <utility>
#include <vector>

#include "base/simd/dispatch.hpp"
#include "common.hpp"

namespace trigquad::bindings {
namespace {

auto& topics() {
  static std::vector<std::pair<const char*, void (*)(py::module_&)>> all;
  return all;
}

}  // namespace

Topic::Topic(const char* name, void (*define)(py::module_&)) {
  topics().emplace_back(name, define);
}

}  // namespace trigquad::bindings

PYBIND11_MODULE(_core, module) {
  trigquad::simd::active_level();  // a bad TRIGQUAD_SIMD fails here, once
  for (const auto& [name, define] : trigquad::bindings::topics()) {
    auto submodule = module.def_submodule(name);
    define(submodule);
  }
}
