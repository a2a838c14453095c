// The Bessel kernels K(z) = factor·z^(−power)·J_order(z).
//
// Up to z = 2 they come from their power series (DLMF 10.2.2). Far out they come from Hankel's
// expansion for two low orders (10.17.5), and the recurrence upwards. In between they come from
// Miller's recurrence downwards (10.74(iv)), normalised by Neumann's series (10.23.15).
#pragma once

#include <span>

#include "model/numbers.hpp"

namespace trigquad::detail::bessel {

inline constexpr double highest_order = 128;

class Kernel {
 public:
  // The order is above −1, and no less than the power.
  Kernel(double order, double power, double factor);

  double order() const { return order_; }
  double power() const { return power_; }
  double factor() const { return factor_; }
  // K is about lead·z^order_at_zero near 0, and its amplitude falls like z^−decay.
  double lead() const { return lead_; }
  double order_at_zero() const { return order_ - power_; }
  double decay() const { return 0.5 + power_; }

  // From here on K is a wave, with a smooth amplitude.
  double onset() const { return 24 + 1.3 * std::abs(order_); }
  // K(z) = z^(−decay)·Re(amplitude·exp(iz)) there. It is a function of 1/z.
  model::Complex amplitude(double inverse) const;

  // At ascending z ≥ 0.
  void values(std::span<const double> z, std::span<double> values) const;
  double operator()(double z) const;

  // The coefficient of z^(order_at_zero + 2m), over the one before.
  double taylor_ratio(int m) const { return -0.25 / (m * (order_ + m)); }

  // At least |K| in the range.
  double envelope(Range z) const;

 private:
  double by_series(double z) const;
  void by_recurrence(std::span<const double> z, std::span<double> values) const;

  double order_, power_, factor_, lead_;
};

// So many terms of the power series serve up to z = 2.
inline constexpr int taylor_terms = 13;

}  // namespace trigquad::detail::bessel
