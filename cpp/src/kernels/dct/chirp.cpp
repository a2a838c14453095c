// Bluestein's algorithm, for N with a large prime factor. With w[j] = exp(−iπj²/2N),
//
//   Σ_j x[j]·exp(−iπjk/N) = w[k]·Σ_j (x[j]·w[j])·conj(w[k − j]),
//
// a convolution that any smooth length ≥ 2N holds. Its two FFTs meet in the middle, where a row is
// transformed, multiplied and transformed back while it is in the cache: three passes in all.

#include <bit>

#include "kernels/dct/matrix.hpp"

namespace trigquad::detail {
namespace {

template <class Real>
class Chirp final : public Algorithm<Real> {
 public:
  Chirp(Parity parity, std::size_t N, MatrixShape shape)
      : matrix_(parity, N, shape, {shape.rows, shape.columns, 1}, 1),
        chirp_rows_(N / shape.columns + 1),
        spectrum_(matrix_.tiles_size()) {
    const UnitRoots root(4 * N);
    const std::size_t length = shape.rows * shape.columns;
    // The inverse FFT's factor comes first, or values would grow by it and overflow too early.
    const Buffer<Real> kernel = tabulate(shape.rows, [&](std::size_t j) {
      const std::size_t distance = std::min(j, length - j);
      return distance <= N ? std::conj(root(distance * distance)) : 0;
    });
    forward(nullptr, {kernel.data(), shape.rows}, nullptr, spectrum_.data(), 1);
    for (Real& value : spectrum_.span()) value /= Real(std::bit_ceil(length));
    chirp_ = tabulate(chirp_rows_, [&](std::size_t j) { return j <= N ? root(j * j) : 0; });
  }

  void run(Signal<Real> input, Real* output, Real scale, int workers) const override {
    const MatrixView<Real>& view = matrix_.view();
    if (!view.sine) {
      input.first /= 2;
      if (input.size > view.N) input.last /= 2;
    }
    const ChirpView<Real> chirp{chirp_.data(), chirp_rows_};
    Buffer<Real> tiles(matrix_.tiles_size());
    forward(&input, chirp, spectrum_.data(), tiles.data(), workers);
    const std::size_t length = view.down.size * view.across.size;
    const Real normalised = Real(2.0 * scale * double(std::bit_ceil(length)) / double(length));
    matrix_.for_column_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.columns_back(view, blocks, tiles.data(), chirp, normalised, output);
    });
  }

  std::size_t bytes() const override {
    return matrix_.bytes() + chirp_.bytes() + spectrum_.bytes();
  }

 private:
  // value(j) for the first rows of the matrix, in the order of a ChirpView.
  template <class Value>
  Buffer<Real> tabulate(std::size_t rows, const Value& value) const {
    const std::size_t lanes = lane_count<Real>(), columns = matrix_.view().across.size;
    Buffer<Real> table(2 * rows * columns);
    Real* next = table.data();
    for (std::size_t first = 0; first < columns; first += lanes) {
      for (std::size_t row = 0; row < rows; ++row, next += 2 * lanes) {
        for (std::size_t i = 0; i < lanes; ++i)
          put_complex(next + i, value(row * columns + first + i), lanes);
      }
      poll_interrupt();
    }
    return table;
  }

  void forward(const Signal<Real>* input, ChirpView<Real> chirp, const Real* spectrum, Real* tiles,
               int workers) const {
    matrix_.for_column_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.columns(matrix_.view(), blocks, input, chirp, tiles);
    });
    matrix_.for_row_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.rows(matrix_.view(), blocks, spectrum, tiles);
    });
  }

  const ChirpLoops<Real>& loops_ = simd::loops<ChirpLoops<Real>>();
  Matrix<Real> matrix_;
  std::size_t chirp_rows_;
  Buffer<Real> chirp_, spectrum_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_chirp(Parity parity, std::size_t N, MatrixShape shape) {
  require_memory(5.5 * double(shape.rows * shape.columns) * sizeof(Real),
                 "a transform of this size, which has a large prime factor,");
  return std::make_shared<Chirp<Real>>(parity, N, shape);
}

template AlgorithmPtr<float> make_chirp(Parity, std::size_t, MatrixShape);
template AlgorithmPtr<double> make_chirp(Parity, std::size_t, MatrixShape);

}  // namespace trigquad::detail
