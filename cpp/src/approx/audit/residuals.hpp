// The parts of the audit, each for one component.
#pragma once

#include <functional>
#include <vector>

#include "approx/audit/audit.hpp"

namespace trigquad::detail::approx {

// A value beyond the mesh, less the model of that end.
struct Residual {
  double distance;   // from the breakpoint
  Complex value;     // f less the model
  double explained;  // the modulus up to which that is accounted for
  double width = 0;  // that it stands for

  double unexplained() const {
    const double size = modulus(value);
    return size > explained ? size : 0;
  }
};

// They are in order towards the end.
using Residuals = std::vector<Residual>;

// A function of the distance from the breakpoint.
using EndModel = std::function<Complex(double)>;

// The finite values from this distance on to the end, against a model that is 0.
Residuals values_beyond(const Known& known, const End& end, std::size_t component, double distance);

// Searches for round-off wherever the residuals add more than `negligible` to the error, and raises
// what is explained to the level that it shows.
void explain_by_round_off(Store& store, const End& end, std::size_t component,
                          const EndModel& model, double negligible, Residuals& residuals);

// The zeros that f ends in are no values of it, if they begin just where it overflows or
// underflows.
void explain_false_zeros(Store& store, const End& end, std::size_t component, Residuals& residuals);

// A tail that settles on one double, below the rounding of f's height, has reached 0 as nearly as
// its formula can: sin(π·tanh x) ends at 1e-16.
void explain_floor(const Known& known, const End& end, std::size_t component, Residuals& residuals);

// The error of a term that round-off has swallowed, before a tail that goes on without it.
Disagreement term_lost_in_tail(Store& store, std::span<const Panel* const> mesh, const End& end,
                               std::size_t c, double negligible);

// The error that round-off inside the mesh stands for, where the panels have followed its steps.
Disagreement crowded_steps(const Known& known, std::span<const Panel* const> mesh,
                           std::size_t component, double scale);

// What f has beyond a window besides the one wave that the window was made for.
Residuals residuals_past_chirp(Store& store, const End& end, std::size_t component,
                               double resolution);

}  // namespace trigquad::detail::approx
