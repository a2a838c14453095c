// From a function to Chebyshev series, with the largest error as the measure. docs/pipeline.md says
// which parts they share with the transforms.
#pragma once

#include <cstddef>
#include <vector>

#include "approx/store.hpp"
#include "trigquad/series.hpp"

namespace trigquad::detail::series {

using namespace approx;
using chebyshev::Piece;

struct Request {
  // The first pieces, without coefficients. An infinite one is a whole tail.
  std::vector<Piece> shapes;
  double tol = 0, rtol = 0;  // if both are 0, the error is to be that of rounding
  bool pointwise = false;
  std::size_t min_samples = 0, max_samples = 0;
  // h is a formula of other series. Its last component is then no value, but the error that it
  // inherits from theirs.
  bool is_derived = false;
  std::vector<double> probes = {};  // more points at which to check the result
  int workers = 1;
  bool may_extrapolate = true;  // so that an expansion may stand in for h at an end
};

struct Result {
  // Its `detail` is the tolerance that was missed, or 0 if that was rounding.
  Status status;
  std::vector<Piece> pieces = {};  // the best that there are; none after a hopeless failure
  Batch batch = {};
  std::size_t evaluations = 0;
};

// On the one shape, by doubling a grid.
Result expand_whole(Function h, const Request& request);

// On as many pieces as it takes.
Result expand_in_pieces(Function h, const Request& request);

// One point in each of `count` equal parts of the shape's variable, at places that no grid shares.
void append_probes(const Piece& shape, std::size_t count, std::vector<double>& points);

// A formula that is constant or has a break is made of branches, and a narrow one leaves no trace
// beside it. So its series is checked at this many probes.
inline std::size_t dense_probe_count(const Request& request) {
  return std::min(16 * request.min_samples, request.max_samples / 4);
}

// The probes of a tail are this part of their distance apart.
inline constexpr double tail_resolution = 0.02;

// Roughness that does not fall passes for h's own noise up to this part of max|h|.
inline constexpr double most_silent_noise = 1e-10;

}  // namespace trigquad::detail::series
