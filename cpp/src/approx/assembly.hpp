// Puts the panels and the ends together into a model, and adds up what their errors cost.
#pragma once

#include <span>
#include <vector>

#include "approx/cost.hpp"

namespace trigquad::detail::approx {

class Assembly {
 public:
  // Tabulated expansions and the kernel's evaluation each get a share of the `budget`. `polish`
  // says which components are resolved to rounding.
  Assembly(std::size_t components, std::size_t parts, const Weight& weight, PerComponent budget,
           std::vector<bool> polish, std::span<const End> ends);

  // The error under the weight, and ∫|f|, of all that has been added.
  const PerComponent& costs() const { return costs_; }
  double norm(std::size_t component) const { return model_.norm[component]; }
  // The part of that error that one of the ends has added.
  double cost_of_end(std::size_t end, std::size_t component) const {
    return costs_by_end_[end][component];
  }

  void add_error(std::size_t component, double error);
  void add_error(std::size_t component, Spot error);

  // With the mesh's panels, which ascend.
  Model finish(std::span<const Panel* const> mesh);

 private:
  void add_end(const End& end);
  void add_expansions(const End& end);
  void tabulate_tail(const End& end, std::span<const Expansion* const> expansions);
  void tabulate_head(const End& end, std::span<const Expansion* const> expansions);
  void add_drifting_powers(const End& end);
  void add_point(const End& end, double distance, std::span<const Complex> monopoles,
                 std::span<const Complex> dipoles);
  // Puts a function of the distance on panels between these distances.
  void tabulate(const End& end, std::vector<double> distances,
                const std::function<Complex(std::size_t, double)>& function);
  void add_panel(const Panel& panel, double origin);
  Pieces& pieces_at(double origin, double wavenumber);
  // What a table may leave out at its end.
  double negligible(std::size_t component) const;

  Weight weight_;
  PerComponent budget_;
  std::vector<bool> polish_;
  std::span<const End> ends_;
  PerComponent costs_;
  std::vector<PerComponent> costs_by_end_;
  Model model_;
};

}  // namespace trigquad::detail::approx
