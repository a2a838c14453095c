"""The aliasing formula, the decay rate, and the error bounds that follow (Section 3 of the paper).

Coefficients are in the paper's scaling, h = a_0/2 + Σ a_n·T_n. No bound here includes rounding.
"""

import bisect
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, as_integer, as_real, reserve
from trigquad._common.outward import above
from trigquad._core.dct import next_fast_size
from trigquad.chebyshev._checks import (
    MAX_DEGREE,
    STANDARD,
    Interval,
    as_coefficients,
    as_degree,
    as_degrees,
    as_interval,
)
from trigquad.chebyshev._coefficients import padded_to
from trigquad.chebyshev._models import Model, as_model


def aliased_coefficients(a: ArrayLike, P: int) -> Array:
    """The discrete coefficients of the function with the true coefficients a (Lemma 3.1):

        a_n^(P) = a_n + Σ_{k≥1} (a_{2kP+n} + a_{2kP−n}),   n = 0..P

    Parameters
    ----------
    a : array_like
        The true coefficients, along the last axis.
    P : int
        The degree of the grid, which has P + 1 points.

    Returns
    -------
    ndarray
        The P + 1 discrete coefficients.

    Examples
    --------
    >>> tq.chebyshev.aliased_coefficients([0, 0, 0, 1, 5], P=2)
    array([10.,  1.,  0.])
    """
    a, P = as_coefficients("a", a), as_degree("P", P)
    periods = -(-a.shape[-1] // (2 * P))
    reserve(2.5 * a.nbytes / a.shape[-1] * 2 * P * periods, "the aliased coefficients")
    wrapped = padded_to(a, 2 * P * periods).reshape(*a.shape[:-1], periods, 2 * P)
    wrapped[..., 0, 0] /= 2
    sums = wrapped.sum(axis=-2)
    mirrored = np.concatenate([sums[..., :1], sums[..., : P - 1 : -1]], axis=-1)
    aliased: Array = sums[..., : P + 1] + mirrored
    return aliased


def decay_rate(a: ArrayLike, N: int) -> Any:
    """δ_Ch(h, N) = Σ_{n>N} |a_n|, from the coefficients given, which must reach far enough.

    Parameters
    ----------
    a : array_like
        The true coefficients, along the last axis.
    N : int
        The last index that is left out.

    Returns
    -------
    float or ndarray
        One sum for each series.

    Examples
    --------
    >>> print(tq.chebyshev.decay_rate([8, 4, -2, 1], N=1))
    3.0
    """
    tail = as_coefficients("a", a)[..., as_integer("N", N, minimum=0) + 1 :]
    reserve(tail.nbytes, "the sizes of the coefficients")
    return np.abs(tail).sum(axis=-1)[()]


def quadrature_bound(decay: Model, P: int, interval: Interval = STANDARD) -> float:
    """2·δ_Ch(P), which bounds |a_n − a_n^(P)| for n < P, and |a_P − a_P^(P)/2| (Theorem 3.4).

    Parameters
    ----------
    decay : Model
        What is known of h.
    P : int
        The degree of the grid, which has P + 1 points.
    interval : (float, float)
        The ends, by default (−1, 1).

    Returns
    -------
    float
        The bound, without rounding.

    Examples
    --------
    >>> print(f"{tq.chebyshev.quadrature_bound(tq.chebyshev.Smooth(2, 6), 12):.4f}")
    0.1200
    """
    return 2 * as_model(decay)._rate(as_degree("P", P), as_interval(interval))


def reconstruction_bound(
    decay: Model, P: int, L: int | None = None, interval: Interval = STANDARD
) -> float:
    """δ_Ch(L) + δ_Ch(P), which bounds |h − t_{P,L}| on the interval (Theorem 3.4).

    Parameters
    ----------
    decay : Model
        What is known of h.
    P : int
        The degree of the grid, which has P + 1 points.
    L : int, optional
        The degree of the series, by default P.
    interval : (float, float)
        The ends, by default (−1, 1).

    Returns
    -------
    float
        The bound, without rounding.

    Examples
    --------
    >>> print(f"{tq.chebyshev.reconstruction_bound(tq.chebyshev.Smooth(2, 6), 22, 12):.4f}")
    0.0750
    """
    decay, (P, L), interval = as_model(decay), as_degrees(P, L), as_interval(interval)
    return above(decay._rate(L, interval) + decay._rate(P, interval))


def choose_parameters(
    decay: Model, tol: float, interval: Interval = STANDARD, *, fast: bool = True
) -> tuple[int, int]:
    """The least P, and then the least L, for which `reconstruction_bound` is at most tol.

    Parameters
    ----------
    decay : Model
        What is known of h.
    tol : float
        The absolute tolerance.
    interval : (float, float)
        The ends, by default (−1, 1).
    fast : bool
        Round P up to a number with no prime factor above 5.

    Returns
    -------
    P, L : int
        The degrees of the grid and of the series.

    Examples
    --------
    >>> tq.chebyshev.choose_parameters(tq.chebyshev.Geometric(2**0.5, 1 + 2**0.5), 1e-10)
    (27, 27)
    """
    decay, interval = as_model(decay), as_interval(interval)
    tol = as_real("tol", tol, positive=True)
    degrees = least_degrees(decay, tol, interval, MAX_DEGREE, fast)
    if degrees is None:
        raise ValueError(
            f"tol = {tol:g} needs a degree above {MAX_DEGREE} under {decay}; raise tol, or state a "
            "faster model if one is true"
        )
    return degrees


def least_degrees(
    decay: Model, tol: float, interval: Interval, limit: int, fast: bool
) -> tuple[int, int] | None:
    """P and L, or None if P would exceed `limit`."""

    def meets(P: int, L: int) -> bool:
        return above(decay._rate(L, interval) + decay._rate(P, interval)) <= tol

    P = bisect.bisect_left(range(limit + 1), True, 1, key=lambda P: meets(P, P))
    if limit < P:
        return None
    if fast:
        P = min(limit, next_fast_size(False, P + 1) - 1)
    return P, bisect.bisect_left(range(P), True, 1, key=lambda L: meets(P, L))
