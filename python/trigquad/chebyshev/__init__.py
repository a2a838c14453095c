"""Chebyshev expansions on an interval: coefficients, adaptive approximation and error bounds."""

from trigquad.chebyshev._approximate import approximate
from trigquad.chebyshev._contour import contour_coefficients
from trigquad.chebyshev._grid import discrete_coefficients, points
from trigquad.chebyshev._models import Analytic, Geometric, Model, Smooth
from trigquad.chebyshev._piecewise import piecewise
from trigquad.chebyshev._piecewise_series import PiecewiseSeries
from trigquad.chebyshev._sampling import sampling_polynomial
from trigquad.chebyshev._series import Series
from trigquad.chebyshev._theory import (
    aliased_coefficients,
    choose_parameters,
    decay_rate,
    quadrature_bound,
    reconstruction_bound,
)

__all__ = [
    "Analytic",
    "Geometric",
    "Model",
    "PiecewiseSeries",
    "Series",
    "Smooth",
    "aliased_coefficients",
    "approximate",
    "choose_parameters",
    "contour_coefficients",
    "decay_rate",
    "discrete_coefficients",
    "piecewise",
    "points",
    "quadrature_bound",
    "reconstruction_bound",
    "sampling_polynomial",
]
