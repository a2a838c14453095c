// The DFT of the even or odd extension, as a rows × columns matrix, in two passes over memory.
//
// By the symmetry, only half of the columns need a transform, and as they are real, one complex FFT
// does two. By the realness, only half of the rows need one, and as they are Hermitian, one complex
// FFT does two again. That is the work of one complex FFT of N/2 points, for odd N too.
//
// The recursive split does the same arithmetic, but its outputs interleave at every level: past the
// cache it spends most of its time reordering.

#include "kernels/dct/matrix.hpp"

namespace trigquad::detail {
namespace {

template <class Real>
class Blocked final : public Algorithm<Real> {
 public:
  // The factor i makes the sine's rows Hermitian.
  Blocked(Parity parity, std::size_t N, MatrixShape shape)
      : matrix_(parity, N, shape, {shape.rows / 2 + 1, shape.columns / 2 + 1, 2},
                parity == Parity::sine ? std::complex<double>(0, 1) : 1) {}

  void run(Signal<Real> input, Real* output, Real scale, int workers) const override {
    Buffer<Real> tiles(matrix_.tiles_size());
    matrix_.for_column_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.columns(matrix_.view(), blocks, input, tiles.data());
    });
    matrix_.for_row_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.rows(matrix_.view(), blocks, tiles.data(), scale, output);
    });
  }

  std::size_t bytes() const override { return matrix_.bytes(); }

 private:
  const BlockedLoops<Real>& loops_ = simd::loops<BlockedLoops<Real>>();
  Matrix<Real> matrix_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_blocked(Parity parity, std::size_t N, MatrixShape shape) {
  require_memory(1.25 * double(N) * sizeof(Real), "a transform of this size");
  return std::make_shared<Blocked<Real>>(parity, N, shape);
}

template AlgorithmPtr<float> make_blocked(Parity, std::size_t, MatrixShape);
template AlgorithmPtr<double> make_blocked(Parity, std::size_t, MatrixShape);

}  // namespace trigquad::detail
