// Numbers of about 104 bits, as the unevaluated sum of two doubles. They take the place of
// long double, which on Apple's ARM processors is no wider than a double.
//
// The operations follow Dekker, "A floating-point technique for extending the available precision"
// (1971). Each has a relative error of a few times 2^-106, short of overflow and underflow. They
// need every step rounded as written, so a *.simd.cpp may use them only in constant expressions.
#pragma once

#include <cmath>
#include <compare>
#include <type_traits>

namespace trigquad::detail {

inline constexpr double unit_roundoff = 0x1p-53;  // of a double

struct DoubleDouble {
  double high = 0;  // the double that is nearest to the number
  double low = 0;

  constexpr DoubleDouble() = default;
  constexpr DoubleDouble(double value) : high(value) {}
  constexpr DoubleDouble(double leading, double trailing) : high(leading), low(trailing) {}
  constexpr explicit operator double() const { return high; }

  friend constexpr auto operator<=>(const DoubleDouble&, const DoubleDouble&) = default;
};

inline constexpr DoubleDouble precise_pi{0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53};

// a + b, without error.
constexpr DoubleDouble two_sum(double a, double b) {
  const double sum = a + b, b_in_sum = sum - a;
  return {sum, (a - (sum - b_in_sum)) + (b - b_in_sum)};
}

// The same, in half the time, if |larger| ≥ |smaller| or larger is 0.
constexpr DoubleDouble ordered_sum(double larger, double smaller) {
  const double sum = larger + smaller;
  return {sum, smaller - (sum - larger)};
}

// a·b, without error.
constexpr DoubleDouble two_product(double a, double b) {
  const double product = a * b;
  if (!std::is_constant_evaluated()) return {product, std::fma(a, b, -product)};
  // std::fma is not constexpr. Halves of 26 bits have exact products.
  const auto upper_half = [](double x) { return x * 0x8000001p0 - (x * 0x8000001p0 - x); };
  const double a1 = upper_half(a), a2 = a - a1, b1 = upper_half(b), b2 = b - b1;
  return {product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
}

constexpr DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }

constexpr DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble highs = two_sum(a.high, b.high), lows = two_sum(a.low, b.low);
  const DoubleDouble most = ordered_sum(highs.high, highs.low + lows.high);
  return ordered_sum(most.high, most.low + lows.low);
}

constexpr DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

constexpr DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble highs = two_product(a.high, b.high);
  return ordered_sum(highs.high, highs.low + (a.high * b.low + a.low * b.high));
}

constexpr DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double quotient = a.high / b.high;
  const DoubleDouble back = b * quotient;
  return ordered_sum(quotient, ((a.high - back.high) + (a.low - back.low)) / b.high);
}

constexpr DoubleDouble& operator+=(DoubleDouble& a, DoubleDouble b) { return a = a + b; }
constexpr DoubleDouble& operator-=(DoubleDouble& a, DoubleDouble b) { return a = a - b; }
constexpr DoubleDouble& operator*=(DoubleDouble& a, DoubleDouble b) { return a = a * b; }
constexpr DoubleDouble& operator/=(DoubleDouble& a, DoubleDouble b) { return a = a / b; }

// Not called sqrt, which would hide the one for doubles throughout this namespace.
inline DoubleDouble square_root(DoubleDouble a) {
  const double root = std::sqrt(a.high);
  if (root == 0) return 0;
  return ordered_sum(root, (a - two_product(root, root)).high / (2 * root));
}

struct PrecisePhase {
  DoubleDouble cosine, sine;
};

// The phase of the sum of two angles.
constexpr PrecisePhase operator*(PrecisePhase a, PrecisePhase b) {
  return {a.cosine * b.cosine - a.sine * b.sine, a.cosine * b.sine + a.sine * b.cosine};
}

// Of the angle 2π·turns, for |turns| < 2^48, within 1e-31. Exact at every quarter turn.
constexpr PrecisePhase phase_of_turns(DoubleDouble turns) {
  const auto quarters = static_cast<long long>(4 * turns.high + (turns.high < 0 ? -0.5 : 0.5));
  const DoubleDouble angle = (turns - double(quarters) / 4) * precise_pi * 2;
  PrecisePhase phase;
  DoubleDouble term = 1;
  for (int k = 0; term.high > 1e-33 || term.high < -1e-33; ++k) {
    const auto power_of_i = (k + quarters) & 3;
    (power_of_i & 1 ? phase.sine : phase.cosine) += power_of_i & 2 ? -term : term;
    term = term * angle / (k + 1);
  }
  return phase;
}

}  // namespace trigquad::detail
