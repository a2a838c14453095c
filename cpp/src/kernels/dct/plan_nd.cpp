// A transform along several axes, depth first: the later axes of a slab are done, and then its own
// while it is still in the cache. The first to touch a number takes it from the input to the
// output, and the others work in place.

#include <algorithm>
#include <vector>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/dct/batch/axis.hpp"
#include "trigquad/dct.hpp"

namespace trigquad {

using namespace detail;

namespace {

// Slabs smaller than this go in groups that stay in the first-level cache.
constexpr std::size_t group_bytes = 8 << 10;

std::size_t product(std::span<const std::size_t> lengths) {
  std::size_t result = 1;
  for (const std::size_t length : lengths) {
    if (__builtin_mul_overflow(result, length, &result)) reject("shape has too many elements");
  }
  return result;
}

template <class Real>
AxisAlgorithmPtr<Real> choose(const Axis& axis, const DctnOptions& options) {
  const auto single = [&] {
    return find_algorithm<Real>(axis.form, options.method, options.effort);
  };
  auto batched = options.method == DctMethod::automatic ? make_batched<Real>(axis) : nullptr;
  if (!batched) return make_one_by_one(axis, single());
  if (options.effort == Effort::measure) single();  // the caller wants wisdom for this size
  return batched;
}

}  // namespace

template <class Real>
struct DctnPlan<Real>::Impl {
  struct Level {
    std::size_t slab;
    AxisAlgorithmPtr<Real> algorithm;
  };

  std::size_t size;
  std::vector<Level> levels;  // in the order of the axes

  // Transforms `numbers`, which are whole slabs of this level, along its axis and all later ones.
  void run(std::size_t level, const Real* input, Real* output, std::size_t numbers,
           int workers) const {
    const AxisAlgorithm<Real>& algorithm = *levels[level].algorithm;
    const std::size_t slab = levels[level].slab, slabs = numbers / slab;
    if (level + 1 == levels.size()) return algorithm.run(input, output, slabs, workers);
    const std::size_t group = std::max<std::size_t>(group_bytes / sizeof(Real) / slab, 1);
    const bool across_slabs = slabs >= 4 * std::size_t(workers) || slab < numbers_per_batch_task;
    const int threads = across_slabs ? 1 : workers;
    const std::size_t grain = round_up(ceil_div(numbers_per_batch_task, slab), group);
    parallel_for(across_slabs ? workers : 1, slabs, grain, [&](std::size_t begin, std::size_t end) {
      for (; begin < end; begin += group) {
        const std::size_t count = std::min(group, end - begin);
        Real* target = output + begin * slab;
        run(level + 1, input + begin * slab, target, count * slab, threads);
        algorithm.run(target, target, count, threads);
      }
    });
  }
};

template <class Real>
DctnPlan<Real>::DctnPlan(DctKind kind, std::span<const std::size_t> shape,
                         std::span<const std::size_t> axes, const DctnOptions& options) {
  std::vector<std::size_t> sorted(axes.begin(), axes.end());
  std::ranges::sort(sorted);
  if (sorted.empty() || sorted.back() >= shape.size() ||
      std::ranges::adjacent_find(sorted) != sorted.end()) {
    reject("axes must be one or more distinct numbers below ", shape.size());
  }
  auto impl = std::make_shared<Impl>();
  impl->size = product(shape);
  for (const std::size_t index : sorted) {
    const Form form = checked_form(kind, shape[index]);
    if (impl->size == 0) continue;
    const Batch batch{product(shape.first(index)), product(shape.subspan(index + 1))};
    Axis axis{form, batch, options.orthogonalize ? orthogonalizing(form) : Scaling{}};
    // With the whole scale in the first pass, no later one holds a value larger than the result's.
    if (index == sorted.back()) axis.scaling.scale = options.scale;
    axis.follows_another = index != sorted.back();
    impl->levels.push_back({axis.slab(), choose<Real>(axis, options)});
  }
  impl_ = std::move(impl);
}

template <class Real>
std::size_t DctnPlan<Real>::size() const {
  return impl_->size;
}

template <class Real>
void DctnPlan<Real>::execute(std::span<const Real> input, std::span<Real> output,
                             int workers) const {
  check_size("input", input.size(), size(), {});
  check_size("output", output.size(), size(), {});
  check_workers(workers);
  if (input.data() != output.data()) check_apart("input and output", input, output);
  if (size() > 0) impl_->run(0, input.data(), output.data(), size(), workers);
}

template class DctnPlan<float>;
template class DctnPlan<double>;

}  // namespace trigquad
