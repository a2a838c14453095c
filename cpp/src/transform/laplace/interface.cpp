// The public inverse_laplace.

#include <cfenv>

#include "transform/interface.hpp"
#include "transform/laplace/solve.hpp"

namespace trigquad {

KernelTransform inverse_laplace(const LaplaceImage& F, std::span<const double> t,
                                const LaplaceOptions& options) {
  std::vector<std::complex<double>> values;
  const auto image = [&](std::span<const std::complex<double>> s) {
    values.resize(F.components * s.size());
    std::feclearexcept(FE_OVERFLOW);
    F.batched(s, values);
    const double* numbers = detail::numbers_of(std::span(values)).data();
    return detail::approx::Values{
        .view = detail::View<const double>::of(numbers, s.size(), {F.components, 2}),
        .overflowed = std::fetestexcept(FE_OVERFLOW) != 0};
  };
  return KernelTransform(detail::laplace::solve(image, t, options));
}

}  // namespace trigquad
