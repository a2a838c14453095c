// The whole library.
#pragma once

#include "trigquad/approximate.hpp"
#include "trigquad/chebyshev.hpp"
#include "trigquad/dct.hpp"
#include "trigquad/kernel_samples.hpp"
#include "trigquad/kernel_transform.hpp"
#include "trigquad/laplace.hpp"
#include "trigquad/ndct.hpp"
#include "trigquad/rule.hpp"
#include "trigquad/runtime.hpp"
#include "trigquad/samples.hpp"
#include "trigquad/transform.hpp"
#include "trigquad/types.hpp"
