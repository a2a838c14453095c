// How large an error each piece may have.
//
// Usually that is the same everywhere. In a tail it falls with the distance, so that the integral
// comes out right too. If `pointwise`, it follows |h|, except close to a zero of h.
#pragma once

#include <vector>

#include "approx/chebyshev/expansion.hpp"

namespace trigquad::detail::expansion {

// Where the mass of h lies on an infinite interval: ∫|h| is about max|h|·length.
struct Spread {
  double centre = 0, length = infinity;
  bool has_integral = true;  // unless h tends to a constant other than 0
};

struct Share {
  double required;  // by the tolerance; 0 if there is none
  double wanted;    // no more than that
  double floor;     // an error that is too small to matter
  PerComponent units = {};
  // |h| varies so much that the rounding of its largest values may be too much for the others.
  bool is_steep = false;
};

class Allowance {
 public:
  Allowance(const Request& request, Spread spread);

  // Takes in the values that are new.
  void update(const Store& store);

  double scale() const { return scale_; }
  // Of the interval, or of where the mass is.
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

}  // namespace trigquad::detail::expansion
