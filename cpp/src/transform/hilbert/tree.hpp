// Cauchy's integral of the pieces that share an origin and a wavenumber, and its error.
//
// On a panel and beside it, that is a sum of Legendre's functions Q (Neumann's formula, DLMF
// 14.12.13). Further away, masses at the panel's nodes serve. Neighbouring panels are joined in a
// binary tree, whose nodes have as few masses, so a point takes a time like the logarithm of their
// number (Barnes and Hut, Nature 324, 1986).
#pragma once

#include <vector>

#include "base/legendre.hpp"
#include "model/model.hpp"
#include "transform/hilbert/points.hpp"

namespace trigquad::detail::hilbert {

class Tree {
 public:
  // At y = 0, the logarithm of a panel that ends there is taken at the distance `at_zero`.
  Tree(model::Pieces pieces, std::size_t components, std::size_t parts, Symmetry symmetry,
       double at_zero);

  const model::Pieces& pieces() const { return pieces_; }
  // A row for each signal of f, and for each component.
  void add_values(Points points) const { add_values(nodes_.size() - 1, points); }
  void add_errors(Points points) const { add_errors(nodes_.size() - 1, points); }

 private:
  // For an odd f, the masses and the errors are those of x·f.
  struct Masses {
    Range x;  // from the origin
    const double* t;
    std::vector<double> masses;  // of shape (signals, panel_terms)
  };
  struct Node {
    Masses own;
    model::PerComponent l1;
    PanelRange panels;
    std::size_t left = 0, right = 0;  // the children, unless it has one panel
  };

  std::size_t build(PanelRange panels);
  Masses masses_of(std::size_t panel, Range part) const;
  // The points that are too near to the masses, by their indices.
  std::pair<std::size_t, std::size_t> near(Range x, bool is_plain_panel, Points points) const;
  void add_far(const Masses& far, Points points) const;
  Points add_all_far(const Masses& far, bool is_plain_panel, Points points) const;
  void add_near(const double* series, Range part, Points points) const;
  void add_wave(std::size_t panel, Range part, Points points) const;
  void add_values(std::size_t node, Points points) const;
  void add_errors(std::size_t node, Points points) const;
  double gap(double y, double edge) const;

  model::Pieces pieces_;
  std::size_t components_, signals_;
  Symmetry symmetry_;
  double at_zero_;
  std::vector<Node> nodes_;  // the root is the last
};

// At least |f| of one component on a panel.
double height_of(const model::Pieces& pieces, std::size_t panel, std::size_t component,
                 std::size_t components);

}  // namespace trigquad::detail::hilbert
