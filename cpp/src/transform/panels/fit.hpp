// Fits a Legendre series p to f on a panel, and estimates ∫|f − p| there.
#pragma once

#include <cstddef>
#include <span>

namespace trigquad::detail {

// Every value of f that is known, at ascending x. `values` has the shape (points, components,
// parts), where a complex number has two parts. Values that are not finite are passed over.
struct KnownValues {
  std::span<const double> x;
  std::span<const double> values;
  std::size_t components;
  std::size_t parts;
};

// One number for each panel and component, but for the series.
struct PanelFits {
  std::span<double> coefficients;  // of shape (panels, components, parts, panel_terms)
  std::span<double> errors;        // estimates of ∫|f − p|
  std::span<double> masses;        // ∫|f|
  std::span<double> trends;        // the errors, had the coefficients fallen geometrically
};

// The panel_terms points of each panel [lower, upper] that fit_panels needs.
void panel_nodes(std::span<const double> lower, std::span<const double> upper,
                 std::span<double> nodes);

void fit_panels(std::span<const double> lower, std::span<const double> upper,
                const KnownValues& known, const PanelFits& fits);

}  // namespace trigquad::detail
