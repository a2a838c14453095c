// The nodes of a model, ready for other functions that are like the one it was made for.
//
// The model of such a function is linear in its values: the panels, and the exponents and
// wavenumbers of the expansions, stay as they are. Its error comes from those values alone. Besides
// the nodes that carry weight there are sentinels, towards each breakpoint and out along each tail,
// which show what the panels do not reach.
#pragma once

#include <span>
#include <vector>

#include "approx/plan/layout.hpp"
#include "approx/refine/wave_fit.hpp"

namespace trigquad::detail::approx {

class FixedNodes {
 public:
  FixedNodes(Problem problem, Layout layout);

  const Problem& problem() const { return problem_; }
  const Layout& layout() const { return layout_; }
  // Ascending.
  std::span<const double> x() const { return x_; }
  // Of the plain panels, and of those with waves.
  const std::vector<Placement>& placements() const { return placements_; }
  const std::vector<WaveFit>& wave_fits() const { return wave_fits_; }

  // Whether the model is the mesh's panels and nothing else, with one error under every kernel.
  bool is_plain() const { return is_plain_; }

  // These throw std::invalid_argument if g is not finite at a node that carries weight.
  std::vector<Panel> panels(const Known& g) const;
  Model model(const Known& g) const;

  // The error that the panels' own leave out, for plain nodes.
  PerComponent errors_outside(const Known& g) const;

  // The expansion that all components share at an end, and where it is sampled.
  struct SharedExpansion {
    std::size_t end;
    FittedExpansion fitted;
    ExpansionData data;
    std::vector<std::size_t> indices;
  };
  const std::vector<SharedExpansion>& expansions() const { return expansions_; }

 private:
  // Calls use(component, spot).
  template <class Use>
  void for_each_error_outside(const Known& g, const Use& use) const;
  PerComponent rest_at(const End& end, const Known& g) const;
  void refit(const SharedExpansion& shared, const Known& g, End& end) const;

  Problem problem_;
  Layout layout_;
  std::vector<double> x_;
  std::vector<Placement> placements_;
  std::vector<WaveFit> wave_fits_;
  std::vector<SharedExpansion> expansions_;
  std::vector<std::size_t> edges_;  // the index of the double after each edge between panels
  bool is_plain_ = true;
};

}  // namespace trigquad::detail::approx
