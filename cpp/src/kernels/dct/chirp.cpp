// Bluestein's algorithm, for N with a large prime factor. With w(j) = exp(−iπj²/2N),
//
//   Σ_j x(j)·exp(−iπjk/N) = w(k)·Σ_j (x(j)·w(j))·conj(w(k − j)),
//
// a convolution that any smooth length L > 2N holds. Its two FFTs meet in the middle, where a row
// is transformed, multiplied and transformed back while it is in the cache: three passes in all.
//
// The type's offsets of j and k only add linear phases to the two outer chirps. All three get one
// more, exp(−iπj/L), which makes the spectrum of the inner one the same from both ends.

#include <bit>
#include <cstdint>

#include "kernels/dct/matrix.hpp"

namespace trigquad::detail {
namespace {

// factor·exp(−2πi·((square·j² + linear·j + constant)/16N + shift·j/2L)). The integers may be
// negative.
struct Phase {
  std::int64_t square, linear, constant, shift;
  double factor;
};

template <class Real>
class ChirpTables {
 public:
  ChirpTables(const Form& form, MatrixShape shape, Phase phase)
      : rows_(ceil_div(form.size, shape.columns)) {
    const std::size_t lanes = lane_count<Real>(), band = ChirpView<Real>::band_columns;
    const UnitRoots of_signal(16 * form.N), of_length(2 * shape.rows * shape.columns);
    const auto turn = [](const UnitRoots& root, std::int64_t steps) {
      return steps < 0 ? std::conj(root(std::size_t(-steps))) : root(std::size_t(steps));
    };
    // With a constant of 0, the phase at first + j less that at first.
    const auto value = [&](std::int64_t first, std::int64_t j, std::int64_t constant) {
      const std::int64_t whole = (2 * first + j) * j % std::int64_t(16 * form.N);
      return turn(of_signal, phase.square * whole + phase.linear * j + constant) *
             turn(of_length, phase.shift * j);
    };
    const auto put_lane = [&](Buffer<Real>& table, std::size_t vector, std::size_t column,
                              std::complex<double> z) {
      put_complex(&table[2 * vector * lanes + column % lanes], z, lanes);
    };
    coarse_ = Buffer<Real>(2 * ceil_div(shape.columns, band) * rows_);
    fine_ = Buffer<Real>(2 * band * rows_);
    by_column_ = Buffer<Real>(2 * shape.columns);
    for (std::size_t row = 0; row < rows_; ++row) {
      const auto first = std::int64_t(row * shape.columns);
      for (std::size_t c = 0; c < shape.columns; c += band) {
        put_complex(&coarse_[2 * (c / band * rows_ + row)],
                    phase.factor * value(0, first + std::int64_t(c), phase.constant));
      }
      for (std::size_t c = 0; c < std::min(band, shape.columns); ++c)
        put_lane(fine_, c / lanes * rows_ + row, c,
                 turn(of_signal, 2 * phase.square * first * std::int64_t(c)));
      poll_interrupt();
    }
    for (std::size_t c = 0; c < shape.columns; ++c)
      put_lane(by_column_, c / lanes, c,
               value(std::int64_t(c - c % band), std::int64_t(c % band), 0));
  }

  ChirpView<Real> view() const { return {coarse_.data(), fine_.data(), by_column_.data(), rows_}; }
  std::size_t bytes() const { return coarse_.bytes() + fine_.bytes() + by_column_.bytes(); }

 private:
  std::size_t rows_;
  Buffer<Real> coarse_, fine_, by_column_;
};

std::int64_t doubled_offset(Side side) { return std::int64_t(side.doubled_position(0)); }

template <class Real>
class Chirp final : public Algorithm<Real> {
 public:
  Chirp(const Form& form, MatrixShape shape)
      : matrix_(form, shape, {shape.rows, shape.columns, 1}, {}),
        gain_(double(std::size_t{1} << std::bit_width(form.N) / 2)),
        input_chirp_(form, shape, {4, 4 * doubled_offset(form.out), 0, 1, 1 / gain_}),
        output_chirp_(form, shape,
                      {4, 4 * doubled_offset(form.in),
                       2 * doubled_offset(form.in) * doubled_offset(form.out), -1, 1 / gain_}),
        spectrum_(matrix_.tiles_size() / 2) {
    // The inner chirp is its half j ≥ 0 plus the mirror image of that, and so is its spectrum.
    Scratch<Real> tiles(matrix_.tiles_size());
    std::fill_n(spectrum_.data(), form.size, Real(1 / headroom));
    Signal<Real> ones{spectrum_.data(), form.size};
    ones.first /= 2;
    forward(ones, ChirpTables<Real>(form, shape, {-4, 0, 0, 1, 1}).view(), nullptr, tiles.data(),
            1);
    // The inverse FFT's factor comes first, or values would grow by it and overflow too early.
    const Real shrink = Real(gain_) / Real(std::bit_ceil(shape.rows * shape.columns));
    const std::size_t lanes = lane_count<Real>(), last = shape.rows / lanes * shape.columns - 1;
    Real* next = spectrum_.data();
    for (std::size_t first = 0; first < last; first += shape.columns) {
      for (std::size_t k = first; k < first + shape.columns / 2; ++k) {
        for (const std::size_t part : {0u, 1u}) {
          const Real *own = tiles.data() + (2 * k + part) * lanes,
                     *image = tiles.data() + (2 * (last - k) + part) * lanes;
          for (std::size_t i = 0; i < lanes; ++i)
            *next++ = shrink * (own[i] + image[lanes - 1 - i]);
        }
      }
      poll_interrupt();
    }
  }

  void run(Signal<Real> input, Real* output, Real scale, int workers) const override {
    const MatrixView<Real>& view = matrix_.view();
    if (view.form.in.first_is_single) input.first /= 2;
    if (view.form.in.last_is_single && input.size == view.form.size) input.last /= 2;
    Scratch<Real> tiles(matrix_.tiles_size());
    forward(input, input_chirp_.view(), spectrum_.data(), tiles.data(), workers);
    const std::size_t length = view.down.size * view.across.size;
    const Real normalised =
        Real(2 / headroom * gain_ * scale * double(std::bit_ceil(length)) / double(length));
    matrix_.for_column_blocks(workers, [&](Blocks<Real> blocks) {
      loops_.columns_back(view, blocks, tiles.data(), output_chirp_.view(), normalised, output);
    });
  }

  std::size_t bytes() const override {
    return matrix_.bytes() + input_chirp_.bytes() + output_chirp_.bytes() + spectrum_.bytes();
  }

 private:
  void forward(const Signal<Real>& input, ChirpView<Real> chirp, const Real* spectrum, Real* tiles,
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
  // About √N, by which the FFT of a signal that cancels the chirp exceeds the largest output. The
  // chirps are divided by it, so that this FFT does not overflow first.
  double gain_;
  ChirpTables<Real> input_chirp_, output_chirp_;
  Buffer<Real> spectrum_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_chirp(const Form& form, MatrixShape shape) {
  require_memory(3.25 * double(shape.rows * shape.columns) * sizeof(Real),
                 "a transform of this size, which has a large prime factor,");
  return std::make_shared<Chirp<Real>>(form, shape);
}

template AlgorithmPtr<float> make_chirp(const Form&, MatrixShape);
template AlgorithmPtr<double> make_chirp(const Form&, MatrixShape);

}  // namespace trigquad::detail
