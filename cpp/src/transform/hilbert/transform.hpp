// The Hilbert transform of a model, and its error.
#pragma once

#include <vector>

#include "transform/hilbert/far_ends.hpp"
#include "transform/hilbert/tree.hpp"
#include "transform/model/transform.hpp"

namespace trigquad::detail::hilbert {

// It throws std::invalid_argument unless each is within the limit.
void check_y(std::span<const double> y);

class Transform : public ModelTransform {
 public:
  // The state's sizes are the heights of f. Transforms that are to be added need the same
  // `narrowest`, below the width of any panel at 0, so that their logarithms cancel there.
  Transform(ModelState state, Symmetry symmetry, double narrowest = infinity);

  Status failure() const { return far_.failure(); }

  void check_points(std::span<const double> y) const override { check_y(y); }
  void evaluate(std::span<const double> y, std::span<double> values, int workers) const override;
  void errors(std::span<const double> y, std::span<double> errors) const override;

 private:
  // An error that belongs to no panel. It changes little over `length`.
  struct Spot {
    Range x;
    double l1, length;
    double wavenumber = 0;
    bool goes_on = false;
  };

  void add_spots(std::size_t component);
  void add_jumps();
  void add_point_masses(Points points) const;
  void add_spot_errors(Points points) const;
  // Calls add(points) on sorted parts of y, and puts their sums times 1/π in `results`.
  template <class Add>
  void for_sorted(std::span<const double> y, View<double> results, bool is_odd, int workers,
                  const Add& add) const;

  Symmetry symmetry_;
  FarEnds far_;
  std::vector<Tree> trees_;
  std::vector<std::vector<Spot>> spots_;  // for each component
};

}  // namespace trigquad::detail::hilbert
