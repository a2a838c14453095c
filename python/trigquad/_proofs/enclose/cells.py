"""The stretches of the axis that a proof deals with one at a time."""

import itertools
import math
from fractions import Fraction
from typing import NamedTuple

from trigquad._proofs.enclose.balls import LEAST_PRECISION, Ball, Range, arb

# The nearest that a cell comes to its origin, and the farthest that it goes.
NEAREST, FARTHEST = 2.0**-830, 2.0**830
# An expansion starts at s = this or beyond, where x = ±s in a tail and x = end ± 1/s otherwise.
LEAST_START = 16.0
# A cell is split by ratio, and not by length, if its ends differ by more than this factor.
_GRADED = 3
# Bits beyond those that tell a cell's ends apart.
_GUARD_BITS = 52


class Cell(NamedTuple):
    """The x with lower < x − origin < upper. It never has its origin inside.

    An origin other than 0 lets a cell be narrower than the spacing of doubles. `precision` is in
    bits. `attempts` counts the expansions that have failed at this cell's singular end.
    """

    origin: float
    lower: float
    upper: float
    precision: int = LEAST_PRECISION
    attempts: int = 0

    @property
    def width(self) -> float:
        return self.upper - self.lower

    @property
    def near(self) -> float:
        return self.lower if self.upper > 0 else -self.upper

    @property
    def far(self) -> float:
        return self.upper if self.upper > 0 else -self.lower

    @property
    def side(self) -> int:
        return 1 if self.upper > 0 else -1

    @property
    def is_sliver(self) -> bool:
        """Whether it is too narrow to split."""
        return self.width <= 2 * math.ulp(self.near) or self.far <= NEAREST

    @property
    def place(self) -> float:
        return self.origin + self.side * self.near

    @property
    def inner(self) -> float:
        """A double inside or beside it, at no round fraction. The cell may be infinite."""
        reach = self.near if math.isinf(self.far) else self.width
        return self.origin + self.side * (self.near + 0.4142 * reach)

    def with_enough_precision(self) -> "Cell":
        size = abs(self.origin) + self.far
        finest = min(self.width, self.near) if self.origin and self.near else self.width
        apart = math.frexp(size)[1] - math.frexp(finest)[1]
        # FLINT's exp and cos need the bits before the point of a huge argument.
        needed = max(_GUARD_BITS + apart, math.frexp(size)[1])
        if needed <= self.precision:
            return self
        return self._replace(precision=needed + -needed % LEAST_PRECISION)

    def point(self, offset: float) -> Ball:
        return arb(offset) + self.origin if self.origin else arb(offset)

    def probe(self) -> Ball:
        """A point inside, at no round fraction, where a formula would be likely to vanish."""
        return self.point(self.lower) + arb(self.width) * 0.4142

    def ends(self) -> Range:
        return self.point(self.lower).lower(), self.point(self.upper).upper()

    def exact(self, offset: float) -> Fraction:
        return Fraction(self.origin) + Fraction(offset) if self.origin else Fraction(offset)

    def centre_and_half(self) -> tuple[Ball, Ball]:
        half = (arb(self.upper) - self.lower) / 2
        return self.point(self.lower) + half, half

    def cut(self, *offsets: float) -> list["Cell"]:
        edges = sorted({self.lower, *offsets, self.upper})
        return [Cell(self.origin, a, b, self.precision) for a, b in itertools.pairwise(edges)]

    def middle(self) -> float:
        """Where to split: a double of few digits, so that round numbers become ends."""
        near, far = self.near, self.far
        if not near:
            return self.side * roundest(far / 6, far / 3)
        if far > _GRADED * near:
            mean = math.sqrt(near) * math.sqrt(far)
            return self.side * roundest(mean / 1.4, mean * 1.4)
        return self.side * roundest(near + 0.35 * self.width, near + 0.65 * self.width)

    def around(self, end: float) -> "Cell":
        """The same cell with one of its ends as the origin, if doubles can express that."""
        lower, upper = self.lower - end, self.upper - end
        exact = not self.origin and self.far <= 2 * self.near  # Sterbenz's lemma
        return self._replace(origin=end, lower=lower, upper=upper) if exact else self


def roundest(low: float, high: float) -> float:
    """The double between two positive ones that has the fewest binary digits."""
    step = 2.0 ** math.frexp(high)[1]
    while (candidate := math.floor(high / step) * step) < low:
        step /= 2
    return candidate
