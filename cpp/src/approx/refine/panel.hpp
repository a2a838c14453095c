// Fits a Legendre series p to f on a panel, and estimates ∫|f − p| there.
//
// The estimate has two parts. The last coefficients show what the nodes themselves cannot resolve.
// Every other known value in the panel is a check point: it shows what falls between the nodes,
// such as a spike that a probe met, or a jump between the last node and the edge.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "approx/loops.hpp"
#include "approx/store.hpp"
#include "base/legendre.hpp"

namespace trigquad::detail::approx {

using PanelArray = std::array<double, panel_terms>;

// The series through the values at Gauss's exact nodes.
void to_series(PanelArray values, double* coefficients);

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

// Where a panel's nodes and check points are among the known points.
struct Placement {
  Nodes nodes;
  std::array<std::size_t, panel_terms> indices;
  Indices check_points;

  Placement(const Nodes& own, const Known& known);
};

// A misfit counts this many times, since check points may have fallen beside the worst place.
inline constexpr double check_point_safety = 2;

// The steps of round-off explain a residual up to this many times their measured height.
inline constexpr double residual_per_step = 32;

// A plain panel holds a series for each signal. One with waves holds their amplitudes instead.
class Panel {
 public:
  using Amplitude = std::array<Complex, panel_terms>;

  // A plain one. f must be known at the nodes.
  Panel(const Placement& placement, const Known& known);
  Panel(double lower, double upper, const Known& known)
      : Panel(Placement(Nodes(lower, upper), known), known) {}
  // For a WaveFit to fill in. The wavenumbers ascend.
  Panel(Range range, std::vector<double> wavenumbers, std::size_t components, std::size_t parts);

  double lower() const { return lower_; }
  double upper() const { return upper_; }
  double width() const { return upper_ - lower_; }
  double middle() const { return lower_ / 2 + upper_ / 2; }
  std::size_t signals() const { return components_ * parts_; }

  // Of shape (signals, panel_terms). With waves, there is one such block for the wavenumber 0 and
  // two for each other, as in model::Pieces.
  std::span<const double> coefficients() const {
    return std::span(data_).subspan(measures * components_);
  }
  std::span<double> coefficients() { return std::span(data_).subspan(measures * components_); }

  // ∫|f − p|, max|f − p| and ∫|f|.
  double error(std::size_t component) const { return data_[measures * component]; }
  double largest_error(std::size_t component) const { return data_[measures * component + 1]; }
  double norm(std::size_t component) const { return data_[measures * component + 2]; }
  // The sum of ∫|series| over those that a kernel integrates.
  double integrated_norm(std::size_t component) const;
  // The known values within it, against which the errors were measured.
  std::size_t values_seen() const { return values_seen_; }
  // ∫|f − p| from all the values that are known by now.
  double misfit(const Known& known, std::size_t component) const;

  // ∫|f − p| of a plain panel, whether f − p is as smooth as p, and whether it is noise.
  struct Residual {
    double l1;
    bool is_smooth, is_random = false;
  };
  // Less cautious than error(): coefficients that fall steeply go on falling, and a faint level of
  // them is noise.
  Residual residual_if_smooth(std::size_t component) const;

  // Whether the error has been shown to be noise.
  bool is_noise(std::size_t component) const { return data_[measures * component + 3] != 0; }
  void set_noise(std::size_t component) { data_[measures * component + 3] = 1; }

  bool has_waves() const { return !wavenumbers_.empty(); }
  std::span<const double> wavenumbers() const { return wavenumbers_; }

  // The rest is for a panel with waves, and is defined in amplitudes.cpp.
  void measure_against(const Known& known);
  // Whether the error is no more than the rounding of the phases explains, and steps this high.
  bool is_round_off(std::size_t component, double steps) const;
  // About ∫|A| for the term A·exp(i·wavenumber·x), which is 0 if the panel has no such wave.
  double signed_amplitude_norm(double wavenumber, std::size_t component) const;
  // The same for both signs of the wavenumber together.
  double amplitude_norm(double wavenumber, std::size_t component) const;
  // What to add to a wavenumber so that its amplitude does not turn.
  double wavenumber_shift(double wavenumber) const;
  // Of shape (signals, points).
  std::vector<double> values_of_waves(std::span<const double> x) const;

 private:
  static constexpr std::size_t measures = 4;

  void set_measures(std::size_t component, double error, double largest, double norm);
  Amplitude amplitude(double wavenumber, std::size_t component) const;
  std::vector<Misfit> misfits_of_waves(const Known& known) const;

  double lower_, upper_;
  std::size_t components_, parts_, values_seen_ = 0;
  std::vector<double> wavenumbers_, data_;
  PerComponent rounding_levels_;
};

// Calls f at the nodes of one panel that is no part of a mesh, and fits it without check points.
Panel fit_alone(const Function& function, double lower, double upper);

// Whether a panel is so narrow beside its distance from the nearest breakpoint that f has a wave, a
// peak or a break there.
bool is_narrow(Range panel, std::span<const double> breakpoints, double least_part = 1.0 / 8);

// The ratio of distances from a breakpoint that one panel can span, at least 2, if f is like a
// power of that distance, x·|f| is up to `density` there, and ∫|f − p| may be `budget`.
double widest_ratio(double density, double budget);

}  // namespace trigquad::detail::approx
