// Checks a model that comes from outside the core, as from a pickle, before anything uses it.
//
// Each check throws std::invalid_argument, with the name of a field and its problem, unless the
// sizes, indices and orderings are those that a kernel relies on. A wrong number that breaks none
// of them, such as a coefficient, goes unseen.
#pragma once

#include <cmath>
#include <span>
#include <string_view>
#include <tuple>

#include "model/model.hpp"

namespace trigquad::detail {

void require_field(bool holds, std::string_view name, const char* problem);
inline void check_range(bool holds, const char* name) {
  require_field(holds, name, "is out of range");
}
inline void check_count(bool holds, const char* name) {
  require_field(holds, name, "has a wrong size");
}
inline bool is_positive(double value) { return 0 < value && value < infinity; }

void check_panels(std::span<const double> lower, std::span<const double> upper, const char* name);
void check_piece(const Piecewise& piece, std::size_t signals, const char* name);
void check_expansion(const model::Expansion& expansion);

// What a model and its summands have in common.
void check_terms(const auto& made) {
  const std::size_t signals = made.components * made.parts;
  for (const auto& pieces : made.pieces) {
    const auto& [series, wavenumber] = std::tie(pieces.series, pieces.wavenumber);
    const bool is_first = &series == &made.pieces[0].series;
    check_range(wavenumber == 0 || (!is_first && is_positive(wavenumber) && wavenumber < 1e300),
                "pieces.wavenumber");
    check_piece(series, signals * (wavenumber == 0 ? 1 : 2), "summands.pieces");
  }
  for (const model::PointMass& point : made.points) {
    check_range(std::isfinite(point.x), "point_masses.x");
    check_count(point.monopoles.size() == signals, "point_masses.monopoles");
    check_count(point.dipoles.size() == signals, "point_masses.dipoles");
  }
  for (const model::Tail& tail : made.tails) {
    check_range(tail.component < made.components, "tails.component");
    check_range(tail.sign == 1 || tail.sign == -1, "tails.sign");
    check_range(is_positive(tail.edge), "tails.edge");
    check_range(std::isfinite(tail.breakpoint + tail.sign * tail.edge), "tails.breakpoint");
    check_expansion(tail.expansion);
  }
}

void check_model(const model::Model& model);
// For a kernel that has only x > 0.
void check_half_line(const model::Model& model);

}  // namespace trigquad::detail
