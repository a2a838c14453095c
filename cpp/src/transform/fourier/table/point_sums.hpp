// Sums of waves over the samples of a grid, and integrals of pieces on it.
#pragma once

#include "approx/table/grid.hpp"
#include "transform/fourier/engine/engine.hpp"
#include "transform/fourier/table/waves.hpp"

namespace trigquad::detail::table {

// Each row, sample by sample.
Matrix times_weights(std::span<const double> weights, View<const double> rows);

// Σ_j weights(row, j)·wave(x_j), by an NDCT or a DCT on a lattice, and otherwise by a type-3
// transform. The rows follow each other without a gap.
Sums point_sums(const Grid& grid, const Waves& waves, View<const double> weights);

// The same, with each sample moved onto the grid's lattice.
Sums lattice_sums(const Grid& grid, const Waves& waves, View<const double> weights);

// The same for any ascending points past an origin.
Sums scattered_sums(std::span<const double> points, DoubleDouble origin, const Waves& waves,
                    View<const double> weights);

// The wave at each sample, down.
Sums wave_table(const Grid& grid, const Waves& waves);

// For an engine whose pieces count from the grid's origin.
Integrator integrator_of(const Grid& grid, Engine engine);

}  // namespace trigquad::detail::table
