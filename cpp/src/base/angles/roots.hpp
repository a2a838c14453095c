// Roots of unity for twiddle tables, correct to rounding.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace trigquad::detail {

// exp(−2πik/n) for any k, as a product of two long doubles from tables of about √n entries.
class UnitRoots {
 public:
  explicit UnitRoots(std::size_t n);

  std::complex<long double> operator()(std::size_t k) const {
    if (k >= n_) k %= n_;
    const auto a = coarse_[k >> fine_bits_], b = fine_[k & (fine_.size() - 1)];
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

 private:
  std::size_t n_;
  int fine_bits_;
  std::vector<std::complex<long double>> fine_, coarse_;
};

}  // namespace trigquad::detail
