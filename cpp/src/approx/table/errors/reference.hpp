// A better interpolant than any method's, by which their errors are measured.
//
// On each panel it is the polynomial through up to eight samples around it. Where steps grow with
// x, that may be a polynomial in log x, if its error is less. It is local, so a rough place or a
// steep stretch spoils no other.
#pragma once

#include <optional>
#include <vector>

#include "approx/table/errors/panel_errors.hpp"
#include "approx/table/grid.hpp"
#include "base/view.hpp"

namespace trigquad::detail::table {

// It refers to the grid.
class Reference {
 public:
  // If `is_loglog`, it interpolates log y over log x.
  Reference(const Grid& grid, bool is_loglog);

  // Whether every panel takes eight samples in x. Then it is linear in them, and away from the ends
  // each sample has the same cardinal function.
  bool is_fixed() const { return is_fixed_; }

  // Appends the series of these panels to `pieces`, and adds their errors to those of each signal.
  // Either may be left out. `sigma` has no rows, or one for each signal.
  void fit(View<const double> y, View<const double> sigma, PanelRange panels, Piecewise* pieces,
           std::span<ErrorsByWidth> errors) const;

 private:
  class Block;

  const Grid& grid_;
  bool is_loglog_, is_fixed_;
  std::optional<Grid> logs_;   // where log x is worth a try
  std::size_t first_log_ = 0;  // the sample that they begin with
};

}  // namespace trigquad::detail::table
