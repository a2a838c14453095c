#include "approx/table/ends/scatter.hpp"

#include <algorithm>
#include <cmath>

#include "model/numbers.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t order = 6;      // of the differences that show the noise
constexpr std::size_t averaged = 61;  // of those
constexpr double understated = 1.5;   // σ is scaled up if the scatter is this many times as large
constexpr double median_of_normal = 0.6745;  // of the size of a normal error, over its σ
// Where y falls into a noise of constant size, the mean of the relative noise lags behind by this.
constexpr double relative_lag = 10;

// The size of the divided difference around each sample, over `unit`. It is scaled so that
// independent errors of size 1 give it the size 1, on any grid.
std::vector<double> differences(std::span<const double> x, std::span<const double> y, double unit) {
  std::vector<double> sizes(x.size());
  for (std::size_t first = 0; first + order < x.size(); ++first) {
    const double inverse_span = 1 / (x[first + order] - x[first]);
    double sum = 0, norm = 0;
    for (std::size_t k = first; k <= first + order; ++k) {
      double product = 1;
      for (std::size_t other = first; other <= first + order; ++other) {
        if (other != k) product *= (x[k] - x[other]) * inverse_span;
      }
      const double weight = 1 / product;
      sum += weight * (y[k] / unit), norm += weight * weight;
    }
    sizes[first + order / 2] = std::isfinite(norm) ? std::abs(sum) / std::sqrt(norm) : 0;
  }
  std::fill_n(sizes.begin(), order / 2, sizes[order / 2]);
  std::fill_n(sizes.rbegin(), order / 2, sizes.rbegin()[order / 2]);
  return sizes;
}

// Over the `averaged` sizes around each, of which those past an end are mirrored.
std::vector<double> root_mean_squares(const std::vector<double>& sizes) {
  const std::size_t count = sizes.size(), period = 2 * count;
  std::vector<double> squares(count + averaged - 1), result(count);
  for (std::size_t i = 0; i < squares.size(); ++i) {
    const std::size_t j = (i + averaged * period - averaged / 2) % period;
    squares[i] = std::pow(sizes[j < count ? j : period - 1 - j], 2);
  }
  for (std::size_t i = 0; i < averaged; ++i) {
    for (std::size_t j = 0; j < count; ++j) result[j] += squares[i + j];
  }
  for (double& sum : result) sum = std::sqrt(sum / averaged);
  return result;
}

// How many times as large as σ the scatter is.
double excess(std::vector<double> scatter, const std::vector<double>& sigma) {
  for (std::size_t j = 0; j < scatter.size(); ++j) {
    const std::size_t first = j - std::min(j, order / 2);
    const std::size_t end = std::min(j + order / 2 + 1, sigma.size());
    scatter[j] /= *std::max_element(&sigma[first], sigma.data() + end);
  }
  const auto middle = scatter.begin() + std::ptrdiff_t(scatter.size() / 2);
  std::ranges::nth_element(scatter, middle);
  return *middle / median_of_normal;
}

// A steep law on a coarse grid looks like scatter. But it is straight in log|y| over u.
std::vector<double> scatter_of_logs(std::span<const double> u, std::span<const double> y) {
  std::vector<double> logs(y.size());
  // A change of sign gives NaN near it.
  for (std::size_t j = 0; j < y.size(); ++j) logs[j] = std::log(y[j] / y[0]);
  std::vector<double> scatter = root_mean_squares(differences(u, logs, 1));
  for (std::size_t j = 0; j < y.size(); ++j) scatter[j] *= relative_lag * std::abs(y[j]);
  return scatter;
}

}  // namespace

std::vector<double> noise_of(std::span<const double> x, std::span<const double> u,
                             std::span<const double> y, std::span<const double> sigma) {
  double largest = 0;
  for (const double value : y) largest = std::max(largest, std::abs(value));
  const double unit = largest > 0 ? largest : 1, least = std::max(1e-100 * unit, 1e-300);
  std::vector<double> noise(y.size());
  for (std::size_t j = 0; j < y.size(); ++j) {
    noise[j] = std::max({model::eps * std::abs(y[j]), least, sigma.empty() ? 0 : sigma[j]});
  }
  if (y.size() <= order + 1) return noise;
  std::vector<double> scatter = differences(x, y, unit);
  if (sigma.empty()) {
    scatter = root_mean_squares(scatter);
    for (double& own : scatter) own *= unit;
  } else {
    const double factor = excess(scatter, noise) * unit;
    if (!(factor > understated)) return noise;
    for (std::size_t j = 0; j < y.size(); ++j) scatter[j] = factor * noise[j];
  }
  const std::vector<double> of_logs = scatter_of_logs(u, y);
  for (std::size_t j = 0; j < y.size(); ++j)
    noise[j] = std::max(noise[j], std::fmin(scatter[j], of_logs[j]));
  return noise;
}

}  // namespace trigquad::detail::table
