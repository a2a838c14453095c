// The Fourier integrals of the laws that continue a table, and of their errors, in closed form.
//
// A tail that does not fall has Abel's limit. Where an integral diverges it is given as 0: at the
// frequency 0, or in the cosine of a steep head.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "approx/table/ends/end.hpp"
#include "transform/fourier/table/waves.hpp"

namespace trigquad::detail::table {

// It refers to the end and to the frequencies.
class EndIntegrals {
 public:
  EndIntegrals(const FittedEnd& end, const Waves& waves);

  void add_values(std::size_t signal, Sums& sums, std::size_t row) const;

  // The derivatives of the integrals by the value, and by the factor of u, in two rows.
  Sums changes(std::size_t signal) const;

  void add_errors(std::size_t signal, double* errors) const;

 private:
  using Values = std::vector<std::complex<double>>;

  // ∫exp(slope·u)·exp(iωx) dx
  Values integrals(double slope) const;
  // The same with the factors 1, u and u².
  std::array<Values, 3> moments(double slope) const;
  // The envelope of such an integral, for the parities of the waves.
  double size(std::complex<double> integral, double slope, std::size_t j) const;
  double error_of_level(const SignalEnd& own, double omega) const;

  const FittedEnd& end_;
  const Law& law_;
  Waves waves_;
  Sums phases_;  // at the edge
};

}  // namespace trigquad::detail::table
