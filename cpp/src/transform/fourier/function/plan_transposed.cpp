// A plan's matrix and its adjoint. Both begin with weights on what the model is made of, the
// panels' coefficients and the unknowns of the other fits, and carry them back to the nodes.

#include <algorithm>
#include <cmath>

#include "approx/loops.hpp"
#include "approx/plan/linear_parts.hpp"
#include "base/checks.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/moments.hpp"
#include "transform/fourier/function/plan.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t frequencies_per_block = 256;
// The adjoint takes its signals in groups of about this many numbers, so that no loop between two
// polls for an interrupt is long. A group has enough signals to make up for its own moments.
constexpr std::size_t numbers_per_long_group = 1 << 21, least_signals_per_group = 64;

// The transpose of the map from the values at the nodes to the coefficients of the plain panels,
// as they are once the open ends are faded out.
class PanelsTransposed {
 public:
  explicit PanelsTransposed(const approx::FixedNodes& nodes) : nodes_(nodes) {
    basis_ = {0, panel_terms, panel_terms, {}, {}, {}};
    for (const approx::Placement& placement : nodes.placements())
      approx::append_cardinal_series(placement.nodes, basis_);
    basis_ = faded(std::move(basis_), approx::open_ends_of(nodes.layout()));
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      PanelMatrix& matrix = matrices_.emplace_back();
      for (std::size_t j = 0; j < panel_terms; ++j) {
        for (std::size_t k = 0; k < panel_terms; ++k) matrix.rows[k][j] = basis_.series(i, j)[k];
      }
    }
    basis_.coefficients = {};
  }

  // With no coefficients.
  Piecewise panels(std::size_t signals) const {
    return {0, signals, panel_terms, basis_.lower, basis_.upper, {}};
  }

  // `weights(panel)` are those of the coefficients of one of these panels.
  template <class Weights>
  void add(const Weights& weights, double* at_nodes, std::size_t stride) const {
    const approx::Placement* placement = nodes_.placements().data();
    for (std::size_t i = 0; i < matrices_.size(); ++i) {
      while (placement->nodes.upper() < basis_.upper[i]) ++placement;
      approx::PanelArray result;
      simd::loops<approx::ApproxLoops>().apply(matrices_[i], weights(i), result.data());
      for (std::size_t j = 0; j < panel_terms; ++j)
        at_nodes[placement->indices[j] * stride] += result[j];
    }
  }

 private:
  const approx::FixedNodes& nodes_;
  Piecewise basis_;
  std::vector<PanelMatrix> matrices_;
};

// The same for a fit by least squares.
class FitTransposed {
 public:
  explicit FitTransposed(approx::LinearPart part)
      : basis_({summands_of(std::move(part.basis))}), part_(std::move(part)) {}

  // Calls use(frequency, node, weight). The fit is ill-conditioned, so the matrix and the adjoint
  // agree to rounding only because both take each frequency through it alone.
  template <class Use>
  void for_each_weight(Kind parity, Frequencies frequencies, const Use& use) const {
    const std::size_t unknowns = basis_.components(), count = frequencies.size();
    std::vector<double> integrals(unknowns * count), own(unknowns);
    basis_.evaluate(parity, frequencies, integrals, 1);
    for (std::size_t j = 0; j < count; ++j) {
      poll_interrupt();
      for (std::size_t k = 0; k < unknowns; ++k) own[k] = integrals[k * count + j];
      const std::vector<double> weights = part_.weights_for(own);
      for (std::size_t node = 0; node < weights.size(); ++node)
        use(j, part_.nodes[node], weights[node]);
    }
  }

 private:
  FunctionTransform basis_;
  approx::LinearPart part_;
};

std::deque<FitTransposed> transposed_fits(const approx::FixedNodes& nodes) {
  std::deque<FitTransposed> fits;
  for (approx::LinearPart& part : approx::fitted_parts(nodes)) fits.emplace_back(std::move(part));
  return fits;
}

void add_adjoint_of_group(const FunctionPlan& plan, const PanelsTransposed& to_nodes,
                          const std::deque<FitTransposed>& fits, View<const double> values,
                          View<double> result, int workers) {
  const Kind kind = plan.kind();
  const std::size_t count = values.length, signals = values.signals;
  Piecewise panels = to_nodes.panels(signals);
  require_memory(8.0 * double(signals) * double(count + panels.size() * panel_terms),
                 "the adjoint");
  // The conjugate of C − iS is C + iS, so the sine takes i times the values.
  Buffer<double> turned(kind == Kind::fourier ? signals * count : 0);
  for (std::size_t j = 0; j < turned.size(); j += 2) {
    if (j % numbers_per_long_group == 0) poll_interrupt();
    turned[j] = -values.data[j + 1], turned[j + 1] = values.data[j];
  }
  const View<const double> none, by_cosine = kind == Kind::sine ? none : values;
  View<const double> by_sine = kind == Kind::cosine ? none : values;
  if (kind == Kind::fourier) by_sine.data = turned.data();
  panels.coefficients.resize(panels.size() * signals * panel_terms);
  add_adjoint(plan.frequencies(), by_cosine, by_sine, panels, workers);
  for (std::size_t s = 0; s < signals; ++s) {
    poll_interrupt();
    to_nodes.add([&](std::size_t panel) { return panels.series(panel, s); }, result[s],
                 result.inner);
  }
  for (std::size_t first = 0; first < count && !fits.empty(); first += frequencies_per_block) {
    const Frequencies some =
        plan.frequencies().subspan(first, std::min(frequencies_per_block, count - first));
    for (const auto& [parity, by] :
         {std::pair(Kind::cosine, by_cosine), std::pair(Kind::sine, by_sine)}) {
      if (by.empty()) continue;
      for (const FitTransposed& fit : fits) {
        fit.for_each_weight(parity, some,
                            [&, by = by](std::size_t j, std::size_t node, double weight) {
                              for (std::size_t s = 0; s < signals; ++s)
                                result(s, node) += weight * by(s, first + j);
                            });
      }
    }
  }
}

}  // namespace

void FunctionPlan::matrix(std::span<double> result) const {
  const std::size_t nodes = nodes_.x().size(), width = parts(1);
  check_size("the matrix", result.size(), nodes, {frequencies_.size(), width});
  const PanelsTransposed to_nodes(nodes_);
  const Piecewise panels = to_nodes.panels(0);
  const std::deque<FitTransposed> fits = transposed_fits(nodes_);
  const std::size_t terms = panels.size() * panel_terms;
  Buffer<double> moments(terms * std::min(frequencies_per_block, frequencies_.size()));
  for (std::size_t first = 0; first < frequencies_.size(); first += frequencies_per_block) {
    const Frequencies some =
        frequencies().subspan(first, std::min(frequencies_per_block, frequencies_.size() - first));
    for (std::size_t part = 0; part < width; ++part) {
      const Kind parity = kind_ != Kind::fourier ? kind_ : part == 0 ? Kind::cosine : Kind::sine;
      const auto view = View<double>::of(moments.data(), some.size(), {1, terms});
      panel_moments(panels, some, parity == Kind::cosine ? view : View<double>{},
                    parity == Kind::sine ? view : View<double>{});
      const auto row = [&](std::size_t j) { return &result[(first + j) * nodes * width + part]; };
      // F = C − iS
      if (part == 1)
        for (double& moment : moments.span().first(terms * some.size())) moment = -moment;
      for (std::size_t j = 0; j < some.size(); ++j) {
        poll_interrupt();
        // Row by row, since the first touch of a large matrix's memory takes seconds.
        if (part == 0) std::fill_n(row(j), nodes * width, 0.0);
        to_nodes.add([&](std::size_t panel) { return &moments[j * terms + panel * panel_terms]; },
                     row(j), width);
      }
      for (const FitTransposed& fit : fits) {
        fit.for_each_weight(parity, some, [&](std::size_t j, std::size_t node, double weight) {
          row(j)[node * width] += part == 1 ? -weight : weight;
        });
      }
    }
  }
}

void FunctionPlan::adjoint(View<const double> values, View<double> result, int workers) const {
  const std::size_t count = frequencies_.size();
  if (values.length != count)
    reject("values has ", values.length, " frequencies, but the plan has ", count);
  const PanelsTransposed to_nodes(nodes_);
  const std::deque<FitTransposed> fits = transposed_fits(nodes_);
  // It is even, so that the two parts of a complex signal stay together.
  const std::size_t group =
      std::max(least_signals_per_group, numbers_per_long_group / (count + result.length) / 2 * 2);
  for (std::size_t first = 0; first < values.signals; first += group) {
    poll_interrupt();
    const std::size_t signals = std::min(group, values.signals - first);
    const View<double> own{result[first], signals, result.length, result.pitch, result.inner};
    std::fill_n(own.data, signals * own.length, 0.0);
    if (count == 0) continue;
    add_adjoint_of_group(*this, to_nodes, fits,
                         {values[first], signals, count, values.pitch, values.inner}, own, workers);
  }
}

}  // namespace trigquad::detail
