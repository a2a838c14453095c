// A function that the library calls at many points.
#pragma once

#include <complex>
#include <concepts>
#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <type_traits>
#include <utility>

namespace trigquad {

// Its exceptions pass through the library. It is called only on the caller's thread.
class Integrand {
 public:
  // Fills `values`, of shape (components, x.size(), parts), where a complex number has two parts.
  using Batched = std::function<void(std::span<const double> x, std::span<double> values)>;

  // From a function of one x, whose values are real or std::complex.
  template <std::invocable<double> F>
  Integrand(F f) {
    using Value = std::remove_cvref_t<std::invoke_result_t<F, double>>;
    using Real = decltype(std::real(Value{}));
    is_complex_ = !std::is_arithmetic_v<Value>;
    roundoff_ = std::numeric_limits<
                    std::conditional_t<std::is_same_v<Real, float>, float, double>>::epsilon() /
                2;
    batched_ = [f = std::move(f)](std::span<const double> x, std::span<double> values) mutable {
      for (std::size_t j = 0; j < x.size(); ++j) {
        const Value value = f(x[j]);
        if constexpr (std::is_arithmetic_v<Value>) {
          values[j] = double(value);
        } else {
          values[2 * j] = double(value.real());
          values[2 * j + 1] = double(value.imag());
        }
      }
    };
  }

  // From a function of many x at once, with any number of components.
  Integrand(Batched f, std::size_t components, bool is_complex = false)
      : batched_(std::move(f)), components_(components), is_complex_(is_complex) {}

  std::size_t components() const { return components_; }
  bool is_complex() const { return is_complex_; }
  // Of the type that the function returns.
  double roundoff() const { return roundoff_; }

  void operator()(std::span<const double> x, std::span<double> values) const {
    batched_(x, values);
  }

 private:
  Batched batched_;
  std::size_t components_ = 1;
  bool is_complex_ = false;
  double roundoff_ = std::numeric_limits<double>::epsilon() / 2;
};

}  // namespace trigquad
