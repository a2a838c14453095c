#include "transform/fourier/table/noise/loops.hpp"

#include "base/angles/reduce.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;
using Phasor = Complex<Doubles>;

constexpr std::size_t step = lanes<double>;
constexpr std::size_t run = 32;  // panels that are treated alike, and over which a phase may drift

// With θ = ωh, z = iθ, and s = 1 − t falling from 1 to 0 across a panel,
//
//   ∫ s·exp(zt) dt = φ₂(z)   and   ∫ (s³ − s)/6·exp(zt) dt = φ₄(z) − φ₂(z)/6,
//
// where φ_n(z) = Σ_m z^m/(m + n)!. Times h and h³, they weigh the value and the curvature at the
// lower edge, relative to the wave there. Their conjugates serve the upper edge.
struct PanelWeights {
  Phasor value, curvature;
};

// The series of φ₄ reaches rounding with these numbers of terms, up to these θ.
constexpr int few_terms = 8, many_terms = 16;
constexpr double few_terms_reach = 0.06, many_terms_reach = 1;

struct InverseFactorials {
  double of[many_terms + 4];

  consteval InverseFactorials() : of{1} {
    for (int n = 1; n < many_terms + 4; ++n) of[n] = of[n - 1] / n;
  }
};

template <int terms>
TRIGQUAD_INLINE PanelWeights by_series(Doubles angle) {
  static constexpr InverseFactorials inverse;
  const Doubles square = angle * angle;
  Doubles even{}, odd{};
#pragma GCC unroll 8
  for (int m = terms - 2; m >= 0; m -= 2) {
    even = inverse.of[m + 4] - even * square;
    odd = inverse.of[m + 5] - odd * square;
  }
  const Phasor fourth{even, odd * angle};
  const Phasor second{0.5 - square * fourth.re, angle * (1.0 / 6) - square * fourth.im};
  return {second, {fourth.re - second.re * (1.0 / 6), fourth.im - second.im * (1.0 / 6)}};
}

// `turn` is exp(z). The terms in 1/θ of φ₄ and of φ₂/6 cancel, and are left out.
TRIGQUAD_INLINE PanelWeights by_closed_form(Doubles angle, Phasor turn) {
  const Doubles inverse = 1 / angle, square = inverse * inverse;
  const Phasor second{(1 - turn.re) * square, inverse - turn.im * square};
  return {second,
          {((turn.re + 2) * (1.0 / 6) - second.re) * square,
           (turn.im * (1.0 / 6) - second.im) * square}};
}

TRIGQUAD_INLINE Phasor select(Mask<Doubles> mask, Phasor a, Phasor b) {
  return {mask ? a.re : b.re, mask ? a.im : b.im};
}

// `least` and `most` are the extremes of the angles.
TRIGQUAD_INLINE PanelWeights panel_weights(Doubles angle, double least, double most, Phasor lower,
                                           Phasor upper) {
  if (most < many_terms_reach) return by_series<many_terms>(angle);
  const Phasor turn = upper * Phasor{lower.re, -lower.im};
  if (least >= many_terms_reach) return by_closed_form(angle, turn);
  const auto is_small = angle < many_terms_reach;
  const PanelWeights small = by_series<many_terms>(is_small ? angle : Doubles{});
  const PanelWeights large = by_closed_form(is_small ? splat<Doubles>(1) : angle, turn);
  return {select(is_small, small.value, large.value),
          select(is_small, small.curvature, large.curvature)};
}

template <bool cosine, bool sine>
[[gnu::flatten]] void weights_of_lanes(const NoiseEdge* edges, std::size_t count, Doubles frequency,
                                       double to_radians, double* by_value, double* by_curvature) {
  constexpr std::size_t stride = (cosine + sine) * noise_group;
  const auto put = [](double* target, Phasor weight) {
    if constexpr (cosine) store(target, weight.re);
    if constexpr (sine) store(target + cosine * noise_group, weight.im);
  };
  const Doubles omega = frequency * to_radians;
  double least = omega[0], most = omega[0];
  for (std::size_t i = 1; i < step; ++i) least = min(least, omega[i]), most = max(most, omega[i]);

  PanelWeights before{{Doubles{}, Doubles{}}, {Doubles{}, Doubles{}}};
  const auto add_edge = [&](std::size_t j, Phasor wave, const PanelWeights& panel) {
    const double h = edges[j].width, cube = h * h * h;
    const Phasor value{panel.value.re * h, panel.value.im * h};
    const Phasor curvature{panel.curvature.re * cube, panel.curvature.im * cube};
    put(by_value + j * stride, wave * (before.value + value));
    put(by_curvature + j * stride, wave * (before.curvature + curvature));
    before = {{value.re, -value.im}, {curvature.re, -curvature.im}};
  };
  // Across narrow panels each wave follows from the last, as exp(z) = 1 + z + z²·φ₂(z).
  const auto add_narrow = [&]<int terms>(std::size_t first, std::size_t end) {
    Phasor wave = phase(frequency, edges[first].quarter_turns);
    for (std::size_t j = first; j < end; ++j) {
      const Doubles angle = omega * edges[j].width, square = angle * angle;
      const PanelWeights panel = by_series<terms>(angle);
      add_edge(j, wave, panel);
      wave = wave * Phasor{1 - square * panel.value.re, angle - square * panel.value.im};
    }
  };
  const auto add_any = [&](std::size_t first, std::size_t end) {
    // The phases first: their long chains of operations overlap well in a loop of their own.
    Phasor waves[run + 1];
    for (std::size_t j = first; j <= end; ++j) {
      waves[j - first] = phase(frequency, edges[min(j, count - 1)].quarter_turns);
    }
    for (std::size_t j = first; j < end; ++j) {
      const Phasor lower = waves[j - first], upper = waves[j - first + 1];
      const double h = edges[j].width;
      add_edge(j, lower, panel_weights(omega * h, least * h, most * h, lower, upper));
    }
  };
  for (std::size_t first = 0; first < count; first += run) {
    const std::size_t end = min(first + run, count);
    double widest = 0;
    for (std::size_t j = first; j < end; ++j) widest = max(widest, edges[j].width);
    if (most * widest < few_terms_reach) {
      add_narrow.template operator()<few_terms>(first, end);
    } else if (most * widest < many_terms_reach) {
      add_narrow.template operator()<many_terms>(first, end);
    } else {
      add_any(first, end);
    }
  }
}

void edge_weights(const NoiseEdge* edges, std::size_t count, const double* frequencies,
                  double to_radians, Sensitivities result) {
  const auto weights = !result.sine    ? weights_of_lanes<true, false>
                       : result.cosine ? weights_of_lanes<true, true>
                                       : weights_of_lanes<false, true>;
  for (std::size_t k = 0; k < noise_group; k += step) {
    weights(edges, count, load<Doubles>(frequencies + k), to_radians, result.by_value + k,
            result.by_curvature + k);
  }
}

void weighted_products(const double* weights, std::size_t count, const double* a, const double* b,
                       std::size_t stride, double* sums) {
  constexpr std::size_t vectors = noise_group / step;
  Doubles totals[vectors] = {};
  for (std::size_t j = 0; j < count; ++j, a += stride, b += stride) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < vectors; ++i) {
      totals[i] += (weights[j] * load<Doubles>(a + i * step)) * load<Doubles>(b + i * step);
    }
  }
  for (std::size_t i = 0; i < vectors; ++i) store(sums + i * step, totals[i]);
}

constexpr NoiseLoops table{edge_weights, weighted_products};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(NoiseLoops, table)

}  // namespace trigquad::simd
