#include "approx/plan/fixed_nodes.hpp"

#include <algorithm>
#include <cmath>

#include "approx/assembly.hpp"
#include "approx/ends/at_targets.hpp"
#include "approx/ends/ends.hpp"
#include "approx/ends/rest.hpp"
#include "approx/ends/waves/fading.hpp"
#include "base/checks.hpp"
#include "base/memory.hpp"

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;

// Sentinels are at these powers of two times the distance of a tail's edge, or of a head's first
// node. The first few are close together, since a function that is like f ends near where f does.
constexpr double tail_sentinels[] = {0.1, 0.35, 0.7, 1.3, 2.1, 3.2, 4.7, 7.4, 11.3, 17.2, 24.4};
constexpr double head_sentinels[] = {-2.3, -5.4, -10.2, -17.4, -27.3, -40.2};
// Terms of two components are one if their parameters differ by less than this.
constexpr double same_parameter = 1e-13;
// Another function may need more corrections than f did, or fit its expansion less clearly.
constexpr std::size_t least_orders = 13;
constexpr double tolerable_misfit = 1e4;
// Of g. A smaller change between neighbouring doubles is round-off, which the panels count.
constexpr double least_jump = 256 * eps;

bool is_same(const Term& a, const Term& b) {
  const auto is_near = [](double p, double q) {
    return std::abs(p - q) <= same_parameter * std::abs(p);
  };
  const Complex apart = a.exponent - b.exponent;
  return is_near(a.wavenumber, b.wavenumber) && is_near(a.damping, b.damping) &&
         std::abs(apart - std::nearbyint(apart.real())) < same_parameter;
}

// A real expansion with the terms of all components. It serves the real and the imaginary part
// alike.
std::optional<FittedExpansion> shared_expansion(const End& end) {
  std::optional<FittedExpansion> shared;
  std::size_t orders = least_orders;
  const double direction = end.outward ? 1 : -1;
  for (const std::optional<FittedExpansion>& fitted : end.expansions) {
    if (!fitted) continue;
    if (!shared)
      shared = FittedExpansion{
          {end.outward, true, end.edge}, {}, fitted->limit, fitted->noise, fitted->extrapolates};
    if (direction * fitted->limit < direction * shared->limit) shared->limit = fitted->limit;
    shared->noise.floor = std::max(shared->noise.floor, fitted->noise.floor);
    shared->noise.wavenumber = std::max(shared->noise.wavenumber, fitted->noise.wavenumber);
    for (Term term : fitted->expansion.terms) {
      if (term.wavenumber < 0) term.wavenumber *= -1, term.exponent = std::conj(term.exponent);
      std::vector<Term>& terms = shared->expansion.terms;
      const auto twin =
          std::ranges::find_if(terms, [&](const Term& each) { return is_same(each, term); });
      std::size_t apart = 0;
      if (twin != terms.end()) {
        apart = std::size_t(std::lround(std::abs(twin->exponent - term.exponent)));
        if (direction * term.exponent.real() > direction * twin->exponent.real())
          twin->exponent = term.exponent;
        twin->logs = std::max(twin->logs, term.logs);
      } else {
        terms.push_back(term);
      }
      orders = std::max(orders, term.orders() + apart);
    }
  }
  if (shared)
    shared->expansion = reshaped(shared->expansion, power_of_two_below(end.edge), orders - 1);
  return shared;
}

// The size that an expansion's terms have with their leading coefficients 1.
double outline(const Expansion& expansion, double distance) {
  double most = tiny;
  for (const Term& term : expansion.terms) {
    const double damping = std::exp(-term.damping * (distance - expansion.unit));
    most = std::max(most, std::pow(distance / expansion.unit, term.exponent.real()) * damping);
  }
  return most;
}

// ∫|g − expansion| up to the end, which is infinite unless that residual dies away within the data.
double unexplained_norm(const Expansion& expansion, const ExpansionData& data) {
  constexpr std::size_t last_points = 8;
  constexpr double died_away = 1e-3;
  const std::size_t count = data.distances.size();
  double sum = 0, at_end = 0, previous = 0;
  for (std::size_t j = 0; j < count; ++j) {
    const double distance = data.distances[j],
                 residual = std::abs(data.values[j] - expansion(distance));
    if (j > 0) sum += std::max(previous, residual) * (distance - data.distances[j - 1]);
    if ((expansion.outward ? count - 1 - j : j) < last_points)
      at_end = std::max(at_end, residual * distance);
    previous = residual;
  }
  return at_end <= died_away * sum ? sparse_safety * sum : infinity;
}

void require_finite(const Known& g, std::size_t node) {
  if (!g.is_finite(node))
    reject("g is not finite at the node x = ", g.x[node], "; it must be finite there");
}

// Nothing is known of what g leaves beyond the edge, at the wavenumber of each wave.
std::vector<Envelope> faded_waves(const End& end) {
  std::vector<Envelope> envelopes;
  if (end.waves.empty()) envelopes.push_back(faded_wave(0, end.edge, infinity));
  for (const Wave& wave : end.waves) {
    if (wave.until >= end.edge)
      envelopes.push_back(faded_wave(wave.wavenumber, end.edge, infinity));
  }
  return envelopes;
}

// Of the integral, at the least or the greatest target.
double least_magnitude(const Targets& targets, std::span<const Panel> mesh, std::size_t c) {
  const auto at = [&](double wavenumber) {
    double most = 0;
    for (const Panel& panel : mesh)
      most =
          std::max(most, panel.norm(c) * targets.typical_part(wavenumber, std::abs(panel.middle()),
                                                              panel.width()));
    return most;
  };
  return std::min(at(targets.range().lower), at(targets.range().upper));
}

void add_sentinels(const End& end, double first_node, std::vector<double>& x) {
  if (end.outward && end.beyond == Beyond::negligible) {
    for (const double doublings : tail_sentinels)
      x.push_back(end.place(std::min(end.edge * std::exp2(doublings), end.limit)));
  } else if (!end.outward && end.beyond != Beyond::expansion) {
    for (const double doublings : head_sentinels)
      x.push_back(end.place(std::max(first_node * std::exp2(doublings), end.limit)));
  }
}

}  // namespace

FixedNodes::FixedNodes(Problem problem, Layout layout)
    : problem_(std::move(problem)), layout_(std::move(layout)) {
  const std::vector<double>&lower = layout_.lower, &upper = layout_.upper;
  std::vector<double> edges;
  std::vector<Nodes> plain;
  // A plan has no probes, so like a transform without them it goes by its panels.
  bool& takes_g_as_smooth = problem_.weight.takes_f_as_smooth = problem_.weight.targets.has_value();
  for (std::size_t i = 0; i < lower.size() && takes_g_as_smooth; ++i)
    takes_g_as_smooth = !is_narrow({lower[i], upper[i]}, layout_.breakpoints);
  is_plain_ = !problem_.weight.targets;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (auto own = wavenumbers_on({lower[i], upper[i]}, layout_.ends); !own.empty()) {
      require_memory(1e5 * double(own.size() * own.size() * (wave_fits_.size() + 1)), "the plan");
      std::ranges::copy(wave_fits_.emplace_back(Range{lower[i], upper[i]}, std::move(own)).x(),
                        std::back_inserter(x_));
      is_plain_ = false;
      continue;
    }
    plain.emplace_back(lower[i], upper[i]);
    std::ranges::copy(plain.back().x(), std::back_inserter(x_));
    if (i > 0 && upper[i - 1] == lower[i] &&
        !std::ranges::binary_search(layout_.breakpoints, lower[i])) {
      edges.push_back(std::nextafter(lower[i], infinity));
      x_.insert(x_.end(), {std::nextafter(lower[i], -infinity), edges.back()});
    }
  }
  std::ranges::sort(x_);
  const std::vector<double> in_mesh = x_;
  for (std::size_t index = 0; index < layout_.ends.size(); ++index) {
    const End& end = layout_.ends[index];
    is_plain_ &= end.beyond == Beyond::nothing || end.beyond == Beyond::negligible ||
                 end.beyond == Beyond::drifting;
    const auto after = std::ranges::upper_bound(in_mesh, end.breakpoint);
    add_sentinels(end, end.distance(end.sign > 0 ? *after : after[-1]), x_);
    const std::optional<FittedExpansion> shared =
        end.beyond == Beyond::expansion ? shared_expansion(end) : std::nullopt;
    if (!shared) continue;
    ExpansionData data{
        expansion_distances(shared->expansion.unit, shared->limit, families_in(shared->expansion)),
        {},
        {}};
    for (double& distance : data.distances) {
      x_.push_back(end.place(distance));
      distance = end.distance(x_.back());
      const double log = std::abs(shared->expansion.terms[0].exponent.real() *
                                  std::log(distance / shared->expansion.unit));
      data.weights.push_back(
          1 / (outline(shared->expansion, distance) * (shared->noise.at(distance) + eps * log)));
    }
    expansions_.push_back({index, *shared, std::move(data), {}});
  }
  std::ranges::sort(x_);
  x_.erase(std::unique(x_.begin(), x_.end()), x_.end());
  const Known places{x_, nullptr, nullptr, 0, 0, 0};
  for (const Nodes& nodes : plain) placements_.emplace_back(nodes, places);
  for (const double edge : edges) edges_.push_back(places.index(edge));
  for (SharedExpansion& expansion : expansions_) {
    for (const double distance : expansion.data.distances)
      expansion.indices.push_back(places.index(layout_.ends[expansion.end].place(distance)));
  }
}

std::vector<Panel> FixedNodes::panels(const Known& g) const {
  std::vector<Panel> result;
  result.reserve(placements_.size());
  for (const Placement& placement : placements_) {
    const Panel& panel = result.emplace_back(placement, g);
    for (std::size_t s = 0; s < g.signals(); ++s) {
      if (std::isfinite(panel.coefficients()[s * panel_terms])) continue;
      for (const std::size_t node : placement.indices) require_finite(g, node);
      reject("g overflows near the node x = ", g.x[placement.indices[0]], "; scale it down");
    }
  }
  for (const WaveFit& fit : wave_fits_) {
    for (const double x : fit.x()) require_finite(g, g.index(x));
    result.push_back(fit(g));
  }
  if (!wave_fits_.empty()) std::ranges::sort(result, {}, &Panel::lower);
  return result;
}

// ∫|g| between the mesh and the end, from the sentinels and the last node before them.
PerComponent FixedNodes::rest_at(const End& end, const Known& g) const {
  const int direction = end.outward ? end.sign : -end.sign;
  const Indices beyond = g.between(end.place(end.edge), end.place(end.outward ? infinity : 0));
  const auto last_node = std::ptrdiff_t(direction > 0 ? beyond.begin - 1 : beyond.end);
  const auto distance = [&](std::ptrdiff_t j) { return end.distance(g.x[std::size_t(j)]); };
  PerComponent rests(g.components);
  for (std::size_t c = 0; c < g.components; ++c) {
    const double* sizes = g.sizes_of(c);
    std::ptrdiff_t j = last_node;
    for (std::size_t step = 0;
         step < beyond.size() &&
         std::isfinite(std::abs(g.value(c, std::size_t(j + direction)).real()));
         ++step) {
      j += direction;
      const double near = step == 0 ? end.edge : distance(j - direction);
      // As a power between them would, since they are far apart.
      const double density =
          std::max(sizes[j - direction] * distance(j - direction), sizes[j] * distance(j));
      rests[c] += sparse_safety * density * std::abs(std::log(distance(j) / near));
    }
    const auto density = [&](std::ptrdiff_t back) {
      return sizes[j - back * direction] * distance(j - back * direction);
    };
    const double last = std::max(density(0), end.outward ? density(1) : 0),
                 earlier = std::max(density(2), density(3));
    const double power =
        std::log(earlier / last) / std::abs(std::log(distance(j - 3 * direction) / distance(j)));
    // Beside a breakpoint, x·|g| may be all round-off; it matters only if it is large.
    rests[c] += rest_beyond(
        last, end.outward || last > eps * g.sizes_of(c)[last_node] * end.scale ? power : 1);
  }
  return rests;
}

template <class Use>
void FixedNodes::for_each_error_outside(const Known& g, const Use& use) const {
  for (const End& end : layout_.ends) {
    if (end.beyond == Beyond::expansion || end.beyond == Beyond::smooth ||
        end.beyond == Beyond::chirp || end.is_cut_under_kernel())
      continue;
    const PerComponent rests = rest_at(end, g);
    for (std::size_t c = 0; c < g.components; ++c)
      use(c, end.rest_from(end.outward ? end.edge : std::max(end.edge, end.scale), rests[c]));
  }
  for (std::size_t s = 0; s < g.signals(); ++s) {
    for (const std::size_t after : edges_) {
      const double* own = g.signal(s) + after;
      const double jump = std::abs(own[0] - own[-1]);
      if (jump > least_jump * std::abs(own[0]) || jump == infinity)
        use(s / g.parts, Spot{{g.x[after - 1], g.x[after]}, jump * (g.x[after] - g.x[after - 1])});
    }
  }
}

PerComponent FixedNodes::errors_outside(const Known& g) const {
  PerComponent errors(g.components);
  for_each_error_outside(g, [&](std::size_t c, Spot error) { errors[c] += error.l1; });
  return errors;
}

void FixedNodes::refit(const SharedExpansion& shared, const Known& g, End& end) const {
  FittedExpansion shape = shared.fitted;
  if (g.parts == 2) shape.expansion = shape.expansion.as_complex();
  const LinearFit fit(shape.expansion, shared.data);
  const bool is_damped = shape.expansion.terms[0].damping != 0;
  for (std::size_t c = 0; c < g.components; ++c) {
    ExpansionData data = shared.data;
    double height = 0;
    for (std::size_t j = 0; j < shared.indices.size(); ++j) {
      require_finite(g, shared.indices[j]);
      data.values.push_back(g.value(c, shared.indices[j]));
      height =
          std::max(height, std::abs(data.values[j]) / outline(shape.expansion, data.distances[j]));
    }
    if (height == 0) continue;
    shape.expansion = fit(data.values);
    // A function that has died away has no expansion. What the fit makes of it is all error.
    const double last = std::abs(end.outward ? data.values.back() : data.values.front());
    if (end.outward && last < tiny) {
      for (std::size_t j = 0; j < data.values.size(); ++j)
        end.rest[c] += std::abs(data.values[j]) * data.distances[j];
      end.rest[c] *= tolerable_misfit;
      continue;
    }
    for (double& weight : data.weights) weight /= height;
    end.expansions[c] = with_alternatives(
        shape, data,
        {.exponent = end.outward || shape.expansion.terms.size() == 1, .damping = is_damped});
    const double off = misfit(shape.expansion, data);
    if (off <= clear_misfit) continue;
    // A little more is taken for corrections past the expansion's degree, and raises its error.
    if (off <= tolerable_misfit) {
      end.expansions[c]->noise.floor *= off;
    } else {
      end.rest[c] = unexplained_norm(shape.expansion, data);
    }
  }
}

Model FixedNodes::model(const Known& g) const {
  const std::vector<Panel> mesh = panels(g);
  std::vector<End> ends = layout_.ends;
  for (End& end : ends) {
    const bool is_nonintegrable = std::ranges::count(end.is_nonintegrable, true) > 0;
    end.near_zero.clear();
    for (std::size_t c = 0; c < g.components && end.is_cut_under_kernel(); ++c)
      end.near_zero.push_back(stretches_in(end, g, c));
    if (end.beyond == Beyond::drifting) end.beyond = Beyond::negligible;
    end.rest.assign(g.components, end.beyond == Beyond::chirp ? infinity : 0);
    end.is_nonintegrable.assign(g.components, is_nonintegrable);
    end.expansions.assign(g.components, std::nullopt);
    end.ended_waves.clear(), end.steps.clear();
    if (end.beyond != Beyond::smooth) continue;
    end.ended_waves.assign(g.components, faded_waves(end));
    // Targets do not ask if g falls.
    const bool must_fall = end.waves.empty() && !problem_.regularize && !problem_.weight.targets;
    for (std::size_t c = 0; c < g.components && must_fall; ++c) {
      const auto height = [&](std::size_t back) {
        const Panel& panel = mesh[end.sign > 0 ? mesh.size() - 1 - back : back];
        return panel.norm(c) / panel.width() /
               std::pow(end.distance(panel.middle()), problem_.weight.decay);
      };
      if (mesh.size() < 2 || height(0) > 0.997 * height(1)) end.rest[c] = infinity;
    }
  }
  for (const SharedExpansion& shared : expansions_) refit(shared, g, ends[shared.end]);
  for (End& end : ends) {
    if (end.divergence != End::Divergence::cancelled || end.sign < 0) continue;
    if (!cancel(end, *opposite(end, ends))) end.rest.assign(g.components, infinity);
  }
  PerComponent budget;
  std::vector<const Panel*> pointers;
  for (const Panel& panel : mesh) pointers.push_back(&panel);
  for (std::size_t c = 0; c < g.components; ++c) {
    double norm = 0;
    for (const Panel& panel : mesh) norm += cost_of(panel, c, ends, problem_.weight).norm;
    // As fine as rounding allows, so that the values are those of the plan's matrix.
    if (const auto& targets = problem_.weight.targets)
      norm = least_magnitude(*targets, mesh, c) / 64;
    budget.push_back(16 * rounding * norm + tiny);
  }
  Assembly assembly(g.components, g.parts, problem_.weight, budget, std::vector<bool>(g.components),
                    ends);
  for_each_error_outside(g, [&](std::size_t c, Spot error) { assembly.add_error(c, error); });
  return assembly.finish(pointers);
}

}  // namespace trigquad::detail::approx
