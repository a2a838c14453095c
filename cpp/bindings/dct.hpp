// One call of a DCT or DST, with SciPy's conventions.
#pragma once

#include <vector>

#include "common.hpp"
#include "trigquad/dct.hpp"

namespace trigquad::bindings {

// In the order of trigquad._kernels.dct._NORMS.
enum class Norm { backward, ortho, forward };

struct DctCall {
  DctKind kind;
  bool inverse;
  std::span<const std::size_t> axes;
  Norm norm = Norm::backward;
  bool orthogonalize = false;
  DctMethod method = DctMethod::automatic;
  Effort effort = Effort::estimate;
  int workers = 1;

  // x and y are alike: contiguous, real or complex, in single or double precision.
  void run(const py::array& x, py::array& y) const;
};

}  // namespace trigquad::bindings
