#include "transform/bessel/plan.hpp"

#include <algorithm>
#include <cmath>

#include "approx/plan/linear_parts.hpp"
#include "base/checks.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::bessel {
namespace {

// Components go in groups of at most so many values of g, and so many results.
constexpr std::size_t numbers_per_group = 1 << 14, results_per_group = 1 << 20;
// A matrix of up to so many numbers is kept for the adjoint.
constexpr std::size_t most_kept_weights = 1 << 23;

Transform transform_of(model::Model model, const Orders& orders) {
  model::PerComponent sizes(model.components);
  return {{std::move(model), 0, 0, std::move(sizes)}, orders};
}

}  // namespace

Plan::Plan(Orders orders, const ModelState& state, std::span<const double> k)
    : KernelPlan(*state.problem, state.layout), orders_(std::move(orders)) {
  check_k(k);
  require_memory(8.0 * double(k.size()), "the plan");
  k_.assign(k.begin(), k.end());
}

void Plan::apply(View<const double> g, std::span<double> values, std::span<double> errors,
                 int workers) const {
  check_sizes(g, values, errors);
  const std::size_t parts = g.inner, components = g.signals / parts, count = k_.size();
  const std::size_t group = std::min(ceil_div(numbers_per_group, g.length * parts),
                                     ceil_div(results_per_group, outputs() + 1));
  const bool across_groups = components > group;
  parallel_for(
      across_groups ? workers : 1, components, group, [&](std::size_t begin, std::size_t end) {
        const approx::Function weighted = times_power(
            [&](std::span<const double>) -> approx::Values {
              return {{g.data + begin * g.pitch, (end - begin) * parts, g.length, g.pitch, parts}};
            },
            orders_.power_of_x());
        approx::Rows rows;
        rows.assign(weighted(nodes_.x()).view, parts);
        const Transform transform = transform_of(nodes_.model(rows.at(nodes_.x())), orders_);
        Matrix own =
            reserved_matrix(transform.outputs(), count * parts, "the result", Matrix::unset);
        Matrix own_errors = reserved_matrix(own.rows(), count, "the result", Matrix::unset);
        transform.evaluate(k_, own.span(), across_groups ? 1 : workers);
        transform.errors(k_, own_errors.span());
        for (std::size_t row = 0; row < own.rows(); ++row) {
          const std::size_t first =
              (begin + row % (end - begin)) * outputs() + row / (end - begin) * count;
          std::copy_n(own[row], count * parts, values.data() + first * parts);
          std::copy_n(own_errors[row], count, errors.data() + first);
        }
      });
}

template <class Use>
void Plan::for_each_weight(int workers, const Use& use) const {
  const auto add = [&](approx::LinearPart part) {
    const std::size_t unknowns = part.basis.components, orders = orders_.values.size();
    const Transform basis = transform_of(std::move(part.basis), orders_);
    std::vector<double> factors, own(unknowns);
    for (const std::size_t node : part.nodes)
      factors.push_back(std::pow(nodes_.x()[node], orders_.power_of_x()));
    const std::size_t block = ceil_div(results_per_group, basis.outputs());
    for (std::size_t first = 0; first < k_.size(); first += block) {
      Matrix integrals(basis.outputs(), std::min(block, k_.size() - first), Matrix::unset);
      basis.evaluate(k().subspan(first, integrals.columns()), integrals.span(), workers);
      for (std::size_t order = 0; order < orders; ++order) {
        for (std::size_t j = 0; j < integrals.columns(); ++j) {
          poll_interrupt();
          for (std::size_t n = 0; n < unknowns; ++n) own[n] = integrals[order * unknowns + n][j];
          const std::vector<double> weights = part.weights_for(own);
          for (std::size_t n = 0; n < weights.size(); ++n)
            use(order * k_.size() + first + j, part.nodes[n], factors[n] * weights[n]);
        }
      }
    }
  };
  for (const approx::Placement& placement : nodes_.placements())
    add(approx::plain_part(nodes_, placement));
  for (approx::LinearPart& part : approx::fitted_parts(nodes_)) add(std::move(part));
}

void Plan::matrix(std::span<double> result) const {
  const std::size_t nodes = nodes_.x().size();
  check_size("the matrix", result.size(), nodes, {outputs(), 1});
  for (std::size_t output = 0; output < outputs(); ++output) {
    poll_interrupt();
    std::fill_n(&result[output * nodes], nodes, 0.0);
  }
  for_each_weight(1, [&](std::size_t output, std::size_t node, double weight) {
    result[output * nodes + node] += weight;
  });
}

void Plan::adjoint(View<const double> values, View<double> result, int workers) const {
  if (values.length != outputs())
    reject("values has ", values.length, " frequencies, but the plan has ", outputs());
  std::fill_n(result.data, result.signals * result.length, 0.0);
  const auto add = [&](std::size_t output, std::size_t node, double weight) {
    for (std::size_t s = 0; s < values.signals; ++s) result(s, node) += weight * values(s, output);
  };
  if (outputs() * result.length > most_kept_weights) return for_each_weight(workers, add);
  const Matrix& weights = matrix_.get([&] {
    Matrix made = reserved_matrix(outputs(), result.length, "the adjoint", Matrix::unset);
    matrix(made.span());
    return made;
  });
  for (std::size_t output = 0; output < outputs(); ++output) {
    poll_interrupt();
    for (std::size_t node = 0; node < result.length; ++node)
      add(output, node, weights[output][node]);
  }
}

ModelSolution Plan::refined(approx::Function g) const {
  return solve(orders_, std::move(g), nodes_.problem(), {.earlier = &nodes_.layout()});
}

}  // namespace trigquad::detail::bessel
