#include "transform/fourier/function/windows.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "approx/loops.hpp"
#include "approx/refine/panel.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

using model::OpenEnd;

// A panel spans at most this part of a tail's window, which is steep in its middle.
constexpr double widest_in_window = 1.0 / 32;
// The same where f is smooth, and needs few terms of its own.
constexpr double widest_if_smooth = 1.0 / 12, smooth_panel = 0.3;
// The two shorter windows end at these parts of the last one's length.
constexpr double earlier_window = 0.8, earliest_window = 0.6;
// A window cannot tell a frequency from a wave's own if they drift apart by fewer radians over it.
constexpr double window_blur = 40;

double late_step(double part) { return model::step_down(2 * part - 1); }

// At a breakpoint, f may have a smooth mean beside its waves, as 1 − cos(1/x) has. What a step
// takes of that mean is a power series in the step's distance from the breakpoint. So several steps
// are extrapolated to the distance 0, by Lagrange's formula, which removes the first terms.
double head_window(double part, double phase_power) {
  constexpr double lengths[] = {1, 0.67, 0.45, 0.3, 0.2};
  if (part < model::unfaded_part_of_head) return 1;
  double sum = 0;
  for (const double length : lengths) {
    double weight = 1;
    for (const double other : lengths) {
      if (other != length) weight /= 1 - std::pow(length / other, 1 / phase_power);
    }
    sum += weight * late_step(part / length);
  }
  return sum;
}

// The factor at x of an end's window, had it this part of its length.
double window(const OpenEnd& end, double x, double length = 1) {
  const double part = end.distance(x) / end.edge;
  if (part <= (end.is_chirp ? 0 : 0.5)) return 1;
  if (!end.outward) return head_window(std::pow(part, 1 + end.chirp) / length, 1 + end.chirp);
  // A late step leaves more of f untouched, but a chirp that slows down has no radians to spare.
  return (end.is_chirp && end.chirp <= 0 ? model::step_down : late_step)(part / length);
}

bool is_faded(const OpenEnd& end, Range panel, double length = 1) {
  if (end.distance(panel.lower / 2 + panel.upper / 2) < 0) return false;
  return window(end, (end.sign > 0) == end.outward ? panel.upper : panel.lower, length) != 1;
}

// The parts of a panel on each of which a polynomial holds the window.
std::vector<Range> parts_under(const OpenEnd& end, Range panel) {
  std::vector<double> edges{panel.lower, panel.upper};
  const bool is_smooth = !end.is_chirp && panel.upper - panel.lower > smooth_panel * end.edge;
  const double widest = (is_smooth ? widest_if_smooth : widest_in_window) * end.edge;
  if (end.outward && panel.upper - panel.lower > 1.1 * widest) {
    for (double distance = end.is_chirp ? widest : end.edge / 2; distance < end.edge;
         distance += widest) {
      const double x = end.place(distance);
      if (panel.lower + widest / 64 < x && x < panel.upper - widest / 64) edges.push_back(x);
    }
  }
  std::ranges::sort(edges);
  std::vector<Range> parts;
  for (std::size_t j = 0; j + 1 < edges.size(); ++j) parts.push_back({edges[j], edges[j + 1]});
  return parts;
}

// Appends one of the panels, times a factor that is as smooth as the end's window.
void append_product(const Piecewise& pieces, std::size_t i, const OpenEnd& end,
                    const std::function<double(double)>& factor, Piecewise& products) {
  const double lower = pieces.lower[i], upper = pieces.upper[i];
  std::vector<double> product(pieces.signals * panel_terms);
  for (const Range part : parts_under(end, {lower, upper})) {
    const approx::Nodes nodes(part.lower, part.upper);
    approx::PanelArray t, factors, values;
    for (std::size_t j = 0; j < panel_terms; ++j) {
      t[j] = ((nodes.x()[j] - lower) - (upper - nodes.x()[j])) / (upper - lower);
      factors[j] = factor(nodes.x()[j]);
    }
    for (std::size_t s = 0; s < pieces.signals; ++s) {
      simd::loops<approx::ApproxLoops>().series(pieces.series(i, s), t.data(), panel_terms,
                                                values.data());
      for (std::size_t j = 0; j < panel_terms; ++j) values[j] *= factors[j];
      nodes.fit(values, &product[s * panel_terms]);
    }
    products.append(part.lower, part.upper, product.data());
  }
}

Piecewise without_panels(const Piecewise& pieces) {
  return {pieces.origin, pieces.signals, pieces.terms, {}, {}, {}};
}

// A head's window cannot make up for a mean like a fractional power. That shows at the frequency 0,
// and is an error at every other too.
void add_lost_mean(const WindowChanges& changes, std::span<ErrorCurve> curves) {
  const Piecewise& change = changes.last_change;
  for (std::size_t s = 0; s < change.signals; ++s) {
    const std::size_t c = s / (change.signals / curves.size());
    double integral = 0;
    for (std::size_t i = 0; i < change.size(); ++i)
      integral += 2 * change.half_width(i) * change.series(i, s)[0];
    if (std::abs(integral) > changes.noise[c])
      curves[c].level += WindowChanges::slow_safety * std::abs(integral);
  }
}

}  // namespace

Piecewise faded(Piecewise pieces, std::span<const OpenEnd> ends) {
  // The panels of another origin lie between a singularity and the mesh.
  if (pieces.origin != 0) return pieces;
  for (const OpenEnd& end : ends) {
    Piecewise products = without_panels(pieces);
    products.reserve(pieces.size() + std::size_t(1 / widest_if_smooth));
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      if (is_faded(end, {pieces.lower[i], pieces.upper[i]})) {
        append_product(pieces, i, end, [&](double x) { return window(end, x); }, products);
      } else {
        products.append(pieces.lower[i], pieces.upper[i], pieces.series(i, 0));
      }
    }
    pieces = std::move(products);
  }
  return pieces;
}

WindowChanges window_changes(const OpenEnd& end, const model::Pieces& pieces,
                             std::span<ErrorCurve> curves) {
  const Piecewise& series = pieces.series;
  WindowChanges changes{without_panels(series), without_panels(series), end.rest,
                        model::PerComponent(curves.size()), !end.outward};
  const auto change = [&](double longer, double shorter) {
    return [=, &end](double x) { return window(end, x, longer) - window(end, x, shorter); };
  };
  for (std::size_t i = 0; i < series.size(); ++i) {
    if (!is_faded(end, {series.lower[i], series.upper[i]}, earliest_window)) continue;
    append_product(series, i, end, change(1, earlier_window), changes.last_change);
    append_product(series, i, end, change(earlier_window, earliest_window), changes.earlier_change);
    for (std::size_t c = 0; c < curves.size(); ++c)
      changes.noise[c] += pieces.errors[i * curves.size() + c].l1;
  }
  if (!end.outward) add_lost_mean(changes, curves);
  const double blur = end.outward ? window_blur / end.edge : end.wavenumbers[0].lower / 4;
  for (std::size_t c = 0; c < curves.size(); ++c) {
    for (const auto [from, to] : end.wavenumbers) {
      curves[c].bands.push_back({from - blur, to + blur, 1, end.rest[c]});
      curves[c].bands.push_back({-to - blur, -from + blur, 1, end.rest[c]});
    }
  }
  return changes;
}

}  // namespace trigquad::detail
