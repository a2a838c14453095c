// The ways to compute the DCT or DST of one signal.
#pragma once

#include <cstddef>
#include <memory>

#include "base/signal.hpp"
#include "kernels/dct/form.hpp"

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
AlgorithmPtr<Real> make_reference(const Form& form, Effort effort);

// This and the next are for type I only.
template <class Real>
AlgorithmPtr<Real> make_split(const Form& form, Effort effort);

template <class Real>
AlgorithmPtr<Real> make_extension(const Form& form, Effort effort);

template <class Real>
AlgorithmPtr<Real> make_dense(const Form& form);

struct MatrixShape {
  std::size_t rows = 0;
  std::size_t columns = 0;
  // More blocks at once use each cache line better, and need larger buffers.
  std::size_t blocks_at_once = 0;
};

// Of `count` rows or columns, those that are not the mirror images of earlier ones.
constexpr std::size_t unmirrored(Side side, std::size_t count) {
  return (count - std::size_t(side.half)) / 2 + 1;
}

// rows·columns = 2N.
template <class Real>
AlgorithmPtr<Real> make_blocked(const Form& form, MatrixShape shape);

// rows·columns > 2N, and both are multiples of the lane count.
template <class Real>
AlgorithmPtr<Real> make_chirp(const Form& form, MatrixShape shape);

// The algorithm for a size, from the plan cache.
template <class Real>
AlgorithmPtr<Real> find_algorithm(const Form& form, DctMethod method = DctMethod::automatic,
                                  Effort effort = Effort::estimate);

// Of type I, with N for half its period.
template <class Real>
AlgorithmPtr<Real> find_algorithm(Parity parity, std::size_t N) {
  return find_algorithm<Real>(Form::with_half_period({parity, 1}, N));
}

}  // namespace trigquad::detail
