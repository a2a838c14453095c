// The model of a table: its samples, the way to interpolate them, and the laws beyond its ends.
// Like the model of a function it knows no kernel, and is told only how the kernel vanishes at 0.
//
// interpolant.hpp and loglog.hpp give its pieces, errors/reference.hpp their errors, and ends/ the
// laws with theirs.
#pragma once

#include <vector>

#include "approx/table/ends/end.hpp"
#include "approx/table/grid.hpp"
#include "base/matrix.hpp"
#include "trigquad/sample_types.hpp"

namespace trigquad::detail::table {

// The largest x, ω and ω·x.
inline constexpr double max_angle = 1e280;

struct Table {
  Grid grid;
  Matrix y;      // a real signal a row, along ascending x, and times the window
  Matrix sigma;  // no rows, one that the signals share, or one for each
  SampleMethod method;
  std::vector<FittedEnd> ends = {};

  // Checks that the method suits the samples, and fits the laws.
  void finish(SampleEnd head, SampleEnd tail, double kernel_zeros);
  // Throws if the data contradict a law. A new table must pass this, but a stored one need not.
  void check_ends() const;

  // No rows, or one for each signal.
  View<const double> sigma_of_each() const {
    return {sigma[0], sigma.empty() ? 0 : y.rows(), y.columns(),
            sigma.rows() > 1 ? y.columns() : 0};
  }
  const FittedEnd* end(bool is_tail) const;
  std::optional<EndFit> description(bool is_tail, std::size_t signal) const;
};

// Checks the arguments of a C++ caller, and applies the window.
Table make_table(std::span<const double> y, std::span<const double> x, const SampleOptions& options,
                 double kernel_zeros);

}  // namespace trigquad::detail::table
