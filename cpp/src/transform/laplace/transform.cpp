#include "transform/laplace/transform.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/checks.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::laplace {
namespace {

// What a window leaves out is taken to be at most this many times its last band. Away from a jump
// of f it is far less.
constexpr double band_safety = 8;
// The ends of a range of times, as a caller computes them again.
constexpr double time_slack = 1e-12;
constexpr std::size_t times_per_pass = 1 << 16;

// A Fourier transform has exp(−iωx).
std::vector<double> negated(std::span<const double> t) {
  std::vector<double> frequencies(t.size());
  std::ranges::transform(t, frequencies.begin(), std::negate{});
  return frequencies;
}

Matrix complex_integrals(const FunctionTransform& fourier, std::span<const double> t, int workers) {
  Matrix all = reserved_matrix(fourier.components(), 2 * t.size(), "the result", Matrix::unset);
  fourier.evaluate(Kind::fourier, Frequencies::omega(negated(t)), all.span(), workers);
  return all;
}

}  // namespace

double Line::factor(double t) const { return std::exp(c * t) / std::numbers::pi; }

Matrix Line::integrals(std::span<const double> t, int workers) const {
  const Matrix all = complex_integrals(*fourier, t, workers);
  Matrix real(signals(), t.size(), Matrix::unset);
  for (std::size_t s = 0; s < signals(); s += parts) {
    const double *above = all[s], *below = all[s + parts - 1];
    for (std::size_t j = 0; j < t.size(); ++j) {
      real[s][j] = above[2 * j] / 2 + below[2 * j] / 2;
      if (parts == 2) real[s + 1][j] = above[2 * j + 1] / 2 - below[2 * j + 1] / 2;
    }
  }
  return real;
}

Matrix Line::moduli(std::span<const double> t) const {
  const Matrix values = integrals(t);
  Matrix sizes(signals() / parts, t.size(), Matrix::unset);
  for (std::size_t s = 0; s < signals(); s += parts) {
    for (std::size_t j = 0; j < t.size(); ++j)
      sizes[s / parts][j] =
          parts == 2 ? std::hypot(values[s][j], values[s + 1][j]) : std::abs(values[s][j]);
  }
  return sizes;
}

// The modulus of a band's complex integral has no zeros by chance.
Matrix Line::errors_of_window(std::span<const double> t) const {
  Matrix sizes(signals() / parts, t.size());
  if (!is_faded) return sizes;
  const Matrix all = complex_integrals(*fourier, t, 1);
  Matrix errors(all.rows(), t.size(), Matrix::unset);
  fourier->errors(Kind::fourier, Frequencies::omega(negated(t)), errors.span());
  for (std::size_t s = 0; s < signals(); ++s) {
    const double *band = all[signals() + s], *own = errors[signals() + s];
    for (std::size_t j = 0; j < t.size(); ++j)
      sizes[s / parts][j] +=
          (band_safety * std::hypot(band[2 * j], band[2 * j + 1]) + own[j]) / double(parts);
  }
  return sizes;
}

Matrix Line::errors(std::span<const double> t) const {
  Matrix all = reserved_matrix(fourier->components(), t.size(), "the result", Matrix::unset);
  fourier->errors(Kind::fourier, Frequencies::omega(negated(t)), all.span());
  Matrix sums = errors_of_window(t);
  for (std::size_t s = 0; s < signals(); ++s) {
    for (std::size_t j = 0; j < t.size(); ++j) sums[s / parts][j] += all[s][j] / double(parts);
  }
  return sums;
}

Transform::Transform(ModelState state, double first_time, std::vector<Line> lines)
    : ModelTransform(std::move(state)), first_time_(first_time), lines_(std::move(lines)) {}

void Transform::check_points(std::span<const double> t) const {
  const double last = lines_.back().last_time;
  for (const double own : t) {
    if (first_time_ * (1 - time_slack) <= own && own <= last * (1 + time_slack)) continue;
    reject("t has ", own, ", but the inverse was made for times from ", first_time_, " to ", last,
           "; make it again with that time among them");
  }
}

template <class Use>
void Transform::by_lines(std::span<const double> t, const Use& use) const {
  for (std::size_t first = 0; first < t.size(); first += times_per_pass) {
    poll_interrupt();
    std::vector<std::vector<std::size_t>> indices(lines_.size());
    for (std::size_t j = first; j < std::min(first + times_per_pass, t.size()); ++j) {
      const auto line =
          std::ranges::lower_bound(lines_.begin(), lines_.end() - 1, t[j], {}, &Line::last_time);
      indices[std::size_t(line - lines_.begin())].push_back(j);
    }
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      std::vector<double> some;
      for (const std::size_t j : indices[i]) some.push_back(t[j]);
      if (!some.empty()) use(lines_[i], some, indices[i]);
    }
  }
}

void Transform::evaluate(std::span<const double> t, std::span<double> numbers, int workers) const {
  check_size("values", numbers.size(), t.size(), {outputs(), parts()});
  const auto values = View<double>::of(numbers.data(), t.size(), {outputs(), parts()});
  by_lines(t, [&](const Line& line, const auto& some, const auto& indices) {
    const Matrix own = line.integrals(some, workers);
    for (std::size_t j = 0; j < some.size(); ++j) {
      const double factor = line.factor(some[j]);
      for (std::size_t s = 0; s < own.rows(); ++s) values(s, indices[j]) = factor * own[s][j];
    }
  });
}

void Transform::errors(std::span<const double> t, std::span<double> errors) const {
  check_size("errors", errors.size(), t.size(), {outputs(), 1});
  by_lines(t, [&](const Line& line, const auto& some, const auto& indices) {
    const Matrix own = line.errors(some);
    // The rounding of ct, which that of the integral covers while it is small.
    const bool is_large = std::abs(line.c) * line.last_time > 4;
    const Matrix values = is_large ? line.moduli(some) : Matrix(own.rows(), own.columns());
    for (std::size_t j = 0; j < some.size(); ++j) {
      const double factor = line.factor(some[j]), angle = std::abs(line.c * some[j]);
      for (std::size_t c = 0; c < outputs(); ++c) {
        const double sum = own[c][j] + model::eps * angle * values[c][j];
        errors[c * t.size() + indices[j]] = std::fmin(factor * sum, infinity);
      }
    }
  });
}

}  // namespace trigquad::detail::laplace
