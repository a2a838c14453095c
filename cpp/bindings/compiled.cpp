// Calls a user's compiled function at many points, with no Python in the loop.

#include <pybind11/stl.h>

#include <cfenv>
#include <string_view>

#include "base/checks.hpp"
#include "base/parallel.hpp"
#include "common.hpp"

namespace trigquad::bindings::compiled_topic {
namespace {

constexpr std::size_t points_between_polls = 16;

using Call = double (*)(void* function, double x, void* data);

template <class... Arguments>
double call(void* function, Arguments... arguments) {
  return reinterpret_cast<double (*)(Arguments...)>(function)(arguments...);
}

// Those that scipy.integrate.quad takes.
constexpr std::pair<std::string_view, Call> signatures[] = {
    {"double (double)", [](void* f, double x, void*) { return call(f, x); }},
    {"double (double, void *)", [](void* f, double x, void* data) { return call(f, x, data); }},
    {"double (int, double *)", [](void* f, double x, void*) { return call(f, 1, &x); }},
    {"double (int, double *, void *)",
     [](void* f, double x, void* data) { return call(f, 1, &x, data); }},
    // On Windows, ctypes knows an int by this name.
    {"double (long, double *)", [](void* f, double x, void*) { return call(f, 1L, &x); }},
    {"double (long, double *, void *)",
     [](void* f, double x, void* data) { return call(f, 1L, &x, data); }}};

std::vector<std::string_view> known_signatures() {
  std::vector<std::string_view> names;
  for (const auto& [name, how] : signatures) names.push_back(name);
  return names;
}

// The capsule is that of a scipy.LowLevelCallable with one of those signatures. It says whether
// the function overflowed anywhere.
bool evaluate(const py::capsule& capsule, const Array<double>& points, Array<double>& out) {
  const auto found = std::ranges::find(signatures, std::string_view(capsule.name()),
                                       &std::pair<std::string_view, Call>::first);
  if (found == std::end(signatures)) detail::reject("unknown signature ", capsule.name());
  void *function = capsule.get_pointer(), *data = PyCapsule_GetContext(capsule.ptr());
  const std::span x = readable(points);
  const std::span values = writable(out);
  const WithoutGil unlocked;
  bool overflowed = false;
  for (std::size_t first = 0; first < x.size(); first += points_between_polls) {
    detail::poll_interrupt();
    // It is far cheaper to read the flag than to clear it.
    if (std::fetestexcept(FE_OVERFLOW)) std::feclearexcept(FE_OVERFLOW);
    for (std::size_t j = first; j < std::min(first + points_between_polls, x.size()); ++j)
      values[j] = found->second(function, x[j], data);
    overflowed |= std::fetestexcept(FE_OVERFLOW) != 0;
  }
  return overflowed;
}

void define(py::module_& module) {
  module.def("signatures", known_signatures);
  module.def("evaluate", evaluate, py::arg("capsule"), py::arg("points"),
             py::arg("out").noconvert());
}

const Topic topic{"compiled", define};

}  // namespace
}  // namespace trigquad::bindings::compiled_topic
