// A window takes f to go on as a single wave: about 0 in a tail, and about a smooth mean at a
// breakpoint. So the wave is taken out of the values beyond it, by a binomial average over half
// periods, and what is left is compared with that mean. Where the phase is lost to rounding, all
// that can be asked is that f stays within the wave's envelope.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "approx/audit/residuals.hpp"
#include "approx/refine/panel.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr double pi = std::numbers::pi;
// From this part of a window on, too little of f is left for its shorter versions to show anything.
constexpr double first_hidden_part = 0.7;
// A wave is measured on this many values, about a radian apart.
constexpr std::size_t samples = 32;
// It is followed up to this many radians, where a value still has a digit or two.
constexpr double most_radians = 2e14;
// Between two measurements its wavenumber at most doubles, and the distance changes by at most
// this factor.
constexpr double longest_step = 8;
constexpr std::size_t most_measurements = 256;
// An average takes this many values to each side, or twice as many while the chirp leaks through.
constexpr int least_reach = 4;
// Of the phase, in a special function and in the places of the average.
constexpr double phase_roundings = 16;
// The envelope is read from the crests of so many stretches, each good to this part at best.
constexpr std::size_t envelope_stretches = 8;
constexpr double least_scatter = 0.01;
// The mean at a breakpoint is the polynomial through its values at these parts of the stretch,
// since a window there makes up for a polynomial of that degree.
constexpr double mean_nodes[] = {0.9, 0.7, 0.45, 0.2, 0.05};

// Without dense probes, the averages are at least this part of their distance apart.
constexpr double sparse_spacing = 0.1;

struct Sighting {
  double distance, wavenumber, height;
};

// The power of the distance that a member follows between two measurements.
double power_of(double Sighting::* member, const Sighting& a, const Sighting& b) {
  return std::log(b.*member / a.*member) / std::log(b.distance / a.distance);
}

// The second differences g of a wave have g[j − 1] − 2g[j] + g[j + 1] = −4·sin²(kh/2)·g[j].
Sighting measure(Store& store, const End& end, std::size_t c, double distance, double expected) {
  const double step = std::min(1 / expected, distance / double(4 * samples));
  std::vector<double> points;
  for (std::size_t j = 0; j < samples; ++j)
    points.push_back(end.place(distance + (double(j) - double(samples - 1) / 2) * step));
  std::vector<Complex> values;
  double height = tiny;
  for (const std::size_t index : store.at(points)) {
    values.push_back(store.known().value(c, index));
    height = std::max(height, std::abs(values.back()));
  }
  const auto second = [&](std::size_t j) {
    return (values[j - 1] - 2.0 * values[j] + values[j + 1]) / height;
  };
  double fourths = 0, seconds = 0;
  for (std::size_t j = 2; j + 2 < samples; ++j) {
    fourths -= ((second(j - 1) - 2.0 * second(j) + second(j + 1)) * std::conj(second(j))).real();
    seconds += std::norm(second(j));
  }
  const double wavenumber = 2 * std::asin(std::sqrt(fourths / seconds) / 2) / step;
  // Where the wave has faded from f, any wavenumber will do for the average.
  return {distance, wavenumber > 0 ? wavenumber : expected, height};
}

// The wave at distances that lead from `start` towards the end, but not past `last`.
std::vector<Sighting> follow(Store& store, const End& end, std::size_t c, double start,
                             double last) {
  const double toward = end.outward ? 1 : -1;
  std::vector<Sighting> waves{
      measure(store, end, c, start, radians_per_panel / end.wave_width_at(start))};
  for (double chirp = end.chirp; waves.size() < most_measurements;) {
    const Sighting wave = waves.back();
    const double ratio = std::pow(std::min(std::exp2(1 / std::abs(chirp)), longest_step), toward);
    const double next = toward * std::min(toward * wave.distance * ratio, toward * last);
    const double expected = wave.wavenumber * std::pow(next / wave.distance, chirp);
    if (toward * (next - wave.distance) <= 0 ||
        expected * (next + std::abs(end.breakpoint)) > most_radians)
      break;
    waves.push_back(measure(store, end, c, next, expected));
    // Nothing but rounding could seem to slow down faster, or to stand still.
    chirp = power_of(&Sighting::wavenumber, wave, waves.back());
    if (!(toward * (chirp + 1) > 0)) chirp = end.chirp;
  }
  return waves;
}

// What an average leaves of a wave whose phase is off by bend·j² at its j-th value.
double leak(int reach, double bend) {
  double left = 1;
  for (int j = 1; j <= reach; ++j) left *= (2 * j - 1) * bend / 2;
  return left;
}

// The averages at these distances, which lead towards the end and lie among the measurements.
Residuals local_means(Store& store, const End& end, std::size_t c, std::span<const Sighting> waves,
                      std::span<const double> distances) {
  Residuals means;
  std::vector<double> points;
  std::vector<int> reaches;
  const Sighting* wave = waves.data();
  for (const double distance : distances) {
    while ((distance > wave[1].distance) == end.outward && wave + 2 < waves.data() + waves.size())
      ++wave;
    const double chirp = power_of(&Sighting::wavenumber, wave[0], wave[1]);
    const double wavenumber = wave->wavenumber * std::pow(distance / wave->distance, chirp);
    const double widest = distance / 4, step = std::min(pi / wavenumber, widest / least_reach);
    // Twice the true bend, for the terms beyond it.
    const double bend = pi * std::abs(chirp) * step / distance;
    const double rounded =
        phase_roundings * 2 * store.roundoff() * wavenumber * (distance + std::abs(end.breakpoint));
    const bool widens = leak(least_reach, bend) > rounded && 2 * least_reach * step <= widest;
    const int reach = reaches.emplace_back(widens ? 2 * least_reach : least_reach);
    for (int j = -reach; j <= reach; ++j) points.push_back(end.place(distance + j * step));
    const double height = std::max(wave[0].height, wave[1].height);
    means.push_back({distance, 0, height * (leak(reach, bend) + rounded)});
  }
  const std::vector<std::size_t> at = store.at(points);
  const Known known = store.known();
  const std::size_t* index = at.data();
  for (std::size_t i = 0; i < means.size(); ++i) {
    const int order = 2 * reaches[i];
    double weight = std::ldexp(1.0, -order);
    for (int j = 0; j <= order; weight = weight * (order - j) / (j + 1), ++j)
      means[i].value += weight * known.value(c, *index++);
  }
  std::erase_if(means, [](const Residual& mean) { return std::isnan(std::abs(mean.value)); });
  return means;
}

void subtract_polynomial_through(const Residuals& nodes, Residuals& means) {
  for (Residual& mean : means) {
    for (const Residual& node : nodes) {
      double weight = 1;
      for (const Residual& other : nodes) {
        if (&other != &node)
          weight *= (mean.distance - other.distance) / (node.distance - other.distance);
      }
      mean.value -= weight * node.value;
      mean.explained += std::abs(weight) * node.explained;
    }
  }
}

// The highest value on each of a few like stretches, from the first wave's place to the last's.
std::vector<Sighting> crests_between(const Known& known, const End& end, std::size_t c,
                                     double first, double last) {
  std::vector<Sighting> crests;
  const double ratio = std::pow(last / first, 1.0 / double(envelope_stretches));
  for (double from = first; crests.size() < envelope_stretches; from *= ratio) {
    Sighting& crest = crests.emplace_back(Sighting{from, 0, tiny});
    const auto [begin, stop] = known.between(end.place(from), end.place(from * ratio));
    const double* highest = std::max_element(known.sizes_of(c) + begin, known.sizes_of(c) + stop);
    if (begin < stop && *highest > tiny)
      crest = {end.distance(known.x[std::size_t(highest - known.sizes_of(c))]), 0, *highest};
  }
  return crests;
}

// The envelope goes on as the power through the later half of the crests. It is uncertain by their
// scatter about that, and by how much the power has changed, as it does beside a logarithm.
void explain_by_envelope(std::span<const Sighting> crests, std::span<Residual> values) {
  const std::span<const Sighting> later = crests.subspan((crests.size() - 1) / 2);
  const Sighting &middle = later.front(), &last = later.back();
  const double power = power_of(&Sighting::height, middle, last);
  const double drift = std::abs(power - power_of(&Sighting::height, crests.front(), last));
  const auto envelope = [&](double distance) {
    return last.height * std::pow(distance / last.distance, power);
  };
  double scatter = least_scatter;
  for (const Sighting& crest : later)
    scatter = std::max(scatter, std::abs(std::log(crest.height / envelope(crest.distance))));
  const double span = std::abs(std::log(last.distance / middle.distance));
  for (Residual& value : values) {
    const double onward = std::abs(std::log(value.distance / last.distance));
    const double spread = scatter * (1 + onward / span) + drift * onward;
    // However uncertain, an envelope that has fallen does not rise again.
    const double growth = std::max(std::pow(value.distance / last.distance, power), 1.0);
    const double highest = 2 * std::max(last.height, crests.end()[-2].height) * growth *
                           std::exp(least_scatter * onward);
    value.explained = std::min(envelope(value.distance) * std::exp(2 * spread), highest);
  }
}

// Whether the chirp goes on the way that it was taken to.
bool keeps_its_course(std::span<const Sighting> waves, const End& end) {
  constexpr double least_change = 2;
  const double change = waves.back().wavenumber / waves.front().wavenumber;
  return end.chirp > 0 ? change > least_change : change < 1 / least_change;
}

}  // namespace

Residuals residuals_past_chirp(Store& store, const End& end, std::size_t c, double resolution) {
  const double toward = end.outward ? 1 : -1;
  const double start =
      end.edge * std::pow(first_hidden_part, end.outward ? 1 : 1 / (1 + end.chirp));
  Residuals values = values_beyond(store.known(), end, c, start);
  if (values.empty()) return values;
  // The averages reach a quarter of their distance to either side, and f must be valid there.
  const double last =
      end.outward ? std::min(values.back().distance, end.limit / 1.25) : values.back().distance;
  const std::vector<Sighting> waves = follow(store, end, c, start, last);
  if (waves.size() < 2 || (end.outward && !keeps_its_course(waves, end))) return values;

  const auto lost = std::ranges::find_if(values, [&](const Residual& value) {
    return toward * (value.distance - waves.back().distance) > 0;
  });
  const double spacing = resolution > 0 ? 0.9 * resolution : sparse_spacing;
  std::vector<double> distances{start};
  for (const Residual& value : std::span(values.begin(), lost)) {
    if (std::abs(value.distance / distances.back() - 1) > spacing)
      distances.push_back(value.distance);
  }
  Residuals residuals = local_means(store, end, c, waves, distances);
  if (!end.outward) {
    distances.clear();
    for (const double part : mean_nodes) distances.push_back(part * start);
    subtract_polynomial_through(local_means(store, end, c, waves, distances), residuals);
  }

  explain_by_envelope(crests_between(store.known(), end, c, start, waves.back().distance),
                      {lost, values.end()});
  residuals.insert(residuals.end(), lost, values.end());
  return residuals;
}

}  // namespace trigquad::detail::approx
