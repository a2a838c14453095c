// A plan's matrix and its adjoint. Both begin with weights on what the approximant is made of, the
// panels' coefficients and the laws' unknowns, and carry them back to the nodes.

#include <algorithm>
#include <cmath>

#include "approx/assembly.hpp"
#include "approx/loops.hpp"
#include "base/checks.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/function/plan.hpp"
#include "transform/moments.hpp"

namespace trigquad::detail {
namespace {

using approx::End;

constexpr std::size_t frequencies_per_block = 256;

// The transpose of the map from the values at the nodes to the panels' coefficients.
class PanelsTransposed {
 public:
  explicit PanelsTransposed(const approx::Template& nodes) : nodes_(nodes) {
    for (const approx::Placement& placement : nodes.placements()) {
      PanelMatrix& matrix = matrices_.emplace_back();
      for (std::size_t j = 0; j < panel_terms; ++j) {
        approx::PanelArray one{}, series;
        one[j] = approx::windows(nodes.layout().ends, placement.nodes.x()[j]);
        placement.nodes.fit(one, series.data());
        for (std::size_t k = 0; k < panel_terms; ++k) matrix.rows[k][j] = series[k];
      }
    }
  }

  // `weights(panel)` are those of a panel of bare_panels().
  template <class Weights>
  void add(const Weights& weights, double* at_nodes, std::size_t stride) const {
    const auto ramps = [&](int sign) {
      return std::ranges::count_if(nodes_.layout().ends, [&](const End& end) {
               return end.closure == End::Closure::ramp && end.sign == sign;
             }) > 0;
    };
    const std::size_t first = ramps(-1), count = matrices_.size();
    for (std::size_t i = 0; i < count; ++i) {
      approx::PanelArray own, result;
      std::copy_n(weights(first + i), panel_terms, own.begin());
      for (const int sign : {-1, 1}) {
        if (i != (sign > 0 ? count - 1 : 0) || !ramps(sign)) continue;
        const double* ramp = weights(sign > 0 ? first + count : 0);
        double of_height = (ramp[0] - sign * ramp[1]) / 2;
        for (double& weight : own) weight += std::exchange(of_height, sign * of_height);
      }
      simd::loops<approx::ApproxLoops>().apply(matrices_[i], own.data(), result.data());
      for (std::size_t j = 0; j < panel_terms; ++j)
        at_nodes[nodes_.placements()[i].indices[j] * stride] += result[j];
    }
  }

 private:
  const approx::Template& nodes_;
  std::vector<PanelMatrix> matrices_;
};

// The same for one law, whose basis functions are the components of a transform.
class LawTransposed {
 public:
  LawTransposed(const approx::Template::SharedLaw& law, End end)
      : law_(law), fit_(law.fitted.law, law.data), basis_({approximant_of_basis(std::move(end))}) {}

  // Calls use(frequency, node, weight). The fit is ill-conditioned, so the matrix and the adjoint
  // agree to rounding only because both take each frequency through it alone.
  template <class Use>
  void for_each_weight(Kind parity, Frequencies frequencies, const Use& use) const {
    const std::size_t unknowns = basis_.components(), count = frequencies.size();
    std::vector<double> integrals(unknowns * count), own(unknowns);
    basis_.evaluate(parity, frequencies, integrals, 1);
    for (std::size_t j = 0; j < count; ++j) {
      for (std::size_t k = 0; k < unknowns; ++k) own[k] = integrals[k * count + j];
      const std::vector<double> weights = fit_.weights_for(own);
      for (std::size_t node = 0; node < weights.size(); ++node)
        use(j, law_.indices[node], weights[node]);
    }
  }

 private:
  approx::Approximant approximant_of_basis(End end) const {
    end.laws.clear();
    approx::PerComponent aim;
    for (const approx::Law& law : fit_.basis()) {
      end.laws.push_back(approx::FittedLaw{law});
      aim.push_back(approx::eps * end.edge * std::exp(-law.terms[0].damping * end.edge));
    }
    end.rest.assign(aim.size(), 0);
    end.lingers.assign(aim.size(), false);
    return approx::Assembly(aim.size(), 1, aim, std::vector<bool>(aim.size()), {&end, 1})
        .finish({});
  }

  const approx::Template::SharedLaw& law_;
  approx::LinearFit fit_;
  FunctionTransform basis_;
};

std::deque<LawTransposed> transposed_laws(const approx::Template& nodes) {
  std::deque<LawTransposed> laws;
  for (const auto& law : nodes.laws()) laws.emplace_back(law, nodes.layout().ends[law.end]);
  return laws;
}

}  // namespace

void FunctionPlan::matrix(std::span<double> result) const {
  const std::size_t nodes = template_.x().size(), width = parts(1);
  check_size("the matrix", result.size(), nodes, {frequencies_.size(), width});
  std::ranges::fill(result, 0.0);
  const Piecewise panels = bare_panels(template_.layout(), 0);
  const PanelsTransposed to_nodes(template_);
  const std::deque<LawTransposed> laws = transposed_laws(template_);
  const std::size_t terms = panels.size() * panel_terms;
  Buffer<double> moments(terms * std::min(frequencies_per_block, frequencies_.size()));
  for (std::size_t first = 0; first < frequencies_.size(); first += frequencies_per_block) {
    poll_interrupt();
    const Frequencies some =
        frequencies().subspan(first, std::min(frequencies_per_block, frequencies_.size() - first));
    for (std::size_t part = 0; part < width; ++part) {
      const Kind parity = kind_ != Kind::fourier ? kind_ : part == 0 ? Kind::cosine : Kind::sine;
      const auto view = View<double>::of(moments.data(), some.size(), {1, terms});
      panel_moments(panels, some, parity == Kind::cosine ? view : View<double>{},
                    parity == Kind::sine ? view : View<double>{});
      const auto row = [&](std::size_t j) { return &result[(first + j) * nodes * width + part]; };
      for (std::size_t j = 0; j < some.size(); ++j) {
        to_nodes.add([&](std::size_t panel) { return &moments[j * terms + panel * panel_terms]; },
                     row(j), width);
      }
      for (const LawTransposed& law : laws) {
        law.for_each_weight(parity, some, [&](std::size_t j, std::size_t node, double weight) {
          row(j)[node * width] += weight;
        });
      }
    }
  }
  for (std::size_t j = 1; j < result.size() && width == 2; j += 2) result[j] = -result[j];
}

void FunctionPlan::adjoint(View<const double> values, View<double> result, int workers) const {
  const std::size_t count = frequencies_.size(), signals = values.signals;
  if (values.length != count)
    reject("values has ", values.length, " frequencies, but the plan has ", count);
  std::fill_n(result.data, signals * result.length, 0.0);
  if (values.empty()) return;
  Piecewise panels = bare_panels(template_.layout(), signals);
  require_memory(8.0 * double(signals) * double(count + panels.size() * panel_terms),
                 "the adjoint");
  // The conjugate of C − iS is C + iS, so the sine takes i times the values.
  Buffer<double> turned(kind_ == Kind::fourier ? signals * count : 0);
  for (std::size_t j = 0; j < turned.size(); j += 2)
    turned[j] = -values.data[j + 1], turned[j + 1] = values.data[j];
  const View<const double> none, by_cosine = kind_ == Kind::sine ? none : values;
  View<const double> by_sine = kind_ == Kind::cosine ? none : values;
  if (kind_ == Kind::fourier) by_sine.data = turned.data();
  panels.coefficients.resize(panels.size() * signals * panel_terms);
  add_adjoint(frequencies(), by_cosine, by_sine, panels, workers);
  const PanelsTransposed to_nodes(template_);
  for (std::size_t s = 0; s < signals; ++s) {
    to_nodes.add([&](std::size_t panel) { return panels.series(panel, s); }, result[s],
                 result.inner);
  }
  const std::deque<LawTransposed> laws = transposed_laws(template_);
  for (std::size_t first = 0; first < count && !laws.empty(); first += frequencies_per_block) {
    poll_interrupt();
    const Frequencies some =
        frequencies().subspan(first, std::min(frequencies_per_block, count - first));
    for (const auto& [parity, by] :
         {std::pair(Kind::cosine, by_cosine), std::pair(Kind::sine, by_sine)}) {
      if (by.empty()) continue;
      for (const LawTransposed& law : laws) {
        law.for_each_weight(parity, some,
                            [&, by = by](std::size_t j, std::size_t node, double weight) {
                              for (std::size_t s = 0; s < signals; ++s)
                                result(s, node) += weight * by(s, first + j);
                            });
      }
    }
  }
}

}  // namespace trigquad::detail
