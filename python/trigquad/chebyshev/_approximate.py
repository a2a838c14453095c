"""One series for a smooth function: the arguments and the messages. The core does the work."""

import numpy as np

from trigquad._common.arguments import as_flag, as_integer
from trigquad._common.errors import ConvergenceError
from trigquad._common.sampler import Function, Sampler
from trigquad._common.workers import as_workers
from trigquad._functions.failures import Cause
from trigquad.chebyshev._checks import MAX_DEGREE, STANDARD, Interval, as_interval, as_tolerances
from trigquad.chebyshev._driver import run
from trigquad.chebyshev._models import Model, as_model
from trigquad.chebyshev._pieces import ERROR
from trigquad.chebyshev._sampling import from_model
from trigquad.chebyshev._series import Series, new_series

_FIRST_DEGREE = 32


def approximate(
    h: Function,
    interval: Interval = STANDARD,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    decay: Model | None = None,
    certify: bool = False,
    min_samples: int = _FIRST_DEGREE + 1,
    max_samples: int = 2**18 + 1,
    workers: int | None = None,
) -> Series:
    """A Chebyshev series within `tol` of h on the interval, or within `rtol` times max|h|.

    Given neither, it goes as far as rounding allows. Its `error` tells the level really reached.

    The error is an estimate from samples, so a feature that leaves no trace on any of them is
    missed; `min_samples` makes the first grid finer. With `certify`, the error is proved from the
    formula for h. With a `decay` model, it is proved from the model, which also sets the degree.

    Parameters
    ----------
    h : callable
        Takes arrays or only scalars. Its values may be complex, or vectors.
    interval : (float, float)
        The ends, by default (−1, 1).
    tol, rtol : float, optional
        The absolute tolerance, and that relative to max|h|. The looser one counts.
    decay : Model, optional
        Sets the degree, and makes the error a proved bound.
    certify : bool
        Proves the error from the NumPy code of h, in ball arithmetic. It needs python-flint.
    min_samples, max_samples : int
        The sizes of the first and the finest grid.
    workers : int, optional
        The number of threads.

    Returns
    -------
    Series
        With its `error`.

    Raises
    ------
    ConvergenceError
        If the tolerance is missed, or the finest grid does not resolve h. It holds the best series.
    TypeError
        If `certify` is set, and h does something that cannot be traced.

    Examples
    --------
    >>> s = tq.chebyshev.approximate(np.exp, (0, 2))
    >>> print(f"{s(1):.13f}", s.degree, s.error < 1e-13)
    2.7182818284590 14 True
    """
    sampler, interval, threads = Sampler("h", h), as_interval(interval), as_workers(workers)
    tol, rtol = as_tolerances(tol, rtol)
    first, limit = _degree_range(min_samples, max_samples)
    if as_flag("certify", certify):
        if decay is not None:
            raise ValueError("certify=True proves the error without a model; leave out decay")
        from trigquad._proofs.prove.series import certified_series

        def fitter(stand_in: Function, goal: float, degree: int) -> tuple[Series, bool]:
            sampler = Sampler("h", stand_in)
            series, cause, _ = _whole(sampler, STANDARD, (goal, 0.0), (degree, limit), threads)
            return series, cause != Cause.BUDGET_SPENT

        return certified_series(h, interval, tol, rtol, (first, limit), fitter)
    if decay is not None:
        series, wanted = from_model(h, interval, as_model(decay), tol, rtol, limit, threads)
        return _checked(series, wanted, series.degree < limit, limit)
    series, cause, wanted = _whole(sampler, interval, (tol, rtol), (first, limit), threads)
    return _checked(series, wanted, cause == Cause.BELOW_ROUNDING, limit) if cause else series


def _degree_range(min_samples: int, max_samples: int) -> tuple[int, int]:
    """The degree of the first grid, a power of two if the limit allows, and the limit."""
    least = as_integer("min_samples", min_samples, minimum=1) - 1
    limit = as_integer("max_samples", max_samples, minimum=max(least, _FIRST_DEGREE) + 1) - 1
    if limit > MAX_DEGREE:
        raise ValueError(f"max_samples must be at most {MAX_DEGREE + 1}, not {limit + 1}")
    return min(limit, 1 << (max(least, _FIRST_DEGREE) - 1).bit_length()), limit


def _whole(
    sampler: Sampler,
    interval: Interval,
    tolerances: tuple[float, float],
    degrees: tuple[int, int],
    workers: int,
) -> tuple[Series, int, float]:
    """The best series, the cause of a failure, and the absolute tolerance (0 for none)."""
    shapes, samples = np.array([[*interval, 0, 0]]), (degrees[0] + 1, degrees[1] + 1)
    pieces, cause, _, wanted = run(
        sampler, shapes, tolerances, samples, whole=True, workers=workers
    )
    error = pieces.table.item(ERROR)
    return new_series(pieces.coef, interval, error, False, sampler.evaluations), cause, wanted


def _checked(series: Series, wanted: float, resolved: bool, limit: int) -> Series:
    if series.error <= wanted or (resolved and not wanted):
        return series
    goal = f"the tolerance {wanted:.3g}" if wanted else "the level of rounding"
    if resolved:
        advice = "rounding allows no better, so raise the tolerance"
    else:
        advice = (
            f"h is not resolved within max_samples = {limit + 1}. Use chebyshev.piecewise if h "
            "is not smooth, give a tolerance above its noise, or raise max_samples"
        )
    raise ConvergenceError(
        f"the error {series.error:.3g} misses {goal}: {advice}. The best series is in .result",
        series,
    )
