#include "approx/ends/waves/fading.hpp"

#include <algorithm>
#include <cmath>

#include "approx/cost.hpp"
#include "approx/refine/wave_fit.hpp"

namespace trigquad::detail::approx {
namespace {

// It stops abruptly, where it sinks into round-off or at the edge of the mesh. So an oscillating
// kernel gains only one power on it.
Envelope sunken_wave(const Track& track, const Wave& wave, std::size_t c, double edge) {
  const double stop = std::min(wave.until, edge);
  const std::size_t doubling = track.doubling_at(stop);
  const double rest = track.rest(wave, c, doubling), length = stop / 8;
  if (rest < infinity) return {{wave.wavenumber, wave.wavenumber}, 1, 0, {{length, rest}}};
  return {{wave.wavenumber - 1 / length, wave.wavenumber + 1 / length},
          1,
          infinity,
          {{length, track.doublings[doubling].amplitude_norm(wave.wavenumber, c)}}};
}

void add_ended_wave(Envelope envelope, double wavenumber, std::size_t c, End& end) {
  if (wavenumber == 0 && envelope.remainder == infinity) end.is_nonintegrable[c] = true;
  end.ended_waves[c].push_back(std::move(envelope));
}

// With the mesh ending after this doubling.
End faded_after(const Track& track, std::size_t doubling, End end) {
  const std::size_t components = end.rest.size();
  end.beyond = End::Beyond::smooth;
  end.edge = track.distance(doubling + 1);
  end.is_nonintegrable.assign(components, false);
  end.ended_waves.assign(components, {});
  for (std::size_t c = 0; c < components; ++c) {
    for (const Wave& wave : track.waves) {
      const double k = wave.wavenumber;
      add_ended_wave(wave.until < end.edge ? sunken_wave(track, wave, c, end.edge)
                                           : faded_wave(k, end.edge, track.rest(wave, c, doubling)),
                     k, c, end);
    }
  }
  return end;
}

// What the end and the round-off of the panels before it cost, over the budget.
double excess_of(const EndContext& context, const Track& track, const End& end) {
  const Weight& weight = context.problem.weight;
  double excess = 0;
  for (std::size_t c = 0; c < end.rest.size(); ++c) {
    double cost = cost_of_ended_waves(end, c, weight);
    for (std::size_t j = 0; track.distance(j) < end.edge; ++j) {
      const Panel& panel = track.doublings[j];
      if (!track.is_resolved[j]) continue;
      const double error = panel.error(c) + rounding * panel.norm(c);
      for (const Wave& wave : track.waves) {
        if (wave.from <= track.distance(j) && track.distance(j) < wave.until)
          cost += error * part_of_amplitude_error(wave.wavenumber, panel.width(), end, c, weight) +
                  (wave.wavenumber > 0 ? rounding * panel.amplitude_norm(wave.wavenumber, c) : 0);
      }
    }
    excess = std::max(excess, cost / context.budget[c]);
  }
  return excess;
}

}  // namespace

Envelope faded_wave(double wavenumber, double edge, double rest) {
  return {{wavenumber - fading_radians / edge, wavenumber + fading_radians / edge}, 1, rest};
}

double fade_out(const EndContext& context, const Side& side, const Track& track, End& end) {
  // The powers of the amplitudes are measured on the doublings between.
  double nearest = std::max(8 * track.settled, fading_radians * end.scale);
  for (const Wave& wave : track.waves) {
    if (wave.until == infinity)
      nearest =
          std::max(nearest, fading_radians * context.problem.weight.averaging(wave.wavenumber, 0));
  }
  std::optional<End> best;
  double least = infinity;
  for (std::size_t j = 0; j < track.doublings.size() && end.stop == infinity; ++j) {
    if (track.distance(j + 1) < nearest) continue;
    End faded = faded_after(track, j, end);
    const double excess = excess_of(context, track, faded);
    if (excess <= std::max(least, 1.0)) best = std::move(faded), least = excess;
  }
  if (!best) return infinity;
  end = std::move(*best);
  end.continuation.assign(track.doublings.begin() + std::ilogb(end.edge / track.start),
                          track.doublings.end());
  for (const Wave& wave : track.waves) {
    for (std::size_t c = 0; c < side.components && wave.until == infinity; ++c) {
      const double power = track.power(wave.wavenumber, c, track.doublings.size() - 1);
      require_fall(context, side, c, -1 - power, end);
    }
  }
  return least;
}

void count_waves_left_out(const Track& track, End& end) {
  end.ended_waves.assign(end.rest.size(), {});
  for (std::size_t c = 0; c < end.rest.size(); ++c) {
    for (const Wave& wave : track.waves) {
      const auto is_same = [&](const Term& term) {
        return std::abs(std::abs(term.wavenumber) - wave.wavenumber) * wave.until < shared_radians;
      };
      const bool goes_on = wave.until > end.edge && end.expansions[c] &&
                           std::ranges::any_of(end.expansions[c]->expansion.terms, is_same);
      if (wave.until < infinity && !goes_on)
        add_ended_wave(sunken_wave(track, wave, c, end.edge), wave.wavenumber, c, end);
    }
  }
}

}  // namespace trigquad::detail::approx
