"""The transform of a Chebyshev series, from its pieces and with its error."""

import math
from collections.abc import Callable
from typing import Any

from trigquad._common.errors import warn_caller
from trigquad._core.adaptive import of_series
from trigquad._functions.result import Transform, from_core
from trigquad._functions.state import Kind


def is_series(f: object) -> bool:
    return hasattr(type(f), "_for_transforms")


def series_interval(series: Any, interval: tuple[float, float]) -> tuple[float, float]:
    """An infinite end stands for the series' own."""
    lower, upper = series.interval
    a, b = (
        own if math.isinf(end) else end for own, end in zip(series.interval, interval, strict=True)
    )
    if not lower <= a < b <= upper:
        raise ValueError(
            f"f is a series on {series.interval}, which does not cover the interval {interval}; "
            "give an interval within its own"
        )
    return a, b


def series_transform(
    kind: Kind,
    pieces: Any,
    tolerances: tuple[float, float],
    estimate: Callable[[], Transform],
    *,
    is_asked: bool,
) -> Transform:
    """Nothing can make the series better, so a tolerance that it misses only gets a warning."""
    core = of_series(pieces.core, *tolerances)
    error, tolerance = core.worst_miss()
    if is_asked and error > tolerance:
        warn_caller(
            f"the error {error:.3g} misses the tolerance, because it includes that of the series "
            "f; make the series more accurate, or pass the function itself",
        )
    return from_core(kind, core, pieces.shape, 0, _estimate=estimate)
