// The Hankel and the spherical Bessel transform of a model, for several orders at once.
#pragma once

#include <vector>

#include "base/shelf.hpp"
#include "transform/bessel/errors.hpp"
#include "transform/bessel/far_zone.hpp"
#include "transform/bessel/joints.hpp"
#include "transform/bessel/near_zone.hpp"
#include "transform/model/transform.hpp"

namespace trigquad::detail::bessel {

// The model is that of g = x^power_of_x·f, and the transform is k^power_of_k·∫g·K(kx) dx. A
// negative order lends its power to x and k, so that every K is finite at 0.
struct Orders {
  bool is_spherical = false;
  std::vector<double> values = {};

  // It throws std::invalid_argument unless there are transforms of these orders.
  void check() const;
  double power_of_k() const;
  double power_of_x() const { return is_spherical ? 2 : 1 + power_of_k(); }
  std::vector<Kernel> kernels() const;
};

// Its outputs have the shape (orders, components).
class Transform : public ModelTransform {
 public:
  Transform(ModelState state, Orders orders);

  const Orders& orders() const { return orders_; }
  std::size_t outputs() const override { return kernels_.size() * components(); }

  void check_points(std::span<const double> k) const override;
  bool diverges(std::span<const double> k) const override;
  void evaluate(std::span<const double> k, std::span<double> values, int workers) const override;
  void errors(std::span<const double> k, std::span<double> errors) const override;
  double error() const override { return error_; }

 private:
  // What serves the k that have one K and one end_of_waves().
  struct Octave {
    std::vector<OctaveError> errors;  // for each output
    model::PerComponent allowances;
    Shelf<std::optional<FarZone>> far = {};
  };
  struct NearSeries {
    Matrix rows;
    std::vector<std::size_t> terms;  // that matter in each
  };

  std::size_t components() const { return state().model.components; }
  double size(std::size_t output, double k) const override;
  std::uint64_t key_of(double k) const;
  const Octave& octave(std::uint64_t key) const;
  std::optional<FarZone> far_zone(std::uint64_t key) const;
  void add_far_zone(std::uint64_t key, std::span<const double> k, std::span<const double> s,
                    View<double> sums, bool is_needed_again) const;
  void prepare_near_zones(std::span<const double> k) const;
  // Of one key. The sums have a row for each order and signal.
  void sum(std::uint64_t key, std::span<const double> k, View<double> sums,
           bool is_needed_again) const;
  void add_points(std::span<const double> k, View<double> sums) const;
  void add_chirp_errors(std::span<const double> k, View<double> errors) const;
  // ∫g is its value at the frequency 0.
  const FunctionTransform& cosine_transform() const;

  Orders orders_;
  std::vector<Kernel> kernels_;
  double power_of_k_;
  model::Model faded_;
  Errors errors_;
  NearZone near_;
  Joints joints_;
  double error_ = 0;
  Shelf<std::unique_ptr<Octave>, 64> octaves_;
  mutable std::atomic<std::size_t> kept_bytes_ = 0;  // of their far zones
  Shelf<NearSeries, 64> near_series_;
  Shelf<Amplitudes> amplitudes_;
  Shelf<std::unique_ptr<FunctionTransform>> cosine_, chirps_;
};

// It throws std::invalid_argument unless each is 0 or within the limits.
void check_k(std::span<const double> k);

}  // namespace trigquad::detail::bessel
