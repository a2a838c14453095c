// The near zone's integral, as a Chebyshev series in s for each octave.
//
// x is cut into the blocks from 2^e to 2^(e+1), which are blocks in ξ too, for every octave. On
// each of those the windowed kernel is a double Chebyshev series, in ξ and in s, which depends only
// on the order. So an octave costs one product of a fixed matrix with the Chebyshev moments of g on
// its blocks, and neighbouring octaves share those. Below ξ = 1, the kernel's power series takes
// the place of the blocks.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/matrix.hpp"
#include "transform/bessel/zones.hpp"

namespace trigquad::detail::bessel {

class KernelTable;

class NearZone {
 public:
  // It refers to both. The model's open ends have been faded out.
  NearZone(const model::Model& model, std::span<const Kernel> kernels);

  // For each of the ascending exponents of K, a matrix with a row for each order and signal.
  std::vector<Matrix> series(std::span<const int> exponents) const;

 private:
  const model::Model& model_;
  std::span<const Kernel> kernels_;
  std::vector<std::shared_ptr<const KernelTable>> tables_;
};

// From values at chebyshev_nodes(), along both axes, to the coefficients of a double Chebyshev
// series.
void to_double_series(Matrix& values);

}  // namespace trigquad::detail::bessel
