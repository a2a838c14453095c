// The Hankel and the spherical Bessel transform of a table.
#pragma once

#include "transform/bessel/transform.hpp"
#include "transform/model/table.hpp"

namespace trigquad::detail::bessel {

class TableTransform final : public table::KernelOfTable {
 public:
  // A table's head is fitted for this. It checks the orders.
  static table::ModelWeight weight_for(const Orders& orders);

  TableTransform(table::Table given, Orders orders);

  void check_points(Points k) const override { check_k(k); }
  bool diverges(Points k) const override;

 private:
  std::unique_ptr<ModelTransform> transform_of(model::Model model) const override;
  AddErrors place_errors(std::vector<table::ErrorsByWidth> errors, std::size_t first,
                         model::Model&) const override;
  Matrix integrals(const Piecewise& pieces, Points k) const override;
  void kernel_at(double x, Points k, std::span<double> row) const override;

  // What a negative order has lent to k. The numbers are rows over those.
  void multiply_by_power(Points k, std::span<double> numbers) const;

  Orders orders_;
  std::vector<Kernel> kernels_;
};

}  // namespace trigquad::detail::bessel
