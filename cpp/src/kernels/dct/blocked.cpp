// The DFT of the mirrored signal, as a rows × columns matrix, in two passes over memory.
//
// By the symmetry, only half of the columns need a transform, and as they are real, one complex FFT
// does two. By the realness, only half of the rows need one, and as they are Hermitian, one complex
// FFT does two again. That is the work of one complex FFT of N/2 points, for odd N too.
//
// The type enters by two shifts. With R rows and C columns, the input at the position rC + c + a
// and the output at p + Rq + b are joined by the root of unity whose turns are
//
//   rb/R  +  rp/R  +  (c + a)(p + b)/RC  +  cq/C  +  aq/C:
//
// a factor on entry, the FFT of a column, a twiddle, the FFT of a row, and a factor on exit.
//
// The recursive split does the same arithmetic, but its outputs interleave at every level: past the
// cache it spends most of its time reordering.

#include "kernels/dct/matrix.hpp"

namespace trigquad::detail {
namespace {

// exp(−iπj/count) for j < count, if the other side lies half off the integers.
template <class Real>
Buffer<Real> half_step_factors(Side other, std::size_t count) {
  if (!other.half) return {};
  Buffer<Real> factors(2 * count);
  const UnitRoots root(2 * count);
  for (std::size_t j = 0; j < count; ++j) put_complex(&factors[2 * j], root(j));
  return factors;
}

template <class Real>
class Blocked final : public Algorithm<Real> {
 public:
  // The factor i makes the sine's rows Hermitian.
  Blocked(const Form& form, MatrixShape shape)
      : matrix_(form, shape,
                {unmirrored(form.out, shape.rows), unmirrored(form.in, shape.columns), 2},
                {std::size_t(form.out.half), std::size_t(form.in.half),
                 form.sine ? std::complex<double>(0, 1) : 1}),
        on_entry_(half_step_factors<Real>(form.out, shape.rows)),
        on_exit_(half_step_factors<Real>(form.in, shape.columns)) {}

  void run(Signal<Real> input, Real* output, Real scale, int workers) const override {
    Scratch<Real> tiles(matrix_.tiles_size());
    matrix_.for_column_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.columns(matrix_.view(), blocks, input, on_entry_.data(), tiles.data());
    });
    matrix_.for_row_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.rows(matrix_.view(), blocks, tiles.data(), on_exit_.data(), scale, output);
    });
  }

  std::size_t bytes() const override {
    return matrix_.bytes() + on_entry_.bytes() + on_exit_.bytes();
  }

 private:
  const BlockedLoops<Real>& loops_ = simd::loops<BlockedLoops<Real>>();
  Matrix<Real> matrix_;
  Buffer<Real> on_entry_, on_exit_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_blocked(const Form& form, MatrixShape shape) {
  require_memory(1.25 * double(form.N) * sizeof(Real), "a transform of this size");
  return std::make_shared<Blocked<Real>>(form, shape);
}

template AlgorithmPtr<float> make_blocked(const Form&, MatrixShape);
template AlgorithmPtr<double> make_blocked(const Form&, MatrixShape);

}  // namespace trigquad::detail
