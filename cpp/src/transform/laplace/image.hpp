// F(s) along a line, as the driver calls it.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "approx/store.hpp"
#include "base/matrix.hpp"

namespace trigquad::detail::laplace {

using Image = std::function<approx::Values(std::span<const model::Complex> s)>;

// It counts the values of F, and finds out whether the original is real. That is so if
// F(conj s) = conj F(s), which is tested at the values that the driver takes.
class SampledImage {
 public:
  // It looks at F on the real axis, at these distances from the abscissa.
  SampledImage(Image F, double abscissa, Range distances);

  std::size_t components() const { return components_; }
  std::size_t parts() const { return parts_; }
  std::size_t evaluations() const { return evaluations_; }
  // Before it f is negligible beside F on the line through c, as F falls so fast along the real
  // axis. It is 0 without a delay.
  double onset(double c) const;

  // The signals of a Line, as a complex function of ω. With a
  // finite `end` they are faded out there, and followed by their last bands. It refers to this.
  approx::Function along(double c, double end = infinity);
  // The most values of such a function that cost no more than so many of F.
  std::size_t affordable(std::size_t of_image) const;

  // Whether f has been taken for real, and then shown an imaginary part. Later lines have that.
  bool has_turned_complex();

 private:
  // Of shape (components, ω), and if `is_mirrored` those at −ω follow in each row.
  approx::Values at(double c, std::span<const double> omega, bool is_mirrored);

  Image F_;
  std::size_t components_ = 1, parts_ = 1, evaluations_ = 0;
  bool is_complex_ = false;
  std::vector<double> axis_;
  Matrix logs_;  // of |F| there times the distance, for each component
};

}  // namespace trigquad::detail::laplace
