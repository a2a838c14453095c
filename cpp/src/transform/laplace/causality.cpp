#include "transform/laplace/causality.hpp"

#include <algorithm>

namespace trigquad::detail::laplace {
namespace {

// The negative times are this ratio apart. A value counts if it is so many times its error.
constexpr double check_ratio = 1.9, check_safety = 4;
constexpr double parts_of_onset[] = {0.5, 0.8, 1};

}  // namespace

Status check_causality(const Line& line, Range times, double onset, double blur) {
  std::vector<double> t;
  for (double own = times.upper; own >= std::max(times.lower, blur); own /= check_ratio)
    t.push_back(-own);
  for (const double part : parts_of_onset) {
    if (onset > blur) t.push_back(part * std::min(onset - blur, times.upper));
  }
  const Matrix values = line.moduli(t), errors = line.errors(t);
  Status found;
  for (std::size_t j = 0; j < values.span().size(); ++j) {
    const double size = values.span()[j], own = t[j % t.size()];
    if (size > check_safety * errors.span()[j] && size * line.factor(own) > found.detail)
      found = {Cause::not_causal, own, size * line.factor(own)};
  }
  return found;
}

}  // namespace trigquad::detail::laplace
