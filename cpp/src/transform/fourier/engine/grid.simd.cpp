#include "transform/fourier/engine/grid_loops.hpp"

#include "base/legendre.hpp"
#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

using detail::panel_terms;
using detail::stencil;
using detail::View;

constexpr std::size_t side = lanes<double>;

struct Constants {
  double rise[panel_terms], fall[panel_terms];  // P_{k+1} = rise[k]·t·P_k − fall[k−1]·P_{k−1}
  double offset[stencil], barycentric[stencil];

  constexpr Constants() : rise{}, fall{}, offset{}, barycentric{} {
    for (std::size_t k = 0; k < panel_terms; ++k) {
      rise[k] = double(2 * k + 1) / double(k + 1);
      fall[k] = double(k + 1) / double(k + 2);
    }
    double binomial = 1;
    for (std::size_t j = 0; j < stencil; ++j) {
      offset[j] = double(j) - double(stencil / 2 - 1);
      barycentric[j] = binomial;
      binomial = -binomial * double(stencil - 1 - j) / double(j + 1);
    }
  }
};

constexpr Constants constants;

void series(const double* coefficients, const double* t, std::size_t count, double* values) {
  for (std::size_t j = 0; j < count; j += side) {
    const Doubles x = load_some<Doubles>(t + j, count - j);
    Doubles sum{}, previous{};
#pragma GCC unroll 24
    for (std::size_t k = panel_terms; k-- > 0;) {
      const Doubles rest = coefficients[k] - constants.fall[k] * previous;
      previous = sum;
      sum = constants.rise[k] * x * sum + rest;
    }
    store_some(values + j, sum, count - j);
  }
}

void spread(const double* places, View<const double> masses, View<double> grid) {
  for (std::size_t j = 0; j < masses.length; ++j) {
    const auto cell = std::ptrdiff_t(places[j]);
    // The barycentric formula divides by the distance to each grid point.
    const double fraction = max(places[j] - double(cell), 0x1p-70);
    Doubles weights[stencil / side], total{};
    for (std::size_t i = 0; i < stencil / side; ++i) {
      weights[i] = load<Doubles>(constants.barycentric + i * side) /
                   (fraction - load<Doubles>(constants.offset + i * side));
      total += weights[i];
    }
    const double norm = 1 / sum_lanes(total);
    for (Doubles& weight : weights) weight *= norm;
    for (std::size_t s = 0; s < masses.signals; ++s) {
      const double mass = masses.data[s * masses.pitch + j];
      double* target = grid.data + s * grid.pitch + cell;
      for (std::size_t i = 0; i < stencil / side; ++i) {
        store(target + i * side, load<Doubles>(target + i * side) + mass * weights[i]);
      }
    }
  }
}

constexpr detail::PanelGridLoops table{series, spread};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::PanelGridLoops, table)

}  // namespace trigquad::simd
