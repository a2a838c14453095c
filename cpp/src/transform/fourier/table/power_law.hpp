// The Fourier integral of a power that continues a table, from its edge X to 0 or to infinity.
//
// With a = p + 1 and z = ωX it is an incomplete gamma function of a and −iz. Each value is accurate
// relative to its own envelope, which for a tail falls like 1/ω. A tolerance relative to X, as an
// adaptive transform would have, loses the whole tail once z passes its inverse.
#pragma once

#include <complex>
#include <span>

#include "transform/fourier/table/waves.hpp"

namespace trigquad::detail::table {

// Relative to the envelope of the integral. tests/samples/test_power_ends.py checks it.
inline constexpr double power_accuracy = 1e-12;

// ∫(x/edge)^exponent·exp(iωx) dx on (edge, ∞) or on (0, edge). `phases` are exp(iω·edge), which the
// caller knows better than the rounded product would give them.
//
// A tail that does not fall has Abel's limit. An integral that diverges is given as 0: at the
// frequency 0, or in the real part of a head as steep as 1/x. A head needs p > −2.
void power_law_integrals(bool is_tail, double edge, double exponent, const Waves& waves,
                         const Sums& phases, std::span<std::complex<double>> result);

}  // namespace trigquad::detail::table
