// A law joins an approximant on panels of its own, which cost no values of f. What lies nearer to a
// knot than panels need to go becomes a point mass. A power law in a tail stays as it is.

#include <algorithm>
#include <cmath>

#include "approx/assembly.hpp"
#include "approx/doubt.hpp"

namespace trigquad::detail::approx {
namespace {

using Divergence = End::Divergence;

// The panels of a head end at this distance at the latest, or if ∫|f| diverges at this part of the
// edge, which leaves all frequencies up to 1e20 times the scale's.
constexpr double narrowest = 0x1p-900, diverging_depth = 0x1p-100;
// A point mass is right while its stretch spans less than this angle.
constexpr double point_angle = 0x1p-30;
// Of the aim: what is left out at the end of a table, and the error of each of its panels.
constexpr double left_out = share / 64;
// A panel of a damped wave spans this many radians or e-foldings.
constexpr double radians_per_damped_panel = 5;
constexpr std::size_t most_panels = 1 << 16;
// Of a drifting power's integral: its doubt is its drift, and at least this part.
constexpr double least_drift_doubt = 1e-3;

bool is_polynomial(const std::optional<FittedLaw>& fitted) {
  return !fitted || std::ranges::all_of(fitted->law.terms, [](const Term& term) {
    const double exponent = term.exponent.real();
    return term.logs == 0 && term.exponent == std::nearbyint(exponent) && 0 <= exponent &&
           exponent + double(term.orders()) < panel_terms - 8;
  });
}

Complex integral(const Law& law, double distance, int moment) {
  Complex sum = 0;
  for (const Term& term : law.terms) sum += law.integral(term, distance, moment);
  return law.is_real ? sum.real() : sum;
}

// Distances from the edge towards the knot, until `rest` of some component no longer matters.
// `rest(c, distance)` is ∫|f| within the distance, in units of what may be left out.
std::vector<double> inward_distances(double edge, double least, std::size_t components,
                                     const std::function<double(std::size_t, double)>& rest) {
  std::vector<double> distances{edge};
  while (distances.back() > least) {
    double most = 0;
    for (std::size_t c = 0; c < components; ++c) most = std::max(most, rest(c, distances.back()));
    if (most <= 1) break;
    distances.push_back(distances.back() / widest_ratio(most, 1.0 / 16));
  }
  return distances;
}

}  // namespace

Complex DriftingPower::within(double distance, double edge) const {
  const double depth = std::log(edge / distance), stretch = 1 + drift * power * depth;
  if (stretch <= 0) return 0;
  const double fall = drift == 0 ? power * depth : std::log1p(drift * power * depth) / drift;
  return value * edge * (std::exp(-fall) * stretch / (power * (1 - drift)));
}

Complex DriftingPower::at(double distance, double edge) const {
  const double stretch = 1 + drift * power * std::log(edge / distance);
  return stretch > 0 ? within(distance, edge) / distance * (power * (1 - drift) / stretch) : 0;
}

double DriftingPower::error(double edge) const {
  return std::abs(within(edge, edge)) * (std::abs(drift) + least_drift_doubt);
}

void Assembly::add_point(const End& end, double distance, std::span<const Complex> monopoles,
                         std::span<const Complex> dipoles) {
  PointMass point{end.knot, {}, {}};
  for (std::size_t c = 0; c < result_.components; ++c) {
    for (std::size_t part = 0; part < result_.parts; ++part) {
      point.monopoles.push_back(part ? monopoles[c].imag() : monopoles[c].real());
      point.dipoles.push_back(end.sign * (part ? dipoles[c].imag() : dipoles[c].real()));
    }
  }
  result_.points.push_back(std::move(point));
  result_.highest_omega = std::min(result_.highest_omega, point_angle / distance);
}

void Assembly::add_laws(const End& end) {
  const std::size_t components = result_.components;
  const auto allowed = [&](std::size_t c) {
    return left_out * aim_[c] * (polish_[c] ? polished_share : 1);
  };
  std::vector<const Law*> tabulated(components);
  for (std::size_t c = 0; c < components; ++c) {
    if (!end.laws[c]) continue;
    const Law& law = end.laws[c]->law;
    add_doubt(*end.laws[c], end, result_.errors[c]);
    if (!reaches_infinity(law, end)) {
      tabulated[c] = &law;
      continue;
    }
    result_.tails.push_back(
        {end.knot, end.sign, end.distance(end.place(end.edge)), c, law.as_complex()});
    for (const Term& term : law.terms) {
      if (term.wavenumber == 0 && converges(law, term))
        result_.mass[c] += std::abs(law.integral(term, end.edge));
    }
  }
  if (std::ranges::count(tabulated, nullptr) == std::ssize(tabulated)) return;
  const auto value = [&](std::size_t c, double distance) {
    return tabulated[c] ? (*tabulated[c])(distance) : 0;
  };
  const double edge = end.distance(end.place(end.edge));

  if (end.outward) {
    std::vector<double> distances{edge};
    for (PerComponent rests(components); distances.back() < end.stop;) {
      double distance = distances.back(), width = distance;
      bool matters = false;
      for (std::size_t c = 0; c < components; ++c) {
        if (!tabulated[c]) continue;
        double length = end.stop - distance;
        for (const Term& term : tabulated[c]->terms) {
          width =
              std::min(width, radians_per_damped_panel / std::hypot(term.wavenumber, term.damping));
          length = std::min(length, std::max(distance, 2 / term.damping));
        }
        rests[c] = 2 * tabulated[c]->envelope(distance) * length;
        matters |= rests[c] > allowed(c) || end.stop < infinity;
      }
      if (matters && distances.size() < most_panels) {
        distances.push_back(std::min(distance + width, end.stop));
        continue;
      }
      for (std::size_t c = 0; c < components; ++c) add_error(c, matters ? infinity : rests[c]);
      break;
    }
    return tabulate(end, std::move(distances), value);
  }

  if (std::ranges::all_of(end.laws, is_polynomial)) return tabulate(end, {edge, 0}, value);
  const bool diverges = end.divergence != Divergence::none;
  const auto rest = [&](std::size_t c, double distance) {
    if (!tabulated[c]) return 0.0;
    if (diverges) return infinity;
    return 2 *
           (std::abs(integral(*tabulated[c], distance, 0)) +
            tabulated[c]->envelope(distance) * distance) /
           allowed(c);
  };
  const double least = std::max(narrowest, diverges ? diverging_depth * edge : 0);
  const std::vector<double> distances = inward_distances(edge, least, components, rest);
  tabulate(end, distances, value);
  std::vector<Complex> monopoles(components), dipoles(components);
  bool matters = false;
  for (std::size_t c = 0; c < components; ++c) {
    if (!tabulated[c]) continue;
    if (end.divergence != Divergence::sine)
      monopoles[c] = integral(*tabulated[c], distances.back(), 0);
    dipoles[c] = integral(*tabulated[c], distances.back(), 1);
    matters |= rest(c, distances.back()) > 1;
  }
  if (matters) add_point(end, distances.back(), monopoles, dipoles);
  for (std::size_t c = 0; c < components; ++c) {
    add_error(c, matters ? rounding * std::abs(monopoles[c]) : allowed(c));
    if (!diverges) result_.mass[c] += std::abs(monopoles[c]);
  }
}

void Assembly::add_drifting_powers(const End& end) {
  const std::size_t components = result_.components;
  const auto within = [&](std::size_t c, double distance) {
    return end.powers[c].within(distance, end.edge);
  };
  const auto doubt = [&](std::size_t c) { return end.powers[c].error(end.edge); };
  if (end.divergence == Divergence::sine) {
    std::vector<Complex> dipoles;
    for (std::size_t c = 0; c < components; ++c) {
      dipoles.push_back(within(c, end.edge) * end.edge);
      add_to_band(c, {.order = -1, .judged_at = highest_judged_frequency(end)}, 1 / end.edge,
                  doubt(c));
    }
    return add_point(end, end.edge, std::vector<Complex>(components), dipoles);
  }
  const auto rest = [&](std::size_t c, double distance) {
    return std::abs(within(c, distance)) / (left_out * aim_[c] + doubt(c) / 16);
  };
  const std::vector<double> distances = inward_distances(end.edge, narrowest, components, rest);
  tabulate(end, distances,
           [&](std::size_t c, double distance) { return end.powers[c].at(distance, end.edge); });
  for (std::size_t c = 0; c < components; ++c)
    add_error(c, doubt(c) + std::abs(within(c, distances.back())));
}

}  // namespace trigquad::detail::approx
