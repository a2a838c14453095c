// The DCT-I and the DST-I of any length, scaled as in FFTW and SciPy:
//
//   cosine, N = size − 1:  y[k] = x[0] + (−1)^k x[N] + 2 Σ_{0<j<N} x[j] cos(πjk/N)
//   sine,   N = size + 1:  y[k] = 2 Σ_j x[j] sin(π(j+1)(k+1)/N)
//
// Each is its own inverse, up to the factor 2N.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "trigquad/types.hpp"

namespace trigquad {

inline constexpr std::size_t max_dct_size = (std::size_t{1} << 31) + 1;

enum class DctMethod {
  automatic,  // the fastest for the size
  fftw,       // FFTW's REDFT00 and RODFT00: the reference
  split,      // the stable split onto FFTW's complex transforms
  blocked,    // two cache-blocked SIMD passes; the prime factors of N must be small
  chirp,      // Bluestein's convolution, for large prime factors
};

enum class Effort {
  estimate,  // plan at once, from wisdom if there is any
  measure,   // time the candidates, and keep the winner as wisdom
};

// Immutable and cheap to copy; any number of threads may run one plan at once.
template <class Real>
class DctPlan {
 public:
  DctPlan(Parity parity, std::size_t size, DctMethod method = DctMethod::automatic,
          Effort effort = Effort::estimate);

  std::size_t size() const;

  // Both spans hold size()·batch.count() numbers. They are the same memory or do not overlap.
  void execute(std::span<const Real> input, std::span<Real> output,
               const RunOptions& options = {}) const;

 private:
  struct Impl;
  std::shared_ptr<const Impl> impl_;
};

extern template class DctPlan<float>;
extern template class DctPlan<double>;

// The least size ≥ `size` whose N has no prime factor above 5.
std::size_t next_fast_size(Parity parity, std::size_t size);

}  // namespace trigquad
