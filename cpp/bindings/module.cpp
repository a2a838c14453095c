#include <chrono>
#include <utility>
#include <vector>

#include "base/simd/dispatch.hpp"
#include "common.hpp"

namespace trigquad::bindings {
namespace {

// Taking the GIL can mean a wait of 5 ms for another thread, so it is done seldom.
constexpr std::chrono::milliseconds signal_interval{100};

auto& topics() {
  static std::vector<std::pair<const char*, void (*)(py::module_&)>> all;
  return all;
}

}  // namespace

Topic::Topic(const char* name, void (*define)(py::module_&)) {
  topics().emplace_back(name, define);
}

void check_python_signals() {
  thread_local std::chrono::steady_clock::time_point next_check;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_check) return;
  next_check = now + signal_interval;
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace trigquad::bindings

PYBIND11_MODULE(_core, module) {
  trigquad::simd::active_level();  // a bad TRIGQUAD_SIMD fails here, once
  for (const auto& [name, define] : trigquad::bindings::topics()) {
    auto submodule = module.def_submodule(name);
    define(submodule);
  }
}
