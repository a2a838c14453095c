#include "transform/fourier/function/summands.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail {
namespace {

using Shape = model::PieceError::Shape;

Band& band_like(ErrorCurve& curve, const Band& kind) {
  const auto found = std::ranges::find_if(curve.bands, [&](const Band& each) {
    return each.from == kind.from && each.to == kind.to && each.order == kind.order &&
           each.engine_share == kind.engine_share && each.within == 0 &&
           each.adds_squares == kind.adds_squares;
  });
  return found == curve.bands.end() ? curve.bands.emplace_back(kind) : *found;
}

// A sine rises from 0, so what lies near 0 counts the more the higher the frequency is.
void add_near_zero(ErrorCurve& curve, double distance, double l1, bool is_random = false) {
  band_like(curve, {.order = -1, .adds_squares = is_random}).add(1 / distance, l1);
}

void add_errors_of(const model::Pieces& pieces, bool rises, std::vector<ErrorCurve>& curves) {
  const Piecewise& series = pieces.series;
  const double k = pieces.wavenumber, engine_share = model::kernel_part_of_smooth_error;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const double width = series.upper[i] - series.lower[i];
    const double reach =
        std::max(-series.origin - series.lower[i], series.origin + series.upper[i]);
    const auto add_smooth = [&](ErrorCurve& curve, const Band& kind, double part, double l1) {
      if (l1 == 0) return;
      Band& band = band_like(curve, kind);
      rises ? band.add(1 / reach, 1 / (part * width), l1) : band.add(1 / (part * width), l1);
    };
    for (std::size_t c = 0; c < curves.size(); ++c) {
      const auto [l1, largest, shape, is_random, of_rounding] =
          pieces.errors[i * curves.size() + c];
      add_smooth(curves[c], {}, model::rounding_part_of_panel, of_rounding);
      if (shape == Shape::near_zero || (shape == Shape::rough && rises)) {
        add_near_zero(curves[c], reach, l1, is_random);
      } else if (shape == Shape::rough) {
        curves[c].level += l1;
      } else if (k == 0) {
        add_smooth(curves[c],
                   {.engine_share = is_random ? 0 : engine_share, .adds_squares = is_random},
                   model::smooth_part_of_panel, l1);
      } else {
        for (const double centre : {k, -k})
          band_like(curves[c], {centre, centre})
              .add(1 / (model::smooth_part_of_panel * width), l1 / 2);
      }
    }
  }
}

ErrorCurve curve_of(const model::EndErrors& errors, double allowance) {
  ErrorCurve curve{errors.l1 + allowance, allowance};
  for (const model::Envelope& envelope : errors.envelopes) {
    Band& band =
        curve.bands.emplace_back(Band{envelope.wavenumbers.lower, envelope.wavenumbers.upper,
                                      envelope.smoothness, envelope.remainder});
    for (const auto [length, l1] : envelope.stretches) band.add(1 / length, l1);
  }
  for (const auto [distance, l1] : errors.near_zero) add_near_zero(curve, distance, l1);
  return curve;
}

}  // namespace

Summands summands_of(model::Model model, const approx::Weight& weight) {
  Summands made{
      .components = model.components,
      .parts = model.parts,
      .points = std::move(model.points),
      .tails = std::move(model.tails),
      .diverges_at_zero = !model.has_integral,
      .highest_omega = model.point_width > 0 ? model::point_angle / model.point_width : infinity};
  for (std::size_t c = 0; c < model.components; ++c)
    made.errors.push_back(curve_of(model.errors[c], model.allowance[c]));
  for (const model::OpenEnd& end : model.open_ends) {
    if (end.is_chirp) made.windows.push_back(window_changes(end, model.pieces[0], made.errors));
  }
  for (model::Pieces& pieces : model.pieces) {
    add_errors_of(pieces, weight.targets && weight.order_at_zero > 0, made.errors);
    made.pieces.push_back({faded(std::move(pieces.series), model.open_ends), pieces.wavenumber});
  }
  for (ErrorCurve& curve : made.errors) {
    if (std::isnan(curve.level)) curve.level = infinity;
  }
  return made;
}

}  // namespace trigquad::detail
