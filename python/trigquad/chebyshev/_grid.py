"""Chebyshev grids: their points, and the DCT-I between values and coefficients."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    RealArray,
    allocate,
    as_finite_array,
    as_signal,
    is_finite,
    reserve,
)
from trigquad._common.compiled import is_function
from trigquad._common.outward import roundoff_of
from trigquad._common.sampler import Function, Sampler
from trigquad._common.workers import as_workers
from trigquad._core import chebyshev as core
from trigquad._kernels.series import as_batch, new_result
from trigquad.chebyshev._checks import STANDARD, Interval, as_degree, as_interval

# The points, their copy for h, its values and temporaries, the coefficients and the DCT's space.
BYTES_PER_SAMPLE = 64


def points(P: int, interval: Interval = STANDARD) -> RealArray:
    """The P + 1 Chebyshev points cos(πj/P), j = 0..P, descending, or their images in `interval`.

    The ends are exact, and so is the symmetry. The points of P are every second one of 2P.

    Parameters
    ----------
    P : int
        The degree of the grid, which has P + 1 points.
    interval : (float, float)
        The ends, by default (−1, 1).

    Returns
    -------
    ndarray
        The points.

    Examples
    --------
    >>> tq.chebyshev.points(2)
    array([ 1.,  0., -1.])
    """
    return grid_points(as_degree("P", P), as_interval(interval))


def discrete_coefficients(
    h_or_values: Function | ArrayLike,
    P: int,
    interval: Interval = STANDARD,
    *,
    workers: int | None = None,
) -> Array:
    """The paper's quadrature (3.2) for the Chebyshev coefficients a_0, ..., a_P of h:

        a_n^(P) = (2/P)·Σ″_{j=0..P} h(x_j)·cos(πjn/P)

    The first and the last term of the sum are halved. In this scaling, h = a_0/2 + Σ a_n·T_n.

    Parameters
    ----------
    h_or_values : callable or array_like
        The function, or its values at ``points(P)`` along the last axis.
    P : int
        The degree of the grid, which has P + 1 points.
    interval : (float, float)
        The ends, by default (−1, 1).
    workers : int, optional
        The number of threads.

    Returns
    -------
    ndarray
        The P + 1 coefficients, along the last axis.

    Examples
    --------
    >>> tq.chebyshev.discrete_coefficients(lambda x: 3 + x, 2)
    array([6., 1., 0.])
    """
    P, interval, threads = as_degree("P", P), as_interval(interval), as_workers(workers)
    values, _ = grid_values(h_or_values, P, interval)
    return _transform(core.discrete_coefficients, values, P + 1, threads)


def grid_points(P: int, interval: Interval) -> RealArray:
    x = allocate((P + 1,), np.float64, "the points")
    core.points(x, *interval)
    return x


def grid_values(
    h_or_values: Function | ArrayLike, P: int, interval: Interval
) -> tuple[Array, float]:
    """The samples of a function or the user's own, and the unit roundoff of their type."""
    if is_function(h_or_values):
        reserve(BYTES_PER_SAMPLE * P, f"a grid with P = {P}")
        sampler = Sampler("h", h_or_values)
        return sampler(grid_points(P, interval)), sampler.roundoff
    values = as_signal("values", h_or_values)
    if values.shape[-1:] != (P + 1,):
        raise ValueError(
            f"values has shape {values.shape}, but P = {P} needs P + 1 = {P + 1} values along the "
            "last axis"
        )
    return as_finite_array("values", values), roundoff_of(values)


def interpolant(values: Array, workers: int) -> Array:
    """The coefficients of the series through the values on a grid."""
    return _transform(core.interpolate, values, values.shape[-1], workers)


def series_on_grid(coef: Array, P: int, workers: int) -> Array:
    return _transform(core.evaluate_on_grid, coef, P + 1, workers)


def overflow_error() -> ValueError:
    return ValueError("the values are so large that their sums overflow; scale them down")


def _transform(
    transform: Callable[[Array, Array, int], None], source: Array, length: int, workers: int
) -> Array:
    result, batch = new_result(source, (length,))
    transform(as_batch(source), batch, workers)
    if not is_finite(result):
        raise overflow_error()
    return result
