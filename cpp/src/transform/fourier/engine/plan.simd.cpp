#include "base/simd/vector.hpp"
#include "transform/fourier/engine/plan_loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t step = lanes<double>, vectors = panel_terms / step;

#define EACH_VECTOR(v) _Pragma("GCC unroll 12") for (std::size_t v = 0; v < vectors; ++v)

// A panel's least wide z is sought on this ladder: 1, √2, 2, ... 181.
constexpr std::size_t rungs = 16;
// No series is magnified too much from here on: its terms add up to at most 24² heights.
constexpr double past_the_ladder = 1024;

// Σ_m P_k^(m)(1)/z^m
consteval double magnification(std::size_t k, double z) {
  double sum = 0, term = 1;
  for (std::size_t m = 0; m <= k; ++m) {
    sum += term;
    term *= double((k - m) * (k + m + 1)) / (double(2 * m + 2) * z);
  }
  return sum;
}

struct Constants {
  double z[rungs] = {}, limit[rungs] = {}, magnified[panel_terms][rungs] = {};
  double magnified_by_allowance[panel_terms] = {};
  double index[panel_terms] = {}, alternating[panel_terms] = {};
  double inverse_odd[panel_terms] = {};            // 1/(2k + 1)
  double inverse_odd_factorial[panel_terms] = {};  // 1/(2k + 1)!!

  consteval Constants() {
    for (std::size_t rung = 0; rung < rungs; ++rung) {
      z[rung] = double(1 << rung / 2) * (rung % 2 ? 1.4142 : 1);
      limit[rung] = max_magnification * (z[rung] < falling_from ? z[rung] : falling_from);
      for (std::size_t k = 0; k < panel_terms; ++k) magnified[k][rung] = magnification(k, z[rung]);
    }
    for (std::size_t k = 0; k < panel_terms; ++k) {
      magnified_by_allowance[k] = magnification(k, wide_by_allowance_from);
      index[k] = double(k);
      alternating[k] = k % 2 ? -1 : 1;
      inverse_odd[k] = 1 / double(2 * k + 1);
      inverse_odd_factorial[k] = inverse_odd[k] * (k ? inverse_odd_factorial[k - 1] : 1);
    }
  }
};

constexpr Constants constants;

TRIGQUAD_INLINE Doubles part(const double* terms, std::size_t v) {
  return load<Doubles>(terms + v * step);
}

TRIGQUAD_INLINE Doubles larger(Doubles a, Doubles b) { return a < b ? b : a; }

TRIGQUAD_INLINE double largest_lane(Doubles a) {
  double largest = a[0];
  for (std::size_t i = 1; i < step; ++i) largest = max(largest, a[i]);
  return largest;
}

// One signal's terms, with zeros after them if they are fewer than panel_terms.
TRIGQUAD_INLINE const double* padded(View<const double> a, std::size_t signal, double* space) {
  const double* terms = a.data + signal * a.pitch;
  if (a.length == panel_terms) return terms;
  for (std::size_t k = 0; k < panel_terms; ++k) space[k] = k < a.length ? terms[k] : 0;
  return space;
}

// 1, ratio, ratio², ...
TRIGQUAD_INLINE void set_powers(double ratio, Doubles* powers) {
  Doubles first = splat<Doubles>(1);
  double leap = ratio;
#pragma GCC unroll 4
  for (int bit = 1; bit < int(step); bit *= 2, leap *= leap) {
    first *= (iota<Mask<Doubles>>() & bit) != 0 ? splat<Doubles>(leap) : splat<Doubles>(1);
  }
  EACH_VECTOR(v) powers[v] = v == 0 ? first : v == 1 ? first * leap : powers[v - 2] * (leap * leap);
}

double ends(const LegendreTables& tables, View<const double> series, PanelEnds result) {
  Doubles relative[vectors] = {};  // the largest |c_k|/height of any signal
  for (std::size_t signal = 0; signal < series.signals; ++signal) {
    double space[panel_terms];
    const double* c = padded(series, signal, space);
    Doubles height{}, magnified{};
    EACH_VECTOR(v) {
      Doubles by_parity[2] = {};
#pragma GCC unroll 24
      for (std::size_t below = 1; below <= panel_terms; ++below) {
        const std::size_t k = panel_terms - below;
        if (k >= v * step) by_parity[k % 2] += c[k] * part(tables.to_derivatives.rows[k], v);
      }
      const std::size_t at = signal * panel_terms + v * step;
      store(result.upper + at, by_parity[0] + by_parity[1]);
      store(result.lower + at, (by_parity[1] - by_parity[0]) * part(constants.alternating, v));
      height = larger(height, abs(part(c, v)) * part(constants.inverse_odd, v));
      magnified += abs(part(c, v)) * part(constants.magnified_by_allowance, v);
    }
    result.magnified[signal] = sum_lanes(magnified);
    result.heights[signal] = largest_lane(height);
    const double inverse = 1 / max(result.heights[signal], __DBL_MIN__);
    EACH_VECTOR(v) relative[v] = larger(relative[v], abs(part(c, v)) * inverse);
  }
  double sizes[panel_terms];
  EACH_VECTOR(v) store(sizes + v * step, relative[v]);
  for (std::size_t v = 0; v < rungs / step; ++v) {
    Doubles sums[4] = {};
#pragma GCC unroll 24
    for (std::size_t k = 0; k < panel_terms; ++k) {
      sums[k % 4] += sizes[k] * part(constants.magnified[k], v);
    }
    const auto is_wide = (sums[0] + sums[1]) + (sums[2] + sums[3]) <= part(constants.limit, v);
    for (std::size_t i = 0; i < step; ++i) {
      if (is_wide[i]) return constants.z[v * step + i];
    }
  }
  return past_the_ladder;
}

void add_scaled(const double* a, double a_ratio, const double* b, double b_ratio,
                std::size_t signals, double* sums) {
  Doubles a_powers[vectors], b_powers[vectors];
  set_powers(a_ratio, a_powers);
  set_powers(b_ratio, b_powers);
  for (std::size_t at = 0; at < signals * panel_terms; at += panel_terms) {
    EACH_VECTOR(v) {
      store(sums + at + v * step, part(a + at, v) * a_powers[v] + part(b + at, v) * b_powers[v]);
    }
  }
}

// Larger powers of a smaller ratio would be slow subnormals, and its terms vanish in any case.
constexpr double least_ratio = 1e-9;

void sizes(const double* a, std::size_t signals, double ratio, double* result) {
  Doubles powers[vectors];
  set_powers(max(ratio, least_ratio), powers);
  for (std::size_t signal = 0; signal < signals; ++signal) {
    Doubles sums[2] = {};
    EACH_VECTOR(v) sums[v % 2] += abs(part(a + signal * panel_terms, v)) * powers[v];
    result[signal] = sum_lanes(sums[0] + sums[1]);
  }
}

std::size_t terms_to_keep(View<const double> a, double ratio, bool of_bessels,
                          const double* limits) {
  Doubles weights[vectors], kept{};
  set_powers(min(max(ratio, least_ratio), 1 / least_ratio), weights);
  if (of_bessels) {
    EACH_VECTOR(v) {
      const Doubles bound = weights[v] * part(constants.inverse_odd_factorial, v);
      weights[v] = bound < 1 ? bound : splat<Doubles>(1);
    }
  }
  for (std::size_t signal = 0; signal < a.signals; ++signal) {
    double space[panel_terms];
    const double* terms = padded(a, signal, space);
    const double limit = limits[signal] * (1.0 / panel_terms);
    EACH_VECTOR(v) {
      const auto is_negligible = abs(part(terms, v)) * weights[v] <= limit;
      kept = larger(kept, is_negligible ? Doubles{} : part(constants.index, v) + 1);
    }
  }
  return std::size_t(int(largest_lane(kept)));
}

// Gauss's rule is exact here, since neither factor has a degree of panel_terms.
void add_power_moments(const LegendreTables& tables, const double* nodes, View<const double> series,
                       double middle, double half, double factor, double shrink, double* sums,
                       double* excess) {
  Doubles x[vectors], shrinks[vectors];
  set_powers(shrink, shrinks);
  EACH_VECTOR(v) x[v] = middle + half * part(nodes, v);
  for (std::size_t signal = 0; signal < series.signals; ++signal) {
    Doubles masses[vectors] = {};
    for (std::size_t k = series.length; k-- > 0;) {
      const double c = series.data[signal * series.pitch + k];
      EACH_VECTOR(v) masses[v] += c * part(tables.to_masses.rows[k], v);
    }
    for (std::size_t at = signal * panel_terms; at < (signal + 1) * panel_terms; at += step) {
      Doubles moments[step] = {};
#pragma GCC unroll 8
      for (std::size_t m = 0; m < step; ++m) {
        EACH_VECTOR(v) moments[m] += masses[v], masses[v] *= x[v];
      }
      const Doubles scale = shrinks[at % panel_terms / step];
      const Doubles before = load<Doubles>(sums + at) * scale;
      const Doubles term = factor * sum_each(moments) - load<Doubles>(excess + at) * scale;
      const Doubles after = before + term;
      store(excess + at, (after - before) - term);
      store(sums + at, after);
    }
  }
}

constexpr PlanLoops table{ends, add_scaled, sizes, terms_to_keep, add_power_moments};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(PlanLoops, table)

}  // namespace trigquad::simd
