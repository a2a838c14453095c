// Chebyshev points, coefficients and series. A series on [lower, upper] is
//
//   p(x) = Σ_{k<n} c[k] T_k(t),   t = (2x − lower − upper)/(upper − lower),
//
// with c[0] not halved. Any number of threads may call these functions at once. An input never
// overlaps an output.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "trigquad/types.hpp"

namespace trigquad::chebyshev {

// Finite, with lower < upper.
struct Interval {
  double lower = -1;
  double upper = 1;
};

// The points t = cos(πj/P), j = 0..P, where P = x.size() − 1 ≥ 1. They descend from exactly `upper`
// to exactly `lower`, and those of P are every second one of 2P.
void points(std::span<double> x, Interval interval = {});

// From the values at the P + 1 points, with the first and the last term of the sum halved:
//
//   a[n] = (2/P) Σ″_j values[j] cos(πjn/P),   n = 0..P.
void discrete_coefficients(std::span<const double> values, std::span<double> a, Batch batch = {},
                           int workers = 1);

// The series of degree P through the values: the same, with a[0] and a[P] halved.
void interpolate(std::span<const double> values, std::span<double> coefficients, Batch batch = {},
                 int workers = 1);

// A series at the P + 1 points, by one DCT-I. P ≥ 1 may be above or below the degree.
void evaluate_on_grid(std::span<const double> coefficients, std::span<double> values,
                      Batch batch = {}, int workers = 1);

enum class Method {
  automatic,  // the fastest for the sizes
  clenshaw,   // the recurrence, in Reinsch's form unless the coefficients fall quickly
  ndct,       // an NDCT at arccos t
  pieces,     // short polynomials on pieces of the interval, for very many points
};

struct EvaluateOptions {
  Interval interval = {};
  bool extrapolate = false;  // otherwise a point outside the interval is an error
  Method method = Method::automatic;
  Batch batch = {};
  int workers = 1;
};

// A series at any points.
void evaluate(std::span<const double> coefficients, std::span<const double> x,
              std::span<double> values, const EvaluateOptions& options = {});

// The worst-case error of evaluate() with Method::automatic, within any interval, for one series.
double evaluation_error_bound(std::span<const double> coefficients);

// The real roots within the interval, ascending, in O(n log n). Values up to `noise`, or up to the
// series' own rounding, count as zero, and a stretch of them is one root: so is a multiple root.
// A constant has none.
std::vector<double> roots(std::span<const double> coefficients, Interval interval = {},
                          double noise = 0, int workers = 1);

struct Extremum {
  double x, value;
};

struct Extremes {
  Extremum least, greatest;
};

// Within the interval, ends included, in O(n log n). There must be at least one coefficient.
Extremes extremes(std::span<const double> coefficients, Interval interval = {}, int workers = 1);

}  // namespace trigquad::chebyshev
