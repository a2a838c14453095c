#include "transform/bessel/errors.hpp"

#include <algorithm>

#include "approx/targets.hpp"
#include "base/legendre.hpp"

namespace trigquad::detail::bessel {
namespace {

using Shape = model::PieceError::Shape;

// The zones may add this part to the model's own error.
constexpr double slack = 0.1;
// The panels of a table, whose only error is rounding, count as one up to this ratio in x.
constexpr double widest_joined_ratio = 1.125;
// As model::Envelope says.
constexpr double reach_of_stretch = 32;

double norm_of(const Piecewise& series, std::size_t panel, std::size_t signal) {
  double sum = 0;
  for (std::size_t n = series.terms; n-- > 0;)
    sum += std::abs(series.series(panel, signal)[n]) / double(1 + n);
  return 2 * series.half_width(panel) * sum;
}

}  // namespace

Errors::Errors(const model::Model& model, Window window)
    : model_(model),
      window_(window),
      rounding_(kernel_rounding * window.start / 32),
      groups_(model.components) {
  for (const model::Pieces& pieces : model.pieces) add_pieces(pieces);
  for (std::size_t c = 0; c < model.components; ++c) add_ends(model.errors[c], groups_[c]);
}

// A series rounds by its largest value in the whole block.
void Errors::add_rounding(Range x, double width, double norm, double of_model, Group& group) const {
  group.spots.push_back(
      {x, model::rounding_part_of_panel * width, rounding_ / 2 * norm + of_model});
  group.in_near_zone.push_back({x, 0, rounding_ * norm});
}

void Errors::add_pieces(const model::Pieces& pieces) {
  const Piecewise& series = pieces.series;
  const std::size_t signals = model_.components * model_.parts;
  for (std::size_t c = 0; c < model_.components; ++c) {
    Group group{{pieces.wavenumber, pieces.wavenumber}};
    for (std::size_t i = 0, next; i < series.size(); i = next) {
      const model::PieceError& error = pieces.errors[i * model_.components + c];
      double width = infinity, norm = 0;
      for (next = i; next == i || (next < series.size() && series.terms < panel_terms &&
                                   series.upper[next] < widest_joined_ratio * series.lower[i]);
           ++next) {
        width = std::min(width, 2 * series.half_width(next));
        for (std::size_t s = c * model_.parts; s < series.signals; s += signals) {
          for (std::size_t part = 0; part < model_.parts; ++part)
            norm += norm_of(series, next, s + part);
        }
      }
      const Range x{series.origin + series.lower[i], series.origin + series.upper[next - 1]};
      reach_ = std::max(reach_, x.upper);
      group.spots.push_back(
          {x, error.shape == Shape::smooth ? model::smooth_part_of_panel * width : 0, error.l1});
      add_rounding(x, width, norm, error.of_rounding, group);
    }
    groups_[c].push_back(std::move(group));
  }
}

void Errors::add_ends(const model::EndErrors& errors, std::vector<Group>& groups) const {
  Group plain{{0, 0}};
  double unplaced = errors.l1;
  for (const auto [x, l1, goes_on] : errors.spots)
    plain.spots.push_back({x, 0, l1, goes_on}), unplaced -= l1;
  plain.spots.push_back(
      {{0, reach_}, 0, errors.l1 < infinity ? std::max(unplaced, 0.0) : infinity});
  for (const auto [distance, l1] : errors.near_zero) plain.spots.push_back({{0, distance}, 0, l1});
  groups.push_back(std::move(plain));
  for (const model::Envelope& envelope : errors.envelopes) {
    const auto [from, to] = envelope.wavenumbers;
    Group group{
        {std::max({from, -to, 0.0}), std::max(-from, to)}, envelope.smoothness, envelope.remainder};
    for (const auto [length, l1] : envelope.stretches)
      group.spots.push_back(
          {{envelope.breakpoint + 2 * length, envelope.breakpoint + reach_of_stretch * length},
           length,
           l1,
           true});
    groups.push_back(std::move(group));
  }
}

double Errors::of_points(const Kernel& kernel, std::size_t c, double K) const {
  const double angle = 2 * K * model_.point_width, order = kernel.order_at_zero();
  double sum = 0;
  for (const model::PointMass& point : model_.points) {
    if (angle > model::point_angle) return infinity;
    for (std::size_t s = c * model_.parts; s < (c + 1) * model_.parts; ++s) {
      const double mass = std::abs(point.monopoles[s]), own = model_.order_at_zero;
      if (point.x > 0) {
        sum += mass * (angle + rounding_) * kernel.envelope({K * point.x, 2 * K * point.x});
      } else {
        // A kernel that vanishes faster than the model knew leaves the point out.
        sum += (own > 0 ? std::abs(point.dipoles[s]) * std::pow(2 * K, own) : mass) *
               kernel.lead() * (order > own ? std::pow(angle, order - own) : rounding_);
      }
    }
  }
  return sum;
}

// The rounding of what the zones take of a tail, and what they leave of it at a resonance.
std::vector<Errors::Group> Errors::of_tail(const model::Tail& tail, const Kernel& kernel, double K,
                                           double end) const {
  std::vector<Group> groups;
  const double last = std::max({end, 2 * window_.end() / K, 4 * tail.edge});
  for (const model::Term& term : tail.expansion.terms) {
    const double wavenumber = std::abs(term.wavenumber),
                 blur = wavenumber > 0 ? 2 * window_radians / end : 0;
    const auto density = [&](double distance) {
      return distance * std::abs(tail.expansion.amplitude(term, distance));
    };
    Group group{{wavenumber, wavenumber}};
    for (double distance = tail.edge; distance < last; distance *= 2) {
      const double x = tail.breakpoint + distance;
      const double norm = std::max(density(distance), density(2 * distance));
      add_rounding({x, x + distance}, distance, norm, model::rounding * norm, group);
    }
    groups.push_back(std::move(group));
    if (wavenumber == 0) continue;
    const double fall = kernel.decay() - 1 - tail.expansion.leading_exponent(term);
    const double rest = 2 * density(end / 2) * kernel.envelope({K * end / 2, K * end}) / fall;
    // Elsewhere, end_of_waves() is so far that k lies outside this range.
    groups.push_back(
        {{wavenumber - 0.99 * blur, wavenumber + 0.99 * blur}, 1, fall > 0.01 ? rest : infinity});
  }
  return groups;
}

OctaveError Errors::in_octave(const Kernel& kernel, std::size_t c, double K, double end) const {
  ErrorCurve near_waves;
  double level = model::tiny + of_points(kernel, c, K);
  const auto add = [&](const Group& group) {
    const auto [from, to] = group.wavenumbers;
    const double apart = std::max({from - 2 * K, K - to, 0.0});
    Band band{from, to, group.smoothness, group.remainder};
    for (const auto& [x, length, l1, goes_on] : group.spots) {
      if (l1 == 0) continue;
      const double upper =
          goes_on ? std::max(reach_of_stretch * K * x.upper, window_.start) : K * x.upper;
      const double size = l1 * kernel.envelope({K * x.lower, 2 * upper});
      if (length == 0) {
        level += size;
      } else if (apart >= K / 2) {
        level += size * approx::rise(1 / (apart * length), group.smoothness);
      } else {
        band.add(1 / length, size);
      }
    }
    for (const auto& [x, length, l1, goes_on] : group.in_near_zone) {
      const double upper = std::min(x.upper, window_.end() / K);
      if (upper < x.lower) break;
      const double part = upper < x.upper ? (upper - x.lower) / (x.upper - x.lower) : 1;
      level += part * l1 * kernel.envelope({K * x.lower / 2, 4 * K * upper});
    }
    if (apart < K / 2) near_waves.bands.push_back(std::move(band));
  };
  for (const Group& group : groups_[c]) add(group);
  for (const model::Tail& tail : model_.tails) {
    if (tail.component == c) std::ranges::for_each(of_tail(tail, kernel, K, end), add);
  }
  if (!(level < infinity)) return {infinity, model_.allowance[c]};
  // A kernel that has not yet risen needs less.
  const double peak =
      model_.tails.empty() ? std::min(kernel.envelope({0, 2 * K * reach_}), 1.0) : 1;
  const double allowance = peak * model_.allowance[c] + slack * level;
  OctaveError error{level + allowance, allowance};
  if (!near_waves.bands.empty()) error.near_waves.emplace(near_waves);
  return error;
}

double Errors::largest(std::size_t c) const {
  if (!model_.tails.empty() || !model_.points.empty() || !model_.open_ends.empty()) return infinity;
  double sum = 0;
  for (const Group& group : groups_[c]) {
    sum += group.remainder;
    for (const Spot& spot : group.spots) sum += spot.l1;
    for (const Spot& spot : group.in_near_zone) sum += spot.l1;
  }
  return (1 + slack) * sum + model_.allowance[c];
}

}  // namespace trigquad::detail::bessel
