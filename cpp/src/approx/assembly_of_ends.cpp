// An expansion joins a model on panels of its own, which cost no values of f. What lies
// nearer to a breakpoint than panels need to go becomes a point mass. A power law in a tail stays
// as it is.

#include <algorithm>
#include <cmath>

#include "approx/assembly.hpp"
#include "approx/ends/expansion/error.hpp"

namespace trigquad::detail::approx {
namespace {

using Divergence = End::Divergence;

// The panels of a head end at this distance at the latest, or if ∫|f| diverges at this part of the
// edge, which no kernel resolves that is wider than 1e-20 of it.
constexpr double narrowest = 0x1p-900, diverging_depth = 0x1p-100;
// They also end before they overflow.
constexpr double highest_head = 1e200;
// Of the error budget: what is left out at the end of a table, and the error of each of its panels.
constexpr double left_out = share / 64;
// A panel of a damped wave spans this many radians or e-foldings.
constexpr double radians_per_damped_panel = 5;
constexpr std::size_t most_panels = 1 << 16;
// Of a drifting power's integral: its error is its drift, and at least this part.
constexpr double least_drift_error = 1e-3;

bool is_polynomial(const std::optional<FittedExpansion>& fitted) {
  return !fitted || std::ranges::all_of(fitted->expansion.terms, [](const Term& term) {
    const double exponent = term.exponent.real();
    return term.logs == 0 && term.exponent == std::nearbyint(exponent) && 0 <= exponent &&
           exponent + double(term.orders()) < panel_terms - 8;
  });
}

auto values_of(std::span<const Expansion* const> expansions) {
  return [=](std::size_t c, double distance) {
    return expansions[c] ? (*expansions[c])(distance) : 0;
  };
}

Complex integral(const Expansion& expansion, double distance, double moment) {
  Complex sum = 0;
  for (const Term& term : expansion.terms) sum += expansion.integral(term, distance, moment);
  return expansion.is_real ? sum.real() : sum;
}

// Distances from the edge towards the breakpoint, until `rest` of some component no longer matters.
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
  return std::abs(within(edge, edge)) * (std::abs(drift) + least_drift_error);
}

void Assembly::add_point(const End& end, double distance, std::span<const Complex> monopoles,
                         std::span<const Complex> dipoles) {
  PointMass point{end.breakpoint, {}, {}};
  for (std::size_t c = 0; c < model_.components; ++c) {
    for (std::size_t part = 0; part < model_.parts; ++part) {
      point.monopoles.push_back(part ? monopoles[c].imag() : monopoles[c].real());
      point.dipoles.push_back(end.sign * (part ? dipoles[c].imag() : dipoles[c].real()));
    }
  }
  model_.points.push_back(std::move(point));
  model_.point_width = std::max(model_.point_width, distance);
}

double Assembly::negligible(std::size_t c) const {
  return left_out * budget_[c] * (polish_[c] ? polished_share : 1);
}

void Assembly::add_expansions(const End& end) {
  const std::size_t components = model_.components;
  std::vector<const Expansion*> tabulated(components);
  for (std::size_t c = 0; c < components; ++c) {
    if (!end.expansions[c]) continue;
    const Expansion& expansion = end.expansions[c]->expansion;
    costs_[c] += add_error_of(*end.expansions[c], end, weight_, model_.errors[c]);
    if (!reaches_infinity(expansion, end)) {
      tabulated[c] = &expansion;
      continue;
    }
    model_.tails.push_back(
        {end.breakpoint, end.sign, end.distance(end.place(end.edge)), c, expansion.as_complex()});
    for (const Term& term : expansion.terms) {
      if (term.wavenumber == 0 && converges(expansion, term))
        model_.norm[c] += std::abs(expansion.integral(term, end.edge));
    }
  }
  if (std::ranges::count(tabulated, nullptr) == std::ssize(tabulated)) return;
  end.outward ? tabulate_tail(end, tabulated) : tabulate_head(end, tabulated);
}

void Assembly::tabulate_tail(const End& end, std::span<const Expansion* const> tabulated) {
  const std::size_t components = model_.components;
  std::vector<double> distances{end.distance(end.place(end.edge))};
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
      matters |= rests[c] > negligible(c) || end.stop < infinity;
    }
    if (matters && distances.size() < most_panels) {
      distances.push_back(std::min(distance + width, end.stop));
      continue;
    }
    for (std::size_t c = 0; c < components; ++c)
      add_error(c, end.rest_from(distance, matters ? infinity : rests[c]));
    break;
  }
  tabulate(end, std::move(distances), values_of(tabulated));
}

void Assembly::tabulate_head(const End& end, std::span<const Expansion* const> tabulated) {
  const std::size_t components = model_.components;
  const auto value = values_of(tabulated);
  const double edge = end.distance(end.place(end.edge));
  if (std::ranges::all_of(end.expansions, is_polynomial)) return tabulate(end, {edge, 0}, value);
  const bool diverges = end.divergence != Divergence::none;
  const auto rest = [&](std::size_t c, double distance) {
    if (!tabulated[c]) return 0.0;
    if (diverges) return infinity;
    return 2 *
           (std::abs(integral(*tabulated[c], distance, 0)) +
            tabulated[c]->envelope(distance) * distance) /
           negligible(c);
  };
  double least = std::max(narrowest, diverges ? diverging_depth * edge : 0);
  for (const Expansion* expansion : tabulated) {
    while (diverges && expansion && least < edge && !(expansion->envelope(least) < highest_head))
      least *= 2;
  }
  const std::vector<double> distances = inward_distances(edge, least, components, rest);
  tabulate(end, distances, value);
  std::vector<Complex> monopoles(components), dipoles(components);
  const double order = end.breakpoint == 0 && weight_.order_at_zero > 0 ? weight_.order_at_zero : 1;
  bool matters = false;
  for (std::size_t c = 0; c < components; ++c) {
    if (!tabulated[c]) continue;
    if (end.divergence != Divergence::weighted)
      monopoles[c] = integral(*tabulated[c], distances.back(), 0);
    dipoles[c] = integral(*tabulated[c], distances.back(), order);
    matters |= rest(c, distances.back()) > 1;
  }
  if (matters) add_point(end, distances.back(), monopoles, dipoles);
  for (std::size_t c = 0; c < components; ++c) {
    add_error(c, end.rest_from(distances.back(),
                               matters ? rounding * std::abs(monopoles[c]) : negligible(c)));
    if (!diverges) model_.norm[c] += std::abs(monopoles[c]);
  }
}

void Assembly::add_drifting_powers(const End& end) {
  const std::size_t components = model_.components;
  const auto within = [&](std::size_t c, double distance) {
    return end.powers[c].within(distance, end.edge);
  };
  const auto error = [&](std::size_t c) { return end.powers[c].error(end.edge); };
  if (end.divergence == Divergence::weighted) {
    std::vector<Complex> dipoles;
    for (std::size_t c = 0; c < components; ++c) {
      dipoles.push_back(within(c, end.edge) * std::pow(end.edge, weight_.order_at_zero));
      model_.errors[c].near_zero.push_back({end.edge, error(c)});
      costs_[c] += error(c) * weight_.part_near_zero(end.edge, end.scale);
    }
    return add_point(end, end.edge, std::vector<Complex>(components), dipoles);
  }
  const auto rest = [&](std::size_t c, double distance) {
    return std::abs(within(c, distance)) / (left_out * budget_[c] + error(c) / 16);
  };
  const std::vector<double> distances = inward_distances(end.edge, narrowest, components, rest);
  tabulate(end, distances,
           [&](std::size_t c, double distance) { return end.powers[c].at(distance, end.edge); });
  for (std::size_t c = 0; c < components; ++c)
    add_error(c, {end.between(0, end.edge), error(c) + std::abs(within(c, distances.back()))});
}

}  // namespace trigquad::detail::approx
