"""Error and gamma functions, and the exponential integrals.

FLINT sums their series, which on a wide ball overestimates by many orders. So each has a centred
form: the value at the midpoint, and a bound of the derivative on the ball. DLMF is NIST's Digital
Library of Mathematical Functions.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction

from trigquad._proofs.enclose.balls import (
    UNIT_SQUARE,
    Ball,
    acb,
    accurately,
    arb,
    rational,
    tightest,
)
from trigquad._proofs.enclose.elementary import Power
from trigquad._proofs.enclose.function import Function, by_series

# For Re z ≥ 0, |√π·z·erfcx(z) − 1| ≤ this/|z|². Integrate (2/√π)·∫exp(−t² − 2zt) dt by parts
# three times: the constant is (2 + ∫|g‴|)/4 = 1.45 for g = exp(−t²).
ERFCX_REMAINDER = 1.5
# For Re z ≥ 0, Stirling's series without its terms in 1/z is within this/|z| of log Γ, and
# log z − 1/(2z) is within this/|z|² of ψ (DLMF 5.11(ii): 1/6, and √8/12).
STIRLING_REMAINDER = 0.25
# Far beyond this, FLINT's erfc is only a bound.
_LARGE = 32


@dataclass(frozen=True)
class Special(Function):
    """Its series may cancel, and special_limits.py has its rules for the ends."""

    def at_end(self, x: Ball) -> Ball:
        return accurately(self.at, x)


@dataclass(frozen=True)
class Centred(Special):
    @abstractmethod
    def slope(self, z: Ball) -> Ball:
        """An enclosure of the derivative on a wide complex ball."""

    def wide(self, z: Ball) -> Ball:
        middle = z.mid()
        return accurately(self.at, middle) + self.slope(z) * (z - middle)


@dataclass(frozen=True)
class Erf(Centred):
    """erf, or erfc."""

    complement: bool
    entire = True

    def at(self, z: Ball) -> Ball:
        return z.erfc() if self.complement else z.erf()

    def slope(self, z: Ball) -> Ball:
        return (-2 if self.complement else 2) * gaussian(z, -1) / arb.const_sqrt_pi()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return by_series(lambda s: s.erfc() if self.complement else s.erf(), z, count)

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return True


def gaussian(z: Ball, sign: int) -> Ball:
    """exp(±z²), with the squares of the two parts taken at their ends."""
    real, imaginary = (
        (part.abs_lower() ** 2).union(part.abs_upper() ** 2) for part in (z.real, z.imag)
    )
    return (sign * acb(real - imaginary, 2 * z.real * z.imag)).exp()


@dataclass(frozen=True)
class Erfcx(Centred):
    """exp(z²)·erfc(z). In the left half-plane it is 2·exp(z²) − erfcx(−z)."""

    entire = True

    def at(self, z: Ball) -> Ball:
        if z.real > _LARGE:
            return (z * z).hypgeom_u(0.5, 0.5) / arb.const_sqrt_pi()  # DLMF 13.6.8
        return (z * z).exp() * z.erfc()

    def slope(self, z: Ball) -> Ball:
        # In the right half-plane the derivative is largest at 0.
        right = UNIT_SQUARE * 2 / arb.const_sqrt_pi()
        return right if z.real >= 0 else right + UNIT_SQUARE * 4 * z * gaussian(z, 1)

    def wide(self, z: Ball) -> Ball:
        far = (1 + UNIT_SQUARE * ERFCX_REMAINDER / z.abs_lower() ** 2) / z / arb.const_sqrt_pi()
        if not z.real >= 0:
            far += UNIT_SQUARE * 2 * gaussian(z, 1).abs_upper()
        return tightest(far, super().wide(z))

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        values = [self.wide(z)]
        values.append(2 * z * values[0] - 2 / arb.const_sqrt_pi())
        for k in range(1, count - 1):
            values.append(2 * z * values[k] + 2 * k * values[k - 1])
        return values[:count]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return True


def _pole_of_gamma(lower: Ball, upper: Ball) -> int | None:
    highest = upper.min(arb(0)).floor()
    return None if highest < lower else math.floor(max(float(highest), -1e300))


@dataclass(frozen=True)
class Digamma(Special):
    steep = False

    def at(self, z: Ball) -> Ball:
        return z.digamma()

    def wide(self, z: Ball) -> Ball:
        if not z.real >= 0:
            return z.digamma()
        rest = UNIT_SQUARE * STIRLING_REMAINDER / z.abs_lower() ** 2
        return tightest(z.digamma(), z.log() - 0.5 / z + rest)

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return [self.wide(z), *(z.polygamma(k) for k in range(1, count))]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return True

    def singularity(self, lower: Ball, upper: Ball) -> int | None:
        return _pole_of_gamma(lower, upper)


def _misses_least_gamma(lower: Ball, upper: Ball) -> bool:
    """On the positive axis Γ turns only at 1.4616."""
    return bool(lower > 1.47 or (lower > 0 and upper < 1.46))


@dataclass(frozen=True)
class LogGamma(Centred):
    steep = False

    @property
    def cut(self) -> bool:
        return True

    def at(self, z: Ball) -> Ball:
        return z.lgamma()

    def slope(self, z: Ball) -> Ball:
        return DIGAMMA.wide(z)

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return [z.lgamma(), *DIGAMMA.derivatives(z, count - 1)][:count]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return _misses_least_gamma(lower, upper)


@dataclass(frozen=True)
class Gamma(Special):
    def at(self, z: Ball) -> Ball:
        return z.gamma()

    def wide(self, z: Ball) -> Ball:
        return tightest(z.gamma(), LOG_GAMMA.analytic(z).exp())

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return by_series(lambda s: s.gamma(), z, count)

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return _misses_least_gamma(lower, upper)

    def singularity(self, lower: Ball, upper: Ball) -> int | None:
        return _pole_of_gamma(lower, upper)


def times_exponential(derivatives: list[Ball], rate: int, z: Ball) -> list[Ball]:
    """The derivatives of g(z)·exp(rate·z), from those of g."""
    factor = (rate * z).exp()
    return [
        factor * sum(math.comb(n, k) * rate ** (n - k) * derivatives[k] for k in range(n + 1))
        for n in range(len(derivatives))
    ]


@dataclass(frozen=True)
class Integral(Centred):
    """An integral of z^power·exp(∓z). On the positive axis it is monotone."""

    @property
    def cut(self) -> bool:
        return True

    @abstractmethod
    def integrand(self) -> tuple[int, Fraction, int]:
        """(sign, power, rate), where the derivative is sign·z^power·exp(rate·z)."""

    def slope(self, z: Ball) -> Ball:
        sign, power, rate = self.integrand()
        return sign * Power(power).at(z) * (rate * z).exp()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        sign, power, rate = self.integrand()
        slopes = times_exponential(Power(power).derivatives(z, count - 1), rate, z)
        return [self.wide(z), *(sign * slope for slope in slopes)]

    def is_monotone(self, lower: Ball, upper: Ball) -> bool:
        return True


@dataclass(frozen=True)
class IncompleteGamma(Integral):
    """Γ(order, z), or γ(order, z) for a positive order. E₁ is Γ(0, z)."""

    order: Fraction
    upper: bool

    def at(self, z: Ball) -> Ball:
        order = arb(rational(self.order))
        return z.gamma_upper(order) if self.upper else z.gamma_lower(order)

    def integrand(self) -> tuple[int, Fraction, int]:
        return -1 if self.upper else 1, self.order - 1, -1


@dataclass(frozen=True)
class Ei(Integral):
    def at(self, z: Ball) -> Ball:
        return z.ei()

    def integrand(self) -> tuple[int, Fraction, int]:
        return 1, Fraction(-1), 1


@dataclass(frozen=True)
class WaveIntegral(Centred):
    """Si, or Ci."""

    cosine: bool

    @property
    def cut(self) -> bool:
        return self.cosine

    def at(self, z: Ball) -> Ball:
        return z.ci() if self.cosine else z.si()

    def slope(self, z: Ball) -> Ball:
        return z.cos() / z if self.cosine else z.sinc()

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return by_series(lambda s: s.ci() if self.cosine else s.si(), z, count)


ERF, ERFC, ERFCX = Erf(False), Erf(True), Erfcx()
GAMMA, LOG_GAMMA, DIGAMMA = Gamma(), LogGamma(), Digamma()
EI, SI, CI = Ei(), WaveIntegral(False), WaveIntegral(True)
