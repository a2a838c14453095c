// Functions of log x on one panel, as polynomials in x, which is what a kernel can integrate.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "approx/table/grid.hpp"
#include "base/piecewise.hpp"

namespace trigquad::detail::table {

// Of the series that a table is cut into, unless they are its lines or cubics.
inline constexpr std::size_t piece_terms = 8;

// Σ series[k]·P_k(t)
double legendre_sum(std::span<const double> series, double t);

// A place in a panel, by two variables that run from −1 to 1 across it.
struct Place {
  double in_x, in_log_x;
};

// Writes the value of each signal.
using PanelFunction = std::function<void(Place, double* values)>;

// Appends series of `piece_terms` terms that join continuously. The panel is halved until they
// follow each signal to rounding, or else to its `tolerance`. It lies at x > 0.
void append_log_panel(const Grid& grid, std::size_t panel, const PanelFunction& function,
                      std::span<const double> tolerance, Piecewise& pieces);

}  // namespace trigquad::detail::table
