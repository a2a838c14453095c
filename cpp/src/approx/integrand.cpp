#include "approx/integrand.hpp"

#include <cfenv>

namespace trigquad::detail::approx {

Function function_of(const Integrand& f) {
  return [&f, numbers = std::vector<double>()](std::span<const double> x) mutable {
    const Batch batch{f.components(), f.is_complex() ? 2u : 1u};
    numbers.resize(batch.count() * x.size());
    std::feclearexcept(FE_OVERFLOW);
    f(x, numbers);
    const bool overflowed = std::fetestexcept(FE_OVERFLOW) != 0;
    return Values{View<const double>::of(numbers.data(), x.size(), batch), f.roundoff(),
                  overflowed};
  };
}

}  // namespace trigquad::detail::approx
