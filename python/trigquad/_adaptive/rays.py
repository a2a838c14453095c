"""Probes at doubling distances from each knot. They show f at every scale, and its power laws."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trigquad._adaptive.record import Record
from trigquad._arguments import Array, RealArray, is_finite

# No simple number, so that the probes miss the zeros of sin(πx) and the edges of panels.
OFFSET = 1.324717957244746
# Powers of two: the distances that are always probed, and those that a slow power law calls for.
_NEAREST, FARTHEST = -100, 130
_NEAREST_LIMIT, _FARTHEST_LIMIT = -900, 490
_EXTENSION = 120
# x·|f(x)| is followed until it is this far below its peak.
_NEGLIGIBLE = 1e-16
# If x·|f(x)| falls more slowly than this power, ∫|f| diverges or might as well.
LEAST_POWER = 0.02
_MANY_KNOTS = 16


@dataclass
class Ray:
    """The probes on one side of a knot, nearest first, without those where f overflows."""

    knot: float
    sign: int
    length: float  # half the way to the next knot
    distances: RealArray
    values: Array
    # The x next to the probes where f is not finite, towards the knot and away from it.
    inner_fault: float | None = None
    outer_fault: float | None = None

    def densities(self) -> RealArray:
        """distance·|f|, which is ∫|f| over a factor of e in distance."""
        result: RealArray = self.distances[:, None] * np.abs(self.values)
        return result

    def inner_powers(self) -> RealArray:
        """β for each component that rises like distance^(β−1) towards the knot, and else NaN."""
        if self.distances.size < 9:
            return np.full(self.values.shape[1], np.nan)
        near, middle, far = np.abs(self.values[2:9:3])
        rises = (near > 1.01 * middle) & (middle > 1.01 * far) & (far > 0)
        slope = np.log(far / near) / math.log(self.distances[8] / self.distances[2])
        return np.where(rises, 1 + slope, np.nan)

    def outer_powers(self) -> RealArray:
        """β for each component whose envelope falls like distance^(−β−1) far out."""
        last = self.densities()[-24:]
        earlier, later = last[:12].max(axis=0), last[-12:].max(axis=0)
        return np.where(later > 0, np.log2(earlier / later) / 12, np.inf)


def cast_rays(record: Record, knots: list[float]) -> list[Ray]:
    """A ray on each inner side of each finite knot."""
    stride = 1 if len(knots) <= _MANY_KNOTS else 4
    sides = [
        (knot, sign, upper / 2 - lower / 2)
        for lower, upper in pairwise(knots)
        for knot, sign in ((lower, 1), (upper, -1))
        if math.isfinite(knot)
    ]
    points = [_points(*side, *_first_range(side[0], side[2], stride)) for side in sides]
    record.add(np.concatenate(points))
    return [_follow(record, *side, x) for side, x in zip(sides, points, strict=True)]


def _first_range(knot: float, length: float, stride: int) -> tuple[int, int, int]:
    if length == math.inf:
        last, stride = max(FARTHEST, math.frexp(knot)[1] + 70), 1
    else:
        last = math.frexp(length / OFFSET)[1]
    if knot == 0:
        return min(_NEAREST, last - 70), last, 1
    first = math.frexp(math.ulp(knot))[1] - 1
    return first, max(last, first + 1), stride


def _points(
    knot: float, sign: int, length: float, first: int, last: int, stride: int = 1
) -> RealArray:
    distances: RealArray = np.minimum(np.ldexp(OFFSET, np.arange(first, last, stride)), length)
    return knot + sign * distances


def _follow(record: Record, knot: float, sign: int, length: float, x: RealArray) -> Ray:
    """The ray through x, continued at either end for as long as ∫|f| has not settled."""
    while True:
        ray = _trimmed(record, knot, sign, length, x)
        densities = ray.densities()
        unsettled = densities[[0, -1]] > _NEGLIGIBLE * densities.max(axis=0)
        if not unsettled.any():
            return ray
        first, last = (math.frexp(abs(end - knot))[1] - 1 for end in (x[0], x[-1]))
        inwards = knot == 0 and ray.inner_fault is None and first > _NEAREST_LIMIT
        outwards = length == math.inf and ray.outer_fault is None and last + 1 < _FARTHEST_LIMIT
        if inwards and (unsettled[0] & ~(ray.inner_powers() <= LEAST_POWER)).any():
            nearer = max(first - _EXTENSION, _NEAREST_LIMIT)
            x = np.concatenate((_points(knot, sign, length, nearer, first), x))
        elif outwards and (unsettled[1] & (ray.outer_powers() > LEAST_POWER)).any():
            farther = min(last + _EXTENSION, _FARTHEST_LIMIT)
            x = np.concatenate((x, _points(knot, sign, length, last + 1, farther)))
        else:
            return ray


def _trimmed(record: Record, knot: float, sign: int, length: float, x: RealArray) -> Ray:
    """Formulas such as x²·exp(−x) break down at extreme x. Whether that matters is judged later."""
    values = record(x)
    begin, end = 0, x.size
    if not is_finite(values):
        finite = np.flatnonzero(np.isfinite(values).all(axis=1))
        if finite.size == 0:
            record.refuse(x[np.abs(np.abs(x) - 1).argmin()])
        begin, end = finite[0], finite[-1] + 1 if length == math.inf else x.size
        record.finite(x[begin:end])
    distances = np.abs(x - knot)
    if length == math.inf:
        end = _before_false_zeros(distances[:end], values[:end])
    return Ray(
        knot,
        sign,
        length,
        distances[begin:end],
        values[begin:end],
        x[begin - 1] if begin > 0 else None,
        x[end] if end < x.size else None,
    )


def _before_false_zeros(distances: RealArray, values: Array) -> int:
    """x⁹/(1 + x¹⁰) is zero once its denominator overflows, but its tail goes on."""
    end = distances.size
    far = int(distances.searchsorted(2.0**50))
    if far < 3 or not values[far:].any():
        return end
    for sizes in np.abs(values.T[values[-1] == 0]):
        count = int(np.flatnonzero(sizes).max(initial=-1)) + 1
        if count > far and sizes[count - 1] > 1e-290:
            first, second, third = sizes[count - 3 : count]
            if third < second and abs(third / second - second / first) < 1e-3 * third / second:
                end = min(end, count)
    return end
