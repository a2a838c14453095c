#include "approx/template.hpp"

#include <algorithm>
#include <cmath>

#include "approx/assembly.hpp"
#include "approx/closing.hpp"
#include "approx/rest.hpp"

namespace trigquad::detail::approx {
namespace {

using Closure = End::Closure;

// Sentinels are at these powers of two times the distance of a tail's edge, or of a head's first
// node. The first few are close together, since a function that is like f ends near where f does.
constexpr double tail_sentinels[] = {0.1, 0.35, 0.7, 1.3, 2.1, 3.2, 4.7, 7.4, 11.3, 17.2, 24.4};
constexpr double head_sentinels[] = {-2.3, -5.4, -10.2, -17.4, -27.3, -40.2};
// Terms of two components are one if their parameters differ by less than this.
constexpr double same_parameter = 1e-13;
// Another function may need more corrections than f did, or fit its law less clearly.
constexpr std::size_t least_orders = 13;
constexpr double tolerable_misfit = 1e4;

bool is_same(const Term& a, const Term& b) {
  const auto is_near = [](double p, double q) {
    return std::abs(p - q) <= same_parameter * std::abs(p);
  };
  const Complex apart = a.exponent - b.exponent;
  return is_near(a.wavenumber, b.wavenumber) && is_near(a.damping, b.damping) &&
         std::abs(apart - std::nearbyint(apart.real())) < same_parameter;
}

// A real law with the terms of all components. It serves the real and the imaginary part alike.
std::optional<FittedLaw> shared_law(const End& end) {
  std::optional<FittedLaw> shared;
  std::size_t orders = least_orders;
  const double direction = end.outward ? 1 : -1;
  for (const std::optional<FittedLaw>& fitted : end.laws) {
    if (!fitted) continue;
    if (!shared)
      shared = FittedLaw{
          {end.outward, true, end.edge}, {}, fitted->limit, fitted->noise, fitted->extrapolates};
    if (direction * fitted->limit < direction * shared->limit) shared->limit = fitted->limit;
    shared->noise.floor = std::max(shared->noise.floor, fitted->noise.floor);
    shared->noise.wavenumber = std::max(shared->noise.wavenumber, fitted->noise.wavenumber);
    for (Term term : fitted->law.terms) {
      if (term.wavenumber < 0) term.wavenumber *= -1, term.exponent = std::conj(term.exponent);
      std::vector<Term>& terms = shared->law.terms;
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
  if (shared) shared->law = reshaped(shared->law, power_of_two_below(end.edge), orders - 1);
  return shared;
}

// The size that a law's terms have with their leading coefficients 1.
double outline(const Law& law, double distance) {
  double most = tiny;
  for (const Term& term : law.terms) {
    const double damping = std::exp(-term.damping * (distance - law.unit));
    most = std::max(most, std::pow(distance / law.unit, term.exponent.real()) * damping);
  }
  return most;
}

// ∫|g − law| up to the end, which is infinite unless that residual dies away within the data.
double unexplained_mass(const Law& law, const LawData& data) {
  constexpr std::size_t last_points = 8;
  constexpr double died_away = 1e-3;
  const std::size_t count = data.distances.size();
  double sum = 0, at_end = 0, previous = 0;
  for (std::size_t j = 0; j < count; ++j) {
    const double distance = data.distances[j], residual = std::abs(data.values[j] - law(distance));
    if (j > 0) sum += std::max(previous, residual) * (distance - data.distances[j - 1]);
    if ((law.outward ? count - 1 - j : j) < last_points)
      at_end = std::max(at_end, residual * distance);
    previous = residual;
  }
  return at_end <= died_away * sum ? sparse_safety * sum : infinity;
}

void add_sentinels(const End& end, double first_node, std::vector<double>& x) {
  if (end.outward && end.closure == Closure::cut) {
    for (const double doublings : tail_sentinels)
      x.push_back(end.place(std::min(end.edge * std::exp2(doublings), end.limit)));
  } else if (!end.outward && end.closure != Closure::law) {
    for (const double doublings : head_sentinels)
      x.push_back(end.place(std::max(first_node * std::exp2(doublings), end.limit)));
  }
}

}  // namespace

Template::Template(Problem problem, Layout layout)
    : problem_(std::move(problem)), layout_(std::move(layout)) {
  const std::vector<double>&lower = layout_.lower, &upper = layout_.upper;
  std::vector<double> edges;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    append_nodes(lower[i], upper[i], x_);
    if (i > 0 && upper[i - 1] == lower[i] && !std::ranges::binary_search(layout_.knots, lower[i])) {
      edges.push_back(std::nextafter(lower[i], infinity));
      x_.insert(x_.end(), {std::nextafter(lower[i], -infinity), edges.back()});
    }
  }
  std::ranges::sort(x_);
  const std::vector<double> in_mesh = x_;
  for (std::size_t index = 0; index < layout_.ends.size(); ++index) {
    const End& end = layout_.ends[index];
    is_plain_ &= end.closure == Closure::open || end.closure == Closure::cut ||
                 end.closure == Closure::drifting;
    const auto after = std::ranges::upper_bound(in_mesh, end.knot);
    add_sentinels(end, end.distance(end.sign > 0 ? *after : after[-1]), x_);
    const std::optional<FittedLaw> shared =
        end.closure == Closure::law ? shared_law(end) : std::nullopt;
    if (!shared) continue;
    LawData data{law_distances(shared->law.unit, shared->limit, families_in(shared->law)), {}, {}};
    for (double& distance : data.distances) {
      x_.push_back(end.place(distance));
      distance = end.distance(x_.back());
      const double log =
          std::abs(shared->law.terms[0].exponent.real() * std::log(distance / shared->law.unit));
      data.weights.push_back(
          1 / (outline(shared->law, distance) * (shared->noise.at(distance) + eps * log)));
    }
    laws_.push_back({index, *shared, std::move(data), {}});
  }
  std::ranges::sort(x_);
  x_.erase(std::unique(x_.begin(), x_.end()), x_.end());
  const Known places{x_, nullptr, nullptr, 0, 0};
  for (std::size_t i = 0; i < lower.size(); ++i)
    placements_.emplace_back(Nodes(lower[i], upper[i]), places);
  for (const double edge : edges) edges_.push_back(places.index(edge));
  for (SharedLaw& law : laws_) {
    for (const double distance : law.data.distances)
      law.indices.push_back(places.index(layout_.ends[law.end].place(distance)));
  }
}

std::vector<Panel> Template::panels(const Known& g) const {
  std::vector<Panel> result;
  result.reserve(placements_.size());
  for (const Placement& placement : placements_) {
    const Panel& panel = result.emplace_back(placement, g);
    for (std::size_t s = 0; s < g.signals(); ++s) {
      if (std::isfinite(panel.coefficients()[s * panel_terms])) continue;
      const auto fault =
          std::ranges::find_if(placement.indices, [&](std::size_t j) { return !g.is_finite(j); });
      throw Fault{g.x[fault == placement.indices.end() ? placement.indices[0] : *fault]};
    }
  }
  return result;
}

// ∫|g| between the mesh and the end, from the sentinels and the last node before them.
PerComponent Template::rest_at(const End& end, const Known& g) const {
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
    // Beside a knot, x·|g| may be all rounding or rubbish; it matters only if it is large.
    rests[c] += rest_beyond(
        last, end.outward || last > eps * g.sizes_of(c)[last_node] * end.scale ? power : 1);
  }
  return rests;
}

PerComponent Template::errors_outside(const Known& g) const {
  PerComponent errors(g.components);
  for (const End& end : layout_.ends) {
    if (end.closure == Closure::law || end.closure == Closure::ramp ||
        end.closure == Closure::window)
      continue;
    const PerComponent rests = rest_at(end, g);
    for (std::size_t c = 0; c < g.components; ++c) errors[c] += rests[c];
  }
  for (std::size_t s = 0; s < g.signals(); ++s) {
    for (const std::size_t after : edges_) {
      const double blur =
          std::abs(g.signal(s)[after] - g.signal(s)[after - 1]) * (g.x[after] - g.x[after - 1]);
      errors[s / g.parts] += std::isnan(blur) ? 0 : blur;
    }
  }
  return errors;
}

void Template::refit(const SharedLaw& shared, const Known& g, End& end) const {
  FittedLaw shape = shared.fitted;
  if (g.parts == 2) shape.law = shape.law.as_complex();
  const LinearFit fit(shape.law, shared.data);
  const bool is_damped = shape.law.terms[0].damping != 0;
  for (std::size_t c = 0; c < g.components; ++c) {
    LawData data = shared.data;
    double height = 0;
    for (std::size_t j = 0; j < shared.indices.size(); ++j) {
      if (!g.is_finite(shared.indices[j])) throw Fault{g.x[shared.indices[j]]};
      data.values.push_back(g.value(c, shared.indices[j]));
      height = std::max(height, std::abs(data.values[j]) / outline(shape.law, data.distances[j]));
    }
    if (height == 0) continue;
    shape.law = fit(data.values);
    // A function that has died away has no law. What the fit makes of it is all error.
    const double last = std::abs(end.outward ? data.values.back() : data.values.front());
    if (end.outward && last < tiny) {
      for (std::size_t j = 0; j < data.values.size(); ++j)
        end.rest[c] += std::abs(data.values[j]) * data.distances[j];
      end.rest[c] *= tolerable_misfit;
      continue;
    }
    for (double& weight : data.weights) weight /= height;
    end.laws[c] =
        with_rivals(shape, data,
                    {.exponent = end.outward || shape.law.terms.size() == 1, .damping = is_damped});
    const double off = misfit(shape.law, data);
    if (off <= clear_misfit) continue;
    // A little more is taken for corrections past the law's degree, and raises its doubt.
    if (off <= tolerable_misfit) {
      end.laws[c]->noise.floor *= off;
    } else {
      end.rest[c] = unexplained_mass(shape.law, data);
    }
  }
}

Approximant Template::approximant(const Known& g) const {
  const std::vector<Panel> mesh = panels(g);
  std::vector<End> ends = layout_.ends;
  for (End& end : ends) {
    const bool lingers = std::ranges::count(end.lingers, true) > 0;
    if (end.closure == Closure::drifting) end.closure = Closure::cut;
    end.rest.assign(g.components, end.closure == Closure::window ? infinity : 0);
    end.lingers.assign(g.components, lingers);
    end.laws.assign(g.components, std::nullopt);
    for (std::size_t c = 0; c < g.components && end.closure == Closure::ramp; ++c) {
      const auto height = [&](std::size_t back) {
        const Panel& panel = mesh[end.sign > 0 ? mesh.size() - 1 - back : back];
        return panel.mass(c) / panel.width();
      };
      if (height(0) > 0.997 * height(1)) end.rest[c] = infinity;
    }
  }
  for (const SharedLaw& shared : laws_) refit(shared, g, ends[shared.end]);
  for (End& end : ends) {
    if (end.divergence != End::Divergence::cancelled || end.sign < 0) continue;
    if (!cancel(end, *opposite(end, ends))) end.rest.assign(g.components, infinity);
  }
  PerComponent aim;
  std::vector<const Panel*> pointers;
  for (const Panel& panel : mesh) pointers.push_back(&panel);
  for (std::size_t c = 0; c < g.components; ++c) {
    double mass = 0;
    for (const Panel& panel : mesh) mass += role_of(panel, c, ends).mass_weight * panel.mass(c);
    // As fine as rounding allows, so that the values are those of the plan's matrix.
    aim.push_back(16 * rounding * mass + tiny);
  }
  Assembly assembly(g.components, g.parts, aim, std::vector<bool>(g.components), ends);
  const PerComponent outside = errors_outside(g);
  for (std::size_t c = 0; c < g.components; ++c) assembly.add_error(c, outside[c]);
  return assembly.finish(pointers);
}

}  // namespace trigquad::detail::approx
