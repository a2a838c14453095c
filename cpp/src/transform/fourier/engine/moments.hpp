// The integrals of single Legendre polynomials against waves, which are spherical Bessel functions
// (DLMF 10.54.2). To sum them is the method of Bakhvalov and Vasil'eva (1968).
#pragma once

#include "base/piecewise.hpp"
#include "base/view.hpp"
#include "transform/fourier/engine/loops.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// Signal panel·terms + k becomes the integral of P_k on that panel times cos(ωx), or sin(ωx). Only
// the origin, the edges and `terms` are read. An empty view is left out.
void panel_moments(const Piecewise& panels, Frequencies frequencies, View<double> cosines,
                   View<double> sines);

// Adds the transpose of Engine::evaluate to result.coefficients. An empty view is left out.
void add_adjoint(Frequencies frequencies, View<const double> by_cosine, View<const double> by_sine,
                 Piecewise& result, int workers);

// The first `terms` moments of the panel [lower, upper].
void block_moments(const FrequencyBlock& block, double lower, double upper, std::size_t terms,
                   BlockMoments& moments);

}  // namespace trigquad::detail
