#include "transform/engine.hpp"

#include <algorithm>
#include <cmath>

#include "base/angles/product.hpp"
#include "transform/panels/transform.hpp"

namespace trigquad::detail {

struct Engine::Impl {
  Piecewise function;
  Allowance allowance;
};

Engine::Engine(Piecewise function, Allowance allowance)
    : impl_(new Impl{std::move(function), std::move(allowance)}) {}

const Piecewise& Engine::function() const { return impl_->function; }

void Engine::evaluate(Frequencies frequencies, View<double> cosines, View<double> sines,
                      int workers) const {
  const Piecewise& p = function();
  std::vector<double> series(p.size() * p.signals * panel_terms), allowances(p.signals);
  for (std::size_t row = 0; row < p.size() * p.signals; ++row) {
    std::copy_n(&p.coefficients[row * p.terms], p.terms, &series[row * panel_terms]);
  }
  const double top = largest_magnitude(frequencies.values) * frequencies.to_radians();
  for (std::size_t s = 0; s < p.signals; ++s) allowances[s] = impl_->allowance(s, top);
  std::vector<double> values(p.signals * frequencies.size());
  for (const Parity parity : {Parity::cosine, Parity::sine}) {
    const View<double> target = parity == Parity::cosine ? cosines : sines;
    if (target.empty()) continue;
    transform_panels(parity, {p.origin, p.lower, p.upper, series, allowances}, frequencies.values,
                     frequencies.angular, values, {p.signals, 1}, workers);
    for (std::size_t i = 0; i < values.size(); ++i) {
      target(i / frequencies.size(), i % frequencies.size()) = values[i];
    }
  }
}

}  // namespace trigquad::detail
