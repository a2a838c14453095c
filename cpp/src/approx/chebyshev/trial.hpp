// One try at a piece: h on a Chebyshev grid, how well that resolves it, and the series to keep.
#pragma once

#include <cstddef>
#include <vector>

#include "approx/chebyshev/request.hpp"
#include "kernels/chebyshev/resolution.hpp"

namespace trigquad::detail::series {

// A roughness up to this many times the expected noise is rounding.
inline constexpr double noise_factor = 4;
// On the largest error seen, and on the roughness, for the places that were not looked at.
inline constexpr double safety = 1.5, roughness_safety = 2;
// A series' error is some tens of times its true one, so it pays to resolve this part of
// the error that a formula inherits from it.
inline constexpr double resolved_inherited = 1.0 / 32;
// Between the samples, an inherited error may be this much larger.
inline constexpr double inherited_safety = 1.25;

// How to read the store.
struct Reading {
  bool is_derived = false;
  bool ends_may_jump = false;  // so that the value at an end may not belong to the piece
  double floor = 0;            // an error that is too small to matter
  PerComponent units = {};     // that the components are measured in, at most 1; none for all 1
  int workers = 1;
};

// The points that a trial reads, ascending.
void append_grid(const Piece& shape, std::size_t P, bool ends_may_jump,
                 std::vector<double>& points);

// Whether h still changes visibly between the last of those points at an end of a straight piece.
bool is_steep_at(const Known& known, const Piece& shape, double end, std::size_t components);

struct Fit {
  Piece piece;
  bool is_explained;         // the grid accounts for all the error that was seen off it
  double worst_check_point;  // the known point that the series misses most, or NaN
};

class Trial {
 public:
  // A lone NaN such as 0/0 is a hole, which is filled from the other values.
  Trial(Store& store, const Piece& shape, std::size_t P, Reading reading);

  // If h is not finite or overflows, nothing else here is of use.
  Status failure() const { return failure_; }
  const Piece& shape() const { return shape_; }
  std::size_t degree() const { return x_.size() - 1; }
  Batch batch() const { return batch_; }
  const std::vector<double>& x() const { return x_; }  // descending
  const std::vector<double>& interpolant() const { return coefficients_; }
  // The size of the last quarter of the series at each point, and the largest of them.
  const std::vector<double>& profile() const { return profile_; }
  double roughness() const { return measures_.roughness; }
  std::size_t roughest() const;
  // Whether the roughness is the mark of many samples.
  bool is_rough_widely(std::size_t samples) const;

  double scale() const { return measures_.scale; }
  double inherited_error() const { return inherited_; }
  // The error of a sample from one rounding of its value and one of its point.
  double noise() const { return noise_; }
  // Whether the roughness is rounding, so that no finer grid would do better.
  bool is_at_floor() const;
  // What a rounding of x within h would do near the roughest point of a logarithmic piece.
  double noise_of_x() const { return noise_of_x_; }
  // The least x that was a hole, or NaN.
  double hole() const { return hole_; }
  // Beside a hole, cancellation makes h the noisier the nearer it is sampled. Then a coarser grid,
  // with this roughness, was the better one.
  bool is_noisier_than(double earlier_roughness) const;

  // The shortest series that the tolerance allows, checked against every other known value.
  // `missed` is the largest error of the interpolant that may lie between the points.
  Fit fit(const Store& store, double budget, double missed) const;

 private:
  std::vector<std::size_t> locate(Store& store) const;
  std::vector<double> read(Store& store);
  double largest_miss(const Known& known, const Piece& piece, double& where,
                      double& beside_holes) const;
  double unit(std::size_t component) const {
    return reading_.units.empty() ? 1 : reading_.units[component];
  }

  Piece shape_;
  Reading reading_;
  Batch batch_;
  std::vector<double> x_, nodes_, coefficients_, profile_;
  std::vector<double> nans_;  // where h is known to be so in the piece, at a node or not
  Status failure_;
  Resolution measures_;
  double roundoff_, noise_, noise_of_x_ = 0, inherited_ = 0, hole_ = NAN;
};

struct LargestError {
  double error;
  std::optional<double> fault = {};  // an x at which h has turned out not to be finite
};

// The interpolant's largest error, found by closing in on the roughest points of the grid.
LargestError search_largest_error(Store& store, const Trial& trial, double negligible, int workers);

}  // namespace trigquad::detail::series
