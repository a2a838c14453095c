// The terms that the transforms of samples share.
#pragma once

#include <cstddef>
#include <numbers>
#include <span>

#include "trigquad/types.hpp"

namespace trigquad::detail::samples {

// A matrix whose rows are `pitch` numbers apart: one signal of a batch in each.
template <class T>
struct Rows {
  T* data;
  std::size_t count;
  std::size_t pitch;

  T* operator[](std::size_t row) const { return data + row * pitch; }
  Rows from_column(std::size_t column) const { return {data + column, count, pitch}; }
};

// cos(ωx) or sin(ωx), where a frequency is ω itself or, `in_turns`, ω/2π.
struct Wave {
  Parity parity;
  bool in_turns;

  bool is_sine() const { return parity == Parity::sine; }
  double to_radians() const { return in_turns ? 2 * std::numbers::pi : 1; }
};

// The cosine and the sine of each node times `factor`, times 2π if `in_turns`. The error is 3e-16
// plus 2^-79 of the angle, for which it is much faster than phases() at large angles.
void product_phases(std::span<const double> nodes, double largest_node, double factor,
                    bool in_turns, double* cosines, double* sines);

double largest_magnitude(std::span<const double> values);

// waves[j][k] = wave(frequencies[k]·points[j])
void tabulate(Wave wave, std::span<const double> points, std::span<const double> frequencies,
              Rows<double> waves, int workers);

// The task to add Σ_j weights[r][j]·wave(frequencies[k]·points[j]) to sums[r][k].
struct ScatteredSum {
  Wave wave;
  std::span<const double> points;  // in ascending order
  Rows<const double> weights;
  std::span<const double> frequencies;
  Rows<double> sums;
  int workers;
};

// The type-3 transform, within 1e-13 of Σ|weights|. It divides the work among the next two.
void add_scattered(const ScatteredSum& sum);

void add_directly(const ScatteredSum& sum);

// Values are measured from `centre`, which rounds none of them, and are then within ±reach.
struct Extent {
  double centre;
  double reach;
};

Extent extent_of(double least, double most);

// How many cells add_by_grid() needs from the centre to the furthest point.
double grid_cells_for(Wave wave, Extent points, Extent frequencies);

void add_by_grid(const ScatteredSum& sum, Extent points, Extent frequencies);

}  // namespace trigquad::detail::samples
