// Fits a Legendre series p to f on a panel, and estimates ∫|f − p| there.
//
// The estimate has two parts. The last coefficients show what the nodes themselves cannot resolve.
// Every other known value in the panel is a witness: it shows what falls between the nodes, such
// as a spike that a probe met, or a jump between the last node and the edge.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "approx/store.hpp"
#include "base/legendre.hpp"

namespace trigquad::detail::approx {

using PanelArray = std::array<double, panel_terms>;

// Gauss's nodes on a panel, rounded to doubles strictly inside it.
class Nodes {
 public:
  Nodes(double lower, double upper);

  double lower() const { return lower_; }
  double upper() const { return upper_; }
  const PanelArray& x() const { return x_; }

  // The series through these values. It is linear in them.
  void fit(const PanelArray& values, double* coefficients) const;

 private:
  double lower_, upper_, largest_shift_ = 0;
  PanelArray x_, shifts_;
};

void append_nodes(double lower, double upper, std::vector<double>& points);

// Where a panel's nodes and witnesses are among the known points.
struct Placement {
  Nodes nodes;
  std::array<std::size_t, panel_terms> indices;
  Indices witnesses;

  Placement(const Nodes& own, const Known& known);
};

class Panel {
 public:
  // f must be known at the nodes.
  Panel(const Placement& placement, const Known& known);
  Panel(double lower, double upper, const Known& known)
      : Panel(Placement(Nodes(lower, upper), known), known) {}

  double lower() const { return lower_; }
  double upper() const { return upper_; }
  double width() const { return upper_ - lower_; }
  double middle() const { return lower_ / 2 + upper_ / 2; }

  // Of shape (signals, panel_terms).
  std::span<const double> coefficients() const { return std::span(data_).subspan(2 * components_); }
  std::span<double> coefficients() { return std::span(data_).subspan(2 * components_); }
  // The known values within it, against which that error was measured.
  std::size_t values_seen() const { return values_seen_; }
  double error(std::size_t component) const { return data_[component]; }
  double mass(std::size_t component) const { return data_[components_ + component]; }

 private:
  double lower_, upper_;
  std::size_t components_, values_seen_;
  std::vector<double> data_;
};

// Calls f at the nodes of one panel that is no part of a mesh, and fits it without witnesses.
Panel fit_alone(const Function& function, double lower, double upper);

// The ratio of distances from a knot that one panel can span, at least 2, if f is like a power of
// that distance, x·|f| is up to `density` there, and ∫|f − p| may be `allowed`.
double widest_ratio(double density, double allowed);

}  // namespace trigquad::detail::approx
