// The two ways to sum one tile of the type-3 transform.
#pragma once

#include "kernels/type3/type3.hpp"

namespace trigquad::detail {

void add_directly(const ScatteredSum& sum);

// Values are measured from `centre`, which rounds none of them, and are then within ±reach.
struct Extent {
  double centre;
  double reach;
};

// How many cells add_by_grid() needs from the centre to the furthest point.
double grid_cells_for(const ScatteredSum& sum, Extent points, Extent frequencies);

void add_by_grid(const ScatteredSum& sum, Extent points, Extent frequencies);

}  // namespace trigquad::detail
