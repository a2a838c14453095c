// Moments at many frequencies, by interpolation between a few.
#pragma once

#include "transform/fourier/table/method.hpp"

namespace trigquad::detail::table {

// For a method whose sensitivities are A_j(ω)·exp(iωx_j), with A_j slow in ω. In each band of this
// width in ω, the factors |A|² and A² are interpolated between Chebyshev nodes, each of which then
// costs a pair of transforms.
Spread spread_by_bands(const LinearMethod& method, const Waves& waves, View<const double> variances,
                       double band);

// For frequencies up to `limit`, at which |ωx| ≤ 1. There a moment, over one ω for each sine in it,
// is smooth in ω² and far from 0.
Moments moments_near_zero(const LinearMethod& method, const Waves& waves,
                          View<const double> variances, double limit);

}  // namespace trigquad::detail::table
