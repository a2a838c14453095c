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

// Of each row of a strip, and of a strip's buffers (benchmarks/test_dctn.py).
constexpr std::size_t min_strip_bytes = 128, max_strip_bytes = 512, max_buffer_bytes = 256 << 10;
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
    const Scaling& scaling = axis.scaling;
    inputs_ = Buffer<Tap<Real>>(size * signals);
    outputs_ = Buffer<Tap<Real>>(size * signals);
    for (std::size_t j = 0; j < size; ++j) {
      const Tap<Real> input = program_->ports().inputs[j], output = program_->ports().outputs[j];
      const auto on_input = Real(headroom * axis.form.multiplicity(j) * scaling.on_input(j, size));
      const auto on_output = Real(scaling.scale / headroom * scaling.on_output(j, size));
      for (std::size_t i = 0; i < signals; ++i) {
        const auto buffer = std::uint32_t(i * view.slots);
        inputs_[j * signals + i] = {buffer + input.slot, input.factor * on_input};
        outputs_[j * signals + i] = {buffer + output.slot, output.factor * on_output};
      }
    }
    job_ = {view, size * signals, inputs_.data(), outputs_.data()};
  }

  void run(const Real* input, Real* output, std::size_t slabs, int workers) const override {
    if (!by_rows()) return run_strips(input, output, slabs, workers);
    const std::size_t grain = round_up(ceil_div(numbers_per_batch_task, slab_), 4 * lanes_);
    parallel_for(workers, slabs, grain, [&](std::size_t begin, std::size_t end) {
      Buffer<Real> buffers(inner_ * buffer_size());
      loops_.rows(job_, input + begin * slab_, output + begin * slab_, end - begin, inner_,
                  buffers.data());
    });
  }

 private:
  // Whether too few signals lie side by side to fill a vector.
  bool by_rows() const { return inner_ < lanes_; }
  std::size_t buffer_size() const { return job_.program.slots * lanes_; }

  void run_strips(const Real* input, Real* output, std::size_t slabs, int workers) const {
    const std::size_t fitting =
        std::bit_floor(max_buffer_bytes / (job_.program.slots - 2 + (job_.program.slots == 2)));
    const std::size_t width = std::clamp(fitting, min_strip_bytes, max_strip_bytes) / sizeof(Real);
    // Strips meet where the output's cache lines do, if those are alike in all rows. The first and
    // the last take what is left over.
    const std::size_t to_line = -reinterpret_cast<std::uintptr_t>(output) % cache_line;
    const std::size_t lead = inner_ * sizeof(Real) % cache_line == 0 ? to_line / sizeof(Real) : 0;
    const std::size_t across = std::max<std::size_t>((inner_ + width / 2 - lead) / width, 1);
    const auto edge = [&](std::size_t i) {
      return i == 0 ? 0 : i == across ? inner_ : lead + i * width;
    };
    const std::size_t widest = std::min(2 * width, inner_);
    const std::size_t grain = ceil_div(4 * numbers_per_batch_task, job_.length * widest);
    parallel_for(workers, slabs * across, grain, [&](std::size_t begin, std::size_t end) {
      Buffer<Real> buffers(ceil_div(widest, lanes_) * buffer_size());
      for (std::size_t strip = begin; strip < end; ++strip) {
        const std::size_t i = strip % across, offset = strip / across * slab_ + edge(i);
        loops_.columns(job_, input + offset, output + offset, edge(i + 1) - edge(i), inner_,
                       buffers.data());
      }
    });
  }

  const LaneLoops<Real>& loops_ = simd::loops<LaneLoops<Real>>();
  const std::size_t lanes_ = lane_count<Real>();
  std::size_t inner_, slab_;
  std::shared_ptr<const Program<Real>> program_;
  Buffer<Tap<Real>> inputs_, outputs_;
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
