// The NDCT for few nodes: O(n) at each, with no grid.

#include <vector>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/ndct/loops.hpp"
#include "kernels/ndct/method.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t terms_per_task = 1 << 18;

class Direct final : public NdctMethod {
 public:
  explicit Direct(NdctNodes nodes) {
    const AngleScale scale(nodes.unit);
    angles_.reserve(nodes.values.size());
    for (const double node : nodes.values) angles_.push_back(scale.multiples_of(node, 4));
  }

  void forward(Parity parity, Signal<double> coefficients, double scale, double* values,
               int workers) const override {
    if (parity == Parity::sine) coefficients.first = 0;
    const std::size_t grain = ceil_div(terms_per_task, coefficients.size + 1);
    parallel_for(workers, angles_.size(), grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) {
        values[j] = scale * loops_.sum(parity == Parity::sine, coefficients, angles_[j]);
      }
    });
  }

  void adjoint(Parity parity, const double* values, double scale, std::span<double> coefficients,
               int workers) const override {
    if (angles_.size() * coefficients.size() < terms_per_task) workers = 1;
    parallel_for(workers, coefficients.size(), direct_range,
                 [&](std::size_t begin, std::size_t end) {
                   loops_.adjoint(parity == Parity::sine, values, angles_.data(), angles_.size(),
                                  begin, end, coefficients.data());
                   for (std::size_t k = begin; k < end; ++k) coefficients[k] *= scale;
                 });
  }

 private:
  const DirectLoops& loops_ = simd::loops<DirectLoops>();
  std::vector<SplitFactor> angles_;
};

}  // namespace

std::unique_ptr<const NdctMethod> make_direct(NdctNodes nodes) {
  return std::make_unique<Direct>(nodes);
}

}  // namespace trigquad::detail
