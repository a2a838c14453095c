// Legendre polynomials and Gauss's rule on [−1, 1], in double-double, for making tables.
#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>

#include "base/double_double.hpp"

namespace trigquad::detail {

// P_0(t), P_1(t), ... strictly inside (−1, 1).
template <class Real = DoubleDouble>
class LegendreSequence {
 public:
  explicit LegendreSequence(Real t, std::size_t degree = 0) : t_(t) {
    while (degree_ < degree) advance();
  }

  std::size_t degree() const { return degree_; }
  Real value() const { return value_; }
  Real slope() const { return double(degree_) * (previous_ - t_ * value_) / (1 - t_ * t_); }

  void advance() {
    const double k = double(degree_++);
    const Real next = ((2 * k + 1) * t_ * value_ - k * previous_) / (k + 1);
    previous_ = value_;
    value_ = next;
  }

 private:
  Real t_, previous_ = 0, value_ = 1;
  std::size_t degree_ = 0;
};

struct GaussNode {
  DoubleDouble place, weight;
};

// In ascending order. Newton's method takes only its last step in double-double.
inline GaussNode gauss_node(std::size_t size, std::size_t index) {
  double t = -std::cos(std::numbers::pi * (double(index) + 0.75) / (double(size) + 0.5));
  for (int step = 0; step < 4; ++step) {
    const LegendreSequence<double> p(t, size);
    t -= p.value() / p.slope();
  }
  const LegendreSequence<DoubleDouble> p(t, size);
  const DoubleDouble place = t - p.value() / p.slope();
  const DoubleDouble slope = LegendreSequence(place, size).slope();
  return {place, 2 / ((1 - place * place) * slope * slope)};
}

}  // namespace trigquad::detail
