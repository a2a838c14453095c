// The two ways to compute one NDCT at fixed nodes.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "base/signal.hpp"
#include "kernels/ndct/route.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

class NdctMethod {
 public:
  virtual ~NdctMethod() = default;

  virtual void forward(Parity parity, Signal<double> coefficients, double scale, double* values,
                       int workers) const = 0;

  virtual void adjoint(Parity parity, const double* values, double scale,
                       std::span<double> coefficients, int workers) const = 0;
};

struct NdctNodes {
  std::span<const double> values;
  AngleUnit unit;
  // If false, `values` outlives the method, and only forward() is called.
  bool keep;
};

std::unique_ptr<const NdctMethod> make_direct(NdctNodes nodes);
std::unique_ptr<const NdctMethod> make_gridded(NdctNodes nodes, Route route, double eps,
                                               int workers);

}  // namespace trigquad::detail
