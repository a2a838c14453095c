// A table as a model::Model, for the kernels that read one: its interpolant, and its laws on
// panels. The errors in the model are only those of this conversion.
#pragma once

#include <span>

#include "approx/table/table.hpp"
#include "model/model.hpp"

namespace trigquad::detail::table {

// The interpolant of "linear", "spline" or "loglog".
Piecewise interpolated(const Grid& grid, SampleMethod method, View<const double> y);

// What a kernel asks of the model.
struct ModelWeight {
  double power_of_x = 0;     // the model is that of y times this power
  double order_at_zero = 0;  // of the kernel, for what is left of a singular head
  // A law is fitted, and misses the last sample by its noise. A kernel with a pole would feel that
  // jump, so it is bridged over one step.
  bool bridges_ends = false;

  double zeros() const { return power_of_x + order_at_zero; }
};

// Its components are the signals of the pieces, which become pieces[0], with the origin 0.
model::Model model_of(Piecewise pieces, ModelWeight weight);

// (value + tilt·u)·exp(slope·u), as in law.hpp, and a line that falls from `bridge` to 0 over the
// first step.
struct LawTerm {
  double value, slope, tilt = 0, bridge = 0;
};

// Appends pieces, and perhaps tails or a point mass. There is a term for each component.
void add_end(const Grid& grid, const Law& law, std::span<const LawTerm> terms, ModelWeight weight,
             model::Model& model);

// The pieces are of the signals from `first` on. Those of table.ends[j] become pieces[1 + j].
model::Model model_with_ends(const Table& table, std::size_t first, Piecewise pieces,
                             ModelWeight weight);

// One signal at the lower or the upper end of its pieces.
double value_at_end(const Piecewise& pieces, std::size_t signal, bool is_upper);

}  // namespace trigquad::detail::table
