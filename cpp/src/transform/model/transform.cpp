#include "transform/model/transform.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t points_per_check = 1 << 12;

}  // namespace

double ModelTransform::tolerance(std::size_t output, double point, double modulus) const {
  return std::max({state_.tol, 2 * model::tiny,
                   state_.rtol * std::fmax(size(output, point), modulus / (1 + state_.rtol))});
}

std::optional<Miss> ModelTransform::first_miss(std::span<const double> points) const {
  if (!state_.has_met || error() < infinity) return {};
  std::vector<double> own, values;
  for (std::size_t first = 0; first < points.size(); first += points_per_check) {
    poll_interrupt();
    const auto some = points.subspan(first, std::min(points_per_check, points.size() - first));
    own.resize(outputs() * some.size());
    errors(some, own);
    values.clear();
    std::optional<Miss> miss;
    for (std::size_t output = 0; output < outputs(); ++output) {
      for (std::size_t j = 0; j < (miss ? miss->index - first : some.size()); ++j) {
        const std::size_t at = output * some.size() + j;
        if (own[at] <= state_.tol || own[at] <= tolerance(output, some[j], 0)) continue;
        double modulus = 0;
        if (state_.rtol > 0 && own[at] < infinity) {
          if (values.empty()) values.resize(own.size() * parts()), evaluate(some, values, 1);
          modulus = std::hypot(values[at * parts()], parts() == 2 ? values[2 * at + 1] : 0);
        }
        const double allowed = tolerance(output, some[j], modulus);
        if (!(own[at] <= allowed)) miss = {first + j, own[at], allowed};
      }
    }
    if (miss) return miss;
  }
  return {};
}

}  // namespace trigquad::detail
