"""The true errors of Chebyshev sampling, and their bounds, over a range of P and L."""

import functools
import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, RealArray, as_option, reserve
from trigquad._common.outward import above, below
from trigquad._common.sampler import Function
from trigquad.analysis._numerics import SUM_TOLERANCE, Curve, as_curve, maximum, shifted_sum
from trigquad.analysis._study import Study, broadcast_cases
from trigquad.chebyshev._checks import as_degrees
from trigquad.chebyshev._grid import interpolant, points
from trigquad.chebyshev._models import Model, as_model
from trigquad.chebyshev._sampling import sampling_polynomial
from trigquad.chebyshev._series import Series
from trigquad.chebyshev._theory import aliased_coefficients

Quantity = Literal["reconstruction", "quadrature"]

_MOST_TERMS = 1 << 18
_BYTES_PER_DEGREE = 1024
# Below this part of Σ|a_n|, a difference of computed values keeps fewer than six digits.
_CANCELLATION = 1e-9


def chebyshev_error(series: Series, h: Function) -> float:
    """The largest |h(x) − series(x)| on the series' interval, from a search over many points.

    Parameters
    ----------
    series : chebyshev.Series
        With scalar values.
    h : callable
        The function.

    Returns
    -------
    float
        The largest error found.

    Examples
    --------
    >>> t = tq.chebyshev.sampling_polynomial(np.abs, 4, 4)
    >>> print(f"{tq.analysis.chebyshev_error(t, np.abs):.4f}")
    0.1422
    """
    if not isinstance(series, Series):
        raise TypeError(f"series must be a trigquad.chebyshev.Series, not {series!r}")
    if series.coef.ndim > 1:
        raise ValueError("series is vector-valued; analyse one component at a time")
    return _distance(series, as_curve("h", h))


def chebyshev_convergence(
    h: Function,
    coefficients: Function,
    P: ArrayLike,
    L: ArrayLike | None = None,
    *,
    decay: Model | None = None,
    quantity: Quantity = "reconstruction",
) -> Study:
    """A true error of sampling h on [−1, 1], with the bound of Theorem 3.4, for each P and L.

    The reconstruction error is max|h − t_{P,L}|. It is at least (π/4)·|a_n| for each n > L. The
    quadrature error is the largest error of the coefficients a_0, ..., a_P, whatever L is.

    `coefficients` gives the true a_n for an array of n. An error near rounding level comes from
    their tail, so it keeps its digits. The upper bound uses the `decay` model, or without one sums
    δ_Ch from its definition.

    Parameters
    ----------
    h, coefficients : callable
        The function, and its true a_n for an array of n.
    P, L : array_like of int
        The degrees of the grid and of the series. They broadcast; by default L = P.
    decay : chebyshev.Model, optional
        What is known of h.
    quantity : {"reconstruction", "quadrature"}
        Which error.

    Returns
    -------
    Study
        The errors and the bounds.

    Examples
    --------
    >>> exp = tq.exact.Exp()
    >>> tq.analysis.chebyshev_convergence(exp.h, exp.coefficients, P=[2, 14])
    absolute errors, with estimated bounds
           P        L      lower      error      upper
           2        2  3.482e-02  7.853e-02  1.008e-01
          14       14  3.724e-17  9.480e-17  9.787e-17
    """
    of_series = as_option("quantity", quantity, ("reconstruction", "quadrature")) != "quadrature"
    pairs = broadcast_cases(P, L)
    degrees = [as_degrees(*pair) for pair in pairs]
    reserve(_BYTES_PER_DEGREE * max(degrees)[0], "the search for the largest error")
    curve, exact = as_curve("h", h), as_curve("coefficients", coefficients)

    def a(n: RealArray) -> Array:
        return exact(n.astype(np.int64))

    def summed_rate(N: int) -> float:
        # In pairs, as every second one may vanish.
        sums = shifted_sum("coefficients", lambda n: np.abs(a(n)), np.array([N - 1.0, N]), 2)
        return float(sums.sum())

    rate = functools.cache(summed_rate if decay is None else as_model(decay).rate)

    def case(P: int, L: int) -> tuple[float, float, float]:
        if not of_series:
            return _quadrature_error(curve, a, P), 0.0, 2 * rate(P)
        lower = math.pi / 4 * float(np.abs(a(np.arange(L + 1.0, 2 * P + 3))).max())
        return _reconstruction_error(curve, a, P, L), below(lower), above(rate(L) + rate(P))

    rows = [(P, L, *case(P, L)) for P, L in degrees]
    all_p, all_l, error, lower, upper = (
        np.reshape(c, pairs.shape) for c in zip(*rows, strict=True)
    )
    return Study(all_p, all_l, error, lower, upper, False, decay is not None)


def _distance(series: Series, h: Curve) -> float:
    lower, upper = series.interval

    def difference(angle: RealArray) -> Array:
        x = np.minimum(lower + (upper - lower) * np.sin(angle) ** 2, upper)
        return np.asarray(h(x) - series(x))

    return maximum(difference, 0, math.pi / 2, 8 * max(series.degree, 512) + 1)


def _reconstruction_error(h: Curve, a: Curve, P: int, L: int) -> float:
    series = sampling_polynomial(h, P, L)
    error = _distance(series, h)
    if error > _CANCELLATION * np.abs(series.coef).sum() or (tail := _tail(a, P, L)) is None:
        return error
    # The decomposition (3.14): the terms above L, less the aliases that fall on the others.
    tail[: L + 1] = -_aliases(tail, P)[: L + 1]
    tail[0] /= 2
    return _distance(Series(tail), np.zeros_like)


def _quadrature_error(h: Curve, a: Curve, P: int) -> float:
    computed = interpolant(h(points(P)), 1)
    computed[0] *= 2
    error = float(np.abs(computed - a(np.arange(P + 1.0))).max())
    if error > _CANCELLATION * np.abs(computed).sum() or (tail := _tail(a, P, P)) is None:
        return error
    return float(np.abs(_aliases(tail, P)).max())


def _tail(a: Curve, P: int, L: int) -> Array | None:
    """The coefficients as far as they matter, with zeros up to L. None if they fall too slowly."""
    terms = 2 * P + 8
    while terms <= max(_MOST_TERMS, 8 * P):
        tail = a(np.arange(2.0 * terms))
        tail[: L + 1] = 0
        if np.abs(tail[terms:]).sum() <= SUM_TOLERANCE * np.abs(tail).sum():
            return tail
        terms *= 2
    return None


def _aliases(tail: Array, P: int) -> Array:
    """The errors of the coefficients that t_{P,P} uses."""
    aliases = aliased_coefficients(np.where(np.arange(tail.size) > P, tail, 0), P)
    aliases[P] /= 2
    return aliases
