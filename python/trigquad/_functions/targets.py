"""The frequencies at which a tolerance is asked for."""

from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import RealArray, as_flag, as_frequencies
from trigquad._functions.result import Transform


class Targets(NamedTuple):
    frequencies: RealArray
    angular: bool
    pointwise: bool


def as_targets(v: Any, omega: Any, pointwise: bool) -> Targets | None:
    """None stands for all frequencies."""
    pointwise = pointwise is not False and as_flag("pointwise", pointwise)
    if v is not None or omega is not None:
        return Targets(*as_frequencies(v, omega), pointwise)
    if pointwise:
        raise ValueError(
            "pointwise=True needs the frequencies at which it holds; give omega= or v="
        )
    return None


def least_tolerance(estimate: Transform, targets: Targets, tol: float, rtol: float) -> float:
    """The one absolute tolerance that meets a pointwise one, given a transform that meets it."""
    frequencies = targets.frequencies.ravel()
    if estimate.parity == "sine":
        frequencies = frequencies[frequencies != 0]
    at = {"omega" if targets.angular else "v": frequencies}
    sizes = np.abs(estimate(**at)) - estimate.error_at(**at)  # type: ignore[arg-type]
    return max(tol, rtol * float(sizes.min(initial=np.finfo(float).max)))
