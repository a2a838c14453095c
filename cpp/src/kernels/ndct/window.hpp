// The Kaiser–Bessel window that carries values between the grid and the nodes.
//
// A node at `offset` ∈ [−½, ½] from the middle of its cell takes a weighted sum of the grid values
// at `width` taps around it. Each weight is a polynomial in the offset. Widths between 8 and 16
// would cost as many SIMD operations as 16, so the oversampling is tuned instead.
#pragma once

#include <cstddef>
#include <memory>

namespace trigquad::detail {

inline constexpr int max_window_width = 16;
inline constexpr int max_window_terms = 16;
inline constexpr int max_gain_terms = 32;

struct WindowShape {
  int width;            // 8 or 16
  double oversampling;  // σ: the grid has at least σ cells for each degree
  int terms;            // of each polynomial; even

  // The largest error for a single term of the series, in exact arithmetic. The constant in it is
  // verified for every shape by cpp/tests/test_window.cpp.
  double error() const;

  // The ratio of the largest gain to the smallest, by which rounding errors grow.
  double amplification() const;
};

struct Window {
  WindowShape shape;
  // The weights' coefficients, in both orders and padded with zeros.
  alignas(64) double by_power[max_window_terms][max_window_width];
  alignas(64) double by_tap[max_window_width][max_window_terms];
  // The reciprocal of the window's Fourier transform, as a polynomial in (σk/cells)² ∈ [0, 1].
  double gain[max_gain_terms];
  int gain_terms;

  std::size_t bytes() const { return sizeof(Window); }
};

// From the plan cache.
std::shared_ptr<const Window> find_window(WindowShape shape);

}  // namespace trigquad::detail
