// A series as the model that a kernel reads, with its errors and with no new value of h.
#pragma once

#include "model/model.hpp"
#include "trigquad/series.hpp"

namespace trigquad::detail::series {

// A tail that ends in a constant within its error of 0 is taken to be integrable.
model::Model model_of(const chebyshev::Series& series);

}  // namespace trigquad::detail::series
