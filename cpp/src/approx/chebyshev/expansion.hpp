// From a function to Chebyshev series, with the largest error as the measure. The transforms'
// driver minimises ∫|h − p| instead; the two share the store, the detectors and the rays.
#pragma once

#include <cstddef>
#include <vector>

#include "approx/store.hpp"
#include "trigquad/series.hpp"

namespace trigquad::detail::expansion {

using namespace approx;
using chebyshev::Piece;

// These end the work, and `with_store` turns them into its status. The second is for an x at which
// h is not finite.
struct Hopeless {
  Status status;
};
struct Fault {
  double x;
};

struct Request {
  // The first pieces, without coefficients. An infinite one is a whole tail.
  std::vector<Piece> shapes;
  double tol = 0, rtol = 0;  // if both are 0, the aim is rounding
  bool pointwise = false;
  std::size_t min_samples = 0, max_samples = 0;
  // h is a formula of other series. Its last component is then no value but its doubt: how far
  // their errors may move it.
  bool is_derived = false;
  std::vector<double> probes = {};  // more points at which to check the result
  int workers = 1;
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

// Runs `work` on a store of h. It begins anew if h turns complex, and turns faults into a status.
Result with_store(Function h, const std::function<Result(Store&)>& work);

// One point in each of `count` equal parts of the shape's variable, at places that no grid shares.
void append_probes(const Piece& shape, std::size_t count, std::vector<double>& points);

// Roughness that does not fall passes for h's own noise up to this part of max|h|.
inline constexpr double most_silent_noise = 1e-10;

}  // namespace trigquad::detail::expansion
