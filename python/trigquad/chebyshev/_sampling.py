"""The paper's sampling polynomial, with a given degree or with one chosen from a model."""

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, as_nonnegative
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function
from trigquad._common.workers import as_workers
from trigquad.chebyshev._certificate import check_model, coefficient_error, lebesgue_constant
from trigquad.chebyshev._checks import STANDARD, Interval, as_degrees, as_interval
from trigquad.chebyshev._grid import grid_values, interpolant
from trigquad.chebyshev._models import Model, as_model
from trigquad.chebyshev._rounding import norm
from trigquad.chebyshev._series import Series, with_rounding
from trigquad.chebyshev._theory import least_degrees, reconstruction_bound

# Without a model, 2·δ_Ch(P) is taken as this many times the last quarter of the coefficients. That
# covers a decay as slow as that of √|x|.
_TAIL_FACTOR = 20
# With a model and no tolerance, the truncation is this small a part of max|h|.
_NEGLIGIBLE = UNIT_ROUNDOFF
_PILOT_DEGREE = 16


def sampling_polynomial(
    h_or_values: Function | ArrayLike,
    P: int,
    L: int | None = None,
    interval: Interval = STANDARD,
    *,
    decay: Model | None = None,
    sample_error: float = 0.0,
    workers: int | None = None,
) -> Series:
    """The series t_{P,L} of degree L ≤ P from P + 1 samples, (3.3) in the paper:

        t(x) = a_0^(P)/2 + Σ_{n=1..L} a_n^(P)·T_n(x),   with a_P^(P) halved if L = P

    For L = P, the default, it interpolates.

    With a `decay` model, `error` is the bound δ_Ch(L) + δ_Ch(P) plus all rounding, and the series
    is certified. Without one it is an estimate from the last coefficients, which cannot see what
    falls between the points.

    Parameters
    ----------
    h_or_values : callable or array_like
        The function, or its values at ``points(P)`` along the last axis.
    P : int
        The degree of the grid, which has P + 1 points.
    L : int, optional
        The degree of the series, by default P.
    interval : (float, float)
        The ends, by default (−1, 1).
    decay : Model, optional
        What is known of h.
    sample_error : float
        The largest error of a sample beyond rounding.
    workers : int, optional
        The number of threads.

    Returns
    -------
    Series
        With its `error`.

    Raises
    ------
    ValueError
        If the coefficients contradict the model.

    Examples
    --------
    >>> model = tq.chebyshev.Analytic(rho=20, bound=np.exp(10.025))
    >>> tq.chebyshev.sampling_polynomial(np.exp, 12, 10, decay=model)
    <Chebyshev series of degree 10 on [-1, 1], error 2.3e-10 (certified)>
    """
    (P, L), interval, threads = as_degrees(P, L), as_interval(interval), as_workers(workers)
    model = None if decay is None else as_model(decay)
    absolute = as_nonnegative("sample_error", sample_error)
    values, roundoff = grid_values(h_or_values, P, interval)
    coef = interpolant(values, threads)
    if model is None:
        error = _estimate(coef, L) + lebesgue_constant(P) * absolute
    else:
        error = coefficient_error(values, coef, interval, model, roundoff, absolute)
        check_model(coef, interval, model, error)
        error += reconstruction_bound(model, P, L, interval)
    return with_rounding(coef[..., : L + 1].copy(), interval, error, model is not None, P + 1)


def from_model(
    h: Function, interval: Interval, decay: Model, tol: float, rtol: float, limit: int, workers: int
) -> tuple[Series, float]:
    """A certified series and the tolerance that it was made for, which is 0 if none was given.

    The rounding is known only once there are samples, so a second grid may be needed.
    """
    scale, evaluations = 0.0, 0
    if rtol or not tol:
        scale = float(np.abs(grid_values(h, _PILOT_DEGREE, interval)[0]).max(initial=0))
        evaluations = _PILOT_DEGREE + 1
    wanted = max(tol, rtol * scale)
    share = 0.9 * wanted or _NEGLIGIBLE * (scale or 1.0)
    for _ in range(2):
        P, L = least_degrees(decay, share, interval, limit, fast=True) or (limit, limit)
        series = sampling_polynomial(h, P, L, interval, decay=decay, workers=workers)
        evaluations += P + 1
        if series.error <= wanted or not wanted or limit == L:
            break
        rounding = series.error - reconstruction_bound(decay, P, L, interval)
        share = max((wanted - rounding) / 4, _NEGLIGIBLE * norm(series.coef))
    vars(series)["evaluations"] = evaluations
    return series, wanted


def _estimate(coef: Array, L: int) -> float:
    P = coef.shape[-1] - 1
    # At least two terms, as every second one may vanish by symmetry.
    top = max(1, min(P - P // 4, P - 1))
    return norm(coef[..., L + 1 :]) + _TAIL_FACTOR * norm(coef[..., top:])
