#include "approx/refine/trains.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

// Within one doubling of the distance, a train has this many pulses, and this much space a width.
constexpr std::size_t fewest_pulses = 3;
constexpr double least_spacing = 3;
// A pulse is this much higher than the lowest of the few panels on either side.
constexpr double least_contrast = 1.001;
// Between pulses there is a wider panel, within so many. Panels that follow a wave are all alike.
constexpr std::size_t gap_reach = 4;
// The probes get at most this many times as dense as the resolution asks.
constexpr double most_densening = 32;
// Of the error budget: a doubling with less in its pulses is the last that matters.
constexpr double least_norm = share / 16;

struct Doubling {
  double lower, upper;  // in x: itself and the next
  double distance;
  std::vector<double> widths = {};
  double norm = 0;
  double widest_gap = 0;  // the widest panel just before a pulse
};

double height(const Cell& cell, std::size_t c) { return cell.panel.norm(c) / cell.panel.width(); }

std::vector<Doubling> pulses_by_doubling(const std::vector<Cell>& cells, std::size_t c,
                                         double centre) {
  std::vector<Doubling> doublings;
  for (std::size_t i = 1; i + 1 < cells.size(); ++i) {
    const double own = height(cells[i], c), before = height(cells[i - 1], c),
                 after = height(cells[i + 1], c);
    if (!(own >= std::max(before, after) && own > least_contrast * std::min(before, after)))
      continue;
    const double offset = cells[i].panel.middle() - centre,
                 distance = power_of_two_below(std::abs(offset));
    const double from = centre + std::copysign(distance, offset),
                 to = centre + std::copysign(4 * distance, offset);
    if (doublings.empty() || doublings.back().lower != std::min(from, to)) {
      doublings.push_back({std::min(from, to), std::max(from, to), distance});
    }
    doublings.back().widths.push_back(cells[i].panel.width());
    for (std::size_t j = i - std::min(i, gap_reach); j < i; ++j) {
      doublings.back().widest_gap = std::max(doublings.back().widest_gap, cells[j].panel.width());
    }
    doublings.back().norm += cells[i].panel.norm(c);
  }
  return doublings;
}

}  // namespace

std::vector<double> probes_for_trains(const std::vector<Cell>& cells, const Known& known,
                                      const Problem& problem, const PerComponent& error_budget) {
  std::vector<double> points;
  for (std::size_t c = 0; c < known.components && problem.resolution; ++c) {
    for (Doubling& doubling : pulses_by_doubling(cells, c, problem.centre())) {
      std::vector<double>& widths = doubling.widths;
      if (widths.size() < fewest_pulses || doubling.norm < least_norm * error_budget[c]) continue;
      std::ranges::sort(widths);
      const double width = widths[widths.size() * 3 / 4];
      if (least_spacing * width * double(widths.size()) > doubling.distance ||
          doubling.widest_gap < least_spacing * width)
        continue;
      const auto [begin, end] = known.between(doubling.lower, doubling.upper);
      const double step =
          std::max(width / 2, *problem.resolution * doubling.distance / most_densening);
      for (std::size_t j = std::max<std::size_t>(begin, 1); j < std::min(end + 1, known.x.size());
           ++j) {
        const double from = std::max(known.x[j - 1], doubling.lower),
                     gap = std::min(known.x[j], doubling.upper) - from;
        const double parts = std::ceil(gap / step);
        if (gap < 1.5 * step) continue;
        for (double part = 1; part < parts; ++part) points.push_back(from + gap * part / parts);
      }
    }
  }
  std::erase_if(points,
                [&](double x) { return std::ranges::binary_search(problem.breakpoints, x); });
  return points;
}

}  // namespace trigquad::detail::approx
