// What σ does to the values of a KernelOfTable, by their derivatives by each sample.

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "base/parallel.hpp"
#include "transform/model/table.hpp"

namespace trigquad::detail::table {
namespace {

// The derivatives that a thread holds at a time, and the points that share one pass over the table.
constexpr std::size_t numbers_per_task = 1 << 21, most_points = 256;

}  // namespace

Matrix KernelOfTable::of_interpolant(const Functionals& functionals, std::size_t signal) const {
  if (table.method == SampleMethod::loglog)
    return sensitivities_of(LogLog(table.grid), table.y[signal], functionals);
  return sensitivities_of(Interpolant(table.grid, table.method == SampleMethod::spline),
                          functionals);
}

Matrix KernelOfTable::of_interval(Points points, std::size_t signal) const {
  const std::size_t columns = orders_ * points.size();
  if (table.method != SampleMethod::trapezoid)
    return of_interpolant({columns, [&](const Piecewise& own) { return integrals(own, points); }},
                          signal);
  const Grid& grid = table.grid;
  const Buffer<double> weights = grid.weights();
  Matrix all = reserved_matrix(grid.size(), columns, "the propagation of errors");
  for (std::size_t sample = 0; sample < grid.size(); ++sample) {
    poll_interrupt();
    const std::span row(all[sample], columns);
    if (weights[sample] != 0) kernel_at(grid.x(grid.points[sample]), points, row);
    for (double& each : row) each *= weights[sample];
  }
  return all;
}

void KernelOfTable::add_ends(Points points, std::size_t signal, Matrix& sensitivities) const {
  const Grid& grid = table.grid;
  for (const FittedEnd& end : table.ends) {
    const SignalEnd& own = end.signals[signal];
    const bool is_tail = end.law.is_tail, has_slope = end.law.parameters() == 2;
    // The changes by the law's value, by its factor of u, and by the interpolant at its edge.
    const double bridge = weight_.bridges_ends;
    const LawTerm terms[] = {
        {1, own.slope, 0, -bridge}, {0, own.slope, double(has_slope)}, {0, own.slope, 0, bridge}};
    if (own.gains[0].empty() && !weight_.bridges_ends) continue;
    model::Model model = model_of({0, std::size(terms), 1, {}, {}, {}}, weight_);
    add_end(grid, end.law, terms, weight_, model);
    Matrix changes(orders_ * std::size(terms), points.size());
    transform_of(std::move(model))->evaluate(points, changes.span(), 1);
    const auto add = [&](std::size_t term, std::size_t sample, double gain) {
      for (std::size_t order = 0; order < orders_ && gain != 0; ++order) {
        const double* change = changes[order * std::size(terms) + term];
        double* target = sensitivities[sample] + order * points.size();
        for (std::size_t j = 0; j < points.size(); ++j) target[j] += gain * change[j];
      }
    };
    for (const std::size_t term : {0u, 1u}) {
      for (std::size_t steps = 0; const double gain : own.gains[term])
        add(term, end.sample(steps++), gain);
    }
    if (!weight_.bridges_ends) continue;
    const auto at_edge = [&](const Piecewise& pieces) {
      Matrix values(pieces.signals, 1);
      const bool is_there =
          is_tail ? pieces.upper.back() == grid.ends.upper : pieces.lower[0] == grid.ends.lower;
      for (std::size_t s = 0; s < pieces.signals && is_there; ++s)
        values[s][0] = value_at_end(pieces, s, is_tail);
      return values;
    };
    const Matrix gains = of_interpolant({1, at_edge}, signal);
    for (std::size_t sample = 0; sample < grid.size(); ++sample) add(2, sample, gains[sample][0]);
  }
}

Matrix KernelOfTable::sensitivities(Points points, std::size_t signal) const {
  Matrix all = of_interval(points, signal);
  add_ends(points, signal, all);
  return all;
}

void KernelOfTable::deviations(Points points, std::span<double> deviations, int workers) const {
  if (table.sigma.columns() == 0) reject("this transform has no uncertainties; make it with sigma");
  const std::size_t signals = table.y.rows(), samples = table.grid.size();
  check_size("deviations", deviations.size(), points.size(), {orders_, signals});
  const std::size_t grain = std::min(ceil_div(numbers_per_task, samples * orders_), most_points);
  parallel_for(workers, points.size(), grain, [&](std::size_t begin, std::size_t end) {
    const Points some = points.subspan(begin, end - begin);
    Matrix shared;
    for (std::size_t signal = 0; signal < signals; ++signal) {
      poll_interrupt();
      if (signal == 0 || table.method == SampleMethod::loglog) shared = of_interval(some, signal);
      Matrix own = reserved_matrix(samples, shared.columns(), "the propagation of errors");
      std::ranges::copy(shared.span(), own[0]);
      add_ends(some, signal, own);
      // In a unit for each value, so that no square overflows.
      const double* sigma = table.sigma_of_each()[signal];
      std::vector<double> units(own.columns(), model::tiny), squares(own.columns());
      for (std::size_t sample = 0; sample < samples; ++sample) {
        for (std::size_t j = 0; j < units.size(); ++j)
          units[j] = std::max(units[j], std::abs(own[sample][j] *= sigma[sample]));
      }
      for (std::size_t sample = 0; sample < samples; ++sample) {
        for (std::size_t j = 0; j < units.size(); ++j)
          squares[j] += std::pow(own[sample][j] / units[j], 2);
      }
      for (std::size_t j = 0; j < units.size(); ++j)
        deviations[(j / some.size() * signals + signal) * points.size() + begin + j % some.size()] =
            units[j] * std::sqrt(squares[j]);
    }
  });
  if (first_non_finite(deviations) < deviations.size())
    reject("the result overflows; rescale x or y toward 1");
}

}  // namespace trigquad::detail::table
