// Integration by parts, which for a polynomial ends and leaves one term at each end of a panel:
//
//   ∫p·exp(iωx) dx = [exp(iωx)/(iω) · Σ_m p^(m)(x)·(i/ω)^m].
//
// See Iserles and Nørsett, "Efficient quadrature of highly oscillatory integrals using derivatives"
// (2005). Where two panels meet and the function is smooth, their terms nearly cancel.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/legendre.hpp"
#include "base/memory.hpp"
#include "base/piecewise.hpp"

namespace trigquad::detail {

// Where a panel begins, or ends, or both.
struct Joint {
  double x;
  double half_width;        // the unit of x in the derivatives
  const double* jumps;      // of the derivatives, of shape (signals, panel_terms)
  const double* heights;    // for each signal, those of the panels that meet here, added up
  const double* far_sizes;  // for each signal, Σ_m |jumps[m]|/z^m at z = falling_from
};

class Joints {
 public:
  explicit Joints(const Piecewise& function);

  // From this ω on the panel is wide: to integrate it by parts loses no digits.
  double wide_from(std::size_t panel) const { return wide_from_[panel]; }
  // A bound of the rounding, times ω, if all panels that are not yet wide were integrated by parts
  // from wide_by_allowance_from on.
  double early_rounding(std::size_t signal) const { return early_roundings_[signal]; }
  // Lower bounds of the mean of |p|, for each signal.
  const double* heights(std::size_t panel) const { return row(panel, lower_end) + jumps_size(); }

  Joint lower(std::size_t panel) const { return joint(panel, lower_end); }
  Joint upper(std::size_t panel) const { return joint(panel, upper_end); }
  // With the next panel, which touches this one.
  Joint shared(std::size_t panel) const { return joint(panel, both_ends); }

  // The tail of a panel is all joints past its lower end. From this ω on, all its panels are wide
  // and have ω·(half width) ≥ falling_from.
  double far_tail_from(std::size_t panel) const { return tails_[panel * (function_.signals + 1)]; }
  // The sums of the tail's far_sizes.
  const double* tail_sizes(std::size_t panel) const {
    return &tails_[panel * (function_.signals + 1) + 1];
  }

 private:
  enum Kind { lower_end, upper_end, both_ends, kinds };

  void sum_tails();

  std::size_t jumps_size() const { return function_.signals * panel_terms; }
  std::size_t offset(std::size_t panel, Kind kind) const {
    return (panel * kinds + kind) * (jumps_size() + 2 * function_.signals);
  }
  const double* row(std::size_t panel, Kind kind) const { return &rows_[offset(panel, kind)]; }

  Joint joint(std::size_t panel, Kind kind) const {
    const double own = function_.half_width(panel);
    return {kind == lower_end ? function_.lower[panel] : function_.upper[panel],
            kind == both_ends ? std::min(own, function_.half_width(panel + 1)) : own,
            row(panel, kind), row(panel, kind) + jumps_size(),
            row(panel, kind) + jumps_size() + function_.signals};
  }

  const Piecewise& function_;
  Buffer<double> wide_from_, rows_, tails_;
  std::vector<double> early_roundings_;
};

}  // namespace trigquad::detail
