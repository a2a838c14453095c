// Bluestein's algorithm, for N with a large prime factor. With w(j) = exp(−iπj²/2N), and for
// positions j and k that need not be integers,
//
//   Σ_j x(j)·exp(−iπjk/N) = w(k)·Σ_j (x(j)·w(j))·conj(w(k − j)),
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
  Chirp(const Form& form, MatrixShape shape)
      : matrix_(form, shape, {shape.rows, shape.columns, 1}, {}),
        chirp_rows_(ceil_div(form.size, shape.columns)),
        gain_(double(std::size_t{1} << std::bit_width(form.N) / 2)),
        spectrum_(matrix_.tiles_size()) {
    const UnitRoots root(16 * form.N);
    const auto w = [&](std::size_t doubled) { return root(doubled * doubled); };
    const std::size_t length = shape.rows * shape.columns;
    const std::size_t first_in = form.in.doubled_position(0),
                      first_out = form.out.doubled_position(0);
    // A difference that wraps below zero has the same square.
    const Buffer<Real> kernel = tabulate(shape.rows, [&](std::size_t j) {
      if (j >= form.size && length - j >= form.size) return std::complex<double>();
      return std::conj(w(2 * (j < form.size ? j : j - length) + first_out - first_in));
    });
    forward(nullptr, {kernel.data(), shape.rows}, nullptr, spectrum_.data(), 1);
    // The inverse FFT's factor comes first, or values would grow by it and overflow too early.
    const Real shrink = Real(gain_) / Real(std::bit_ceil(length));
    for (Real& value : spectrum_.span()) value *= shrink;
    const auto chirp_of = [&](Side side) {
      return tabulate(chirp_rows_, [&](std::size_t j) {
        return j < form.size ? w(side.doubled_position(j)) / gain_ : 0;
      });
    };
    input_chirp_ = chirp_of(form.in);
    if (first_out != first_in) output_chirp_ = chirp_of(form.out);
  }

  void run(Signal<Real> input, Real* output, Real scale, int workers) const override {
    const MatrixView<Real>& view = matrix_.view();
    if (view.form.in.first_is_single) input.first /= 2;
    if (view.form.in.last_is_single && input.size == view.form.size) input.last /= 2;
    Scratch<Real> tiles(matrix_.tiles_size());
    forward(&input, {input_chirp_.data(), chirp_rows_}, spectrum_.data(), tiles.data(), workers);
    const ChirpView<Real> chirp{(output_chirp_.size() ? output_chirp_ : input_chirp_).data(),
                                chirp_rows_};
    const std::size_t length = view.down.size * view.across.size;
    const Real normalised =
        Real(2 / headroom * gain_ * scale * double(std::bit_ceil(length)) / double(length));
    matrix_.for_column_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.columns_back(view, blocks, tiles.data(), chirp, normalised, output);
    });
  }

  std::size_t bytes() const override {
    return matrix_.bytes() + input_chirp_.bytes() + output_chirp_.bytes() + spectrum_.bytes();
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
  // About √N, by which the FFT of a signal that cancels the chirp exceeds the largest output. The
  // chirps are divided by it, so that this FFT does not overflow first.
  double gain_;
  Buffer<Real> input_chirp_, output_chirp_;  // the second is empty if it equals the first
  Buffer<Real> spectrum_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_chirp(const Form& form, MatrixShape shape) {
  require_memory(6.25 * double(shape.rows * shape.columns) * sizeof(Real),
                 "a transform of this size, which has a large prime factor,");
  return std::make_shared<Chirp<Real>>(form, shape);
}

template AlgorithmPtr<float> make_chirp(const Form&, MatrixShape);
template AlgorithmPtr<double> make_chirp(const Form&, MatrixShape);

}  // namespace trigquad::detail
