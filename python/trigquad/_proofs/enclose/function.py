"""What a proof asks of a function of one variable."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from trigquad._proofs.enclose.balls import (
    NAN,
    Ball,
    Range,
    acb,
    acb_series,
    as_ball,
    as_range,
    ctx,
    hull,
    touches_cut,
)


@dataclass(frozen=True)
class Function(ABC):
    """The principal branch of an analytic function that is real on the positive axis."""

    entire: ClassVar[bool] = False
    # Whether it can be huge off the real axis where it is negligible on it.
    steep: ClassVar[bool] = True

    @property
    def cut(self) -> bool:
        """Whether it branches at 0. It then has no real value for a negative argument."""
        return False

    @abstractmethod
    def at(self, z: Ball) -> Ball:
        """An enclosure on a real or complex ball, which is tight if the ball is narrow."""

    def at_each(self, points: list[Ball]) -> list[Ball]:
        return list(map(self.at, points))

    @abstractmethod
    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        """Those of orders below `count`, on a complex ball in which the function is analytic."""

    def wide(self, z: Ball) -> Ball:
        """An enclosure on a wide complex ball that is off any cut. A pole makes it infinite."""
        return self.at(z)

    def analytic(self, z: Ball) -> Ball:
        """An enclosure on a complex ball. If it is finite, the function is analytic there."""
        return acb(NAN) if self.cut and touches_cut(z) else self.wide(z)

    def on_cut(self, z: Ball) -> Ball:
        """An enclosure on a complex ball that meets the cut, with the values on both its sides.

        FLINT takes the upper side for an imaginary part that is exactly 0, but NumPy may have −0.
        """
        value = acb(self.at(z))
        return value.union(value.conjugate()) if z.imag.is_zero() else value

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return False

    def at_end(self, x: Ball) -> Ball:
        """The value at an exact real point."""
        return self.at(x)

    def over(self, lower: Ball, upper: Ball) -> Range:
        """An enclosure on a real interval that has no singularity inside."""
        if self.is_monotone(lower, upper):
            return hull(self.at_end(lower), self.at_end(upper))
        return as_range(self.analytic(acb(as_ball((lower, upper)))).real)

    def singularity(self, lower: Ball, upper: Ball) -> int | None:
        """A point of the real interval at which the function may not be analytic."""
        return 0 if self.cut and not lower > 0 else None


def by_series(function: Callable[[Any], Any], z: Ball, count: int) -> list[Ball]:
    """Derivatives from one of FLINT's functions of a power series."""
    ctx.cap = count
    series = function(acb_series([z, 1], prec=count))
    # Another thread may have lowered the cap, and the terms beyond it would read as zeros.
    return [series[k] * math.factorial(k) if k < series.prec else acb(NAN) for k in range(count)]
