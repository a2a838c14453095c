// What σ does to the integrals of a table, those of a fitted head and tail included.
//
// A fitted law is, to first order, a few more linear functions of the same samples. Each adds a
// parameter p = Σ_j g_j·y_j, times the transform T(ω) of what it changes. So the covariance of the
// integrals at ω and ω′ gains T(ω)·V(ω′) + V(ω)·T(ω′) for each p, where V is the covariance of p
// with the integral over the interval, plus half of that with the ends. The first is itself a
// transform: that of the signal σ²·g.
#pragma once

#include <vector>

#include "approx/table/table.hpp"
#include "transform/fourier/table/method.hpp"

namespace trigquad::detail::table {

// The largest σ of each signal, or a single one if all signals have the same moments. Moments are
// in the squares of these units, so that they neither overflow nor vanish.
std::vector<double> noise_units(const Table& table);

// For some of those.
Moments table_moments(const Table& table, const Method& method, const Waves& waves,
                      std::size_t first, std::span<const double> units);

// The derivative of each integral of one signal, across, by each sample, down.
Sums table_sensitivities(const Table& table, const Method& method, const Waves& waves,
                         std::size_t signal);

}  // namespace trigquad::detail::table
