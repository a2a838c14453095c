"""Which tilted laws exp(sx)·p(x)/M(s) serve a light tail.

Each has its bulk somewhere in the tail, where its absolute accuracy is a relative one of the law's
own (Esscher, 1932). A level ℓ stands for the x at which Chernoff's bound M(s)·exp(−sx) is exp(−ℓ)
for the best s. A tilt serves the levels at which its own bound is not far above that.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray

LAST_LEVEL = 746.0  # its probability underflows
_LEVELS = np.arange(4, LAST_LEVEL + 1, 2)
# The accuracy of a tilt is worse than the best by at most the exponential of this.
_LOSS = 7.0
_STEPS_IN_OCTAVE, _OCTAVES_IN_BATCH = 16, 16
# The last s is this part of the strip's width from its edge, and never past the limit.
_NEAREST_TO_EDGE, _LARGEST = 2.0**-16, 1e290
# In log M, this much is rounding.
_SLACK = 1e-7


class Tilt(NamedTuple):
    s: float
    log_moment: float  # log M(s)
    level: float  # from which it serves
    start: float  # the x of that level


def tilts_towards(edge: float, scale: float, moments: Callable[[RealArray], Array]) -> list[Tilt]:
    """From the bulk outward. `moments` gives M(s), or NaN where that has no digits."""
    side, width = np.sign(edge), min(abs(edge), _LARGEST)
    s, logs = _usable(side, width, min(0.25 / scale, width / 4), moments)
    if s.size == 0:
        return []
    x = np.array([((logs + level) / s).min() for level in _LEVELS])
    tilts, first = [], 0
    while first < _LEVELS.size:
        is_near_best = s * x[first] - logs >= _LEVELS[first] - _LOSS
        j = np.flatnonzero(is_near_best).max(initial=0)
        tilts.append(
            Tilt(side * s.item(j), logs.item(j), _LEVELS.item(first), side * x.item(first))
        )
        is_served = s[j] * x - logs[j] >= _LEVELS - _LOSS
        last = np.flatnonzero(is_served).max(initial=0)
        first = _LEVELS.size if last == _LEVELS.size - 1 else max(last, first + 1)
    return tilts


def _usable(
    side: float, width: float, least: float, moments: Callable[[RealArray], Array]
) -> tuple[RealArray, RealArray]:
    """The |s| up to where M(s) fails or the last level is reached, and log M there."""
    s, logs = np.zeros(0), np.zeros(0)
    while True:
        # They are geometric in s, and then in the distance from the edge.
        steps = np.arange(s.size, s.size + _STEPS_IN_OCTAVE * _OCTAVES_IN_BATCH)
        with np.errstate(all="ignore"):
            own = 1 / (np.exp2(-steps / _STEPS_IN_OCTAVE) / least + 1 / width)
            own = own[own < width * (1 - _NEAREST_TO_EDGE)]
            values = moments(side * own) if own.size else own
            is_valid = np.logical_and.accumulate(
                (np.abs(values) > 1e-300) & (np.abs(values) < 1e300)
            )
            own, values = own[is_valid], values[is_valid]
            s, logs = np.append(s, own), np.append(logs, np.log(np.abs(values)))
            slopes, slack = np.diff(logs) / np.diff(s), _SLACK * (1 + np.abs(logs[1:])) / np.diff(s)
        is_wrong = np.abs(np.angle(values)) > _SLACK * 1e3
        is_bent = slopes[1:] < slopes[:-1] - slack[1:]
        if is_wrong.any() or is_bent.any():
            place = min([*own[is_wrong][:1], *s[1:-1][is_bent][:1]])
            raise ValueError(
                f"strip is too wide, or cf is not analytic in it: from s = {side * place:.6g} on, "
                "cf(−is) is not E exp(sX), which is positive and has a convex logarithm"
            )
        if own.size < steps.size or s[-1] * slopes[-1] - logs[-1] > LAST_LEVEL + _LOSS:
            return s, logs
