// Some signals of a table over its interval: their integrals by any method, and the errors of
// those.
//
// There are two estimates of an error, and the smaller serves. Each is the distance from a better
// integral, plus that one's own error. The distance is computed with its sign, so it shows all the
// cancellation that the true error has.
//
// 1. On any grid, the better one is the integral of the reference interpolant.
// 2. On an even grid, it may be the plain sum, which errs only by aliasing.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "approx/table/table.hpp"
#include "base/shelf.hpp"
#include "transform/fourier/table/errors/reference_transform.hpp"
#include "transform/fourier/table/method.hpp"

namespace trigquad::detail::table {

// What all signals of a table share. Each part is made on first use.
class Methods {
 public:
  explicit Methods(const Table& given) : table(given) {}

  const Method& operator[](SampleMethod method) const;
  const Reference& reference() const;

  const Table& table;

 private:
  std::array<Shelf<std::unique_ptr<const Method>>, 4> methods_;
  Shelf<Reference> reference_;
};

// Whether the plain sum resolves this |ω|.
inline bool is_below_nyquist(const Grid& grid, double omega) {
  return omega * grid.widest <= std::numbers::pi * (1 + 1e-6);
}

// It keeps what it has prepared for a method. SampleMethod::automatic is none.
class Signals {
 public:
  Signals(const Methods& methods, std::size_t first, std::size_t count);

  Sums integrals(SampleMethod method, const Waves& waves) const;
  Matrix errors(SampleMethod method, const Waves& waves) const;
  // For each signal: at any frequency, but for the trapezoid rule up to Nyquist's.
  std::vector<double> largest_errors(SampleMethod method, Parities parities) const;

  const std::size_t first, count;

 private:
  const Integrator& integrator(SampleMethod method) const;
  const ReferenceTransform& reference() const;
  void lower_to_aliasing(SampleMethod method, const Waves& waves, const Sums& values,
                         Matrix& errors) const;
  std::vector<double> largest_errors_of_sums(Parities parities) const;

  const Methods& methods_;
  const Grid& grid_;
  View<const double> y_;
  std::array<Shelf<Integrator>, 4> integrators_;
  Shelf<std::unique_ptr<const ReferenceTransform>> reference_;
  std::array<Shelf<std::vector<double>>, 3> alias_levels_;  // for each choice of parities
};

}  // namespace trigquad::detail::table
