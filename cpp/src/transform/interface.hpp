// What the public classes of all transforms share.
#pragma once

#include <algorithm>
#include <complex>
#include <span>
#include <vector>

#include "base/checks.hpp"
#include "trigquad/adaptive_types.hpp"

namespace trigquad::detail {

template <class Number>
constexpr std::size_t parts_of = sizeof(Number) / sizeof(double);

template <class Number>
auto numbers_of(std::span<Number> values) {
  using Real = std::conditional_t<std::is_const_v<Number>, const double, double>;
  return std::span(reinterpret_cast<Real*>(values.data()), values.size() * parts_of<Number>);
}

inline void check_real(std::size_t parts) {
  if (parts == 2) reject("the values are complex, so they need std::complex<double>");
}

// Fills complex values by a routine that gives numbers with this many parts.
template <class Fill>
void fill_complex(std::span<std::complex<double>> values, std::size_t parts, const Fill& fill) {
  if (parts == 2) return fill(numbers_of(values));
  std::vector<double> real(values.size());
  fill(real);
  std::ranges::copy(real, values.begin());
}

// Unless the transform has met its tolerance.
template <class Result>
void throw_if_failed(Status status, const Result& result, std::optional<Miss> miss) {
  if (status.cause == Cause::not_finite) reject(MissedTolerance(status, miss).what());
  if (status.cause != Cause::none) throw MissedBy<Result>(status, result, miss);
}

}  // namespace trigquad::detail
