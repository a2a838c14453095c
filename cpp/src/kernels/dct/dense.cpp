#include "kernels/dct/dense.hpp"

#include <algorithm>

#include "base/angles/roots.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/loops.hpp"
#include "kernels/fft/lane_fft.hpp"

namespace trigquad::detail {

template <class Real>
DenseMatrix<Real>::DenseMatrix(const Form& form)
    : size(form.size), pitch(round_up(size, lane_count<Real>())), entries(size * pitch) {
  const UnitRoots root(8 * form.N);
  std::ranges::fill(entries.span(), Real(0));
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t k = 0; k < size; ++k) {
      const auto wave = root(form.in.doubled_position(j) * form.out.doubled_position(k));
      entries[j * pitch + k] =
          Real(headroom * form.multiplicity(j) * (form.sine ? -wave.imag() : wave.real()));
    }
  }
}

namespace {

template <class Real>
class Dense final : public Algorithm<Real> {
 public:
  explicit Dense(const Form& form) : matrix_(form) {}

  void run(Signal<Real> input, Real* output, Real scale, int) const override {
    const std::size_t size = matrix_.size;
    Real copy[max_dense_size];
    input.copy_to(copy, size);
    loops_.multiply({1, size, size, scale / Real(headroom), 0, matrix_.pitch, size}, copy,
                    matrix_.entries.data(), output);
  }

  std::size_t bytes() const override { return matrix_.bytes(); }

 private:
  const DenseLoops<Real>& loops_ = simd::loops<DenseLoops<Real>>();
  DenseMatrix<Real> matrix_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_dense(const Form& form) {
  return std::make_shared<Dense<Real>>(form);
}

template struct DenseMatrix<float>;
template struct DenseMatrix<double>;
template AlgorithmPtr<float> make_dense(const Form&);
template AlgorithmPtr<double> make_dense(const Form&);

}  // namespace trigquad::detail
