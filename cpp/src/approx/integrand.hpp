// A C++ user's function as the driver calls it.
#pragma once

#include "approx/store.hpp"
#include "trigquad/integrand.hpp"

namespace trigquad::detail::approx {

// It refers to f, which must outlive it.
Function function_of(const Integrand& f);

}  // namespace trigquad::detail::approx
