#include "model/check.hpp"

#include "base/checks.hpp"
#include "base/legendre.hpp"

namespace trigquad::detail {
namespace {

// These set the lengths of loops. They are far above what the driver makes.
constexpr int most_logs = 8;
constexpr double largest_exponent = 1024;

}  // namespace

void require_field(bool holds, std::string_view name, const char* problem) {
  if (!holds) reject("the field '", name, "' ", problem);
}

void check_panels(std::span<const double> lower, std::span<const double> upper, const char* name) {
  check_count(lower.size() == upper.size(), name);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    require_field(is_positive(upper[i] - lower[i]) && (i == 0 || upper[i - 1] <= lower[i]), name,
                  "has panels whose lower and upper ends do not ascend");
  }
}

void check_piece(const Piecewise& piece, std::size_t signals, const char* name) {
  check_panels(piece.lower, piece.upper, name);
  check_range(std::isfinite(piece.origin), "origin");
  check_range(piece.signals == signals, "signals");
  check_range(1 <= piece.terms && piece.terms <= panel_terms, "terms");
  check_count(piece.coefficients.size() == piece.size() * signals * piece.terms, "coefficients");
}

void check_expansion(const model::Expansion& expansion) {
  check_range(is_positive(expansion.unit), "expansion.unit");
  check_count(!expansion.terms.empty(), "expansion.terms");
  for (const model::Term& term : expansion.terms) {
    check_range(std::isfinite(term.wavenumber), "expansion.terms.wavenumber");
    check_range(std::isfinite(term.damping), "expansion.terms.damping");
    check_range(std::abs(term.exponent) <= largest_exponent, "expansion.terms.exponent");
    check_range(0 <= term.logs && term.logs <= most_logs, "expansion.terms.logs");
    check_count(term.orders() > 0 && term.coefficients.size() % std::size_t(term.logs + 1) == 0,
                "expansion.terms.coefficients");
  }
}

void check_model(const model::Model& model) {
  check_range(model.parts == 1 || model.parts == 2, "model.parts");
  check_range(model.components > 0 && model.components == model.errors.size(), "model.components");
  check_count(model.allowance.size() == model.components, "model.allowance");
  check_count(model.norm.size() == model.components, "model.norm");
  check_terms(model);
  for (const model::Pieces& pieces : model.pieces) {
    check_range(pieces.series.terms == panel_terms, "terms");
    check_count(pieces.errors.size() == pieces.series.size() * model.components, "pieces.errors");
  }
  check_count(!model.pieces.empty() || (model.tails.empty() && model.open_ends.empty()),
              "model.pieces");
  for (const model::Tail& tail : model.tails) check_range(tail.edge > model::tiny, "tails.edge");
  for (const model::OpenEnd& end : model.open_ends) {
    check_range(end.sign == 1 || end.sign == -1, "open_ends.sign");
    check_range(end.edge > model::tiny && std::isfinite(end.place(end.edge)), "open_ends.edge");
    check_count(model.pieces[0].series.size() > 0, "model.pieces");
    check_count(end.rest.size() == model.components, "open_ends.rest");
    check_count(!end.is_chirp || !end.wavenumbers.empty(), "open_ends.wavenumbers");
  }
  for (const model::EndErrors& errors : model.errors) {
    for (const model::Envelope& envelope : errors.envelopes) {
      check_range(1 <= envelope.smoothness && envelope.smoothness <= largest_exponent,
                  "envelopes.smoothness");
      for (const auto [length, l1] : envelope.stretches)
        check_range(length > 0, "stretches.length");
    }
  }
}

void check_half_line(const model::Model& model) {
  for (const model::Pieces& pieces : model.pieces) {
    const Piecewise& series = pieces.series;
    check_range(series.size() == 0 ||
                    (series.origin + series.lower[0] >= 0 && series.origin + series.upper[0] > 0),
                "pieces.lower");
  }
  for (const model::Tail& tail : model.tails)
    check_range(tail.sign > 0 && tail.breakpoint >= 0, "tails.sign");
  for (const model::PointMass& point : model.points) check_range(point.x >= 0, "point_masses.x");
}

}  // namespace trigquad::detail
