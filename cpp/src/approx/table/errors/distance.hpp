// How far a method's interpolant is from the reference, which limits that of any of their
// integrals.
#pragma once

#include <vector>

#include "approx/table/errors/reference.hpp"
#include "trigquad/sample_types.hpp"

namespace trigquad::detail::table {

// An error is estimated as this many times the distance, plus the error of the reference.
inline constexpr double distance_safety = 2;

// ∫|interpolant − reference| for each signal, or a little more.
std::vector<double> distances_from_reference(const Grid& grid, const Reference& reference,
                                             SampleMethod method, View<const double> y);

}  // namespace trigquad::detail::table
