// Puts the panels and the ends together into an approximant, and adds up their errors.
#pragma once

#include <span>
#include <vector>

#include "approx/approximant.hpp"
#include "approx/fit.hpp"

namespace trigquad::detail::approx {

// How a panel's error depends on the frequency, and what its error and its mass count for.
struct Role {
  enum class Zone {
    plain,  // the error is the same at every frequency
    far,    // in a slow tail, and smooth: it falls with the frequency
    near    // beside a singularity that only a sine tames: it rises with the frequency
  };

  Zone zone = Zone::plain;
  double corner = 0, judged_at = 0;
  double error_weight = 1, mass_weight = 1;
};

Role role_of(const Panel& panel, std::size_t component, std::span<const End> ends);

class Assembly {
 public:
  // Tabulated laws and evaluation each get a share of the `aim`. With `polish`, an error that is
  // mere rounding falls with the frequency.
  Assembly(std::size_t components, std::size_t parts, PerComponent aim, std::vector<bool> polish,
           std::span<const End> ends);

  // The error where the tolerance is asked for, and ∫|f|, of all that has been added.
  double judged_error(std::size_t component) const { return result_.errors[component].judged(); }
  double mass(std::size_t component) const { return result_.mass[component]; }
  // The part of that error that each end has added.
  double judged_error(std::size_t end, std::size_t component) const;

  void add_error(std::size_t component, double error) { result_.errors[component].level += error; }

  // With the mesh's panels, which ascend.
  Approximant finish(std::span<const Panel* const> mesh);

 private:
  void add_end(const End& end);
  void add_laws(const End& end);
  void add_drifting_powers(const End& end);
  void add_point(const End& end, double distance, std::span<const Complex> monopoles,
                 std::span<const Complex> dipoles);
  // Puts a function of the distance on panels between these distances.
  void tabulate(const End& end, std::vector<double> distances,
                const std::function<Complex(std::size_t, double)>& function);
  void count(const Panel& panel, bool in_mesh);
  void add_ramp(const End& end, const Panel& last);
  void count_lost_mean(const End& end, const CutOff& cut_off);
  void apply_window(const End& end, std::span<const Panel* const> mesh);

  Piecewise& piece_at(double origin);
  void add_to_band(std::size_t component, const Band& kind, double corner, double mass);

  PerComponent aim_;
  std::vector<bool> polish_;
  std::span<const End> ends_;
  std::vector<double> errors_by_end_;
  Approximant result_;
};

}  // namespace trigquad::detail::approx
