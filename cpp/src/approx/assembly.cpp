#include "approx/assembly.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "approx/doubt.hpp"
#include "approx/loops.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

using Closure = End::Closure;
using Zone = Role::Zone;

// The transform of f − p on a panel falls like corner/(ω·half width), if f − p is rounding or the
// next terms of a smooth series.
constexpr double panel_corner = 16;
// Up to this part of ∫|f|, that is taken to be so. More may be a wave that was never resolved,
// which adds up at its own frequency. In a slow tail the alternative is an infinite error.
constexpr double smooth = 4 * rounding, smooth_in_slow_tail = 64 * rounding;
// A slow tail begins this many scales out.
constexpr double slow_zone = 4;
// Of a band that falls, the engine may add this part.
constexpr double engine_part = 0.25;
// The two earlier windows end at these parts of the last one's length.
constexpr double earlier_window = 0.8, earliest_window = 0.6;

// In radians over a window's length: it cannot tell a frequency this near from a wave's own.
constexpr double window_blur = 40;

bool has_slow_zone(const End& end) {
  return end.outward && end.closure != Closure::cut && end.wave_width == infinity;
}

void append(Piecewise& piece, double lower, double upper, std::span<const double> coefficients) {
  piece.lower.push_back(lower);
  piece.upper.push_back(upper);
  piece.coefficients.insert(piece.coefficients.end(), coefficients.begin(), coefficients.end());
}

void sort_panels(Piecewise& piece) {
  if (std::ranges::is_sorted(piece.lower)) return;
  std::vector<std::size_t> order(piece.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return piece.lower[i]; });
  Piecewise sorted{piece.origin, piece.signals, piece.terms, {}, {}, {}};
  for (const std::size_t i : order) {
    append(sorted, piece.lower[i], piece.upper[i],
           {piece.series(i, 0), piece.signals * piece.terms});
  }
  piece = std::move(sorted);
}

// The series of each signal times a smooth factor.
std::vector<double> multiplied(const Panel& panel, const std::function<double(double)>& factor) {
  const Nodes nodes(panel.lower(), panel.upper());
  PanelArray t, factors, values;
  for (std::size_t j = 0; j < panel_terms; ++j) {
    t[j] = ((nodes.x()[j] - panel.lower()) - (panel.upper() - nodes.x()[j])) / panel.width();
    factors[j] = factor(nodes.x()[j]);
  }
  std::vector<double> product(panel.coefficients().size());
  for (std::size_t first = 0; first < product.size(); first += panel_terms) {
    simd::loops<ApproxLoops>().series(&panel.coefficients()[first], t.data(), panel_terms,
                                      values.data());
    for (std::size_t j = 0; j < panel_terms; ++j) values[j] *= factors[j];
    nodes.fit(values, &product[first]);
  }
  return product;
}

}  // namespace

Role role_of(const Panel& panel, std::size_t c, std::span<const End> ends) {
  for (const End& end : ends) {
    const double distance = end.distance(panel.middle()), half = panel.width() / 2;
    if (has_slow_zone(end) && end.lingers[c] && distance > slow_zone * end.scale) {
      if (panel.error(c) > smooth_in_slow_tail * panel.mass(c)) return {.mass_weight = 0};
      return {Zone::far, panel_corner / half, panel_corner / end.scale,
              std::min(1.0, end.scale / half), 0};
    }
    const double farthest = distance + half, highest = highest_judged_frequency(end);
    if (end.divergence == End::Divergence::sine && distance > 0 && farthest < end.scale) {
      return {Zone::near, 1 / farthest, highest, std::min(1.0, farthest * highest),
              farthest / end.scale};
    }
  }
  return {};
}

Assembly::Assembly(std::size_t components, std::size_t parts, PerComponent aim,
                   std::vector<bool> polish, std::span<const End> ends)
    : aim_(std::move(aim)), polish_(std::move(polish)), ends_(ends), result_{components, parts} {
  result_.mass.resize(components);
  for (std::size_t c = 0; c < components; ++c) {
    const double allowance = share * aim_[c] * (polish_[c] ? polished_share : 1);
    result_.errors.push_back({allowance, allowance});
  }
  piece_at(0);
  for (const End& end : ends) {
    for (std::size_t c = 0; c < components; ++c) errors_by_end_.push_back(-judged_error(c));
    add_end(end);
    for (std::size_t c = 0; c < components; ++c) {
      errors_by_end_[errors_by_end_.size() - components + c] += judged_error(c);
    }
  }
}

double Assembly::judged_error(std::size_t end, std::size_t c) const {
  return errors_by_end_[end * aim_.size() + c];
}

Piecewise& Assembly::piece_at(double origin) {
  const auto found = std::ranges::find(result_.pieces, origin, &Piecewise::origin);
  if (found != result_.pieces.end()) return *found;
  return result_.pieces.emplace_back(
      Piecewise{origin, result_.components * result_.parts, panel_terms, {}, {}, {}});
}

void Assembly::add_to_band(std::size_t c, const Band& kind, double corner, double mass) {
  std::vector<Band>& bands = result_.errors[c].bands;
  auto band = std::ranges::find_if(bands, [&](const Band& each) {
    return each.to == 0 && each.order == kind.order && each.judged_at == kind.judged_at &&
           each.engine_share == kind.engine_share;
  });
  if (band == bands.end()) band = bands.insert(band, kind);
  band->add(corner, mass);
}

void Assembly::count(const Panel& panel, bool in_mesh) {
  for (std::size_t c = 0; c < result_.components; ++c) {
    const Role role = in_mesh ? role_of(panel, c, ends_) : Role{};
    const double error = panel.error(c) + rounding * panel.mass(c);
    result_.mass[c] += role.mass_weight * panel.mass(c);
    if (role.zone == Zone::near) {
      add_to_band(c, {.order = -1, .judged_at = role.judged_at}, role.corner, error);
    } else if (role.zone == Zone::far || (polish_[c] && panel.error(c) <= smooth * panel.mass(c))) {
      const Band falling{.judged_at = role.judged_at,
                         .engine_share = engine_part / (1 + engine_part)};
      add_to_band(c, falling, 2 * panel_corner / panel.width(), (1 + engine_part) * error);
    } else {
      result_.errors[c].level += error;
    }
  }
}

void Assembly::add_end(const End& end) {
  for (std::size_t c = 0; c < result_.components; ++c) {
    if (end.closure != Closure::window) result_.errors[c].level += end.rest[c];
    const bool is_slow = end.closure == Closure::ramp || end.closure == Closure::law;
    result_.diverges_at_zero |=
        end.outward && is_slow && end.lingers[c] && end.divergence != End::Divergence::cancelled;
  }
  if (end.closure == Closure::law) add_laws(end);
  if (end.closure == Closure::drifting) add_drifting_powers(end);
}

// A ramp down to zero leaves out a function whose transform falls like 1/ω².
void Assembly::add_ramp(const End& end, const Panel& last) {
  std::vector<double> line(last.coefficients().size());
  for (std::size_t c = 0; c < result_.components; ++c) {
    if (!end.lingers[c]) continue;
    double size = 0;
    for (std::size_t s = c * result_.parts; s < (c + 1) * result_.parts; ++s) {
      double height = 0;
      for (std::size_t k = panel_terms; k-- > 0;)
        height = height * end.sign + last.coefficients()[s * panel_terms + k];
      line[s * panel_terms] = height / 2;
      line[s * panel_terms + 1] = -end.sign * height / 2;
      size += std::abs(height);
    }
    const double slack = 4 / end.edge, corner = slack * eps;
    Band bend{-slack, slack, 2, infinity, 1 / end.scale};
    bend.add(corner, 8 * size / end.edge / corner / corner);
    result_.errors[c].bands.push_back(std::move(bend));
  }
  const double from = end.place(end.edge), to = end.place(2 * end.edge);
  append(piece_at(0), std::min(from, to), std::max(from, to), line);
}

// A head's window cannot make up for a mean like a fractional power. That shows at the frequency 0,
// and fails the tolerance at every other too.
void Assembly::count_lost_mean(const End& end, const CutOff& cut_off) {
  const Piecewise& change = cut_off.last_change;
  for (std::size_t s = 0; s < change.signals; ++s) {
    const std::size_t c = s / result_.parts;
    double integral = 0;
    for (std::size_t i = 0; i < change.size(); ++i)
      integral += 2 * change.half_width(i) * change.series(i, s)[0];
    if (std::abs(integral) <= cut_off.noise[c]) continue;
    const double lost = CutOff::slow_safety * std::abs(integral);
    result_.errors[c].level += lost;
    errors_by_end_[std::size_t(&end - ends_.data()) * aim_.size() + c] += lost;
  }
}

void Assembly::apply_window(const End& end, std::span<const Panel* const> mesh) {
  const Piecewise empty{0, result_.components * result_.parts, panel_terms, {}, {}, {}};
  CutOff cut_off{empty, empty, end.rest, PerComponent(result_.components), !end.outward};

  Piecewise& piece = piece_at(0);
  const std::size_t first = piece.size() - mesh.size();
  for (std::size_t i = 0; i < mesh.size(); ++i) {
    const Panel& panel = *mesh[i];
    const double deepest = (end.sign > 0) == end.outward ? panel.upper() : panel.lower();
    if (end.distance(panel.middle()) < 0 ||
        (!end.outward && end.window(deepest, earliest_window) == 1))
      continue;
    std::ranges::copy(multiplied(panel, [&](double x) { return windows(ends_, x); }),
                      &piece.coefficients[(first + i) * piece.signals * panel_terms]);
    append(cut_off.last_change, panel.lower(), panel.upper(), multiplied(panel, [&](double x) {
             return end.window(x) - end.window(x, earlier_window);
           }));
    append(cut_off.earlier_change, panel.lower(), panel.upper(), multiplied(panel, [&](double x) {
             return end.window(x, earlier_window) - end.window(x, earliest_window);
           }));
    for (std::size_t c = 0; c < result_.components; ++c) {
      cut_off.noise[c] +=
          (panel.error(c) + rounding * panel.mass(c)) * role_of(panel, c, ends_).error_weight;
    }
  }
  if (!end.outward) count_lost_mean(end, cut_off);
  const double blur = end.outward ? window_blur / end.edge : end.resonances[0].lower / 4;
  for (std::size_t c = 0; c < result_.components; ++c) {
    for (const auto [from, to] : end.resonances) {
      for (const auto& [a, b] : {std::pair(from, to), std::pair(-to, -from)}) {
        result_.errors[c].bands.push_back({a - blur, b + blur, 1, end.rest[c], blur});
      }
    }
  }
  result_.cut_offs.push_back(std::move(cut_off));
}

Approximant Assembly::finish(std::span<const Panel* const> mesh) {
  Piecewise& piece = piece_at(0);
  piece.coefficients.reserve(piece.coefficients.size() +
                             (mesh.size() + 2) * piece.signals * panel_terms);
  for (const Panel* panel : mesh) {
    append(piece, panel->lower(), panel->upper(), panel->coefficients());
    count(*panel, true);
  }
  for (const End& end : ends_) {
    if (end.closure == Closure::window) apply_window(end, mesh);
  }
  for (const End& end : ends_) {
    if (end.closure == Closure::ramp) add_ramp(end, *(end.sign > 0 ? mesh.back() : mesh.front()));
  }
  for (Piecewise& each : result_.pieces) sort_panels(each);
  for (ErrorCurve& curve : result_.errors) {
    if (std::isnan(curve.level)) curve.level = infinity;
  }
  return std::move(result_);
}

void Assembly::tabulate(const End& end, std::vector<double> distances,
                        const std::function<Complex(std::size_t, double)>& function) {
  const std::size_t components = result_.components, parts = result_.parts;
  // A tail's panels lie where doubles are dense enough, and then continue the mesh's own.
  const double origin = end.outward ? 0 : end.knot;
  std::vector<double> numbers(components * panel_terms * parts);
  const Function at_offsets = [&](std::span<const double> offsets) {
    const auto view = View<double>::of(numbers.data(), offsets.size(), {components, parts});
    for (std::size_t c = 0; c < components; ++c) {
      for (std::size_t j = 0; j < offsets.size(); ++j) {
        const Complex value = function(c, end.sign * (offsets[j] - (end.knot - origin)));
        view(c * parts, j) = value.real();
        if (parts == 2) view(2 * c + 1, j) = value.imag();
      }
    }
    return Values{view};
  };
  for (double& distance : distances) distance = (end.knot - origin) + end.sign * distance;
  std::ranges::sort(distances);
  for (std::size_t i = 0; i + 1 < distances.size(); ++i) {
    const Panel panel = fit_alone(at_offsets, distances[i], distances[i + 1]);
    append(piece_at(origin), panel.lower(), panel.upper(), panel.coefficients());
    count(panel, origin == 0);
  }
}

}  // namespace trigquad::detail::approx
