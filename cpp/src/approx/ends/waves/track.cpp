#include "approx/ends/waves/track.hpp"

#include <algorithm>
#include <cmath>

#include "approx/ends/rest.hpp"
#include "approx/refine/wave_fit.hpp"

namespace trigquad::detail::approx {
namespace {

// A fit takes a time like the cube of the number of waves: about 30 ms a panel for this many.
constexpr std::size_t most_followed_waves = 12;
// A bump, a beat or the death of a wave each leave up to four doublings unresolved. The track is
// lost after so many in a row, or so many in all.
constexpr std::ptrdiff_t most_unresolved_in_a_row = 8, most_unresolved = 20;
// At this phase, its rounding is a few parts in a thousand.
constexpr double most_radians = 0x1p43;
// A wave dies suddenly if its ∫|amplitude| falls by this factor in a doubling, as no power does.
constexpr double sudden_fall = 64;
// The power of an amplitude is measured over so many doublings.
constexpr std::size_t baseline = 4;

// A fit makes an amplitude of about its own error out of pure round-off.
bool stands_out(const Panel& panel, double norm, std::size_t c) {
  return norm > 2 * panel.error(c) + 4 * rounding * panel.norm(c);
}

class Tracker {
 public:
  Tracker(Store& store, const Side& side, double start, const PerComponent& negligible)
      : store_(store), side_(side), negligible_(negligible), track_{start, {}, {}, {}, start} {}

  void add(double wavenumber, double found_at) {
    if (wavenumber != 0) active_.push_back({std::abs(wavenumber), found_at});
  }

  std::optional<Track> run(double until) {
    for (double distance = track_.start; distance < until && can_follow(distance); distance *= 2) {
      if (!step(distance)) return {};
    }
    if (track_.doublings.empty()) return {};
    for (const Followed& wave : active_)
      track_.waves.push_back({wave.wavenumber, track_.start, infinity});
    fit_unresolved_again();
    add_means();
    return std::move(track_);
  }

 private:
  struct Followed {
    double wavenumber;
    double found_at;  // the farther out, the better it is told from its neighbours
  };

  std::vector<double> wavenumbers() const {
    std::vector<double> all{0};
    for (const Followed& wave : active_) all.push_back(wave.wavenumber);
    return all;
  }

  bool can_follow(double distance) const {
    const double radians =
        std::ranges::max(wavenumbers()) * (std::abs(side_.breakpoint) + 2 * distance);
    return 2 * distance <= side_.far.distance &&
           radians * 2 * store_.roundoff() < most_radians * eps;
  }

  Panel fit(double distance, std::vector<double> wavenumbers) {
    const auto [lower, upper] = std::minmax({side_.place(distance), side_.place(2 * distance)});
    const WaveFit fit({lower, upper}, distinct_wavenumbers(std::move(wavenumbers), distance));
    store_.add(fit.x());
    return fit(store_.known());
  }

  bool is_resolved(const Panel& panel) const {
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (!panel.is_round_off(c, side_.steps_at(side_.distance(panel.middle()), c)) &&
          !(panel.error(c) <= negligible_[c]))
        return false;
    }
    return true;
  }

  // A line replaces the waves that its spectrum cannot tell from it, unless a better one found
  // them.
  void look_for_waves(double distance) {
    const double blur = line_blur / distance;
    for (const double line : wavenumbers_on_doubling(store_, side_, distance, wavenumbers())) {
      const auto is_near = [&](Followed wave) { return std::abs(wave.wavenumber - line) < blur; };
      std::erase_if(active_,
                    [&](Followed wave) { return is_near(wave) && wave.found_at < distance; });
      if (line > blur && std::ranges::none_of(active_, is_near)) add(line, distance);
    }
  }

  bool is_alive(const Panel& panel, double wavenumber) const {
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (stands_out(panel, panel.amplitude_norm(wavenumber, c), c)) return true;
    }
    return false;
  }

  void end_wave(double wavenumber, double from, std::size_t doubling) {
    track_.waves.push_back({wavenumber, from, track_.distance(doubling)});
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (track_.power(wavenumber, c, doubling) == infinity &&
          track_.has_stood_out(wavenumber, c, doubling))
        track_.settled = std::max(track_.settled, track_.distance(doubling));
    }
  }

  // Waves that were told apart only farther out may explain a beat.
  void fit_unresolved_again() {
    for (std::size_t j = 0; j < track_.doublings.size(); ++j) {
      if (track_.is_resolved[j]) continue;
      std::vector<double> alive{0};
      for (const Wave& wave : track_.waves) {
        if (wave.until > track_.distance(j)) alive.push_back(wave.wavenumber);
      }
      if (alive.size() <= most_followed_waves) track_.doublings[j] = fit(track_.distance(j), alive);
      track_.is_resolved[j] = is_resolved(track_.doublings[j]);
      if (!track_.is_resolved[j]) track_.settled = std::max(track_.settled, track_.distance(j + 1));
    }
  }

  // The part of f that does not oscillate may come and go, as a bump does.
  void add_means() {
    std::optional<double> from;
    for (std::size_t j = 0; j < track_.doublings.size(); ++j) {
      const bool has_mean = !track_.is_resolved[j] || is_alive(track_.doublings[j], 0);
      if (has_mean && !from) from = track_.distance(j);
      if (!has_mean && from) end_wave(0, *std::exchange(from, {}), j);
    }
    if (from) track_.waves.push_back({0, *from, infinity});
  }

  bool step(double distance) {
    if (active_.size() > most_followed_waves) return false;
    Panel first = fit(distance, wavenumbers());
    if (!is_resolved(first)) {
      look_for_waves(distance);
      if (active_.size() > most_followed_waves) return false;
      first = fit(distance, wavenumbers());
    }
    const Panel& panel = track_.doublings.emplace_back(std::move(first));
    track_.is_resolved.push_back(is_resolved(panel));
    if (!track_.is_resolved.back()) {
      const auto last = track_.is_resolved.rbegin();
      return std::find(last, track_.is_resolved.rend(), true) - last <= most_unresolved_in_a_row &&
             std::ranges::count(track_.is_resolved, false) <= most_unresolved;
    }
    std::erase_if(active_, [&](Followed wave) {
      if (is_alive(panel, wave.wavenumber)) return false;
      end_wave(wave.wavenumber, track_.start, track_.doublings.size() - 1);
      return true;
    });
    for (Followed& wave : active_) {
      const auto is_close = [&](double other) {
        return std::abs(other - wave.wavenumber) * distance < line_blur;
      };
      if (std::ranges::count_if(wavenumbers(), is_close) == 1)
        wave.wavenumber += panel.wavenumber_shift(wave.wavenumber);
    }
    return true;
  }

  Store& store_;
  const Side& side_;
  const PerComponent& negligible_;
  Track track_;
  std::vector<Followed> active_;
};

}  // namespace

std::size_t Track::doubling_at(double distance) const {
  return std::min(std::size_t(std::max(std::ilogb(distance / start), 0)), doublings.size() - 1);
}

// It is infinite after a sudden fall, and for what has never stood out of the round-off.
double Track::power(double wavenumber, std::size_t c, std::size_t doubling) const {
  const auto norm = [&](std::size_t j) { return doublings[j].amplitude_norm(wavenumber, c); };
  std::size_t first = doubling;
  while (first > 0 && doubling - first < baseline && is_resolved[first - 1] &&
         stands_out(doublings[first - 1], norm(first - 1), c))
    --first;
  // The last fall may be cut short by the round-off, so the one before it counts too.
  const auto falls_suddenly = [&](std::size_t j) {
    return j > first && norm(j - 1) > sudden_fall * norm(j);
  };
  if (first == doubling || falls_suddenly(doubling) || falls_suddenly(doubling - 1))
    return infinity;
  return std::log2(norm(first) / norm(doubling)) / double(doubling - first);
}

bool Track::has_stood_out(double wavenumber, std::size_t c, std::size_t doubling) const {
  if (doubling == 0) return false;
  const Panel& before = doublings[doubling - 1];
  return stands_out(before, before.amplitude_norm(wavenumber, c), c);
}

double Track::rest(const Wave& wave, std::size_t c, std::size_t doubling) const {
  const std::size_t last = wave.until < infinity ? doubling_at(wave.until) : doublings.size() - 1;
  double sum = rest_beyond(doublings[last].amplitude_norm(wave.wavenumber, c),
                           power(wave.wavenumber, c, last));
  for (std::size_t j = doubling; j < last; ++j)
    sum += doublings[j].amplitude_norm(wave.wavenumber, c);
  return sum;
}

Spectrum Track::lasting_waves(const Side& side, std::size_t c, std::size_t parts) const {
  const std::size_t first = doubling_at(4 * settled), last = doubling_at(16 * settled);
  Spectrum spectrum{{}, distance(doublings.size())};
  std::vector<double> lasting;
  for (const Wave& wave : waves) {
    if (wave.from <= distance(first) && distance(last) < wave.until && first < last)
      lasting.push_back(wave.wavenumber);
  }
  for (const double wavenumber : distinct_wavenumbers(lasting, spectrum.reach)) {
    for (const int turn : {1, -1}) {
      if (turn < 0 && (parts == 1 || wavenumber == 0)) continue;
      const auto norm = [&](std::size_t j) {
        return parts == 1 ? doublings[j].amplitude_norm(wavenumber, c)
                          : doublings[j].signed_amplitude_norm(turn * wavenumber, c);
      };
      if (!stands_out(doublings[last], norm(last), c) || norm(first) == 0) continue;
      // The farther out, the more the leading power stands alone.
      std::size_t far = last;
      while (far + 1 < doublings.size() && stands_out(doublings[far + 1], norm(far + 1) / 1e4, c))
        ++far;
      const double exponent = std::log2(norm(far) / norm(far - 1)) - 1;
      spectrum.lines.push_back(
          {.wavenumber = (parts == 1 ? 1 : turn * side.sign) * wavenumber, .exponent = exponent});
    }
  }
  return spectrum;
}

std::optional<Track> follow_waves(Store& store, const Side& side, Range distances,
                                  const Spectrum& known, const PerComponent& negligible) {
  Tracker tracker(store, side, distances.lower, negligible);
  std::vector<double> wavenumbers;
  for (const Term& line : known.lines) wavenumbers.push_back(std::abs(line.wavenumber));
  for (const double wavenumber : distinct_wavenumbers(wavenumbers, known.reach))
    tracker.add(wavenumber, known.span);
  return tracker.run(distances.upper);
}

}  // namespace trigquad::detail::approx
