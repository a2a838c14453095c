// The ways to compute one DCT-I or DST-I. Each is named by its parity and N, half its period.
#pragma once

#include <cstddef>
#include <memory>

#include "base/signal.hpp"
#include "trigquad/dct.hpp"

namespace trigquad::detail {

template <class Real>
class Algorithm {
 public:
  virtual ~Algorithm() = default;

  // output = scale · transform(input). A short input is padded with zeros. All of the input is read
  // before the output is written, so the two may overlap.
  virtual void run(Signal<Real> input, Real* output, Real scale, int workers) const = 0;

  virtual std::size_t bytes() const = 0;
};

template <class Real>
using AlgorithmPtr = std::shared_ptr<const Algorithm<Real>>;

template <class Real>
AlgorithmPtr<Real> make_reference(Parity parity, std::size_t N, Effort effort);

template <class Real>
AlgorithmPtr<Real> make_split(Parity parity, std::size_t N, Effort effort);

template <class Real>
AlgorithmPtr<Real> make_extension(Parity parity, std::size_t N, Effort effort);

template <class Real>
AlgorithmPtr<Real> make_dense(Parity parity, std::size_t N);

struct MatrixShape {
  std::size_t rows = 0;
  std::size_t columns = 0;
  // More blocks at once use each cache line better, and need larger buffers.
  std::size_t blocks_at_once = 0;
};

// rows·columns = 2N.
template <class Real>
AlgorithmPtr<Real> make_blocked(Parity parity, std::size_t N, MatrixShape shape);

// rows·columns ≥ 2N, and both are multiples of the lane count.
template <class Real>
AlgorithmPtr<Real> make_chirp(Parity parity, std::size_t N, MatrixShape shape);

// The algorithm for a size, from the plan cache.
template <class Real>
AlgorithmPtr<Real> find_algorithm(Parity parity, std::size_t N,
                                  DctMethod method = DctMethod::automatic,
                                  Effort effort = Effort::estimate);

}  // namespace trigquad::detail
