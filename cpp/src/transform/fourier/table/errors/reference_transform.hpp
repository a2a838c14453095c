// The integrals of a table's reference interpolant, and their errors.
#pragma once

#include <optional>
#include <vector>

#include "approx/table/errors/reference.hpp"
#include "base/shelf.hpp"
#include "transform/fourier/engine/engine.hpp"
#include "transform/fourier/table/errors/fading.hpp"
#include "transform/fourier/table/waves.hpp"

namespace trigquad::detail::table {

// It refers to the grid, to the reference, to the samples and to itself.
class ReferenceTransform {
 public:
  // `sigma` has no rows, or one for each signal.
  ReferenceTransform(const Grid& grid, const Reference& reference, View<const double> y,
                     View<const double> sigma);

  Sums integrals(const Waves& waves) const;
  // Below Nyquist's frequency, and only as precise as it takes to judge the trapezoid rule.
  Sums rough_integrals(const Waves& waves) const;
  const FadingCurve& error(std::size_t signal) const;

 private:
  // The first pass over the panels finds their errors too. After that, there are none to find.
  std::vector<ErrorsByWidth> errors_to_find() const;
  void keep(const std::vector<ErrorsByWidth>& errors) const;
  void fit(PanelRange panels, Piecewise* pieces, std::span<ErrorsByWidth> errors) const;

  Integrator on_lattice() const;
  Engine engine_of(Piecewise pieces) const;
  template <class Integrate>
  Sums sum_over_parts(const Waves& waves, const Integrate& integrate) const;

  const Grid& grid_;
  const Reference& reference_;
  View<const double> y_, sigma_;
  Shelf<std::vector<FadingCurve>> curves_;
  Integrator on_lattice_;
  std::optional<Engine> kept_;  // elsewhere, unless the pieces are too many
};

}  // namespace trigquad::detail::table
