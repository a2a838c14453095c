#include "approx/refine/wave_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/parallel.hpp"

namespace trigquad::detail::approx {
namespace {

// So many terms resolve any power of x on a doubling to rounding.
constexpr std::size_t amplitude_terms = 20;
// With twice as many nodes as unknowns, the residual is about as large as the error of the fit.
constexpr std::size_t nodes_per_unknown = 2;
// It is a few times the rounding of an integral, which large amplitudes would magnify.
constexpr double ridge = 3e-14;

std::size_t unknowns_for(std::span<const double> wavenumbers) {
  return amplitude_terms * (2 * wavenumbers.size() - (wavenumbers.front() == 0));
}

// The columns go by degree within each amplitude, and end in the rows of the ridge.
LeastSquares solver_for(Range panel, std::span<const double> wavenumbers,
                        std::span<const double> x) {
  poll_interrupt();
  const std::size_t unknowns = unknowns_for(wavenumbers), rows = x.size() + unknowns;
  std::vector<double> matrix(unknowns * rows);
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double t = ((x[j] - panel.lower) - (panel.upper - x[j])) / (panel.upper - panel.lower);
    double legendre[amplitude_terms] = {1, t};
    for (std::size_t n = 2; n < amplitude_terms; ++n) {
      legendre[n] =
          (double(2 * n - 1) * t * legendre[n - 1] - double(n - 1) * legendre[n - 2]) / double(n);
    }
    std::size_t column = 0;
    for (const double wavenumber : wavenumbers) {
      const Complex wave = carrier({wavenumber}, x[j]);
      for (const double value : legendre) matrix[column++ * rows + j] = value * wave.real();
      if (wavenumber == 0) continue;
      for (const double value : legendre) matrix[column++ * rows + j] = value * wave.imag();
    }
  }
  for (std::size_t column = 0; column < unknowns; ++column)
    matrix[column * rows + x.size() + column] = ridge * std::sqrt(double(x.size()));
  return {std::move(matrix), rows};
}

}  // namespace

std::vector<double> distinct_wavenumbers(std::vector<double> wavenumbers, double width) {
  for (double& wavenumber : wavenumbers) wavenumber *= wavenumber * width >= shared_radians;
  std::ranges::sort(wavenumbers);
  const auto are_one = [=](double a, double b) { return (b - a) * width < shared_radians; };
  wavenumbers.erase(std::unique(wavenumbers.begin(), wavenumbers.end(), are_one),
                    wavenumbers.end());
  return wavenumbers;
}

// They crowd towards the edges as Chebyshev's do, which keeps the fit of a polynomial stable.
std::vector<double> WaveFit::nodes(Range panel, std::span<const double> wavenumbers) {
  std::vector<double> x(nodes_per_unknown * unknowns_for(wavenumbers));
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double scattered = std::fmod(double(j * j) * std::numbers::phi, 1);
    const double part = (double(j) + 0.1 + 0.8 * scattered) / double(x.size());
    const double root = std::sin(std::numbers::pi / 2 * part);
    x[j] = panel.lower + (panel.upper - panel.lower) * root * root;
  }
  return x;
}

WaveFit::WaveFit(Range panel, std::vector<double> wavenumbers)
    : range_(panel),
      wavenumbers_(std::move(wavenumbers)),
      x_(nodes(panel, wavenumbers_)),
      solver_(solver_for(panel, wavenumbers_, x_)) {}

void WaveFit::set_series(std::span<const double> unknowns, std::size_t signal, Panel& panel) const {
  for (std::size_t amplitude = 0; amplitude * amplitude_terms < unknowns.size(); ++amplitude) {
    std::copy_n(&unknowns[amplitude * amplitude_terms], amplitude_terms,
                &panel.coefficients()[(amplitude * panel.signals() + signal) * panel_terms]);
  }
}

Panel WaveFit::operator()(const Known& known) const {
  Panel panel(range_, wavenumbers_, known.components, known.parts);
  std::vector<std::size_t> indices;
  for (const double node : x_) indices.push_back(known.index(node));
  for (std::size_t s = 0; s < known.signals(); ++s) {
    std::vector<double> values(x_.size() + solver_.unknowns());
    for (std::size_t j = 0; j < x_.size(); ++j) values[j] = known.signal(s)[indices[j]];
    set_series(solver_.solve(std::move(values)), s, panel);
  }
  panel.measure_against(known);
  return panel;
}

Panel WaveFit::basis() const {
  Panel panel(range_, wavenumbers_, solver_.unknowns(), 1);
  for (std::size_t s = 0; s < solver_.unknowns(); ++s) {
    std::vector<double> only(solver_.unknowns());
    only[s] = 1;
    set_series(only, s, panel);
  }
  return panel;
}

std::vector<double> WaveFit::weights_for(std::span<const double> y) const {
  std::vector<double> weights = solver_.solve_transposed(y);
  weights.resize(x_.size());
  return weights;
}

}  // namespace trigquad::detail::approx
