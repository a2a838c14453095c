// The small value types that every transform takes.
//
// Errors, everywhere in the library: a bad argument throws std::invalid_argument, and a size that
// memory cannot hold throws std::bad_alloc before anything is allocated.
#pragma once

#include <cstddef>
#include <numbers>
#include <span>

namespace trigquad {

enum class Parity { cosine, sine };

// Several signals in one row-major array of shape (outer, length, inner). An array of
// std::complex is two real signals: inner = 2.
struct Batch {
  std::size_t outer = 1;
  std::size_t inner = 1;

  constexpr std::size_t count() const { return outer * inner; }
};

// Factors on a signal that a transform applies as it reads it, at no cost. The trapezoid rule with
// step h is {h, 0.5, 0.5}.
struct Weights {
  double scale = 1;  // on every element
  double first = 1;  // on the first element, as well
  double last = 1;   // on the last element, as well
};

// How a node t becomes an angle. The product is never rounded to a double, which at high
// frequencies would set the error.
struct AngleUnit {
  double step = 1;
  double divisor = 1;
  bool in_turns = false;

  // The angle is t·step/divisor.
  static constexpr AngleUnit radians(double step = 1, double divisor = 1) {
    return {step, divisor, false};
  }
  // The angle is 2π·t·step/divisor.
  static constexpr AngleUnit turns(double step = 1, double divisor = 1) {
    return {step, divisor, true};
  }
};

// Frequencies v, or ω = 2πv. Neither is converted to the other, which would cost a rounding.
struct Frequencies {
  std::span<const double> values;
  bool angular = false;

  static constexpr Frequencies v(std::span<const double> values) { return {values, false}; }
  static constexpr Frequencies omega(std::span<const double> values) { return {values, true}; }

  constexpr std::size_t size() const { return values.size(); }
  // The factor that takes a value to ω.
  constexpr double to_radians() const { return angular ? 1 : 2 * std::numbers::pi; }
  // The unit in which a value stands for the angle ω·x.
  constexpr AngleUnit times(double x) const { return {x, 1, !angular}; }
  constexpr Frequencies subspan(std::size_t first, std::size_t count) const {
    return {values.subspan(first, count), angular};
  }
};

// What may differ between two runs of one plan.
struct RunOptions {
  Batch batch = {};
  Weights weights = {};
  int workers = 1;  // threads; at least 1
};

}  // namespace trigquad
