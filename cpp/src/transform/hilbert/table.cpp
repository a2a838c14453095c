#include "transform/hilbert/table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/checks.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::hilbert {
namespace {

using Shape = model::PieceError::Shape;

// The model and its tree take this for each panel and signal.
constexpr double bytes_per_panel = 1600;
// No piece of a table is narrower than this part of its narrowest step.
constexpr double narrowest_piece = 0x1p-20;
// Beyond its panels, the error of a tail is placed on stretches that grow by this ratio.
constexpr double stretch_ratio = 4, greatest_x = 1e300;

void add_height(double height, std::size_t panel, std::size_t signal, model::Pieces& pieces) {
  model::PieceError& error = pieces.errors[panel * pieces.series.signals + signal];
  error.largest += height, error.l1 += 2 * pieces.series.half_width(panel) * height;
  error.shape = Shape::continuous;
}

void add_errors_of_panels(const table::Grid& grid, const table::ErrorsByWidth& errors,
                          std::size_t signal, model::Pieces& pieces) {
  for (std::size_t i = 0, panel = grid.panels.begin; i < pieces.series.size(); ++i) {
    while (panel + 1 < grid.panels.end && grid.x(grid.upper(panel)) < pieces.series.upper[i])
      ++panel;
    const table::PanelErrors& own = errors.by_panel[panel - grid.panels.begin];
    const double l1 =
        own.smooth + own.rough + errors.unit * std::sqrt(own.noise) + own.of_positions;
    add_height(l1 / (grid.upper(panel) - grid.lower(panel)), i, signal, pieces);
  }
}

struct Stretch {
  Range x;
  double height;
  std::size_t signal;
};

// What lies beyond the law's panels goes to the stretches.
void add_errors_of_law(const table::Law& law, const table::SignalEnd& own, std::size_t signal,
                       bool is_even, model::Pieces& pieces, std::vector<Stretch>& stretches) {
  const auto height_on = [&](Range x) {
    return std::max(table::error_of_law(law, own, x.lower == 0 ? x.upper / 2 : x.lower),
                    table::error_of_law(law, own, x.upper));
  };
  const Piecewise& series = pieces.series;
  for (std::size_t i = 0; i < series.size(); ++i)
    add_height(height_on({series.lower[i], series.upper[i]}), i, signal, pieces);
  if (!law.is_tail && series.lower[0] > 0) {
    const Range x{0, series.lower[0]};
    stretches.push_back({x, height_on(x) / std::min(own.slope - law.steepest, 1.0), signal});
  }
  if (!law.is_tail || !law.is_in_logs()) return;
  for (double x = series.upper.back(); x < greatest_x; x *= stretch_ratio) {
    const Range stretch{x, stretch_ratio * x};
    const double height = height_on(stretch);
    stretches.push_back({stretch, height, signal});
    if (!(height > model::eps * model::eps * std::abs(own.value) * (is_even ? x / law.edge() : 1)))
      break;
  }
}

}  // namespace

TableTransform::TableTransform(table::Table given, Symmetry symmetry)
    : KernelOfTable(std::move(given), weight_for(symmetry), 1), symmetry_(symmetry) {
  if (table.method == SampleMethod::trapezoid)
    reject("method must not be 'trapezoid': a plain sum has a pole at each sample");
  const double least = table.grid.x(table.grid.ends.lower);
  if (symmetry != Symmetry::none && least < 0)
    reject("with a symmetry, x must not be negative, but begins at ", least);
  const table::FittedEnd* tail = table.end(true);
  const auto diverges = [&](const table::SignalEnd& own) {
    const double power = symmetry == Symmetry::even ? -2 : -1;
    return table::may_diverge(tail->law, own, power + (tail->law.kind == EndLaw::linear));
  };
  if (tail && std::ranges::any_of(tail->signals, diverges)) {
    reject("tail makes the integral diverge, or may within its noise: it must ",
           symmetry == Symmetry::even ? "grow more slowly than x" : "fall to zero");
  }
}

std::unique_ptr<ModelTransform> TableTransform::transform_of(model::Model model) const {
  model::PerComponent heights(model.components);
  model::Pieces& pieces = model.pieces[0];
  Piecewise& series = pieces.series;
  require_memory(bytes_per_panel * double(pieces.errors.size()), "the model");
  std::vector<double> padded(pieces.errors.size() * panel_terms);
  for (std::size_t j = 0; j < pieces.errors.size(); ++j) {
    const std::size_t panel = j / series.signals, signal = j % series.signals;
    std::copy_n(series.series(panel, signal), series.terms, &padded[j * panel_terms]);
    heights[signal] = std::max(heights[signal], detail::height_of(series, panel, signal));
  }
  series.terms = panel_terms, series.coefficients = std::move(padded);
  for (model::Pieces& own : model.pieces) {
    for (std::size_t j = 0; j < own.errors.size(); ++j) {
      const std::size_t panel = j / series.signals, signal = j % series.signals;
      add_height(4 * model::rounding * detail::height_of(own.series, panel, signal), panel, signal,
                 own);
    }
  }
  return std::make_unique<Transform>(ModelState{std::move(model), 0, 0, std::move(heights)},
                                     symmetry_, narrowest_piece * table.grid.narrowest);
}

auto TableTransform::place_errors(std::vector<table::ErrorsByWidth> errors, std::size_t first,
                                  model::Model& reference) const -> AddErrors {
  std::vector<Stretch> stretches;
  for (std::size_t s = 0; s < errors.size(); ++s) {
    add_errors_of_panels(table.grid, errors[s], s, reference.pieces[0]);
    for (std::size_t j = 1; const table::FittedEnd& end : table.ends) {
      add_errors_of_law(end.law, end.signals[first + s], s, symmetry_ == Symmetry::even,
                        reference.pieces[j++], stretches);
    }
  }
  return [this, stretches = std::move(stretches)](Points points, View<double> sums) {
    for (const auto& [x, height, signal] : stretches) {
      const double width = x.upper - x.lower;
      for (std::size_t j = 0; j < points.size(); ++j) {
        const double y = symmetry_ == Symmetry::none ? points[j] : std::abs(points[j]);
        const double part = width / std::max(distance_between(y, x), width / 2);
        sums[signal][j] += height * part * mirror_factor(symmetry_, y, x) / std::numbers::pi;
      }
    }
  };
}

Matrix TableTransform::integrals(const Piecewise& pieces, Points y) const {
  Matrix sums(pieces.signals, y.size());
  transform_of(table::model_of(pieces, weight_))->evaluate(y, sums.span(), 1);
  return sums;
}

}  // namespace trigquad::detail::hilbert
