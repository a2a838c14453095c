#include "transform/bessel/far_zone.hpp"

#include <algorithm>

#include "approx/refine/panel.hpp"
#include "base/checks.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/chebyshev/loops.hpp"
#include "transform/bessel/near_zone.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::bessel {
namespace {

using model::eps;

// The last two terms of a product's series are rounding at this part of its height.
constexpr double rounding_of_product = 64 * eps;
constexpr int most_halvings = 6;
constexpr std::size_t bytes_per_number = 24;  // of a product, with what the engine makes of it
// The allowance is shared by the terms that are left out, the products and the engine.
constexpr double sharing = 4;

// The panels of a table are joined up to this width in ξ.
constexpr double widest_joined = 6;

// Makes the pieces whose Fourier integrals are taken. Their signal m of `terms` is a signal of g
// times the m-th factor.
struct Products {
  const Amplitudes& amplitudes;
  double K, end;
  std::size_t terms;
  std::span<const double> allowances;  // for each signal of g, and each part of a panel

  // It halves the part until a series holds each product.
  void append(const Piecewise& series, std::size_t panel, Range part, Piecewise& products,
              int halvings = 0) const {
    const GaussRule& rule = gauss_rule(0);
    const double half = (part.upper - part.lower) / 2, middle = part.lower + half;
    approx::PanelArray factors, t;
    for (std::size_t j = 0; j < panel_terms; ++j) {
      const double x = series.origin + (middle + half * rule.nodes[j]);
      const double v = amplitudes.window.start / (K * x);
      factors[j] = amplitudes.window.far(K * x) * step_down(2 * x / end - 1) *
                   model::power(v, amplitudes.decay).real();
      t[j] = 2 * v - 1;
    }
    const double envelope =
        model::power(amplitudes.window.start / (K * (series.origin + middle)), amplitudes.decay)
            .real();
    std::vector<double> all(products.signals * panel_terms);
    bool is_resolved = true;
    for (std::size_t s = 0; s < series.signals; ++s) {
      approx::PanelArray own, before;
      values_on(series, panel, s, part, rule, own.data());
      for (std::size_t j = 0; j < panel_terms; ++j) own[j] *= factors[j], before[j] = own[j] * t[j];
      double left = 0, size = 0;
      for (std::size_t m = 0; m < terms; ++m) {
        double* fitted = &all[(s * terms + m) * panel_terms];
        approx::to_series(own, fitted);
        left += amplitudes.sizes[m] *
                (std::abs(fitted[panel_terms - 1]) + std::abs(fitted[panel_terms - 2]));
        size += amplitudes.sizes[m];
        for (std::size_t j = 0; j < panel_terms; ++j)
          before[j] = std::exchange(own[j], 2 * t[j] * own[j] - before[j]);
      }
      is_resolved &=
          left <= std::max(allowances[s % allowances.size()] / half,
                           rounding_of_product * size * envelope * height_of(series, panel, s));
    }
    if (is_resolved || halvings == most_halvings || middle <= part.lower || part.upper <= middle)
      return products.append(part.lower, part.upper, all.data());
    append(series, panel, {part.lower, middle}, products, halvings + 1);
    append(series, panel, {middle, part.upper}, products, halvings + 1);
  }

  void append_all(const model::Pieces& pieces, Range x, Piecewise& products) const {
    const Piecewise& series = pieces.series;
    const auto [begin, stop] = panels_in(series, x);
    const double widest = series.terms < panel_terms ? widest_joined / K : 0;
    const double panels =
        std::min(double(stop - begin), 2 * (series.upper[stop - 1] - series.lower[begin]) / widest);
    require_memory(panels * double(bytes_per_number * products.signals * panel_terms),
                   "the far zone");
    products.reserve(products.size() + std::size_t(panels));
    for (double lower = x.lower; lower < x.upper; lower = 2 * model::power_of_two_below(lower)) {
      const Range block{lower, 2 * model::power_of_two_below(lower)};
      const auto [first, last] = panels_in(series, block);
      poll_interrupt();
      for (std::size_t i = first, next; i < last; i = next) {
        Range part = part_in(series, i, block);
        for (next = i + 1; next < last && series.upper[next] - part.lower <= widest;) ++next;
        if (next == i + 1) {
          append(series, i, part, products);
          continue;
        }
        part.upper = part_in(series, next - 1, block).upper;
        Piecewise joined{0, series.signals, panel_terms, {}, {}, {}};
        append_projection(pieces, part, joined);
        append(joined, 0, part, products, most_halvings);
      }
    }
  }
};

const IntervalMap octave_map({1, 2});

}  // namespace

void sum_series(std::span<const double> series, std::span<const double> s, double* values) {
  simd::loops<ChebyshevLoops>().clenshaw(series.data(), series.size(), octave_map, s.data(),
                                         s.size(), values);
}

Amplitudes::Amplitudes(std::span<const Kernel> kernels)
    : window(kernels), decay(kernels[0].decay()) {
  const std::size_t terms = 12 + std::size_t(window.start - 24) / 3, length = 24 + terms / 2;
  const std::vector<double> v = chebyshev_nodes({0, 1}, terms), s = chebyshev_nodes({1, 2}, length);
  sizes.resize(terms);
  for (const Kernel& kernel : kernels) {
    poll_interrupt();
    auto& parts = series.emplace_back(std::array{Matrix(terms, length), Matrix(terms, length)});
    for (std::size_t j = 0; j < length; ++j) {
      const double scale = std::pow(s[j] * window.start, -decay);
      for (std::size_t m = 0; m < terms; ++m) {
        const model::Complex value = scale * kernel.amplitude(v[m] / (s[j] * window.start));
        parts[0][m][j] = value.real(), parts[1][m][j] = value.imag();
      }
    }
    for (Matrix& part : parts) to_double_series(part);
    for (std::size_t m = 0; m < terms; ++m) {
      double size = 0;
      for (std::size_t j = 0; j < length; ++j) size += std::hypot(parts[0][m][j], parts[1][m][j]);
      sizes[m] = std::max(sizes[m], size);
    }
  }
  const double noise = 16 * eps * std::ranges::max(sizes);
  while (sizes.back() < noise) sizes.pop_back();
}

FarZone::FarZone(const model::Model& model, const Amplitudes& amplitudes, double K, double end,
                 std::span<const double> allowances)
    : amplitudes_(&amplitudes),
      terms_(amplitudes.sizes.size()),
      signals_(model.components * model.parts) {
  const Range x{amplitudes.window.start / K, end};
  const std::vector<model::Pieces> tails = tabulated_tails(model, 1, x);
  std::vector<const model::Pieces*> all;
  model::PerComponent norms(signals_);
  double parts = 64;
  for (const auto* group : {&model.pieces, &tails}) {
    for (const model::Pieces& pieces : *group) {
      const Piecewise& series = all.emplace_back(&pieces)->series;
      const auto [first, last] = panels_in(series, x);
      parts += double(last - first);
      for (std::size_t i = first; i < last; ++i) {
        const auto [lower, upper] = part_in(series, i, x);
        const double v = x.lower / (series.origin + (amplitudes.decay < 0 ? upper : lower));
        const double weight = (upper - lower) * model::power(v, amplitudes.decay).real();
        for (std::size_t s = 0; s < series.signals; ++s)
          norms[s % signals_] += height_of(series, i, s) * weight;
      }
    }
  }
  model::PerComponent shares;
  double negligible = infinity;
  for (std::size_t s = 0; s < signals_; ++s) {
    if (!(norms[s] < 1e300)) return;
    shares.push_back(allowances[s / model.parts] / sharing / double(model.parts));
    negligible = std::min(negligible, shares[s] / norms[s]);
  }
  while (terms_ > 1 && 2 * amplitudes.sizes[terms_ - 1] < negligible) --terms_;

  Summands summands{signals_ * terms_};
  for (double& share : shares) {
    for (std::size_t m = 0; m < terms_; ++m)
      summands.errors.push_back({0, std::min(share / double(terms_) / amplitudes.sizes[m], 1e300)});
    share /= parts;
  }
  summands.pieces.push_back({{0, signals_ * terms_, panel_terms, {}, {}, {}}});
  const Products products{amplitudes, K, end, terms_, shares};
  for (const model::Pieces* pieces : all) {
    const Piecewise& series = pieces->series;
    const auto [first, last] = panels_in(series, x);
    if (first == last) continue;
    // Pieces that go on from others share their engine.
    auto* own = &summands.pieces.back();
    if (own->wavenumber != pieces->wavenumber || own->series.origin != series.origin ||
        (own->series.size() > 0 && own->series.upper.back() > series.lower[first])) {
      own = &summands.pieces.emplace_back();
      *own = {{series.origin, series.signals * terms_, panel_terms, {}, {}, {}},
              pieces->wavenumber};
    }
    products.append_all(*pieces, x, own->series);
  }
  for (const auto& pieces : summands.pieces)
    bytes_ += bytes_per_number * pieces.series.coefficients.size();
  fourier_ = std::make_unique<FunctionTransform>(TransformState{std::move(summands)});
}

void FarZone::add(std::span<const double> k, std::span<const double> s, View<double> sums) const {
  const std::size_t count = k.size();
  for (std::size_t row = 0; row < sums.signals && !fourier_; ++row)
    std::fill_n(sums[row], count, NAN);
  if (!fourier_) return;
  Buffer<double> integrals(2 * signals_ * terms_ * count), real(count), imaginary(count);
  fourier_->evaluate(Kind::fourier, Frequencies::omega(k), integrals.span(), 1);
  for (std::size_t order = 0; order < amplitudes_->series.size(); ++order) {
    const auto& parts = amplitudes_->series[order];
    for (std::size_t m = 0; m < terms_; ++m) {
      sum_series({parts[0][m], parts[0].columns()}, s, real.data());
      sum_series({parts[1][m], parts[1].columns()}, s, imaginary.data());
      for (std::size_t signal = 0; signal < signals_; ++signal) {
        const double* own = &integrals[2 * (signal * terms_ + m) * count];
        double* row = sums[order * signals_ + signal];
        // The Fourier integral has exp(−ikx).
        for (std::size_t j = 0; j < count; ++j)
          row[j] += real[j] * own[2 * j] + imaginary[j] * own[2 * j + 1];
      }
    }
  }
}

}  // namespace trigquad::detail::bessel
