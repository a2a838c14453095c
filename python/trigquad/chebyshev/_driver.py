"""Runs the core on the user's function, and reports the failures that leave no result."""

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.sampler import Sampler
from trigquad._core.series import expand
from trigquad._functions.failures import Cause
from trigquad.chebyshev._grid import overflow_error
from trigquad.chebyshev._pieces import Pieces


def run(
    sampler: Sampler,
    shapes: RealArray,
    tolerances: tuple[float, float],
    samples: tuple[int, int],
    *,
    whole: bool = False,
    pointwise: bool = False,
    workers: int = 1,
    may_extrapolate: bool = False,
) -> tuple[Pieces, int, float, float]:
    """The best pieces, the cause and the place of a failure, and the tolerance that was missed."""

    def sample(x: RealArray) -> tuple[Array, float, bool]:
        result = sampler.for_core(x)
        if result[0].size == 0:
            raise ValueError(f"h returned no values for a point: shape {sampler.value_shape}")
        return result

    with sampler.watching():
        arrays, cause, place, wanted = expand(
            sample, whole, shapes, *tolerances, pointwise, *samples, None, workers, may_extrapolate
        )
    if arrays is None:
        raise _refusal(sampler, cause, place, may_extrapolate=may_extrapolate)
    return Pieces.of_core(arrays, sampler.value_shape or ()), cause, place, wanted


def _refusal(sampler: Sampler, cause: int, place: float, *, may_extrapolate: bool) -> ValueError:
    if cause == Cause.NORM_OVERFLOWS:
        return overflow_error()
    if cause == Cause.NOT_FINITE:
        values = sampler.unchecked(np.full(3, place))
        value = values.flat[np.isfinite(values).argmin()]
        unless = ", or have an integrable singularity" * bool(may_extrapolate and np.isinf(value))
        return ValueError(f"h returned {value} at x = {place!r}; it must be finite there{unless}")
    if cause == Cause.DIVERGES_AT_POINT:
        why = "no integrable power fits it there" if may_extrapolate else "a proof needs a bound"
        return ValueError(
            f"h is unbounded near x = {place!r}, and {why}; leave that point out of the interval"
        )
    return ValueError(
        f"h does not tend to a limit at infinity, and follows no power, as its values up to x = "
        f"{place:.3g} show; give a finite interval"
    )
