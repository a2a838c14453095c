"""The transform of a Chebyshev series, from its pieces and with its error."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._adaptive.result import Transform, from_state
from trigquad._adaptive.state import Kind, Panels, of_panels
from trigquad._outward import UNIT_ROUNDOFF

# Of the conversion and of the engine, relative to ∫|f|.
_ROUNDING = 64 * UNIT_ROUNDOFF
# Fast evaluation may add this part of the error that is there anyway.
_EVALUATION_SHARE = 1 / 16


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
    series: Any,
    interval: tuple[float, float],
    tolerances: tuple[float, float] | None,
    estimate: Callable[[], Transform],
) -> Transform:
    """Nothing can make the series better, so a tolerance that it misses only gets a warning."""
    (edges, coefficients, error), shape = series._for_transforms(interval)
    _, count, terms = coefficients.shape
    # Each at least ∫|f|.
    sizes = (np.abs(coefficients) / np.sqrt(2 * np.arange(terms) + 1)).sum(axis=-1) @ np.diff(edges)
    errors = error + _ROUNDING * sizes
    allowances = _EVALUATION_SHARE * errors
    is_complex = coefficients.dtype.kind == "c"
    parts = np.stack([coefficients.real, coefficients.imag][: 1 + is_complex], axis=2)
    panels = Panels(
        0.0, edges[:-1].copy(), edges[1:].copy(), parts.swapaxes(0, 1).copy(), allowances
    )
    errors += 4 * allowances  # for each part of each parity
    state = of_panels([panels] if count else [], errors)
    transform = from_state(kind, state, shape, 0, certified=False, estimate=estimate)
    if tolerances and transform.error > max(tolerances[0], tolerances[1] * sizes.max()):
        warnings.warn(
            f"the error {transform.error:.3g} misses the tolerance, because it includes that of "
            "the series f; make the series more accurate, or pass the function itself",
            stacklevel=5,
        )
    return transform
