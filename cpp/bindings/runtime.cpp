#include "trigquad/runtime.hpp"

#include <complex>
#include <optional>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "common.hpp"

namespace trigquad::bindings::runtime_topic {
namespace {

void define(py::module_& module) {
  module.def("cache_info", [] {
    const CacheInfo info = cache_info();
    return py::make_tuple(info.entries, info.bytes, info.max_entries, info.max_bytes, info.hits,
                          info.misses);
  });
  module.def("clear_cache", clear_cache, py::call_guard<WithoutGil>());
  module.def("export_wisdom", [] {
    const std::string text = (WithoutGil(), export_wisdom());
    return py::bytes(text);
  });
  module.def(
      "import_wisdom", [](const std::string& text) { import_wisdom(text); },
      py::call_guard<WithoutGil>());
  module.def("build_info", [] {
    const BuildInfo info = build_info();
    return py::make_tuple(info.version, info.compiler, info.fftw, info.fftw_is_bundled, info.simd,
                          info.best_simd);
  });
  module.def("require_memory", detail::require_memory);
  module.def("all_finite", [](const py::array& values) {
    if (!py::isinstance<py::array_t<double, py::array::c_style>>(values) &&
        !py::isinstance<py::array_t<std::complex<double>, py::array::c_style>>(values)) {
      throw py::type_error("all_finite takes a contiguous float64 or complex128 array");
    }
    const std::span numbers(static_cast<const double*>(values.data()),
                            std::size_t(values.nbytes()) / sizeof(double));
    std::optional<WithoutGil> unlocked;
    if (numbers.size() > 1 << 14) unlocked.emplace();
    return detail::first_non_finite(numbers) == numbers.size();
  });
}

const Topic topic{"runtime", define};

}  // namespace
}  // namespace trigquad::bindings::runtime_topic
