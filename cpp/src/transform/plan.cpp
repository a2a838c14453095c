// The public Plan, and what the plans of all kernels share.

#include "transform/plan.hpp"

#include "approx/integrand.hpp"
#include "transform/interface.hpp"
#include "trigquad/plan.hpp"

namespace trigquad {
namespace {

using Complex = std::complex<double>;
using detail::check_real, detail::fill_complex, detail::numbers_of, detail::parts_of;
using detail::reject, detail::View;

template <class Number>
auto view_of(const char* name, std::span<Number> values, std::size_t length) {
  if (length == 0 ? !values.empty() : values.size() % length != 0) {
    reject(name, " has ", values.size(), " numbers, which is no multiple of ", length);
  }
  const auto numbers = numbers_of(values);
  using Real = typename decltype(numbers)::element_type;
  return View<Real>::of(numbers.data(), length,
                        {length ? values.size() / length : 0, parts_of<Number>});
}

}  // namespace

void detail::KernelPlan::check_sizes(View<const double> g, std::span<double> values,
                                     std::span<double> errors) const {
  if (g.length != nodes_.x().size())
    reject("g has ", g.length, " values, but the plan has ", nodes_.x().size(), " nodes");
  check_size("values", values.size(), outputs(), {g.signals / g.inner, parts(g.inner)});
  check_size("errors", errors.size(), outputs(), {g.signals / g.inner, 1});
}

std::span<const double> Plan::x() const { return impl_->nodes().x(); }
std::size_t Plan::frequency_count() const { return impl_->outputs(); }

void Plan::apply(std::span<const double> g, std::span<double> values,
                 std::span<double> errors) const {
  check_real(impl_->parts(1));
  impl_->apply(view_of("g", g, x().size()), values, errors, 1);
}

void Plan::apply(std::span<const double> g, std::span<Complex> values,
                 std::span<double> errors) const {
  fill_complex(values, impl_->parts(1), [&](std::span<double> numbers) {
    impl_->apply(view_of("g", g, x().size()), numbers, errors, 1);
  });
}

void Plan::apply(std::span<const Complex> g, std::span<Complex> values,
                 std::span<double> errors) const {
  impl_->apply(view_of("g", g, x().size()), numbers_of(values), errors, 1);
}

template <class Number>
Plan::Result<Number> Plan::apply(const Integrand& g) const {
  const std::size_t size = g.components() * frequency_count();
  Result<Number> result{std::vector<Number>(size), std::vector<double>(size)};
  const detail::approx::Function function = detail::approx::function_of(g);
  const View<const double> values = function(x()).view;
  const auto fill = [&](std::span<double> numbers) {
    impl_->apply(values, numbers, result.errors, 1);
  };
  if constexpr (parts_of<Number> == 2) {
    fill_complex(result.values, impl_->parts(values.inner), fill);
  } else {
    check_real(impl_->parts(values.inner));
    fill(result.values);
  }
  return result;
}

template <class Number>
std::vector<Number> Plan::matrix() const {
  std::vector<Number> result(frequency_count() * x().size());
  const auto fill = [&](std::span<double> numbers) { impl_->matrix(numbers); };
  if constexpr (parts_of<Number> == 2) {
    fill_complex(result, impl_->parts(1), fill);
  } else {
    check_real(impl_->parts(1));
    fill(result);
  }
  return result;
}

template <class Number>
std::vector<Number> Plan::adjoint(std::span<const Number> values) const {
  if (parts_of<Number> == 1) check_real(impl_->parts(1));
  const auto view = view_of("values", values, frequency_count());
  std::vector<Number> result(view.signals / view.inner * x().size());
  impl_->adjoint(view, view_of("the result", std::span(result), x().size()), 1);
  return result;
}

template Plan::Result<double> Plan::apply(const Integrand&) const;
template Plan::Result<Complex> Plan::apply(const Integrand&) const;
template std::vector<double> Plan::matrix() const;
template std::vector<Complex> Plan::matrix() const;
template std::vector<double> Plan::adjoint(std::span<const double>) const;
template std::vector<Complex> Plan::adjoint(std::span<const Complex>) const;

}  // namespace trigquad
