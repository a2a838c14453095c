#include "approx/table/spline.hpp"

#include "base/memory.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t abreast = 8;  // signals that go through a sweep together

// A group of interleaved signals, which the innermost loops run across.
template <class T>
struct Group {
  T* data;
  std::size_t inner;

  Group(View<T> view, std::size_t first) : data(view[first]), inner(view.inner) {}
  T& operator()(std::size_t sample, std::size_t i) const { return data[sample * inner + i]; }
};

}  // namespace

// Every row is diagonally dominant, so elimination needs no pivoting.
Curvatures::Curvatures(std::vector<double> given) : widths_(std::move(given)) {
  const std::vector<double>& widths = widths_;
  const std::size_t last = widths.size();
  require_memory(24.0 * double(last), "the spline");
  rows_.resize(last + 1);
  if (last > 2) {
    first_ratio_ = widths[0] / widths[1];
    last_ratio_ = widths[last - 1] / widths[last - 2];
  }
  for (std::size_t j = 1; j < last; ++j) {
    const double left = widths[j - 1] / 6, right = widths[j] / 6;
    double below = left, diagonal = 2 * (left + right), above = right;
    if (j == 1) {
      diagonal += left * (1 + first_ratio_);
      above -= left * first_ratio_;
    }
    if (j == last - 1) {
      diagonal += right * (1 + last_ratio_);
      below -= right * last_ratio_;
    }
    const double multiplier = j == 1 ? 0 : below * rows_[j - 1].inverse_pivot;
    rows_[j] = {multiplier, 1 / (diagonal - multiplier * rows_[j - 1].above),
                j == last - 1 ? 0 : above};
  }
}

void Curvatures::apply(View<const double> samples, View<double> curvatures) const {
  const std::size_t last = widths_.size(), inner = samples.inner;
  for (std::size_t first = 0; first < samples.signals; first += inner) {
    const Group y(samples, first);
    const Group m(curvatures, first);
    for (std::size_t i = 0; i < inner; ++i) m(0, i) = m(last, i) = 0;
    if (last < 2) continue;
    for (std::size_t j = 1; j < last; ++j) {
      for (std::size_t i = 0; i < inner; ++i) {
        const double bend =
            (y(j + 1, i) - y(j, i)) / widths_[j] - (y(j, i) - y(j - 1, i)) / widths_[j - 1];
        m(j, i) = bend - rows_[j].multiplier * m(j - 1, i);
      }
    }
    for (std::size_t j = last - 1; j > 0; --j) {
      const Row row = rows_[j];
      for (std::size_t i = 0; i < inner; ++i) {
        m(j, i) = (m(j, i) - row.above * m(j + 1, i)) * row.inverse_pivot;
      }
    }
    for (std::size_t i = 0; i < inner; ++i) {
      m(0, i) = (1 + first_ratio_) * m(1, i) - first_ratio_ * m(2, i);
      m(last, i) = (1 + last_ratio_) * m(last - 1, i) - last_ratio_ * m(last - 2, i);
    }
  }
}

// The steps of apply(), each transposed, in the opposite order.
void Curvatures::add_transposed(View<double> by_curvature, View<double> by_sample) const {
  const std::size_t last = widths_.size(), inner = by_sample.inner;
  if (last < 2) return;
  for (std::size_t first = 0; first < by_sample.signals; first += inner) {
    const Group m(by_curvature, first), y(by_sample, first);
    for (std::size_t i = 0; i < inner; ++i) {
      m(last - 1, i) += (1 + last_ratio_) * m(last, i);
      m(last - 2, i) -= last_ratio_ * m(last, i);
      m(1, i) += (1 + first_ratio_) * m(0, i);
      m(2, i) -= first_ratio_ * m(0, i);
      m(0, i) = m(last, i) = 0;
    }
    std::size_t i = 0;
    for (; i + abreast <= inner; i += abreast) sweep_transposed<abreast>(&m(0, i), &y(0, i), inner);
    for (; i < inner; ++i) sweep_transposed<1>(&m(0, i), &y(0, i), inner);
  }
}

// What each step hands to the next stays in registers.
template <std::size_t signals>
void Curvatures::sweep_transposed(double* __restrict m, double* __restrict y,
                                  std::size_t stride) const {
  const std::size_t last = widths_.size();
  double before[signals] = {}, after[signals] = {}, by_rise_after[signals] = {};
  for (std::size_t j = 1; j < last; ++j) {
    const double pivot = rows_[j].inverse_pivot, coupling = rows_[j - 1].above * pivot;
    for (std::size_t i = 0; i < signals; ++i) {
      m[j * stride + i] = before[i] = m[j * stride + i] * pivot - coupling * before[i];
    }
  }
  for (std::size_t j = last; j-- > 0;) {
    const double multiplier = rows_[j + 1].multiplier, inverse_width = 1 / widths_[j];
    for (std::size_t i = 0; i < signals; ++i) {
      const double here = m[j * stride + i] - multiplier * after[i];
      const double by_rise = (here - after[i]) * inverse_width;
      y[(j + 1) * stride + i] += by_rise - by_rise_after[i];
      after[i] = here;
      by_rise_after[i] = by_rise;
    }
  }
  for (std::size_t i = 0; i < signals; ++i) y[i] -= by_rise_after[i];
}

}  // namespace trigquad::detail::table
