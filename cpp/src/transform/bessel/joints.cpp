#include "transform/bessel/joints.hpp"

#include <algorithm>
#include <ranges>

#include "approx/refine/panel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::bessel {
namespace {

// In the far zone, the kernel's own wavenumber is at least this part of K.
constexpr double slowest_wave = 0.75;
// A joint within the window counts as if it were so many radians further on.
constexpr double window_margin = 32;

}  // namespace

Joints::Joints(const model::Model& model) : components_(model.components) {
  if (model.pieces.empty()) return;
  const Piecewise& mesh = model.pieces[0].series;
  const std::size_t panels = mesh.terms == panel_terms ? mesh.size() : 0;
  for (const model::Pieces& pieces : model.pieces | std::views::drop(panels > 0)) {
    if (pieces.series.size() > 0)
      always_rough_ = std::max(always_rough_, pieces.series.origin + pieces.series.upper.back());
  }
  joints_.reserve(panels + 2);
  Side left;
  double end = 0;
  const auto go_on = [&](Side right) {
    const double lower = right.series->lower[right.panel];
    if (left.series && end != lower) add(end, std::exchange(left, {}), {}, model.parts);
    if (lower > 0) add(lower, left, right, model.parts);
    left = right, end = right.series->upper[right.panel];
  };
  for (std::size_t i = 0; i < panels; ++i) go_on({&mesh, i});
  if (!model.tails.empty()) {
    const model::Tail& tail = model.tails[0];
    for (const model::Pieces& pieces :
         tabulated_tails(model, 1, {0, tail.breakpoint + 1.2 * tail.edge})) {
      if (pieces.wavenumber != 0 || pieces.series.size() == 0) continue;
      go_on({&pieces.series, 0});
      return;
    }
  }
  if (left.series) add(end, left, {}, model.parts);
}

void Joints::add(double x, Side left, Side right, std::size_t parts) {
  const auto half = [](Side side) {
    return side.series ? side.series->half_width(side.panel) : infinity;
  };
  Joint joint{x, std::min(half(left), half(right)), {}};
  joint.jumps.resize(components_);
  for (std::size_t s = 0; s < components_ * parts; ++s) {
    approx::PanelArray jumps{};
    for (const auto& [side, sign] : {std::pair(left, 1.0), std::pair(right, -1.0)}) {
      if (!side.series) continue;
      // The lower end of a panel is the upper end of its mirror image.
      approx::PanelArray series, derivatives;
      for (std::size_t n = 0; n < panel_terms; ++n)
        series[n] = side.series->series(side.panel, s)[n] * (n % 2 ? sign : 1);
      simd::loops<approx::ApproxLoops>().apply(legendre_tables().to_derivatives, series.data(),
                                               derivatives.data());
      const double ratio = sign * joint.unit / half(side);
      double factor = sign;
      for (std::size_t m = 0; m < panel_terms; ++m, factor *= ratio)
        jumps[m] += factor * derivatives[m];
    }
    for (std::size_t m = 0; m < panel_terms; ++m) joint.jumps[s / parts][m] += std::abs(jumps[m]);
  }
  joints_.push_back(std::move(joint));
}

double Joints::last_rough(std::span<const Kernel> kernels, double K,
                          std::span<const double> allowances) const {
  const Window window(kernels);
  const double at_least = K * always_rough_ > window.start ? always_rough_ : 0;
  model::PerComponent sums(components_);
  for (const Joint& joint : joints_ | std::views::reverse) {
    const double xi = K * joint.x;
    if (xi <= window.start || joint.x <= at_least) break;
    double amplitude = 0;
    for (const Kernel& kernel : kernels)
      amplitude = std::max(amplitude, kernel.envelope({xi, 2 * xi}));
    const double weight = amplitude * window.far(xi + window_margin) / (slowest_wave * K);
    const double gain = 1 / (slowest_wave * K * joint.unit);
    for (std::size_t c = 0; c < components_; ++c) {
      double sum = 0;
      for (const double jump : joint.jumps[c] | std::views::reverse) sum = sum * gain + jump;
      sums[c] += weight * sum;
      if (!(sums[c] <= allowances[c])) return joint.x;
    }
  }
  return at_least;
}

}  // namespace trigquad::detail::bessel
