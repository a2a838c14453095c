// Many short transforms, with a signal in each SIMD lane.

#include <algorithm>
#include <bit>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/dct/batch/axis.hpp"
#include "kernels/dct/batch/program.hpp"
#include "kernels/plan_cache.hpp"

namespace trigquad::detail {
namespace {

// These are set by the grids of benchmarks/test_dct.py. Each row of a strip has a fixed cost, so
// strips are wide, while their buffers should stay in the second-level cache, and those of rows in
// the first. The buffers' limits leave room for the extra point of type I.
constexpr std::size_t strip_bytes = Lookahead::burst, min_strip_bytes = strip_bytes / 2;
constexpr std::size_t max_strip_buffer_bytes = 576 << 10, max_wide_row_bytes = 9 << 10;
// Rows that are a multiple of this apart share cache sets, so that few can be fetched at once.
// Their strips are twice as wide, and for that their buffers may overflow into the last cache.
constexpr std::size_t conflicting_pitch = 2048, max_conflicting_buffer_bytes = 2304 << 10;
// So small an array, or a slab that has just been written, is likely to be in a near cache, where
// to prefetch it costs 5%.
constexpr std::size_t max_cached_bytes = 256 << 10, max_fresh_bytes = 1 << 20;
constexpr std::size_t cache_line = Lookahead::line;

template <class Real>
class Lanes final : public AxisAlgorithm<Real> {
 public:
  explicit Lanes(const Axis& axis)
      : inner_(axis.batch.inner),
        slab_(axis.slab()),
        program_(cached<Program<Real>>({axis.form.N, axis.form.code(), by_rows(), 0}, [&] {
          return std::make_shared<Program<Real>>(axis.form, !by_rows());
        })) {
    const ProgramView<Real>& view = program_->view();
    const std::size_t size = axis.form.size, signals = by_rows() ? inner_ : 1;
    const std::size_t length = size * signals;
    wide_rows_ = signals * wide_buffers * view.slots * lanes_ * sizeof(Real) <= max_wide_row_bytes;
    offsets_ = Buffer<std::uint32_t>(2 * length);
    factors_ = Buffer<Real>(2 * length);
    const Scaling& scaling = axis.scaling;
    for (std::size_t j = 0, at = 0; j < size; ++j) {
      const Tap<Real> input = program_->ports().inputs[j], output = program_->ports().outputs[j];
      const auto on_input = Real(headroom * axis.form.multiplicity(j) * scaling.on_input(j, size));
      const auto on_output = Real(scaling.scale / headroom * scaling.on_output(j, size));
      for (std::size_t i = 0; i < signals; ++i, ++at) {
        const std::size_t buffers = i * row_buffers() * view.slots;
        offsets_[at] = std::uint32_t((buffers + input.slot) * lanes_);
        offsets_[length + at] = std::uint32_t((buffers + output.slot) * lanes_);
        factors_[at] = input.factor * on_input;
        factors_[length + at] = output.factor * on_output;
      }
    }
    const std::size_t bytes = slab_ * sizeof(Real);
    const bool uncached = axis.follows_another ? bytes > max_fresh_bytes
                                               : axis.batch.outer * bytes > max_cached_bytes;
    job_ = {view,
            program_->entry(),
            program_->exit(),
            length,
            uncached,
            offsets_.data(),
            &offsets_[length],
            factors_.data(),
            &factors_[length]};
  }

  void run(const Real* input, Real* output, std::size_t slabs, int workers) const override {
    by_rows() ? run_rows(input, output, slabs, workers) : run_strips(input, output, slabs, workers);
  }

 private:
  // Whether too few signals lie side by side to fill a vector.
  bool by_rows() const { return inner_ < lanes_; }
  std::size_t row_buffers() const { return wide_rows_ ? wide_buffers : 1; }
  std::size_t buffer_size() const { return job_.program.slots * lanes_; }

  // The output of some rows and the input of the next, spread over all their sweeps but a part of
  // the last, in which the output is needed.
  Lookahead ahead_of_rows(const Real* input, const Real* output, std::size_t height) const {
    if (!job_.uncached) return {};
    const Real* next = input + height * slab_;
    const std::size_t bytes = height * slab_ * sizeof(Real);
    const double sweeps = program_->sweeps() + 1.75;
    return input == output ? Lookahead::of_range(next, bytes, sweeps)
                           : Lookahead::of_ranges(next, output, bytes, sweeps);
  }

  // The strip that begins at `next`. A line that it shares with the one before is here already.
  Lookahead ahead_of_strip(const Real* next) const {
    if (!job_.uncached) return {};
    return Lookahead::of_rows(next + cache_line / sizeof(Real) - 1, inner_ * sizeof(Real),
                              job_.length, program_->sweeps());
  }

  void run_rows(const Real* input, Real* output, std::size_t rows, int workers) const {
    const std::size_t wide = row_buffers() * lanes_;
    const std::size_t grain = round_up(ceil_div(4 * numbers_per_batch_task, slab_), 4 * wide);
    parallel_for(workers, rows, grain, [&](std::size_t row, std::size_t end) {
      Buffer<Real> buffers(inner_ * row_buffers() * buffer_size());
      const auto run_all = [&](const LaneKernels<Real>& loops, std::size_t height) {
        for (; row + height <= end; row += height) {
          Lookahead ahead = ahead_of_rows(input + row * slab_, output + row * slab_, height);
          loops.rows(job_, input + row * slab_, output + row * slab_, inner_, row_buffers(),
                     buffers.data(), ahead);
        }
      };
      if (wide_rows_) run_all(loops_.wide, wide);
      run_all(loops_.narrow, lanes_);
      if (row == end) return;
      // The last rows are too few for a vector.
      Buffer<Real> padded(lanes_ * slab_);
      std::ranges::fill(padded.span(), Real(0));
      std::copy(input + row * slab_, input + end * slab_, padded.data());
      Lookahead idle;
      loops_.narrow.rows(job_, padded.data(), padded.data(), inner_, row_buffers(), buffers.data(),
                         idle);
      std::copy_n(padded.data(), (end - row) * slab_, output + row * slab_);
    });
  }

  std::size_t strip_width() const {
    const bool conflicts = inner_ * sizeof(Real) % conflicting_pitch == 0;
    const std::size_t room = conflicts ? max_conflicting_buffer_bytes : max_strip_buffer_bytes;
    const std::size_t fitting = std::bit_floor(room / job_.program.slots);
    return std::clamp(fitting, min_strip_bytes, (conflicts ? 2 : 1) * strip_bytes) / sizeof(Real);
  }

  void run_strips(const Real* input, Real* output, std::size_t slabs, int workers) const {
    const std::size_t group = wide_buffers * lanes_, width = std::max(strip_width(), group);
    // Strips meet where the output's cache lines do, if those are alike in all rows.
    const bool aligned = inner_ * sizeof(Real) % cache_line == 0 && inner_ >= 8 * width;
    const std::size_t past_line = reinterpret_cast<std::uintptr_t>(output) % cache_line;
    const std::size_t early = aligned ? past_line / sizeof(Real) : 0;
    // The last strip takes a rest that is narrower than a vector.
    const std::size_t across = (inner_ + early - lanes_) / width + 1;
    const auto edge = [&](std::size_t i) {
      return i == 0 ? 0 : i == across ? inner_ : i * width - early;
    };
    const std::size_t grain =
        ceil_div(4 * numbers_per_batch_task, job_.length * std::min(width, inner_));
    parallel_for(workers, slabs * across, grain, [&](std::size_t begin, std::size_t end) {
      Buffer<Real> buffers((width / lanes_ + 1) * buffer_size());
      for (std::size_t strip = begin; strip < end; ++strip) {
        const std::size_t i = strip % across, offset = strip / across * slab_ + edge(i);
        const std::size_t count = edge(i + 1) - edge(i);
        Lookahead ahead = i + 2 < across ? ahead_of_strip(input + offset + count) : Lookahead();
        (count % group == 0 ? loops_.wide : loops_.narrow)
            .columns(job_, input + offset, output + offset, count, inner_, buffers.data(), ahead);
      }
    });
  }

  const LaneLoops<Real>& loops_ = simd::loops<LaneLoops<Real>>();
  const std::size_t lanes_ = lane_count<Real>();
  std::size_t inner_, slab_;
  bool wide_rows_;
  std::shared_ptr<const Program<Real>> program_;
  Buffer<std::uint32_t> offsets_;  // of the inputs, then of the outputs
  Buffer<Real> factors_;           // likewise
  LaneJob<Real> job_;
};

}  // namespace

template <class Real>
AxisAlgorithmPtr<Real> make_lanes(const Axis& axis) {
  return std::make_unique<Lanes<Real>>(axis);
}

template AxisAlgorithmPtr<float> make_lanes(const Axis&);
template AxisAlgorithmPtr<double> make_lanes(const Axis&);

}  // namespace trigquad::detail
