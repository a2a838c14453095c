"""Bessel and Airy functions. Their differential equations keep wide enclosures tight."""

import math
from dataclasses import dataclass
from fractions import Fraction

from trigquad._proofs.enclose.balls import (
    ONE,
    UNIT_SQUARE,
    Ball,
    Range,
    acb,
    accurately,
    arb,
    rational,
    tightest,
    touches_cut,
)
from trigquad._proofs.enclose.special import Special, times_exponential


def _from_equation(value: Ball, slope: Ball, a: Ball, b: Ball, z: Ball) -> Ball:
    """Encloses y on z from y and y′ at its midpoint, if |y″| ≤ a·|y′| + b·|y| on z.

    Along any ray from the midpoint, |y| and |y′| stay below K·exp(λr) and its derivative, where
    λ² = aλ + b, because that solves the equation with the largest coefficients.
    """
    rate = ((a + (a * a + 4 * b).sqrt()) / 2).upper()
    size = value.abs_upper().max(slope.abs_upper() / rate)
    return value + UNIT_SQUARE * (size * (rate * (z - z.mid()).abs_upper()).expm1()).abs_upper()


@dataclass(frozen=True)
class Bessel(Special):
    """J, Y, I or K of a real order."""

    kind: str
    order: Fraction

    @property
    def cut(self) -> bool:
        return self.kind in "yk" or self.order.denominator != 1

    def shifted(self, by: int) -> "Bessel":
        return Bessel(self.kind, self.order + by)

    def at(self, z: Ball) -> Ball:
        return getattr(z, f"bessel_{self.kind}")(arb(rational(self.order)))

    def wide(self, z: Ball) -> Ball:
        nearest = z.abs_lower()
        if not nearest > 0:
            return self.at(z)
        middle, order = z.mid(), arb(rational(self.order))
        value, before = accurately(self.at, middle), accurately(self.shifted(-1).at, middle)
        slope = (-before if self.kind == "k" else before) - order / middle * value
        centred = _from_equation(value, slope, 1 / nearest, 1 + order * order / nearest**2, z)
        return centred if self.kind in "yk" else tightest(centred, self.at(z))

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        """DLMF 10.6.7 and 10.29.5."""
        values = {by: self.shifted(by).wide(z) for by in range(1 - count, count)}
        sign, half = (-1 if self.kind in "jy" else 1), acb(-0.5 if self.kind == "k" else 0.5)
        return [
            half**n * sum(sign**k * math.comb(n, k) * values[2 * k - n] for k in range(n + 1))
            for n in range(count)
        ]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return self.kind == "k" or (self.kind == "i" and self.order >= 0 and bool(lower >= 0))

    def over(self, lower: Ball, upper: Ball) -> Range:
        if self.kind in "jy" and upper - lower > 2:
            if lower > 0:  # J² + Y² falls, by Nicholson's integral (DLMF 10.9.30)
                j, y = (accurately(Bessel(kind, self.order).at, lower) for kind in "jy")
                size = (j * j + y * y).sqrt().upper()
                size = size.min(ONE) if self.kind == "j" and self.order >= 0 else size
                return -size, size
            if not self.cut:
                return -ONE, ONE
        return super().over(lower, upper)


def far_remainder(order: Fraction, inverse: Ball) -> Ball:
    """Bounds |R·z| in K(z) = √(π/2z)·e^−z·(1 + R), for |arg z| ≤ π and |1/z| ≤ inverse.

    By DLMF 10.40.11 and 10.40.12.
    """
    spread = arb.pi() * abs(rational(order**2 - Fraction(1, 4)))
    return spread * (spread * inverse).exp()


@dataclass(frozen=True)
class ScaledBessel(Special):
    """e^−z·I(z) or e^z·K(z). As two factors, their enclosures would not cancel."""

    plain: Bessel

    @property
    def cut(self) -> bool:
        return self.plain.cut

    @property
    def rate(self) -> int:
        return 1 if self.plain.kind == "k" else -1

    def at(self, z: Ball) -> Ball:
        order = arb(rational(self.plain.order))
        return getattr(z, f"bessel_{self.plain.kind}")(order, scaled=True)

    def wide(self, z: Ball) -> Ball:
        product = self.plain.wide(z) * (self.rate * z).exp()
        if touches_cut(z) or not (self.plain.kind == "k" or z.real > 0):
            return product
        inverse = 1 / z.abs_lower()
        rest = far_remainder(self.plain.order, inverse) * inverse
        if self.plain.kind == "k":
            return tightest(product, (1 + UNIT_SQUARE * rest) * (arb.pi() / 2).sqrt() * z.rsqrt())
        rest += (-2 * z.real.lower()).exp() * (1 + rest)  # I is made of K(−z) and K(z)
        return tightest(product, (1 + UNIT_SQUARE * rest) * (2 * arb.pi() * z).rsqrt())

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return times_exponential(self.plain.derivatives(z, count), self.rate, z)


@dataclass(frozen=True)
class Airy(Special):
    """Ai, Ai′, Bi or Bi′, by its index in that list."""

    index: int
    entire = True

    def at(self, z: Ball) -> Ball:
        return z.airy()[self.index]

    def wide(self, z: Ball) -> Ball:
        return self.at(z)  # FLINT centres this one itself

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        first, skipped = self.index - self.index % 2, self.index % 2
        values = list(z.airy()[first : first + 2])
        for n in range(count):  # y″ = z·y
            values.append(z * values[n] + (n * values[n - 1] if n else 0))
        return values[skipped : skipped + count]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return bool(lower >= 0)
