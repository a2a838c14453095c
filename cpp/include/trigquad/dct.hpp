// The DCT and the DST of types I to IV, of any length and along any axes, scaled as in FFTW and
// SciPy. With N = size, but N = size − 1 for the DCT-I and N = size + 1 for the DST-I:
//
//   DCT-I    y[k] = x[0] + (−1)^k x[N] + 2 Σ_{0<j<N} x[j] cos(πjk/N)
//   DCT-II   y[k] = 2 Σ_j x[j] cos(π(j+½)k/N)
//   DCT-III  y[k] = x[0] + 2 Σ_{0<j} x[j] cos(πj(k+½)/N)
//   DCT-IV   y[k] = 2 Σ_j x[j] cos(π(j+½)(k+½)/N)
//   DST-I    y[k] = 2 Σ_j x[j] sin(π(j+1)(k+1)/N)
//   DST-II   y[k] = 2 Σ_j x[j] sin(π(j+½)(k+1)/N)
//   DST-III  y[k] = (−1)^k x[N−1] + 2 Σ_{j<N−1} x[j] sin(π(j+1)(k+½)/N)
//   DST-IV   y[k] = 2 Σ_j x[j] sin(π(j+½)(k+½)/N)
//
// Up to the factor 2N, types II and III are each other's inverses, and I and IV their own.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "trigquad/types.hpp"

namespace trigquad {

inline constexpr std::size_t max_dct_size = (std::size_t{1} << 31) + 1;

struct DctKind {
  Parity parity;
  int type;  // from 1 to 4
};

enum class DctMethod {
  automatic,  // the fastest for the size
  fftw,       // FFTW's own real-to-real transforms: the reference
  split,      // the stable split onto FFTW's complex transforms; for type I only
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
  DctPlan(DctKind kind, std::size_t size, DctMethod method = DctMethod::automatic,
          Effort effort = Effort::estimate);

  std::size_t size() const;

  // Both spans hold size()·batch.count() numbers. They are the same memory or do not overlap.
  void execute(std::span<const Real> input, std::span<Real> output,
               const RunOptions& options = {}) const;

 private:
  struct Impl;
  std::shared_ptr<const Impl> impl_;
};

struct DctnOptions {
  double scale = 1;
  // Weights the ends by √2, as SciPy does, so that with the scale 1/√(2N) for each axis the
  // transform is an orthogonal matrix.
  bool orthogonalize = false;
  DctMethod method = DctMethod::automatic;
  Effort effort = Effort::estimate;
};

// One kind of transform along some axes of a row-major array, block by block and with no copy of
// the array. An array of std::complex has one more axis, of length 2. Immutable and cheap to copy.
template <class Real>
class DctnPlan {
 public:
  // The axes are distinct, and there is at least one.
  DctnPlan(DctKind kind, std::span<const std::size_t> shape, std::span<const std::size_t> axes,
           const DctnOptions& options = {});

  // The numbers in the array.
  std::size_t size() const;

  // Both spans hold size() numbers. They are the same memory or do not overlap.
  void execute(std::span<const Real> input, std::span<Real> output, int workers = 1) const;

 private:
  struct Impl;
  std::shared_ptr<const Impl> impl_;
};

extern template class DctPlan<float>;
extern template class DctPlan<double>;
extern template class DctnPlan<float>;
extern template class DctnPlan<double>;

// The least size ≥ `size` whose N has no prime factor above 5.
std::size_t next_fast_size(DctKind kind, std::size_t size);

}  // namespace trigquad
