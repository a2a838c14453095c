"""Series on pieces: the arguments and the messages. The core does the work."""

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    RealArray,
    as_ends,
    as_flag,
    as_integer,
    as_real_array,
    reserve,
)
from trigquad._common.errors import ConvergenceError
from trigquad._common.sampler import Function, Sampler
from trigquad._functions.failures import Cause
from trigquad.chebyshev._checks import MAX_DEGREE, STANDARD, Interval, as_interval, as_tolerances
from trigquad.chebyshev._driver import run
from trigquad.chebyshev._piecewise_series import PiecewiseSeries, new_piecewise

# Between given breakpoints: the first grid, with its probes, and what the core keeps of them.
_BYTES_PER_PIECE = 4000
# On an infinite interval, a finite end or a breakpoint is at most this large: the tail lies beyond.
_FARTHEST = 1e100
# Of the tolerance, for the series that is then proved.
_CERTIFIED_SHARE = 1 / 8

_ADVICE: dict[int, str] = {
    Cause.BUDGET_SPENT: "h is not resolved near x = {x:.6g} within max_samples. Raise that, or the "
    "tolerance",
    Cause.NOISE: "h is noisy near x = {x:.6g}, so give a tolerance above its noise",
    Cause.SLOW_TAIL: "h nears its limit too slowly beyond x = {x:.3g}, so raise the tolerance",
    Cause.ROUND_OFF: "h loses its digits on the way to x = {x:.3g}, and no expansion fits it "
    "closely enough before that, so raise the tolerance",
    Cause.SINGULAR_END: "no expansion fits h more closely near x = {x:.6g}, so raise the tolerance",
    Cause.TOO_NARROW: "h changes too fast for the spacing of doubles near x = {x!r}",
    Cause.BELOW_ROUNDING: "rounding allows no better near x = {x:.6g}, so raise the tolerance",
}


def piecewise(
    h: Function,
    interval: Interval = STANDARD,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    breakpoints: ArrayLike = (),
    pointwise: bool = False,
    certify: bool = False,
    min_samples: int = 400,
    max_samples: int = 2**19,
) -> PiecewiseSeries:
    """Chebyshev series on as many pieces as h needs.

    h may have jumps, kinks and integrable singularities such as √x and 1/√x, which are found. Given
    no tolerance, it goes as far as rounding allows. `error` is an estimate unless `certify` is set,
    and does not hold at the jumps themselves. Where h is unbounded, the tolerance and `error_at`
    grow with the power that h follows.

    Parameters
    ----------
    h : callable
        Takes arrays or only scalars. Its values may be complex, or vectors.
    interval : (float, float)
        The ends, by default (−1, 1). One may be infinite if h has a limit or follows a power there.
    tol, rtol : float, optional
        The absolute tolerance, and that relative to max|h|. The looser one counts.
    breakpoints : array_like
        Where h is known to be rough, or to have a narrow feature.
    pointwise : bool
        Makes `rtol` relative to |h(x)| at each x. Close to a zero z of h, it is relative to the
        largest |h| within about 3e-14·|z|/rtol of z, and at least a millionth of the interval.
    certify : bool
        Proves the error from the NumPy code of h, in ball arithmetic. It needs python-flint.
    min_samples : int
        The probes that are spread over the interval; 16 times as many if h proves constant or needs
        more pieces. A feature that none of them meets is missed.
    max_samples : int
        About the most values of h in all.

    Returns
    -------
    PiecewiseSeries
        With its `error`, `breakpoints` and `pieces`.

    Raises
    ------
    ConvergenceError
        If the tolerance is missed. It holds the best series.
    ValueError
        If h has a pole, or neither a limit nor a power at an infinite end.

    Examples
    --------
    >>> tq.chebyshev.piecewise(lambda x: np.abs(x - 0.3)).breakpoints
    array([-1. ,  0.3,  1. ])
    >>> p = tq.chebyshev.piecewise(lambda x: np.exp(-x * x), (-np.inf, np.inf))
    >>> print(f"{p.integral() ** 2:.13f}")
    3.1415926535898
    """
    sampler, shapes = Sampler("h", h), _shapes(interval, breakpoints)
    tolerances, samples = as_tolerances(tol, rtol), _sample_range(min_samples, max_samples)
    pointwise, certify = as_flag("pointwise", pointwise), as_flag("certify", certify)
    if certify:
        from trigquad._proofs.prove.piecewise import PiecewiseProof

        proof = PiecewiseProof(h, (shapes[0, 0], shapes[-1, 1]), *tolerances, pointwise=pointwise)
        tolerances = _CERTIFIED_SHARE * tolerances[0], _CERTIFIED_SHARE * tolerances[1]
    pieces, cause, place, wanted = run(
        sampler, shapes, tolerances, samples, pointwise=pointwise, may_extrapolate=not certify
    )
    if certify and cause != Cause.BUDGET_SPENT:
        return proof.of(pieces, sampler.evaluations)
    series = new_piecewise(pieces, False, sampler.evaluations)
    if not cause:
        return series
    goal = f"the tolerance {wanted:.3g}" if wanted else "the level of rounding"
    raise ConvergenceError(
        f"the error {pieces.error_at(place):.3g} misses {goal}: {_ADVICE[cause].format(x=place)}. "
        "The best series is in .result",
        series,
    )


def _shapes(interval: Any, breakpoints: ArrayLike) -> RealArray:
    a, b = as_ends(interval, finite=False)
    is_finite = math.isfinite(a) and math.isfinite(b)
    if is_finite:
        as_interval((a, b))
        if isinstance(breakpoints, tuple) and not breakpoints:
            return np.array([[a, b, 0, 0]])
    inner = as_real_array("breakpoints", breakpoints).ravel()
    reserve(_BYTES_PER_PIECE * inner.size, "so many pieces")
    # Lists, because NumPy would take longer than the core does for a few pieces.
    edges = sorted({a, b, *inner.tolist()})
    if edges[0] < a or edges[-1] > b:
        outside = edges[0] if edges[0] < a else edges[-1]
        raise ValueError(f"the breakpoint {outside!r} is outside the interval ({a}, {b})")
    rows = [(lower, upper, 0, 0) for lower, upper in itertools.pairwise(edges)]
    is_far = not is_finite and any(_FARTHEST < abs(edge) < math.inf for edge in edges)
    if is_far or any(upper - lower < 1e-307 for lower, upper, _, _ in rows):
        raise ValueError(
            "the ends and the breakpoints must be at least 1e-307 apart, and on an infinite "
            f"interval within {_FARTHEST:g} of 0"
        )
    return np.array(rows)


def _sample_range(min_samples: int, max_samples: int) -> tuple[int, int]:
    least = as_integer("min_samples", min_samples, minimum=1)
    most = as_integer("max_samples", max_samples, minimum=least)
    if most > MAX_DEGREE + 1:
        raise ValueError(f"max_samples must be at most {MAX_DEGREE + 1}, not {most}")
    return least, most
