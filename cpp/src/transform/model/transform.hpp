// What the transforms share that are functions of one real number: k for a Bessel kernel, y for
// Hilbert's, and t for the inverse of Laplace's. The first two keep their model as it is.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "approx/driver.hpp"

namespace trigquad::detail {

// With the kernel's own parameters, this is all that a pickle holds.
struct ModelState {
  model::Model model;
  double tol = 0, rtol = 0;
  // For each component, what rtol refers to besides the value itself.
  model::PerComponent sizes = {};
  // Otherwise a miss has been reported for the whole, and is not again at each point.
  bool has_met = true;
  // For a plan, if the kernel has one.
  std::optional<approx::Problem> problem = {};
  approx::Layout layout = {};
};

// Immutable; any number of threads may use one at once. The results have the shape (outputs,
// points), and a complex value has two parts.
class ModelTransform {
 public:
  explicit ModelTransform(ModelState state) : state_(std::move(state)) {}
  ModelTransform(const ModelTransform&) = delete;
  virtual ~ModelTransform() = default;

  const ModelState& state() const { return state_; }
  std::size_t parts() const { return state_.model.parts; }
  virtual std::size_t outputs() const { return state_.model.components; }

  // It throws std::invalid_argument unless the other functions may be called at these.
  virtual void check_points(std::span<const double> points) const = 0;
  // Whether the integral diverges at one of them.
  virtual bool diverges(std::span<const double>) const { return false; }

  virtual void evaluate(std::span<const double> points, std::span<double> values,
                        int workers) const = 0;
  virtual void errors(std::span<const double> points, std::span<double> errors) const = 0;
  // The error at any point. It is infinite if that may pass the tolerance.
  virtual double error() const { return infinity; }

  // For a value of this modulus.
  double tolerance(std::size_t output, double point, double modulus) const;
  std::optional<Miss> first_miss(std::span<const double> points) const;

 protected:
  // What rtol refers to at a point.
  virtual double size(std::size_t output, double) const { return state_.sizes[output]; }

 private:
  ModelState state_;
};

struct ModelSolution {
  // If the driver gave no model, it has the value 0 and an infinite error.
  std::unique_ptr<ModelTransform> transform;
  Status status;
  std::optional<Miss> miss = {};  // the first among the targets
  // Without targets: the error that misses its tolerance by most, and that tolerance.
  std::pair<double, double> worst_miss = {infinity, 0};
  approx::Outcome outcome = {};  // without its model
};

}  // namespace trigquad::detail
