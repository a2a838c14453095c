// The nodes of an approximant, ready for other functions that are like the one it was made for.
//
// The approximant of such a function is linear in its values: the panels, and the exponents and
// wavenumbers of the laws, stay as they are. Its error comes from those values alone. Besides the
// nodes that carry weight there are sentinels, towards each knot and out along each tail, which
// show what the panels do not reach.
#pragma once

#include <span>
#include <vector>

#include "approx/approximant.hpp"
#include "approx/fit.hpp"

namespace trigquad::detail::approx {

class Template {
 public:
  Template(Problem problem, Layout layout);

  const Problem& problem() const { return problem_; }
  const Layout& layout() const { return layout_; }
  // Ascending.
  std::span<const double> x() const { return x_; }
  const std::vector<Placement>& placements() const { return placements_; }

  // Whether the approximant is the mesh's panels and nothing else, with one error at all
  // frequencies.
  bool is_plain() const { return is_plain_; }

  // These throw Fault if g is not finite at a node that carries weight.
  std::vector<Panel> panels(const Known& g) const;
  Approximant approximant(const Known& g) const;

  // The error that the panels' own leave out, for a plain template.
  PerComponent errors_outside(const Known& g) const;

  // The law that all components share at an end, and where it is sampled.
  struct SharedLaw {
    std::size_t end;
    FittedLaw fitted;
    LawData data;
    std::vector<std::size_t> indices;
  };
  const std::vector<SharedLaw>& laws() const { return laws_; }

 private:
  PerComponent rest_at(const End& end, const Known& g) const;
  void refit(const SharedLaw& shared, const Known& g, End& end) const;

  Problem problem_;
  Layout layout_;
  std::vector<double> x_;
  std::vector<Placement> placements_;
  std::vector<SharedLaw> laws_;
  std::vector<std::size_t> edges_;  // the index of the double after each edge between panels
  bool is_plain_ = true;
};

}  // namespace trigquad::detail::approx
