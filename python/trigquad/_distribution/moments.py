"""The mean and the variance: the limits of Im log cf(t)/t and of −2·log|cf(t)|/t² as t goes to 0.

At t = 2^−j, the powers of t that they differ by are geometric sequences, which Wynn's ε-algorithm
removes (MTAC 10, 1956). Rounding ends each sequence.
"""

import math
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._distribution.outline import Outline, first_set

# A term counts while it is so many times its noise, and the last for the mean while that is so
# small.
_CLEAR, _CLEAR_MEAN = 1e3, 1e7
# Terms that shrink by less than this factor must show it clearly, in one of their last ratios.
_SHRINKING, _LAST_RATIOS = 0.99, 6
_ORDERS = 5


class Moments(NamedTuple):
    """NaN stands for a mean that does not exist."""

    mean: float
    error_of_mean: float
    variance: float
    error_of_variance: float


def moments_of(outline: Outline) -> Moments:
    t, losses, phases, of_losses, of_phases = outline.head
    clear = first_set(~(losses > _CLEAR * of_losses))
    t, losses = t * outline.scale, losses[:clear]
    if _persists(losses / t[:clear], of_losses[:clear] / t[:clear]):
        return Moments(math.nan, 0, math.nan, 0)
    is_usable = of_phases <= t / _CLEAR_MEAN + 64 * UNIT_ROUNDOFF * np.abs(phases)
    usable = max(first_set(~is_usable), 1)
    mean, of_mean = _limit((phases / t)[:usable], (of_phases / t)[:usable])
    terms, noise = 2 * losses / t[:clear] ** 2, 2 * of_losses[:clear] / t[:clear] ** 2
    rises = np.diff(terms)
    is_lost = np.abs(rises) <= _CLEAR * noise[1:]
    rises = rises[: rises.size - first_set(~is_lost[::-1])]
    if clear == 0:
        variance, of_variance = 0.0, 0.0
    elif _persists(rises, 2 * noise[1 : rises.size + 1]):
        variance, of_variance = math.inf, 0.0
    else:
        variance, of_variance = _limit(terms, noise)
    scale = outline.scale
    return Moments(mean * scale, of_mean * scale, variance * scale**2, of_variance * scale**2)


def _persists(terms: RealArray, noise: RealArray) -> bool:
    """Whether the last terms are positive and do not shrink, for all that their ratios tell."""
    if terms.size < 3 or terms[-3] <= 0 or (terms[-2:] < _SHRINKING * terms[-3:-1]).any():
        return False
    with np.errstate(all="ignore"):
        ratios = terms[1:] / terms[:-1]
        doubts = np.abs(np.diff(ratios)) + np.abs(noise / terms)[2:]
    return not (ratios[1:] + 4 * doubts < 1)[-_LAST_RATIOS:].any()


def _accelerated(terms: RealArray) -> RealArray:
    """A row for each order, whose entry j comes from the terms up to j."""
    rows = np.full((_ORDERS, terms.size), np.nan)
    before, own = np.zeros(terms.size + 1), terms
    for step in range(min(2 * _ORDERS - 1, terms.size)):
        if step % 2 == 0:
            rows[step // 2, step:] = own
        before, own = own, before[1 : own.size] + 1 / np.diff(own)
    return rows


def _limit(terms: RealArray, noise: RealArray) -> tuple[float, float]:
    """The sharpest estimate that agrees with all those from later terms, and its error."""
    with np.errstate(all="ignore"):
        rows = _accelerated(terms)
        shaken = _accelerated(terms + noise * (-1) ** np.arange(terms.size))
        steps = np.abs(np.diff(rows, prepend=np.nan))
        errors = 4 * np.maximum(steps, np.roll(steps, 1, axis=1)) + np.abs(shaken - rows)
    errors[np.isnan(errors)] = math.inf
    best, least = terms.item(-1), math.inf
    for j in reversed(range(terms.size)):
        order = int(np.argmin(errors[:, j]))
        value, error = rows.item(order, j), errors.item(order, j)
        if error < least and abs(value - best) <= 30 * (least + error):
            best, least = value, error
    return best, least
