// F(s) along a line, as the driver calls it.
#pragma once

#include <functional>
#include <span>

#include "approx/store.hpp"

namespace trigquad::detail::laplace {

using Image = std::function<approx::Values(std::span<const model::Complex> s)>;

// It counts the values of F, and knows whether the original is real.
class SampledImage {
 public:
  // It looks at F on the line through c, up to this ω.
  SampledImage(Image F, double c, Range omega);

  std::size_t components() const { return components_; }
  std::size_t parts() const { return parts_; }
  std::size_t evaluations() const { return evaluations_; }

  // The images of the real and of any imaginary part of f, as a complex function of ω. With a
  // finite `end` they are faded out there, and followed by their last bands. It refers to this.
  approx::Function along(double c, double end = infinity);

 private:
  // Of shape (components, ω), and if `is_mirrored` those at −ω follow in each row.
  approx::Values at(double c, std::span<const double> omega, bool is_mirrored);

  Image F_;
  std::size_t components_ = 1, parts_ = 1, evaluations_ = 0;
};

}  // namespace trigquad::detail::laplace
