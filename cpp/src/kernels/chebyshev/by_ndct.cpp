// A Chebyshev series as a cosine series in θ = arccos t.

#include <cmath>

#include "base/simd/dispatch.hpp"
#include "kernels/chebyshev/methods.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::detail {
namespace {

// Closer than this to t = −1, an angle is measured from π.
constexpr double mirrored_gap = 1.0 / 32;

// An angle near π has an absolute rounding error, where one near 0 has a relative one. So the
// points near the lower end are evaluated as −x, by the series p(−x).
void by_mirror_image(Evaluation job, std::span<double> x) {
  const auto [outer, inner] = job.options.batch;
  Buffer<double> mirrored(job.coefficients.size());
  for (std::size_t row = 0, at = 0; row < outer; ++row) {
    for (std::size_t k = 0; k < job.terms; ++k) {
      for (std::size_t i = 0; i < inner; ++i, ++at) {
        mirrored[at] = k % 2 ? -job.coefficients[at] : job.coefficients[at];
      }
    }
  }
  for (double& point : x) point = -point;
  job.coefficients = mirrored.span();
  job.options.interval = {-job.options.interval.upper, -job.options.interval.lower};
  without_pieces(job);
}

}  // namespace

bool by_ndct(const Evaluation& job) {
  const auto& [coefficients, terms, x, values, options] = job;
  const IntervalMap map(options.interval);
  require_memory(8.0 * double(x.size()), "the angles of the points");
  Buffer<double> angles(x.size());
  const bool inside = parallel_all(options.workers, x.size(), points_per_task,
                                   [&](std::size_t begin, std::size_t end) {
                                     return simd::loops<ChebyshevLoops>().angles(
                                         map, &job.x[begin], end - begin, &angles[begin]);
                                   });
  ndct(Parity::cosine, coefficients, angles.span(), values, chebyshev_ndct_eps, {},
       {options.batch, {}, options.workers});
  angles = {};
  redo_outside(job, map.lower + mirrored_gap * map.half_width, INFINITY, by_mirror_image);
  return inside;
}

}  // namespace trigquad::detail
