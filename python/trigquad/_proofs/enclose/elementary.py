"""The elementary functions."""

from dataclasses import dataclass, field
from fractions import Fraction

from trigquad._proofs.enclose.balls import (
    NAN,
    ONE,
    ZERO,
    Ball,
    Range,
    acb,
    arb,
    as_ball,
    as_range,
    hull,
    rational,
    tightest,
    touches_cut,
)
from trigquad._proofs.enclose.function import Function, by_series


@dataclass(frozen=True)
class Exp(Function):
    entire = True

    def at(self, z: Ball) -> Ball:
        return z.exp()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return [z.exp()] * count

    def over(self, lower: Ball, upper: Ball) -> Range:
        return lower.exp().lower(), upper.exp().upper()


@dataclass(frozen=True)
class Log(Function):
    steep = False

    @property
    def cut(self) -> bool:
        return True

    def at(self, z: Ball) -> Ball:
        return z.log()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return [z.log(), *Power(Fraction(-1)).derivatives(z, count - 1)]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return True


@dataclass(frozen=True)
class Power(Function):
    exponent: Fraction
    # Fractions are slow, and these forms of the exponent are read for every ball.
    whole_exponent: int | None = field(init=False, compare=False, repr=False)
    exact: Ball = field(init=False, compare=False, repr=False)
    steep = False

    def __post_init__(self) -> None:
        whole = self.exponent.numerator if self.exponent.denominator == 1 else None
        vars(self).update(whole_exponent=whole, exact=rational(self.exponent))

    @property
    def cut(self) -> bool:
        return self.whole_exponent is None

    def at(self, z: Ball) -> Ball:
        whole = self.whole_exponent
        if whole is None:
            return z ** arb(self.exact)
        if whole < 0:
            z, whole = ONE / z, -whole
        if whole in (1, 2):
            return z if whole == 1 else z * z
        # FLINT's real power gives up on a ball that holds 0, but its complex one does not.
        return z**whole if type(z) is acb else (acb(z) ** whole).real

    def analytic(self, z: Ball) -> Ball:
        return acb(NAN) if self.whole_exponent is None and touches_cut(z) else self.at(z)

    def at_each(self, points: list[Ball]) -> list[Ball]:
        if self.whole_exponent is None:
            exponent = arb(self.exact)
            return [z**exponent for z in points]
        if self.whole_exponent == 2:
            return [z * z for z in points]
        return [ONE / z for z in points] if self.whole_exponent == -1 else super().at_each(points)

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        values, factor, power, inverse = [], rational(1), self.at(z), ONE / z
        for k in range(count):
            values.append(power * factor)
            factor, power = factor * (self.exact - k), power * inverse
        return values

    def over(self, lower: Ball, upper: Ball) -> Range:
        least, most = hull(*self.at_each([lower, upper]))
        whole = self.whole_exponent
        if whole is not None and whole % 2 == 0 and lower < 0 < upper:
            return ZERO, most
        return least, most

    def singularity(self, lower: Ball, upper: Ball) -> int | None:
        whole = self.whole_exponent
        if whole is None:
            return None if lower > 0 else 0
        return None if whole >= 0 or lower > 0 or upper < 0 else 0


@dataclass(frozen=True)
class Wave(Function):
    """The sine, or the cosine."""

    cosine: bool
    entire = True

    def at(self, z: Ball) -> Ball:
        return z.cos() if self.cosine else z.sin()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        sine, cosine = z.sin_cos()
        cycle = sine, cosine, -sine, -cosine
        return [cycle[(k + self.cosine) % 4] for k in range(count)]

    def over(self, lower: Ball, upper: Ball) -> Range:
        if upper - lower < 3:  # less than π, so the slope has at most one zero
            slope = Wave(not self.cosine)
            if slope.at(lower) * slope.at(upper) >= 0:
                return hull(self.at(lower), self.at(upper))
        least, most = as_range(self.at(as_ball((lower, upper))))
        return least.max(-ONE), most.min(ONE)


@dataclass(frozen=True)
class Sinc(Function):
    """sin(z)/z, which is the mean of cos(tz) over 0 < t < 1."""

    entire = True

    def at(self, z: Ball) -> Ball:
        return z.sinc()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        waves = Wave(cosine=True).derivatives(z.union(acb(0)), count)
        means = [wave / (k + 1) for k, wave in enumerate(waves)]
        if z.contains(acb(0)):
            return means
        return list(map(tightest, means, by_series(lambda s: s.sin() / s, z, count)))


@dataclass(frozen=True)
class Hyperbolic(Function):
    """sinh, or cosh."""

    cosine: bool
    entire = True

    def at(self, z: Ball) -> Ball:
        return z.cosh() if self.cosine else z.sinh()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        cycle = z.sinh_cosh()
        return [cycle[(k + self.cosine) % 2] for k in range(count)]

    def over(self, lower: Ball, upper: Ball) -> Range:
        least, most = hull(self.at(lower), self.at(upper))
        return (ONE if self.cosine and lower < 0 < upper else least), most


@dataclass(frozen=True)
class Tanh(Function):
    def at(self, z: Ball) -> Ball:
        return z.tanh()

    def wide(self, z: Ball) -> Ball:
        sign = 1 if z.real.mid() > 0 else -1
        return sign * (2 / (1 + (-2 * sign * z).exp()) - 1)

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        # Each is a polynomial in tanh, with whole coefficients: tanh′ = 1 − tanh².
        value, values, polynomial = self.wide(z), [], [0, 1]
        for _ in range(count):
            values.append(sum(c * value**k for k, c in enumerate(polynomial) if c))
            slope = [k * c for k, c in enumerate(polynomial)][1:]
            polynomial = [a - b for a, b in zip([*slope, 0, 0], [0, 0, *slope], strict=True)]
        return values

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return True


@dataclass(frozen=True)
class Arctan(Function):
    """For a real argument only. Its cuts run from ±i to ±i∞."""

    steep = False

    def at(self, z: Ball) -> Ball:
        return z.atan()

    def wide(self, z: Ball) -> Ball:
        return acb(NAN) if z.real.contains(ZERO) and not abs(z.imag) < 1 else z.atan()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        # In partial fractions, which are exact at 0.
        a, b = (Power(Fraction(-1)).derivatives(z + acb(0, side), count - 1) for side in (-1, 1))
        return [z.atan(), *((p - q) * acb(0, -0.5) for p, q in zip(a, b, strict=True))]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return True


EXP, LOG, TANH, ARCTAN, SINC = Exp(), Log(), Tanh(), Arctan(), Sinc()
SIN, COS, SINH, COSH = Wave(False), Wave(True), Hyperbolic(False), Hyperbolic(True)
