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

// These are set by benchmarks/test_dct.py. Wide strips use the memory's bursts better, while their
// buffers should stay in the second-level cache, and those of rows in the first.
constexpr std::size_t uncached_strip_bytes = 256, cached_strip_bytes = 128;
constexpr std::size_t max_strip_buffer_bytes = 512 << 10, max_wide_row_bytes = 8 << 10;
constexpr std::size_t max_cached_bytes = 256 << 10;
constexpr std::size_t cache_line = 64;

template <class Real>
class Lanes final : public AxisAlgorithm<Real> {
 public:
  explicit Lanes(const Axis& axis)
      : inner_(axis.batch.inner),
        slab_(axis.slab()),
        program_(cached<Program<Real>>({axis.form.N, axis.form.code(), 0, 0}, [&] {
          return std::make_shared<Program<Real>>(axis.form);
        })) {
    const ProgramView<Real> view = program_->view();
    const std::size_t size = axis.form.size, signals = by_rows() ? inner_ : 1;
    const std::size_t length = size * signals;
    wide_rows_ =
        signals * wide_buffers * view.slots * lanes_ * sizeof(Real) <= max_wide_row_bytes * 9 / 8;
    slots_ = Buffer<std::uint32_t>(2 * length);
    factors_ = Buffer<Real>(2 * length);
    const Scaling& scaling = axis.scaling;
    for (std::size_t j = 0, at = 0; j < size; ++j) {
      const Tap<Real> input = program_->ports().inputs[j], output = program_->ports().outputs[j];
      const auto on_input = Real(headroom * axis.form.multiplicity(j) * scaling.on_input(j, size));
      const auto on_output = Real(scaling.scale / headroom * scaling.on_output(j, size));
      for (std::size_t i = 0; i < signals; ++i, ++at) {
        const auto buffers = std::uint32_t(i * row_buffers() * view.slots);
        slots_[at] = buffers + input.slot;
        slots_[length + at] = buffers + output.slot;
        factors_[at] = input.factor * on_input;
        factors_[length + at] = output.factor * on_output;
      }
    }
    job_ = {view,
            {},
            {},
            length,
            slab_ * sizeof(Real) > max_cached_bytes,
            slots_.data(),
            &slots_[length],
            factors_.data(),
            &factors_[length]};
    if (by_rows()) return;
    job_.entry = program_->take_entry(job_.program);
    job_.exit = program_->take_exit(job_.program);
  }

  void run(const Real* input, Real* output, std::size_t slabs, int workers) const override {
    by_rows() ? run_rows(input, output, slabs, workers) : run_strips(input, output, slabs, workers);
  }

 private:
  // Whether too few signals lie side by side to fill a vector.
  bool by_rows() const { return inner_ < lanes_; }
  std::size_t row_buffers() const { return wide_rows_ ? wide_buffers : 1; }
  std::size_t buffer_size() const { return job_.program.slots * lanes_; }

  void run_rows(const Real* input, Real* output, std::size_t rows, int workers) const {
    const std::size_t wide = row_buffers() * lanes_;
    const std::size_t grain = round_up(ceil_div(4 * numbers_per_batch_task, slab_), 4 * wide);
    parallel_for(workers, rows, grain, [&](std::size_t row, std::size_t end) {
      Buffer<Real> buffers(inner_ * row_buffers() * buffer_size());
      const auto run_all = [&](const LaneKernels<Real>& loops, std::size_t height) {
        for (; row + height <= end; row += height) {
          loops.rows(job_, input + row * slab_, output + row * slab_, inner_, row_buffers(),
                     row + 2 * height <= end, buffers.data());
        }
      };
      if (wide_rows_) run_all(loops_.wide, wide);
      run_all(loops_.narrow, lanes_);
      if (row == end) return;
      // The last rows are too few for a vector.
      Buffer<Real> padded(lanes_ * slab_);
      std::ranges::fill(padded.span(), Real(0));
      std::copy(input + row * slab_, input + end * slab_, padded.data());
      loops_.narrow.rows(job_, padded.data(), padded.data(), inner_, row_buffers(), false,
                         buffers.data());
      std::copy_n(padded.data(), (end - row) * slab_, output + row * slab_);
    });
  }

  void run_strips(const Real* input, Real* output, std::size_t slabs, int workers) const {
    const std::size_t group = wide_buffers * lanes_;
    const std::size_t fitting = std::bit_floor(max_strip_buffer_bytes * 9 / 8 / job_.program.slots);
    const std::size_t wanted = job_.uncached ? uncached_strip_bytes : cached_strip_bytes;
    const std::size_t width =
        std::max(std::clamp(fitting, 2 * cache_line, wanted) / sizeof(Real), group);
    // Strips meet where the output's cache lines do, if those are alike in all rows.
    const bool aligned =
        job_.uncached && inner_ * sizeof(Real) % cache_line == 0 && inner_ >= 8 * width;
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
        (count % group == 0 ? loops_.wide : loops_.narrow)
            .columns(job_, input + offset, output + offset, count, inner_, buffers.data());
      }
    });
  }

  const LaneLoops<Real>& loops_ = simd::loops<LaneLoops<Real>>();
  const std::size_t lanes_ = lane_count<Real>();
  std::size_t inner_, slab_;
  bool wide_rows_;
  std::shared_ptr<const Program<Real>> program_;
  Buffer<std::uint32_t> slots_;  // of the inputs, then of the outputs
  Buffer<Real> factors_;         // likewise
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
