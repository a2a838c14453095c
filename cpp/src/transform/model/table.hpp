// What the Bessel and the Hilbert transform of a table share: the values, their errors, and what σ
// does to them. C++ and Python callers both come here.
//
// A value is the transform of the table's model. As for a Fourier kernel, its error is the distance
// from the transform of the reference interpolant, plus the errors of that and of the laws.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "approx/table/errors/panel_errors.hpp"
#include "approx/table/model.hpp"
#include "approx/table/sensitivities.hpp"
#include "base/shelf.hpp"
#include "transform/model/transform.hpp"

namespace trigquad::detail::table {

// Immutable; any number of threads may use one at once. Results have the shape (orders, signals,
// points).
class KernelOfTable {
 public:
  using Points = std::span<const double>;

  KernelOfTable(const KernelOfTable&) = delete;
  virtual ~KernelOfTable() = default;

  std::size_t orders() const { return orders_; }
  // As in ModelTransform.
  virtual void check_points(Points points) const = 0;
  virtual bool diverges(Points) const { return false; }

  void evaluate(Points points, std::span<double> values, int workers) const;
  void errors(Points points, std::span<double> errors, int workers) const;
  void deviations(Points points, std::span<double> deviations, int workers) const;
  // The derivative of one signal's values, across, by each sample, down.
  Matrix sensitivities(Points points, std::size_t signal) const;

  const Table table;

 protected:
  // It adds to the errors of some signals.
  using AddErrors = std::function<void(Points points, View<double> errors)>;

  KernelOfTable(Table given, ModelWeight weight, std::size_t orders);

  virtual std::unique_ptr<ModelTransform> transform_of(model::Model model) const = 0;
  // The errors of the reference and of the laws, for the signals from `first` on. Some may be put
  // in the model of those, and the result adds the others.
  virtual AddErrors place_errors(std::vector<ErrorsByWidth> errors, std::size_t first,
                                 model::Model& reference) const = 0;
  // The transform of a few short series, to a few digits at least. It has a row for each signal,
  // and a column for each order and point. It is fastest at points that ascend.
  virtual Matrix integrals(const Piecewise& pieces, Points points) const = 0;
  // One such row for a unit mass at x. A kernel that lacks it refuses the plain sum.
  virtual void kernel_at(double, Points, std::span<double>) const {}

  const ModelWeight weight_;

 private:
  struct ReferenceTransform {
    std::unique_ptr<ModelTransform> transform;
    AddErrors add_errors;
  };
  struct Signals {
    std::size_t first, count;
    std::unique_ptr<ModelTransform> transform;
    Shelf<ReferenceTransform> reference = {};
  };

  // Calls compute(signals) for a few at a time, which bounds the work space, and joins the results.
  template <class Compute>
  void by_signals(Points points, std::span<double> results, const Compute& compute) const;
  std::unique_ptr<const Signals> signals_from(std::size_t first, std::size_t count) const;
  Matrix values_of(const Signals& signals, Points points, int workers) const;
  ReferenceTransform reference_of(const Signals& signals) const;

  // These are in table_noise.cpp, with the two public functions that they serve.
  Matrix of_interpolant(const Functionals& functionals, std::size_t signal) const;
  Matrix of_interval(Points points, std::size_t signal) const;
  void add_ends(Points points, std::size_t signal, Matrix& sensitivities) const;

  std::size_t orders_;
  Shelf<std::unique_ptr<const Signals>> all_signals_;  // if one pass takes them
};

}  // namespace trigquad::detail::table
