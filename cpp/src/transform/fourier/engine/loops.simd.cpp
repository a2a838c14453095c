#include "transform/fourier/engine/loops.hpp"

#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t step = lanes<double>;

TRIGQUAD_INLINE Complex<Doubles> load_phasor(const BlockPhasors& source, std::size_t j) {
  return {load<Doubles>(source.cosines + j), load<Doubles>(source.sines + j)};
}

TRIGQUAD_INLINE void store_phasor(BlockPhasors& target, std::size_t j, Complex<Doubles> value) {
  store(target.cosines + j, value.re);
  store(target.sines + j, value.im);
}

TRIGQUAD_INLINE void add_phasor(BlockPhasors& target, std::size_t j, Complex<Doubles> value) {
  store_phasor(target, j, load_phasor(target, j) + value);
}

// Calls body<chains>(j) on all vectors of a block. A recurrence waits for its own last step, so it
// takes several vectors at once to keep the processor busy.
template <class Body>
TRIGQUAD_INLINE void in_chains(std::size_t count, const Body& body) {
  std::size_t j = 0;
  for (; j + 4 * step <= count; j += 4 * step) body.template operator()<4>(j);
  for (; j + 2 * step <= count; j += 2 * step) body.template operator()<2>(j);
  if (j < count) body.template operator()<1>(j);
}

#define EACH_CHAIN(i) _Pragma("GCC unroll 4") for (std::size_t i = 0; i < chains; ++i)

bool ascend(const double* values, std::size_t count) {
  std::size_t falls = count > 0 && values[0] < 0;
  for (std::size_t j = 1; j < count; ++j) falls += values[j] < values[j - 1];
  return falls == 0;
}

void fill_block(const double* values, std::size_t count, double to_radians, FrequencyBlock& block) {
  Doubles largest{};
  for (block.count = 0; block.count < count; block.count += step) {
    Doubles some = splat<Doubles>(values[count - 1]);
    if (block.count + step <= count) {
      some = load<Doubles>(values + block.count);
    } else {
      for (std::size_t i = 0; i < step; ++i) some[i] = values[min(block.count + i, count - 1)];
    }
    some = abs(some);
    largest = largest < some ? some : largest;
    store(block.values + block.count, some);
    store(block.omegas + block.count, some * to_radians);
    store(block.inverses + block.count, 1 / (some * to_radians));
  }
  block.largest_omega = 0;
  for (std::size_t i = 0; i < step; ++i) {
    block.largest_omega = max(block.largest_omega, largest[i] * to_radians);
  }
}

void clear(BlockPhasors* sums, std::size_t signals, std::size_t count) {
  for (std::size_t signal = 0; signal < signals; ++signal) {
    in_chains(count, [&]<std::size_t chains>(std::size_t j) {
      EACH_CHAIN(i) store_phasor(sums[signal], j + i * step, {Doubles{}, Doubles{}});
    });
  }
}

void add(double* __restrict target, const double* __restrict source, std::size_t count) {
  for (std::size_t j = 0; j < count; ++j) target[j] += source[j];
}

void rotate(BlockPhasors& target, const BlockPhasors& factors, std::size_t count) {
  for (std::size_t j = 0; j < count; j += step) {
    store_phasor(target, j, load_phasor(target, j) * load_phasor(factors, j));
  }
}

// For z ≤ panel_terms, j_k(z) is below 1e-17 from this k on.
constexpr std::size_t negligible_order(double z) { return std::size_t(17 + 2 * z); }

struct BesselFactors {
  static constexpr std::size_t count = negligible_order(panel_terms) + 1;
  double coupling[count], inverse_odd[count];

  constexpr BesselFactors() : coupling{}, inverse_odd{} {
    for (std::size_t k = 0; k < count; ++k) {
      coupling[k] = 1 / double((2 * k + 1) * (2 * k + 3));
      inverse_odd[k] = 1 / double(2 * k + 3);
    }
  }
};

constexpr BesselFactors bessel_factors;

// Miller's downward recurrence (DLMF 3.6(iii), 10.51.1), on u_k = j_k·(2k+1)!!/z^k, which neither
// overflows nor divides by z. It ends in z·u_0 = sin z and u_−1 = cos z, which set its scale.
template <std::size_t chains>
TRIGQUAD_INLINE void bessels_downward(const Doubles* z, std::size_t start, std::size_t terms,
                                      BlockMoments& moments, std::size_t j,
                                      Complex<Doubles>* half_turn) {
  Doubles square[chains], current[chains], above[chains], scale[chains];
  EACH_CHAIN(i) square[i] = z[i] * z[i], current[i] = above[i] = splat<Doubles>(1);
  for (std::size_t k = start + 1; k-- > 0;) {
    if (k < terms) EACH_CHAIN(i) store(moments.bessels[k] + j + i * step, current[i]);
    EACH_CHAIN(i) {
      const Doubles below = current[i] - (square[i] * bessel_factors.coupling[k]) * above[i];
      above[i] = current[i];
      current[i] = below;
    }
  }
  EACH_CHAIN(i) {
    const Doubles sine = z[i] * above[i];
    Doubles norm = sine * sine + current[i] * current[i];
    for (std::size_t lane = 0; lane < step; ++lane) norm[lane] = __builtin_sqrt(norm[lane]);
    scale[i] = 1 / norm;
    half_turn[i] = {current[i] * scale[i], sine * scale[i]};
  }
  for (std::size_t k = 0; k < terms; ++k) {
    EACH_CHAIN(i) {
      double* place = moments.bessels[k] + j + i * step;
      store(place, load<Doubles>(place) * scale[i]);
      scale[i] *= z[i] * bessel_factors.inverse_odd[k];
    }
  }
}

// The upward recurrence is stable while k ≤ z. It replaces the lanes that are `chosen`.
TRIGQUAD_INLINE void bessels_upward(Doubles z, Mask<Doubles> chosen, Complex<Doubles> half_turn,
                                    std::size_t terms, BlockMoments& moments, std::size_t j) {
  const Doubles inverse = 1 / (chosen ? z : splat<Doubles>(1));
  Doubles below = half_turn.re * inverse, current = half_turn.im * inverse;
  for (std::size_t k = 0; k < terms; ++k) {
    double* place = moments.bessels[k] + j;
    store(place, chosen ? current : load<Doubles>(place));
    const Doubles above = (double(int(2 * k + 1)) * inverse) * current - below;
    below = current;
    current = above;
  }
}

void moments(const FrequencyBlock& block, double half_width, std::size_t terms, double upward_from,
             const BlockPhasors& half_turn, BlockMoments& result) {
  const double largest = block.largest_omega * half_width;
  const std::size_t start = max(negligible_order(min(largest, upward_from)), terms);
  in_chains(block.count, [&]<std::size_t chains>(std::size_t j) {
    Doubles z[chains], small_z[chains];
    Complex<Doubles> turn[chains];
    Mask<Doubles> has_small{};
    EACH_CHAIN(i) {
      z[i] = load<Doubles>(block.omegas + j + i * step) * half_width;
      small_z[i] = z[i] < upward_from ? z[i] : splat<Doubles>(1);
      has_small |= z[i] < upward_from;
      turn[i] = {};
    }
    if (any(has_small)) bessels_downward<chains>(small_z, start, terms, result, j, turn);
    EACH_CHAIN(i) {
      const std::size_t at = j + i * step;
      if (largest >= upward_from) {
        const auto is_large = z[i] >= upward_from;
        const Complex<Doubles> given = load_phasor(half_turn, at);
        if (any(is_large)) bessels_upward(z[i], is_large, given, terms, result, at);
        turn[i] = {is_large ? given.re : turn[i].re, is_large ? given.im : turn[i].im};
      }
      store_phasor(result.middle, at, load_phasor(result.middle, at) * turn[i]);
    }
  });
}

void edge_weights(const FrequencyBlock& block, const BlockMoments& moments, double half,
                  BlockPhasors* weights) {
  for (std::size_t j = 0; j < block.count; j += step) {
    const auto bessel = [&](std::size_t k) { return load<Doubles>(moments.bessels[k] + j); };
    // j_(k−1) + j_(k+1) = (2k + 1)·j_k/z, and for large z the sum would cancel.
    const Doubles inverse = load<Doubles>(block.inverses + j) * (1 / half);
    const Doubles even = inverse < 1 ? 3 * bessel(1) * inverse : bessel(0) + bessel(2);
    const Doubles odd = inverse < 1 ? 5 * bessel(2) * inverse : bessel(1) + bessel(3);
    const Complex<Doubles> middle = load_phasor(moments.middle, j);
    const auto store_ends = [&](BlockPhasors* ends, Doubles real, Doubles imaginary) {
      store_phasor(ends[0], j, middle * Complex<Doubles>{real, -imaginary});
      store_phasor(ends[1], j, middle * Complex<Doubles>{real, imaginary});
    };
    store_ends(weights, half * bessel(0), half * bessel(1));
    store_ends(weights + 2, even * (-half / 3) * (half * half), odd * (-half / 15) * (half * half));
  }
}

void add_panel(const BlockMoments& moments, std::size_t count, double width, View<const double> c,
               BlockPhasors* sums) {
  in_chains(count, [&]<std::size_t chains>(std::size_t j) {
    for (std::size_t signal = 0; signal < c.signals; ++signal) {
      const double* series = c.data + signal * c.pitch;
      Doubles even[chains] = {}, odd[chains] = {};
      for (std::size_t k = c.length; k-- > 0;) {
        const double* bessels = moments.bessels[k] + j;
        if (k % 2) {
          EACH_CHAIN(i) odd[i] = series[k] * load<Doubles>(bessels + i * step) - odd[i];
        } else {
          EACH_CHAIN(i) even[i] = series[k] * load<Doubles>(bessels + i * step) - even[i];
        }
      }
      EACH_CHAIN(i) {
        const std::size_t at = j + i * step;
        const Complex<Doubles> term{width * even[i], width * odd[i]};
        add_phasor(sums[signal], at, term * load_phasor(moments.middle, at));
      }
    }
  });
}

// Σ_m a[m]·(ir)^m
template <std::size_t chains>
TRIGQUAD_INLINE void power_series(const double* a, std::size_t terms, const Doubles* r,
                                  Complex<Doubles>* result) {
  Doubles square[chains], even[chains] = {}, odd[chains] = {};
  EACH_CHAIN(i) square[i] = r[i] * r[i];
  for (std::size_t m = terms; m > 0; m -= 2) {
    EACH_CHAIN(i) {
      even[i] = a[m - 2] - even[i] * square[i];
      odd[i] = a[m - 1] - odd[i] * square[i];
    }
  }
  EACH_CHAIN(i) result[i] = {even[i], odd[i] * r[i]};
}

void add_joint(const FrequencyBlock& block, const BlockPhasors* phases, double half_width,
               View<const double> a, BlockPhasors* sums) {
  const double inverse_half = 1 / max(half_width, __DBL_MIN__);
  in_chains(block.count, [&]<std::size_t chains>(std::size_t j) {
    Doubles r[chains];
    EACH_CHAIN(i) r[i] = load<Doubles>(block.inverses + j + i * step) * inverse_half;
    for (std::size_t signal = 0; signal < a.signals; ++signal) {
      Complex<Doubles> series[chains];
      power_series<chains>(a.data + signal * a.pitch, a.length, r, series);
      EACH_CHAIN(i) {
        const std::size_t at = j + i * step;
        const Doubles inverse = load<Doubles>(block.inverses + at);
        const Complex<Doubles> term{series[i].im * inverse, -series[i].re * inverse};
        add_phasor(sums[signal], at, phases ? term * load_phasor(*phases, at) : term);
      }
    }
  });
}

void add_taylor(const FrequencyBlock& block, double scale, View<const double> a,
                BlockPhasors* sums) {
  in_chains(block.count, [&]<std::size_t chains>(std::size_t j) {
    Doubles r[chains];
    EACH_CHAIN(i) r[i] = load<Doubles>(block.omegas + j + i * step) * scale;
    for (std::size_t signal = 0; signal < a.signals; ++signal) {
      Complex<Doubles> series[chains];
      power_series<chains>(a.data + signal * a.pitch, a.length, r, series);
      EACH_CHAIN(i) add_phasor(sums[signal], j + i * step, series[i]);
    }
  });
}

constexpr EngineLoops table{ascend,  fill_block,   clear,     add,       rotate,
                            moments, edge_weights, add_panel, add_joint, add_taylor};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(EngineLoops, table)

}  // namespace trigquad::simd
