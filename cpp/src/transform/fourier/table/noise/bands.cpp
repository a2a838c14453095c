#include "transform/fourier/table/noise/bands.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>

#include "base/parallel.hpp"
#include "transform/fourier/table/point_sums.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t nodes_per_band = 28, nodes_near_zero = 10;
// Fewer are quicker term by term. Set by benchmarks/test_measured.py.
constexpr std::size_t min_frequencies_per_band = 900;
// Further up, the nodes' own rounding would spoil the interpolation.
constexpr double max_band = 1e4;

// Lagrange's polynomials of Chebyshev's nodes on an interval, by the barycentric formula.
class Cardinals {
 public:
  Cardinals(std::size_t count, Range range, std::span<const double> points)
      : points_(points), length_(range.upper - range.lower), totals_(points.size()) {
    for (std::size_t k = 0; k < count; ++k) {
      const double angle = std::numbers::pi * (double(k) + 0.5) / double(count);
      nodes.push_back(range.lower + length_ * std::pow(std::sin(angle / 2), 2));
      weights_.push_back(k % 2 ? -std::sin(angle) : std::sin(angle));
      for (std::size_t j = 0; j < points.size(); ++j) totals_[j] += term(k, j);
    }
  }

  double at(std::size_t node, std::size_t point) const {
    return term(node, point) / totals_[point];
  }

  std::vector<double> nodes;

 private:
  double term(std::size_t node, std::size_t point) const {
    const double distance = (points_[point] - nodes[node]) / length_;
    return weights_[node] / (distance == 0 ? 1e-100 : distance);  // which swamps the others
  }

  std::span<const double> points_;
  double length_;
  std::vector<double> weights_, totals_;
};

// For each node and each row of the variances: ½σ²A² in two rows, its real and its imaginary part,
// and the sum of its moduli.
struct Squares {
  Squares(const LinearMethod& method, const Waves& nodes, View<const double> variances)
      : parts(reserved_matrix(2 * nodes.size() * variances.signals, variances.length,
                              "the propagation of errors", Matrix::unset)),
        means(nodes.size(), variances.signals) {
    const Sums slopes = method.sensitivities(nodes, nullptr),
               waves = wave_table(method.grid, nodes);
    for (std::size_t sample = 0; sample < variances.length; ++sample) {
      for (std::size_t node = 0; node < nodes.size(); ++node) {
        const double c = waves.cosines[sample][node], s = waves.sines[sample][node];
        const double a = slopes.cosines[sample][node] * c + slopes.sines[sample][node] * s;
        const double b = slopes.sines[sample][node] * c - slopes.cosines[sample][node] * s;
        for (std::size_t row = 0; row < variances.signals; ++row) {
          const double half = variances[row][sample] / 2;
          const std::size_t pair = 2 * (node * variances.signals + row);
          parts[pair][sample] = half * (a * a - b * b);
          parts[pair + 1][sample] = half * 2 * a * b;
          means[node][row] += half * (a * a + b * b);
        }
      }
    }
  }

  Matrix parts, means;
};

Spread in_band(const LinearMethod& method, const Waves& waves, View<const double> variances,
               Range band) {
  const std::size_t rows = variances.signals;
  const Cardinals cardinals(nodes_per_band, band, waves.frequencies.values);
  const Buffer<double> twice = doubled(waves);
  const Waves both = waves.of(both_parities), doubled_waves = both.at(twice.span());
  Spread spread(waves, rows);
  const std::size_t block = ceil_div(max_table_size, rows * (variances.length + waves.size()));
  for (std::size_t first = 0; first < nodes_per_band; first += block) {
    const auto nodes =
        std::span(cardinals.nodes).subspan(first, std::min(block, nodes_per_band - first));
    const Squares squares(method, both.at(nodes), variances);
    const Sums sums = point_sums(method.grid, doubled_waves, squares.parts.view());
    for (std::size_t index = 0; index < nodes.size() * rows; ++index) {
      poll_interrupt();
      const std::size_t node = index / rows, row = index % rows, real = 2 * index;
      const double mean = squares.means[node][row];
      for (std::size_t j = 0; j < waves.size(); ++j) {
        const double weight = cardinals.at(first + node, j);
        spread.add(row, j, weight * mean,
                   weight * (sums.cosines[real][j] - sums.sines[real + 1][j]),
                   weight * (sums.sines[real][j] + sums.cosines[real + 1][j]));
        spread.scale[row][j] = std::max(spread.scale[row][j], mean);
      }
    }
  }
  return spread;
}

}  // namespace

Spread spread_by_bands(const LinearMethod& method, const Waves& waves, View<const double> variances,
                       double band) {
  const double width = (waves.top > 0 ? std::min(band, waves.top * (1 + 1e-9)) : band) /
                       waves.frequencies.to_radians();
  const auto band_of = [&](std::size_t j) {
    return std::min(std::floor(std::abs(waves.frequencies.values[j]) / width), max_band);
  };
  std::map<double, std::size_t> counts;
  for (std::size_t j = 0; j < waves.size(); ++j) ++counts[band_of(j)];
  std::map<double, Subset> bands;  // the last is for those that are left
  for (std::size_t j = 0; j < waves.size(); ++j) {
    const double index = counts[band_of(j)] < min_frequencies_per_band ? max_band : band_of(j);
    bands.try_emplace(index, waves).first->second.add(j, std::abs(waves.frequencies.values[j]));
  }
  Spread spread(waves, variances.signals);
  for (const auto& [index, members] : bands) {
    if (index == max_band) {
      spread.moments.set(members, method.moments_by_terms(members.waves(), variances));
      continue;
    }
    const Spread own =
        in_band(method, members.waves(), variances, {width * index, width * (index + 1)});
    spread.moments.set(members, own.moments);
    members.scatter(own.scale, spread.scale);
  }
  Matrix& mixed = spread.moments.mixed;
  for (std::size_t row = 0; row < mixed.rows(); ++row) {
    for (std::size_t j = 0; j < waves.size(); ++j) mixed[row][j] *= waves.omega(j) < 0 ? -1 : 1;
  }
  return spread;
}

Moments moments_near_zero(const LinearMethod& method, const Waves& waves,
                          View<const double> variances, double limit) {
  if (waves.size() <= nodes_near_zero) return method.moments_by_terms(waves, variances);
  std::vector<double> squares, frequencies;
  for (const double value : waves.frequencies.values) squares.push_back(std::pow(value / limit, 2));
  const Cardinals cardinals(nodes_near_zero, {0, 1}, squares);
  for (const double node : cardinals.nodes) frequencies.push_back(limit * std::sqrt(node));
  const Moments at_nodes = method.moments_by_terms(waves.at(frequencies), variances);
  Moments moments(waves, variances.signals);
  for (std::size_t node = 0; node < nodes_near_zero; ++node) {
    for (std::size_t j = 0; j < waves.size(); ++j) {
      const double weight = cardinals.at(node, j);
      const double ratio = waves.frequencies.values[j] / frequencies[node];
      const double factors[] = {weight, weight * ratio * ratio, weight * ratio};
      for (std::size_t k = 0; k < 3; ++k) {
        Matrix& part = *moments.parts()[k];
        for (std::size_t row = 0; row < part.rows(); ++row) {
          part[row][j] += factors[k] * (*at_nodes.parts()[k])[row][node];
        }
      }
    }
  }
  return moments;
}

}  // namespace trigquad::detail::table
