// The far zone's integral, for one octave.
//
// With v = start/ξ, which is from 0 to 1, the kernel there is
//
//   K(sξ) = Re exp(ikx)·v^decay·Σ_m c_m(s)·T_m(2v − 1),
//
// where a dozen terms serve the low orders. So the zone takes the Fourier integrals of g times the
// window and each v^decay·T_m, at a cost that does not grow with k. All orders share them.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "base/matrix.hpp"
#include "transform/bessel/zones.hpp"
#include "transform/fourier/function/transform.hpp"

namespace trigquad::detail::bessel {

// The c_m of each kernel, as Chebyshev series in s.
struct Amplitudes {
  explicit Amplitudes(std::span<const Kernel> kernels);

  Window window;
  double decay;
  std::vector<std::array<Matrix, 2>> series;  // the real and the imaginary part, a row for each m
  std::vector<double> sizes;                  // the largest |c_m|
};

class FarZone {
 public:
  // g is faded out between half of `end` and `end`, and its open ends have been already. It refers
  // to the amplitudes.
  FarZone(const model::Model& model, const Amplitudes& amplitudes, double K, double end,
          std::span<const double> allowances);

  // The sums have a row for each order and signal.
  void add(std::span<const double> k, std::span<const double> s, View<double> sums) const;
  std::size_t bytes() const { return bytes_; }

 private:
  const Amplitudes* amplitudes_;
  std::size_t terms_, signals_, bytes_ = 0;
  std::unique_ptr<FunctionTransform> fourier_;  // null if g overflows
};

// A Chebyshev series on [1, 2].
void sum_series(std::span<const double> series, std::span<const double> s, double* values);

}  // namespace trigquad::detail::bessel
