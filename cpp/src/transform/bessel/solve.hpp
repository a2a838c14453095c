// From a function to its Bessel transform, and the verdict on that.
#pragma once

#include "transform/bessel/transform.hpp"

namespace trigquad::detail::bessel {

// The interval is by default (0, ∞), and the frequencies are the k.
ModelSolution solve(Orders orders, approx::Function f, TransformOptions options);
ModelSolution solve(Orders orders, approx::Function f, const approx::Problem& problem,
                    approx::DriverOptions options);

approx::Problem problem_for(const Orders& orders, TransformOptions options);
// Without targets, it is for all k.
approx::Weight weight_of(const Orders& orders, std::span<const double> targets);

approx::Function times_power(approx::Function f, double power);

}  // namespace trigquad::detail::bessel
