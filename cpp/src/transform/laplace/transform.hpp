// The inverse Laplace transform by Bromwich's integral. For a real f, and any line Re s = c that is
// right of F's singularities,
//
//   f(t) = exp(ct)/π · Re ∫ F(c + iω)·exp(iωt) dω   over ω > 0.
//
// So it is a Fourier transform. For a complex f, the conjugate of F(c − iω) is a second signal.
#pragma once

#include <memory>
#include <vector>

#include "base/matrix.hpp"
#include "transform/fourier/function/transform.hpp"
#include "transform/model/transform.hpp"

namespace trigquad::detail::laplace {

// The integral along one line.
struct Line {
  double c;
  double last_time;   // that it serves
  std::size_t parts;  // of f, and as many signals
  // F has been faded out by a window. Each signal is then followed, after all others, by the band
  // in which that window differs from a shorter one.
  bool is_faded;
  std::shared_ptr<const FunctionTransform> fourier;

  std::size_t signals() const { return fourier->components() / (is_faded ? 2 : 1); }

  // They lack the factor exp(ct)/π. Any t will do. These have a row for each part of a component.
  Matrix integrals(std::span<const double> t, int workers = 1) const;
  // And these one for each component.
  Matrix moduli(std::span<const double> t) const;
  Matrix errors(std::span<const double> t) const;
  // The part of those that the window makes.
  Matrix errors_of_window(std::span<const double> t) const;
  double factor(double t) const;
};

class Transform : public ModelTransform {
 public:
  // Of the state's model, only the components and the parts count. The lines ascend in time.
  Transform(ModelState state, double first_time, std::vector<Line> lines);

  double first_time() const { return first_time_; }
  const std::vector<Line>& lines() const { return lines_; }

  void check_points(std::span<const double> t) const override;
  void evaluate(std::span<const double> t, std::span<double> values, int workers) const override;
  void errors(std::span<const double> t, std::span<double> errors) const override;

 private:
  // Calls use(line, some times, their indices).
  template <class Use>
  void by_lines(std::span<const double> t, const Use& use) const;

  double first_time_;
  std::vector<Line> lines_;
};

}  // namespace trigquad::detail::laplace
