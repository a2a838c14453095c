// The Hilbert transform of a table.
#pragma once

#include "transform/hilbert/transform.hpp"
#include "transform/model/table.hpp"

namespace trigquad::detail::hilbert {

class TableTransform final : public table::KernelOfTable {
 public:
  // A table's head is fitted for this.
  static table::ModelWeight weight_for(Symmetry symmetry) {
    return {0, symmetry == Symmetry::odd ? 1.0 : 0.0, true};
  }

  // It throws std::invalid_argument if the integral of the tail diverges.
  TableTransform(table::Table given, Symmetry symmetry);

  void check_points(Points y) const override { check_y(y); }

 private:
  std::unique_ptr<ModelTransform> transform_of(model::Model model) const override;
  AddErrors place_errors(std::vector<table::ErrorsByWidth> errors, std::size_t first,
                         model::Model& reference) const override;
  Matrix integrals(const Piecewise& pieces, Points y) const override;

  Symmetry symmetry_;
};

}  // namespace trigquad::detail::hilbert
