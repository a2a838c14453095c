#include "approx/chebyshev/cuts.hpp"

#include <algorithm>
#include <numeric>

#include "approx/refine/features.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

// A site spans this many cells to either side of its peak, which is at least a part of the highest.
constexpr std::size_t most_sites = 8, site_reach = 4;
constexpr double least_peak = 0.05;
// Over this ratio of distances, a logarithm is worth its cost.
constexpr double least_ratio = 16;
// So near to a breakpoint, relative to its size, a straight piece would feel the rounding of its
// nodes.
constexpr double near_breakpoint = 1.0 / 64;
// The part of a piece that is tested for noise. A panel's 24 terms resolve all else there.
constexpr double tested_part = 1.0 / 32;
// Trouble within this part of the width from an end is cut off, not halved.
constexpr double end_zone = 1e-3;
constexpr std::size_t line_check_points = 16;

Piece part_of(const Piece& shape, double lower, double upper) {
  if (!shape.is_logarithmic()) return {lower, upper};
  const auto [near, far] =
      std::minmax({std::abs(lower - shape.knot), std::abs(upper - shape.knot)});
  if (far <= least_ratio * near && near >= near_breakpoint * std::abs(shape.knot))
    return {lower, upper};
  // The variable is most accurate near 0, so that stays at the end where |h| changes most.
  const double reach = std::clamp(std::abs(shape.reach), near, far);
  return {lower, upper, shape.knot, std::copysign(reach, shape.reach)};
}

}  // namespace

std::vector<Site> sites_of(const Trial& trial, const Known& known, double worst_check_point) {
  const Piece& shape = trial.shape();
  std::vector<Site> sites;
  const auto add = [&](double lower, double upper) {
    const auto overlaps = [&](const Site& site) {
      return lower < site.range.upper && site.range.lower < upper;
    };
    if (!(lower < upper) || std::ranges::any_of(sites, overlaps)) return;
    const bool is_straight = !shape.is_logarithmic();
    sites.push_back({{lower, upper},
                     is_straight && lower == shape.lower,
                     is_straight && upper == shape.upper,
                     resolved_inherited * trial.inherited_error()});
  };
  const std::size_t P = trial.degree();
  if (!std::isnan(worst_check_point)) {
    const std::size_t j = known.index(worst_check_point);
    add(std::max(known.x[j - std::min(j, site_reach)], shape.lower),
        std::min(known.x[std::min(j + site_reach, known.x.size() - 1)], shape.upper));
    return sites;
  }
  const std::vector<double>& profile = trial.profile();
  std::vector<std::size_t> peaks;
  for (std::size_t j = 0; j <= P; ++j) {
    if (profile[j] < least_peak * trial.roughness()) continue;
    const double* last = profile.data() + std::min(j + 2 * site_reach, P) + 1;
    if (*std::max_element(&profile[j - std::min(j, 2 * site_reach)], last) == profile[j])
      peaks.push_back(j);
  }
  std::ranges::stable_sort(peaks, std::greater{}, [&](std::size_t j) { return profile[j]; });
  for (const std::size_t j : std::span(peaks).first(std::min(peaks.size(), most_sites))) {
    add(trial.x()[std::min(j + site_reach, P)], trial.x()[j - std::min(j, site_reach)]);
  }
  return sites;
}

bool is_noisy(Store& store, const Trial& trial) {
  const std::size_t P = trial.degree(), reach = std::size_t(tested_part * double(P) / 2);
  const std::size_t j = std::clamp(trial.roughest(), reach, P - reach);
  const double lower = trial.x()[j + reach], upper = trial.x()[j - reach];
  if (is_too_narrow(lower, upper)) return false;
  std::vector<double> nodes;
  append_nodes(lower, upper, nodes);
  if (store.add_and_find_fault(nodes)) return false;
  const Panel panel(lower, upper, store.known());
  const Panel* const panels[] = {&panel};
  const std::vector<bool> noisy = find_noise(store, panels);
  for (std::size_t c = 0; c < trial.batch().outer; ++c) {
    // Noise that is far below the roughness is not its cause.
    if (noisy[c] && panel.error(c) > trial.roughness() * panel.width() / 64) return true;
  }
  return false;
}

std::vector<Piece> cut_at(const Piece& shape, std::span<const double> points) {
  std::vector<Piece> parts;
  double lower = shape.lower;
  for (const double x : points) {
    if (x <= lower || x >= shape.upper) continue;
    parts.push_back(part_of(shape, lower, x));
    lower = x;
  }
  parts.push_back(part_of(shape, lower, shape.upper));
  return parts;
}

std::vector<Piece> halves(const Piece& shape, double trouble) {
  const auto [first, last] = shape.domain();
  double cut = shape.place(first + (last - first) / 2);
  const auto [near, far] =
      std::minmax({std::abs(shape.lower - shape.knot), std::abs(shape.upper - shape.knot)});
  if (shape.is_logarithmic()) {
    // The logarithm squeezes all that h does far from the breakpoint.
    const double outer = far / (least_ratio / 2);
    if (std::abs(trouble - shape.knot) > outer / least_ratio && outer > least_ratio * near) {
      cut = shape.knot + std::copysign(outer, shape.reach);
    }
  } else if ((shape.lower > 0 || shape.upper < 0) && far > least_ratio * near &&
             !(std::abs(trouble) > far / 16)) {
    cut = std::copysign(
        std::max(std::sqrt(near) * std::sqrt(far), far / (least_ratio * least_ratio)), shape.lower);
  } else if (const double part = (trouble - first) / (last - first);
             std::abs(part - 0.5) > 0.5 - end_zone) {
    cut = first + (last - first) * (part < 0.5 ? 1 / least_ratio : 1 - 1 / least_ratio);
  }
  return cut_at(shape, {&cut, 1});
}

std::vector<Piece> towards(const SingularEnd& end, double reach) {
  const double length = end.other - end.breakpoint,
               cut = end.breakpoint + std::copysign(reach, length);
  const auto [lower, upper] = std::minmax(end.breakpoint, end.other);
  const Piece logarithmic{lower, upper, end.breakpoint, length};
  if (length > 0) return {{lower, cut}, part_of(logarithmic, cut, upper)};
  return {part_of(logarithmic, lower, cut), {cut, upper}};
}

std::optional<Piece> line_on(Store& store, const Piece& shape, bool is_last, bool is_derived) {
  const double top = is_last ? shape.upper : std::nextafter(shape.upper, shape.lower);
  std::vector<double> points;
  for (std::size_t j = 0; j <= line_check_points; ++j)
    points.push_back(std::lerp(shape.lower, top, double(j) / line_check_points));
  points.push_back(shape.upper);
  std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  const std::size_t beyond = indices.back();
  indices.pop_back();
  std::erase_if(indices, [&](std::size_t j) { return !known.is_finite(j); });
  if (indices.empty() && !known.is_finite(beyond)) return {};
  if (indices.empty()) indices.push_back(beyond);

  const Batch batch{known.components - is_derived, known.parts};
  Piece piece{shape.lower, shape.upper, 0, 0, std::vector<double>(2 * batch.count())};
  const View<double> c = signals_of(piece.coefficients, batch);
  double inherited = 0;
  for (std::size_t s = 0; s < c.signals; ++s) {
    const double* y = known.signal(s);
    c(s, 0) = y[indices.front()] / 2 + y[indices.back()] / 2;
    c(s, 1) = y[indices.back()] / 2 - y[indices.front()] / 2;
    for (const std::size_t j : indices) {
      const double t = 2 * (known.x[j] - shape.lower) / (shape.upper - shape.lower) - 1;
      piece.error = std::max(piece.error, 2 * std::abs(c(s, 0) + c(s, 1) * t - y[j]));
      if (is_derived) inherited = std::max(inherited, known.sizes_of(batch.outer)[j]);
    }
  }
  piece.error += inherited_safety * inherited + rounding_of(piece, batch);
  return piece;
}

}  // namespace trigquad::detail::series
