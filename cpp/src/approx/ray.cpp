#include "approx/ray.hpp"

#include <algorithm>
#include <cmath>

#include "approx/soundness.hpp"

namespace trigquad::detail::approx {
namespace {

// Powers of two: the distances that are always probed, and those that a slow power law calls for.
constexpr int nearest = -100, farthest = 130;
constexpr int nearest_limit = -900, farthest_limit = 490, extension = 120;
// However large a knot or short a ray, its rungs span this many doublings if doubles allow.
constexpr int least_span = 70;
// x·|f(x)| is followed until it is this far below its peak.
constexpr double negligible = 1e-16;
// Without dense probes, or with many knots, rungs are this many doublings apart at first.
constexpr int sparse_stride = 6, crowded_stride = 4;
constexpr std::size_t many_knots = 16;
// Between sparse rungs, all are added where x·|f| is within this of its peak.
constexpr double worth_filling = 1e-3;
// An untrusted stretch at a finite end is reached from the other side if it is longer than this
// part of the way: a law from the end itself would have too little data.
constexpr double longest_untrusted_head = 1.0 / 16;

int exponent_of(double distance) { return std::ilogb(distance / rung_offset); }

// The rungs with exponents from `first` up to `last`, at least one, moved within the limits.
void add_rungs(Ray& ray, int first, int last, int stride = 1) {
  double distance = std::ldexp(rung_offset, first);
  const double factor = std::ldexp(1.0, stride), most = std::min(ray.length, ray.far.distance);
  for (int exponent = first; exponent < std::max(last, first + 1); exponent += stride) {
    const double wanted = std::min(std::max(distance, ray.near.distance), most);
    ray.distances.push_back(ray.distance(ray.place(wanted)));
    distance *= factor;
  }
  if (!std::ranges::is_sorted(ray.distances)) std::ranges::sort(ray.distances);
  ray.distances.erase(std::unique(ray.distances.begin(), ray.distances.end()), ray.distances.end());
}

void add_first_rungs(Ray& ray, int stride) {
  int last = std::max(farthest, ray.knot == 0 ? 0 : std::ilogb(ray.knot) + least_span);
  const double most = std::min(ray.length, ray.far.distance);
  if (most < infinity) last = std::min(exponent_of(most) + 1 + stride, farthest_limit * 2);
  int first = ray.knot == 0 ? std::min(nearest, last - least_span) : std::ilogb(ulp(ray.knot));
  if (ray.near.distance > 0) first = exponent_of(ray.near.distance);
  add_rungs(ray, first, last, stride);
}

// A distance that does not pass `x` when it is rounded to a place.
double safe_distance(const Ray& ray, double x, double towards) {
  const double distance = ray.distance(x);
  if (ray.place(distance) == x) return distance;
  return distance + std::copysign(2 * std::max(ulp(x), ulp(distance)), towards - distance);
}

std::vector<Ray> bare_rays(const Problem& problem) {
  std::vector<Ray> rays;
  for (std::size_t i = 0; i + 1 < problem.knots.size(); ++i) {
    const double ends[] = {problem.knots[i], problem.knots[i + 1]};
    const double trusted[] = {std::max(ends[0], problem.trusted.lower),
                              std::min(ends[1], problem.trusted.upper)};
    const double length = ends[1] / 2 - ends[0] / 2;
    const double gaps[] = {trusted[0] - ends[0], ends[1] - trusted[1]};
    const auto is_tail = [&](int side) {
      return std::isinf(ends[side]) ||
             (gaps[side] > 2 * longest_untrusted_head * length && gaps[side] >= gaps[1 - side] &&
              (side == 1 || gaps[0] > gaps[1]) && ends[side] != 0);
    };
    for (const int side : {0, 1}) {
      if (is_tail(side)) continue;
      Ray ray{ends[side], 1 - 2 * side, is_tail(1 - side) ? infinity : length};
      ray.far.distance = infinity;
      if (gaps[side] > 0) {
        ray.near = {safe_distance(ray, trusted[side], infinity), Limit::Reason::untrusted};
      }
      if (ray.is_infinite() && trusted[1 - side] != ends[1 - side]) {
        ray.far = {safe_distance(ray, trusted[1 - side], 0), Limit::Reason::untrusted};
        ray.stop = ray.distance(ends[1 - side]);
      }
      if (ray.near.distance > ray.length) throw Hopeless{{Cause::untrusted, trusted[side]}};
      rays.push_back(std::move(ray));
    }
  }
  return rays;
}

// One call of f serves all the rays.
void read_rungs(Store& store, std::span<Ray> rays) {
  std::vector<double> points;
  for (const Ray& ray : rays) {
    for (const double distance : ray.distances) points.push_back(ray.place(distance));
  }
  const std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  const std::size_t* index = indices.data();
  for (Ray& ray : rays) {
    ray.components = known.components;
    ray.values.resize(ray.rungs() * ray.components);
    ray.sizes.resize(ray.values.size());
    for (std::size_t rung = 0; rung < ray.rungs(); ++rung, ++index) {
      for (std::size_t c = 0; c < ray.components; ++c) {
        ray.values[rung * ray.components + c] = known.value(c, *index);
        ray.sizes[rung * ray.components + c] = known.sizes_of(c)[*index];
      }
    }
  }
}

// Whether a power law drops to zero at some rung, in either direction, as a formula that rots does.
bool drops_from_a_power(const Ray& ray, std::size_t c) {
  constexpr double same_exponent = 0.1;
  const double level = negligible * ray.peak(c);
  for (std::size_t rung = 3; rung + 3 < ray.rungs(); ++rung) {
    if (!(ray.density(rung, c) > level)) continue;
    const auto is_steady = [&](std::size_t at) {
      return std::abs(ray.exponent(at, c) - ray.exponent(at - 1, c)) < same_exponent;
    };
    if ((ray.size(rung + 1, c) == 0 && is_steady(rung - 1)) ||
        (ray.size(rung - 1, c) == 0 && is_steady(rung + 3)))
      return true;
  }
  return false;
}

// Whether the mass of f reaches a rung after which it overflows, as rubbish that explodes does, or
// is zero: for a while, as rubbish often is, or having fallen far, as a wave sunk into rounding is.
bool ends_amid_its_mass(const Ray& ray, std::size_t c) {
  constexpr double fallen = 1e-5;
  const double level = worth_filling * ray.peak(c);
  double height = 0;
  for (std::size_t rung = 0; rung + 1 < ray.rungs(); ++rung) {
    if (!(ray.density(rung, c) > level)) continue;
    height = std::max(height, ray.size(rung, c));
    const double next = std::abs(ray.value(rung + 1, c));
    if (!std::isfinite(next)) return true;
    if (next == 0 &&
        (ray.size(rung, c) < fallen * height || ray.peak(c, std::ptrdiff_t(rung) + 1) > 0))
      return true;
  }
  return false;
}

// Adds the rungs that sparse ones call for. Returns whether f seems to rot.
bool fill_in_mass(Ray& ray) {
  bool rots = false;
  double least = infinity, most = 0;
  for (std::size_t c = 0; c < ray.components; ++c) {
    rots |= drops_from_a_power(ray, c) || ends_amid_its_mass(ray, c);
    const double level = worth_filling * ray.peak(c);
    for (std::size_t rung = 0; rung < ray.rungs(); ++rung) {
      const double next = ray.distances[std::min(rung + 1, ray.rungs() - 1)];
      if (ray.density(rung, c) > level) least = std::min(least, ray.distances[rung]);
      // Up to the next rung, f could be as large as it is here.
      if (ray.size(rung, c) * next > level) most = std::max(most, next);
    }
  }
  // Mass at the last rung has no scale yet, so every rung is needed to find it.
  const bool lingers = most == 0 || most == ray.distances.back() || least == ray.distances.front();
  if (lingers || rots) {
    add_first_rungs(ray, 1);
  } else {
    add_rungs(ray, exponent_of(least), exponent_of(most));
  }
  return rots;
}

// Continues the ray at one end, if ∫|f| has not settled there but will.
bool extend(Ray& ray) {
  const int first = exponent_of(ray.distances.front()), last = exponent_of(ray.distances.back());
  const bool inwards =
      ray.knot == 0 && ray.near.reason == Limit::Reason::none && first > nearest_limit;
  const bool outwards =
      ray.is_infinite() && ray.far.reason == Limit::Reason::none && last + 1 < farthest_limit;
  for (std::size_t c = 0; c < ray.components; ++c) {
    const double level = negligible * ray.peak(c);
    if (inwards && ray.density(0, c) > level && !(ray.inner_power(c) <= least_power)) {
      ray.near.distance = 0;
      add_rungs(ray, std::max(first - extension, nearest_limit), first);
      return true;
    }
    if (outwards && ray.density(ray.rungs() - 1, c) > level && ray.outer_power(c) > least_power) {
      ray.far.distance = infinity;
      add_rungs(ray, last + 1, std::min(last + extension, farthest_limit));
      return true;
    }
  }
  return false;
}

}  // namespace

std::size_t Ray::rung_at(double distance) const {
  return std::size_t(std::ranges::lower_bound(distances, distance) - distances.begin());
}

Complex Ray::exponent(std::size_t rung, std::size_t c) const {
  const Complex before = value(rung - 1, c) / size(rung - 1, c),
                own = value(rung, c) / size(rung, c);
  const double turn = own == before ? 0 : std::arg(own * std::conj(before));
  return Complex(std::log(size(rung, c) / size(rung - 1, c)), turn) /
         std::log(distances[rung] / distances[rung - 1]);
}

bool Ray::follows_power(std::size_t c, std::size_t rung, double within) const {
  if (rung < 2 || !(size(rung - 2, c) > 0)) return false;
  return std::abs((exponent(rung, c) - exponent(rung - 1, c)).real()) < within;
}

double Ray::peak(std::size_t c, std::ptrdiff_t begin, std::ptrdiff_t end) const {
  double most = 0;
  end = std::min(end, std::ptrdiff_t(rungs()));
  for (auto rung = std::max<std::ptrdiff_t>(begin, 0); rung < end; ++rung) {
    most = std::max(most, density(std::size_t(rung), c));
  }
  return most;
}

void Ray::trim() {
  const auto begin = std::ptrdiff_t(rung_at(near.distance));
  const auto end = std::ranges::upper_bound(distances, far.distance) - distances.begin();
  const auto keep = [&](auto& rows, std::size_t width) {
    rows.erase(rows.begin() + end * std::ptrdiff_t(width), rows.end());
    rows.erase(rows.begin(), rows.begin() + begin * std::ptrdiff_t(width));
  };
  keep(values, components);
  keep(sizes, components);
  keep(distances, 1);
}

double Ray::inner_power(std::size_t c) const {
  // The first rungs beside a knot other than 0 are a few doubles from it, where f is noisy.
  const std::size_t first = near.reason == Limit::Reason::none ? 2 : 0;
  const std::size_t step = near.reason == Limit::Reason::none ? 3 : 1, last = first + 2 * step;
  if (rungs() <= last || swing) return NAN;
  constexpr double least_rise = 1.01;
  const double inner = size(first, c), middle = size(first + step, c), outer = size(last, c);
  if (!(inner > least_rise * middle && middle > least_rise * outer && outer > 0)) return NAN;
  // Where f is cut short on its way to a finite value, the rise dies down towards the knot.
  constexpr double least_steadiness = 0.75;
  if (std::log(inner / middle) / std::log(distances[first + step] / distances[first]) <
      least_steadiness * std::log(middle / outer) /
          std::log(distances[last] / distances[first + step]))
    return NAN;
  return 1 + std::log(outer / inner) / std::log(distances[last] / distances[first]);
}

double Ray::outer_power(std::size_t c) const {
  // Long enough for an oscillation to show its envelope, where the rungs reach that far.
  const auto end = std::ptrdiff_t(rungs());
  const std::ptrdiff_t span = std::min<std::ptrdiff_t>(
      far.reason == Limit::Reason::none || far.distance > 0x1p48 ? 12 : 2, end / 2);
  const double earlier = peak(c, end - 2 * span, end - span), later = peak(c, end - span, end);
  if (!(later > 0)) return infinity;
  const double apart = distances[std::size_t(end - 1)] / distances[std::size_t(end - 1 - span)];
  return std::log(earlier / later) / std::log(apart);
}

std::vector<Ray> cast_rays(Store& store, const Problem& problem, bool heed_noise) {
  std::vector<Ray> rays = bare_rays(problem);
  const bool sparse = !problem.resolution, crowded = problem.knots.size() > many_knots;
  for (Ray& ray : rays) {
    const bool beside_another = crowded && ray.knot != 0 && !ray.is_infinite();
    add_first_rungs(ray, sparse ? sparse_stride : beside_another ? crowded_stride : 1);
  }
  read_rungs(store, rays);
  bool rots = false;
  if (sparse) {
    for (Ray& ray : rays) rots |= fill_in_mass(ray);
    read_rungs(store, rays);
  }
  for (Ray& ray : rays) {
    if (heed_noise) limit_by_noise(store, ray, sparse && !rots);
    limit_by_faults(store, ray);
    if (heed_noise && !problem.regularize) limit_by_floor(ray);
    while (extend(ray)) {
      read_rungs(store, {&ray, 1});
      limit_by_faults(store, ray);
    }
  }
  return rays;
}

std::vector<double> stray_faults(const Store& store, const std::vector<Ray>& rays) {
  std::vector<double> faults;
  if (store.all_finite()) return faults;
  const Known known = store.known();
  for (std::size_t j = 0; j < known.x.size(); ++j) {
    const auto excuses = [&](const Ray& ray) {
      const double distance = ray.distance(known.x[j]);
      return distance == 0 ||
             (ray.near.reason != Limit::Reason::none && 0 < distance &&
              distance < ray.near.distance) ||
             (ray.far.reason != Limit::Reason::none && distance > ray.far.distance);
    };
    if (!known.is_finite(j) && std::ranges::none_of(rays, excuses)) faults.push_back(known.x[j]);
  }
  return faults;
}

}  // namespace trigquad::detail::approx
