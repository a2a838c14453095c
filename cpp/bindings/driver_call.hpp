// What Python asks of the driver, and what it hears back, for any kernel.
#pragma once

#include <pybind11/stl.h>

#include <optional>
#include <sstream>

#include "common.hpp"
#include "trigquad/adaptive_types.hpp"

namespace trigquad::bindings {

using Pair = std::pair<double, double>;

inline std::span<double> numbers_of(py::array& array) {
  return {static_cast<double*>(array.mutable_data()), std::size_t(array.nbytes()) / sizeof(double)};
}

// From Request.for_core(), which must outlive it.
class DriverCall {
 public:
  explicit DriverCall(const py::tuple& request) : write_(request[8]) {
    const auto range = [&](std::size_t index) {
      const auto [lower, upper] = request[index].cast<Pair>();
      return Range{lower, upper};
    };
    options = {request[0].cast<double>(),
               request[1].cast<double>(),
               range(2),
               request[3].cast<std::vector<double>>(),
               request[4].cast<std::optional<double>>(),
               range(5),
               request[6].cast<bool>(),
               request[7].cast<std::size_t>()};
    if (!write_.is_none()) options.trace = &trace_.emplace();
    if (request[9].is_none()) return;
    options.frequencies = {readable(frequencies_.emplace(py::object(request[9]))),
                           request[10].cast<bool>()};
    options.pointwise = request[11].cast<bool>();
  }

  void write_trace() const {
    if (trace_) write_(trace_->str());
  }

  TransformOptions options;

 private:
  py::object write_;
  std::optional<std::ostringstream> trace_;
  std::optional<Array<double>> frequencies_;
};

// As Report in _core/adaptive.pyi.
inline py::tuple report(const py::object& transform, Status status, bool fails_far_out,
                        const py::object& missed, std::optional<Range> probed,
                        std::span<const Range> extrapolated) {
  const auto pair_of = [](Range range) { return py::make_tuple(range.lower, range.upper); };
  py::tuple stretches(extrapolated.size());
  for (std::size_t j = 0; j < extrapolated.size(); ++j) stretches[j] = pair_of(extrapolated[j]);
  py::object failure = py::none();
  if (status.cause != Cause::none)
    failure = py::make_tuple(int(status.cause), status.place, status.detail, fails_far_out, missed);
  return py::make_tuple(transform, failure, probed ? py::object(pair_of(*probed)) : py::none(),
                        stretches);
}

}  // namespace trigquad::bindings
