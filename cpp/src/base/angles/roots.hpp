// Roots of unity for twiddle tables.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "base/double_double.hpp"

namespace trigquad::detail {

// exp(−2πik/n) for any k, from two tables of about √n entries: a coarse root in twice the
// precision, times 1 + a small step. Each part errs by its final rounding, and by at most 1e-17
// besides.
class UnitRoots {
 public:
  explicit UnitRoots(std::size_t n);

  std::complex<double> operator()(std::size_t k) const {
    if (k >= n_) k %= n_;
    const auto& [re, im] = coarse_[k >> fine_bits_];
    const std::complex<double> step = steps_[k & (steps_.size() - 1)];
    return {re.high + (re.low + (re.high * step.real() - im.high * step.imag())),
            im.high + (im.low + (re.high * step.imag() + im.high * step.real()))};
  }

 private:
  std::size_t n_;
  int fine_bits_;
  std::vector<PrecisePhase> coarse_;
  std::vector<std::complex<double>> steps_;
};

}  // namespace trigquad::detail
