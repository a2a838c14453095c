// How large an error each piece may have.
//
// Usually that is the same everywhere. In a tail it falls with the distance, so that the integral
// comes out right too. Towards an end where h is unbounded, it grows as h does.
// If `pointwise`, it follows |h|, except close to a zero of h.
#pragma once

#include <vector>

#include "approx/chebyshev/request.hpp"

namespace trigquad::detail::series {

// A power of the distance from a breakpoint that h grows like, from the distance `length` on.
struct Growth {
  double breakpoint;
  int sign;
  double length, exponent;
};

// How h is spread over the interval.
struct Spread {
  // On an infinite interval, ∫|h| is about max|h|·length.
  double centre = 0, length = infinity;
  bool has_integral = true;  // unless h tends to something other than 0
  std::vector<Growth> growths = {};
  std::vector<Range> extrapolated = {};  // where the values of h do not count

  // Where h is unbounded, its size and its errors are measured in this factor, which is at least 1.
  double growth_at(double x) const;
  bool counts(double x) const;
};

struct Share {
  double required;  // by the tolerance; 0 if there is none
  double budget;    // no more than that
  double floor;     // an error that is too small to matter
  PerComponent units = {};
  // |h| varies so much that the rounding of its largest values may be too much for the others.
  bool is_steep = false;
};

class ErrorBudget {
 public:
  ErrorBudget(const Request& request, Spread spread);

  // Takes in the values that are new.
  void update(const Store& store);

  double scale() const { return scale_; }
  // Of the interval, or of the stretch that has most of ∫|h|.
  double width() const { return width_; }
  Share share(const Known& known, const Piece& piece) const;

 private:
  // Between `lower` and `upper`, the error is relative to `level` at least.
  struct Zero {
    double lower, upper, level;
  };

  std::vector<Zero> find_zeros(const Known& known, std::size_t component) const;
  double least_size(const Known& known, std::size_t component, Indices inside) const;
  Share pointwise_share(const Known& known, const Piece& piece) const;

  const Request& request_;
  Spread spread_;
  double width_, rtol_, scale_ = 0, roundoff_ = 0;
  std::vector<std::vector<Zero>> zeros_;
};

// Below this, a pointwise error is absolute: the values are about to underflow.
inline constexpr double least_pointwise_error = 1e-300;

}  // namespace trigquad::detail::series
