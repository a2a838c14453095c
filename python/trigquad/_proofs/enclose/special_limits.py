"""Special functions of an expansion that tends to infinity or to a singularity.

Each rule is a leading form with a bound of its remainder that holds for every value of the
argument. DLMF is NIST's Digital Library of Mathematical Functions.
"""

# With a ball, whose type is Any, as an operand, mypy loses the type of an expansion.
# mypy: warn-return-any=False

import math
from dataclasses import dataclass
from fractions import Fraction

from trigquad._proofs.enclose.balls import (
    PLUS_MINUS_ONE,
    UNIT_SQUARE,
    ZERO_TO_ONE,
    Ball,
    acb,
    arb,
    fmpq,
    rational,
)
from trigquad._proofs.enclose.bessel import Airy, Bessel, ScaledBessel, far_remainder
from trigquad._proofs.enclose.expansions import Expansion, UndecidedError
from trigquad._proofs.enclose.function import Function
from trigquad._proofs.enclose.limits import exp, log, power
from trigquad._proofs.enclose.monomials import UNIT
from trigquad._proofs.enclose.special import (
    DIGAMMA,
    ERFCX_REMAINDER,
    GAMMA,
    LOG_GAMMA,
    STIRLING_REMAINDER,
    Ei,
    Erf,
    Erfcx,
    IncompleteGamma,
    WaveIntegral,
)

HALF = Fraction(1, 2)
# The most steps of a recurrence, in the order of a function or past the poles of Γ.
_MOST_STEPS = 64


def special(function: Function, u: Expansion) -> Expansion:
    if isinstance(function, ScaledBessel):
        return special(function.plain, u) * exp(u * function.rate)
    if u.growth > 0:
        return _at_infinity(function, u)
    limit = u.terms.get(UNIT, fmpq(0))
    is_whole = type(limit) is fmpq and limit.q == 1
    if function in (GAMMA, DIGAMMA) and is_whole and -_MOST_STEPS < limit <= 0:
        shifted, inverse = special(function, u + 1), power(u, -1)
        return shifted * inverse if function == GAMMA else shifted - inverse
    return _at_zero(function, u) if function.cut and u.growth < 0 else u.taylor(function)


def _unit(u: Expansion) -> Ball:
    """A ball that holds every number of u's type whose modulus is at most 1."""
    return PLUS_MINUS_ONE if u.is_real else UNIT_SQUARE


def _require(condition: bool) -> None:
    if not condition:
        raise UndecidedError


def _at_infinity(function: Function, u: Expansion) -> Expansion:
    side = u.real.sign()
    if side is None:
        raise UndecidedError
    if isinstance(function, Erf | Erfcx):
        return _error_function(function, u, side)
    if function in (GAMMA, LOG_GAMMA, DIGAMMA):
        _require(side >= 0)
        inverse, rest = power(u, -1), _unit(u) * STIRLING_REMAINDER
        if function == DIGAMMA:
            return log(u) - inverse * HALF + inverse * inverse * rest
        logarithm = (u - HALF) * log(u) - u + (2 * arb.pi()).log() / 2 + inverse * rest
        return logarithm if function == LOG_GAMMA else exp(logarithm)
    if isinstance(function, Bessel) and function.kind == "k" and side >= 0:
        return _large_bessel(function, u)
    _require(u.is_real)
    if isinstance(function, Airy):
        return _large_airy(function, u, side)
    _require(side > 0 or not function.cut)
    u = u * side
    if isinstance(function, Bessel):
        return _large_bessel(function, u) * (1 if side > 0 or function.order % 2 == 0 else -1)
    inverse = power(u, -1)
    if isinstance(function, WaveIntegral):  # by parts, each is within 2/u of its limit
        return inverse * (2 * PLUS_MINUS_ONE) + (0 if function.cosine else side * arb.pi() / 2)
    largest = inverse.values().abs_upper()
    if isinstance(function, Ei):
        # Ei(u) − e^u/u is positive, and its slope e^u/u² is below that of 3e^u/u², from u = 3 on.
        _require(largest < 0.33)
        return exp(u) * inverse * (inverse * (3 * ZERO_TO_ONE) + 1)
    assert isinstance(function, IncompleteGamma)
    # Γ(a, u) = u^(a−1)·e^−u·(1 + (a − 1)·∫exp(−ut)·(1 + t)^(a−2) dt), and 1 + t ≤ e^t.
    a = function.order
    _require(largest * rational(max(a - 2, Fraction(0))) < 0.5)
    rest = inverse * (2 * ZERO_TO_ONE * rational(a - 1))
    upper = power(u, a - 1) * exp(-u) * (rest + 1)
    return upper if function.upper else -upper + arb(rational(a)).gamma()


def _error_function(function: Erf | Erfcx, u: Expansion, side: int) -> Expansion:
    sign = -1 if side < 0 else 1
    inverse = power(u * sign, -1)
    rest = inverse * inverse * (_unit(u) * ERFCX_REMAINDER)
    scaled = inverse * (rest + 1) * (1 / arb.const_sqrt_pi())  # erfcx(±u), in the right half-plane
    if isinstance(function, Erfcx):
        return scaled if sign > 0 else exp(u * u) * 2 - scaled
    small = exp(-(u * u)) * scaled * sign
    return small + (1 - sign) if function.complement else -small + sign


def _large_bessel(function: Bessel, u: Expansion) -> Expansion:
    """J and Y are made of K(±iu), and I of K(u) and K(−u) (DLMF 10.27.8 and 10.34.2)."""
    inverse = power(u, -1)
    largest = inverse.values().abs_upper()
    bound = far_remainder(function.order, largest)
    root = power(u, -HALF)
    if function.kind in "jy":
        return root * ((2 / arb.pi()).sqrt() * (1 + bound * largest) * PLUS_MINUS_ONE)
    if function.kind == "k":
        return root * exp(-u) * (inverse * (_unit(u) * bound) + 1) * (arb.pi() / 2).sqrt()
    bound += 1 + bound * largest  # K(u) adds e^−2u·(1 + R), and e^−2u < 1/u
    return root * exp(u) * (inverse * (PLUS_MINUS_ONE * bound) + 1) * (2 * arb.pi()).rsqrt()


def _large_airy(function: Airy, u: Expansion, side: int) -> Expansion:
    """DLMF 9.6.2 to 9.6.9."""
    u, is_slope = u * side, function.index % 2
    zeta, order = power(u, Fraction(3, 2)) * Fraction(2, 3), Fraction(1 + is_slope, 3)
    factor = (u if is_slope else power(u, HALF)) * arb(3).rsqrt()
    if side < 0:  # at most the factor times |J| of the two orders ±ν, whose bounds are the same
        return factor * _large_bessel(Bessel("j", order), zeta) * 2
    if function.index < 2:
        return factor * _large_bessel(Bessel("k", order), zeta) * ((-1) ** is_slope / arb.pi())
    return factor * _large_bessel(Bessel("i", order), zeta) * 2


def _at_zero(function: Function, u: Expansion) -> Expansion:
    if function == LOG_GAMMA:
        return (u + 1).taylor(LOG_GAMMA) - log(u)
    if isinstance(function, Bessel):
        return _small_bessel(function, u)
    # Each series below is dominated by that of the exponential, and so is its remainder.
    rest = _unit(u) * u.values().abs_upper().exp()
    if isinstance(function, WaveIntegral):
        return log(u) + arb.const_euler() + u * u * rest
    if isinstance(function, Ei):
        return log(u) + arb.const_euler() + u + u * u * rest
    assert isinstance(function, IncompleteGamma)
    a = function.order
    if a > 0:
        lower = power(u, a) * (u * (-1 / (a + 1)) + 1 / a + u * u * rest)
        return -lower + arb(rational(a)).gamma() if function.upper else lower
    _require(a.denominator == 1 and a > -_MOST_STEPS)
    result = -log(u) - arb.const_euler() + u + u * u * rest
    for n in range(-1, int(a) - 1, -1):  # DLMF 8.8.2
        result = (result - power(u, n) * exp(-u)) * Fraction(1, n)
    return result


@dataclass(frozen=True)
class _BesselSeries(Function):
    """Σ z^k/(k!·Γ(first + k))."""

    first: Fraction

    def at(self, z: Ball) -> Ball:
        return z.hypgeom_0f1(arb(rational(self.first)), regularized=True)

    def derivatives(self, z: Ball, count: int) -> list[Ball]:
        return [_BesselSeries(self.first + k).at(acb(z)) for k in range(count)]


def _small_bessel(function: Bessel, u: Expansion) -> Expansion:
    order, half = function.order, u * HALF
    sign = -1 if function.kind in "jy" else 1

    def regular(nu: Fraction | int) -> Expansion:  # J or I
        return power(half, nu) * (half * half * sign).taylor(_BesselSeries(Fraction(nu + 1)))

    if function.kind in "ji":
        return regular(order)
    if order.denominator != 1:  # DLMF 10.2.3 and 10.27.4
        sine, cosine = arb(rational(order)).sin_cos_pi()
        if function.kind == "y":
            return (regular(order) * cosine - regular(-order)) * (1 / sine)
        return (regular(-order) - regular(order)) * (arb.pi() / 2 / sine)
    # DLMF 10.8.2 and 10.31.2 give K₀ and −(π/2)·Y₀; the Wronskian and the recurrence give the rest.
    _require(abs(order) < _MOST_STEPS)
    square, inverse = half * half, power(u, -1)
    rest = square * square * (_unit(u) * square.values().abs_upper().exp())
    current = -(log(half) + arb.const_euler()) * regular(0) + square * sign + rest
    following = (inverse - regular(1) * current * sign) * power(regular(0), -1)
    for n in range(1, abs(int(order)) + 1):
        current, following = following, following * inverse * (2 * n) + current * sign
    if function.kind == "k":
        return current
    return current * (int(math.copysign(1, order)) ** abs(int(order)) * -2 / arb.pi())
