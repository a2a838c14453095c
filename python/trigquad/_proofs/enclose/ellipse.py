"""Proves a formula analytic in a cell's Bernstein ellipse, and bounds it there.

The ellipse of parameter ρ has its foci at the cell's ends, and half-axes (ρ ± 1/ρ)/2 in units of
half the cell. Its upper half is covered with boxes, which are halved where the enclosure is poor.
"""

import functools
import math
from typing import NamedTuple

from trigquad._proofs.enclose.balls import Ball, acb, arb, float_above
from trigquad._proofs.enclose.program import Program

# Outweighs the roundings in the geometry of the cover.
_OVERLAP = 1 + 1e-6
# A box that fails after this many halvings is taken to hold a singularity.
_DEEPEST = 5


def _spanning(lower: float, upper: float) -> Ball:
    """The boxes are cached, so they are made without FLINT's arithmetic and its precision."""
    middle = (lower + upper) / 2
    return arb(middle, math.nextafter(max(middle - lower, upper - middle, 0.0), math.inf))


class Box:
    """A box in the plane of the cell (−1, 1), trimmed to the part that the ellipse reaches."""

    def __init__(self, rho: float, left: float, right: float, low: float, high: float) -> None:
        a, b = (rho + 1 / rho) / 2 * _OVERLAP, (rho - 1 / rho) / 2 * _OVERLAP
        nearest = max(left, -right, 0.0)
        reach = a * math.sqrt(max(1 - (low / b) ** 2, 0))
        left, right = max(left, -reach), min(right, reach)
        high = min(high, b * math.sqrt(max(1 - (nearest / a) ** 2, 0)))
        self.is_empty = left >= right or low >= high
        self._sides = rho, left, right, low, high
        self.ball = acb(_spanning(left, right), _spanning(low, high))
        self._halves: list[Box] | None = None

    def halves(self) -> list["Box"]:
        if self._halves is None:
            rho, left, right, low, high = self._sides
            x, y = (left + right) / 2, (low + high) / 2
            if right - left > high - low:
                halves = Box(rho, left, x, low, high), Box(rho, x, right, low, high)
            else:
                halves = Box(rho, left, right, low, y), Box(rho, left, right, y, high)
            self._halves = [half for half in halves if not half.is_empty]
        return self._halves


@functools.cache
def _whole(rho: float) -> Box:
    return Box(rho, -math.inf, math.inf, 0.0, math.inf)


class Cover(NamedTuple):
    sizes: list[float] | None  # for each root, a bound of its modulus in the ellipse
    boxes: int


def cover(
    program: Program, centre: Ball, half: Ball, rho: float, limits: list[float], most: int
) -> Cover:
    """Gives up unless each size is within its limit, on about `most` boxes."""
    sizes, count = [0.0] * len(limits), 0
    pending = [(_whole(rho), 0)]
    while pending:
        box, depth = pending.pop()
        count += 1
        z = box.ball * half + centre
        balls = program.sizes_on(z)
        found = None if balls is None else list(map(float_above, balls))
        if found is not None and all(map(float.__le__, found, limits)):
            sizes = list(map(max, sizes, found))
            continue
        if depth == _DEEPEST or count >= most:
            return Cover(None, count)
        if found is not None:  # halving cannot help if the formula is really that large
            count += 1
            balls = program.sizes_on(z.mid())
            if balls is None or not all(map(float.__le__, map(float_above, balls), limits)):
                return Cover(None, count)
        pending += [(part, depth + 1) for part in box.halves()]
    return Cover(sizes, count)


def truncation_factor(rho: float, terms: int) -> float:
    """If |f| ≤ M in the ellipse, its interpolant at so many Chebyshev points is within this·M.

    The coefficient of T_k is at most 2M·ρ^−k, and each that is left out counts twice, since it
    aliases to ± another T_j or to 0. The last factor outweighs the rounding here.
    """
    return float(4 * rho**-terms / (1 - 1 / rho) * _OVERLAP)
