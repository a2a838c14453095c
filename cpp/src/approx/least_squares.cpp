#include "approx/least_squares.hpp"

#include <algorithm>
#include <cmath>

#include "approx/loops.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

// Of a column whose largest entry is 1: if less than this is left of it, that is rounding.
constexpr double least_pivot = 1e-14;

}  // namespace

LeastSquares::LeastSquares(std::vector<double> columns, std::size_t rows)
    : matrix_(std::move(columns)), rows_(rows), scales_(matrix_.size() / rows) {
  const auto dot = simd::loops<ApproxLoops>().dot;
  for (std::size_t j = 0; j < scales_.size() && kept_.size() < rows_; ++j) {
    double* own = column(j);
    double largest = 0;
    for (std::size_t i = 0; i < rows_; ++i) largest = std::max(largest, std::abs(own[i]));
    scales_[j] = 1 / largest;
    if (!std::isnormal(scales_[j])) continue;
    for (std::size_t i = 0; i < rows_; ++i) {
      // Far smaller entries have no effect, and their products would be slow subnormals.
      own[i] = std::abs(own[i] * scales_[j]) < 1e-100 ? 0 : own[i] * scales_[j];
    }
    const std::size_t step = kept_.size();
    for (std::size_t earlier = 0; earlier < step; ++earlier) reflect(earlier, own);
    const double norm = std::sqrt(dot(own + step, own + step, rows_ - step));
    if (!(norm > least_pivot)) continue;
    diagonal_.push_back(-std::copysign(norm, own[step]));
    own[step] -= diagonal_.back();
    kept_.push_back(j);
  }
}

void LeastSquares::reflect(std::size_t step, double* target) const {
  const ApproxLoops& loops = simd::loops<ApproxLoops>();
  const double* normal = column(kept_[step]) + step;
  const double factor =
      loops.dot(normal, target + step, rows_ - step) / (normal[0] * diagonal_[step]);
  loops.add_multiple(factor, normal, rows_ - step, target + step);
}

std::vector<double> LeastSquares::solve(std::vector<double> right_side) const {
  for (std::size_t step = 0; step < kept_.size(); ++step) reflect(step, right_side.data());
  std::vector<double> solution(scales_.size());
  for (std::size_t step = kept_.size(); step-- > 0;) {
    const double value = right_side[step] / diagonal_[step];
    for (std::size_t i = 0; i < step; ++i) right_side[i] -= value * column(kept_[step])[i];
    solution[kept_[step]] = value * scales_[kept_[step]];
  }
  return solution;
}

std::vector<double> LeastSquares::solve_transposed(std::span<const double> y) const {
  std::vector<double> weights(rows_);
  for (std::size_t step = 0; step < kept_.size(); ++step) {
    double value = y[kept_[step]] * scales_[kept_[step]];
    for (std::size_t i = 0; i < step; ++i) value -= column(kept_[step])[i] * weights[i];
    weights[step] = value / diagonal_[step];
  }
  for (std::size_t step = kept_.size(); step-- > 0;) reflect(step, weights.data());
  return weights;
}

}  // namespace trigquad::detail::approx
