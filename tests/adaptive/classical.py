"""Pairs from across the classical tables of cosine and sine transforms, typed as they are printed.

The kinds are those of Erdélyi's Tables of Integral Transforms, chapters I and II. Each closed form
is evaluated by mpmath. A pair's `resonances` are the frequencies of the waves in its tail.
"""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass

import mpmath
import numpy as np
from numpy import arctan, cos, cosh, exp, log, sin, sinh, sqrt, tanh
from scipy import special as sp

import trigquad as tq
from adaptive.families import unwarned

m = mpmath.mp.clone()
m.dps = 40
pi, half = m.pi, m.mpf(1) / 2
TOL, MOST_EVALUATIONS = 1e-8, 50_000
OMEGAS = (0.05, 0.13, 0.37, 0.83, 1.3, 1.7, 2.6, 4.3, 7.7, 13.0, 27.0, 50.0)
GAPS = (1e-4, 1e-7, 1e-10)


@dataclass(frozen=True, eq=False)
class Pair:
    kind: str
    line: int
    parity: str
    f: Callable
    exact: Callable
    resonances: tuple
    interval: tuple

    def __str__(self):
        return f"{self.kind}-{self.line}"

    @functools.cached_property
    def clear(self):
        """Frequencies at least 1% from every resonance."""
        beside = [k * side for k in self.resonances for side in (0.99, 1.01)]
        return np.array([*OMEGAS, *beside])

    @functools.cached_property
    def near(self):
        return np.array([k + s * gap for k in self.resonances for s in (-1, 1) for gap in GAPS])

    def truth(self, omegas):
        return np.array([float(m.re(self.exact(m.mpf(w)))) for w in omegas])

    def outcome(self, unit=1):
        """Met, raised, wrong, or covered: by an error above TOL, or from too many values.

        Another `unit` of x rounds the resonances, so only the clear frequencies count then.
        """
        make = getattr(tq, f"{self.parity}_transform")
        try:
            F = make(
                lambda x: self.f(x / unit) / unit, TOL, interval=np.multiply(self.interval, unit)
            )
        except (tq.ConvergenceError, ValueError):
            return "raised"
        omega = np.concatenate((self.clear, self.near)) if unit == 1 else self.clear
        truth, errors = self.truth(omega), F.error_at(omega=omega / unit)
        if not (np.abs(unwarned(F, omega / unit) - truth) <= errors + 2e-16 * abs(truth)).all():
            return "wrong"
        is_met = errors[: self.clear.size].max() <= TOL and F.evaluations <= MOST_EVALUATIONS
        return "met" if is_met else "covered"


PAIRS: list[Pair] = []


def add(parity, f, exact, *resonances, on=(0, np.inf)):
    line = inspect.currentframe().f_back.f_lineno
    PAIRS.append(Pair(kind, line, parity, f, exact, resonances, on))


C, S = functools.partial(add, "cosine"), functools.partial(add, "sine")


def split(k, below, above=lambda w: 0):
    return lambda w: below(w) if w < k else above(w)


def aux_f(w):
    return m.ci(w) * m.sin(w) + (pi / 2 - m.si(w)) * m.cos(w)


def aux_g(w):
    return -m.ci(w) * m.cos(w) + (pi / 2 - m.si(w)) * m.sin(w)


def power_cos(s, w):
    """Of x^(s − 1)."""
    return m.gamma(s) * m.cospi(s / 2) * abs(w) ** -s


def power_sin(s, w):
    return m.gamma(s) * m.sinpi(s / 2) * abs(w) ** -s * m.sign(w)


def xlogz(z):
    return z * m.log(z)


def xlog(t):
    return t * m.log(abs(t))


J, Y, I_, K = m.besselj, m.bessely, m.besseli, m.besselk
UNIT, BEYOND = (0, 1), (1, np.inf)

kind = "algebraic"
C(lambda x: x**-0.5, lambda w: m.sqrt(pi / 2 / w))
C(lambda x: x**-0.25, lambda w: power_cos(0.75, w))
C(lambda x: x**-0.984375, lambda w: power_cos(m.mpf(1) / 64, w))
S(lambda x: x**-0.75, lambda w: power_sin(0.25, w))
S(lambda x: x**-1.25, lambda w: power_sin(-0.25, w))
S(lambda x: x**-1.875, lambda w: power_sin(-0.875, w))
C(lambda x: 1 / (x + 1), aux_g)
S(lambda x: 1 / (x + 2), lambda w: aux_f(2 * w))
C(lambda x: 1 / (x + 1) ** 2, lambda w: 1 - w * aux_f(w))
S(lambda x: 1 / (x * (x + 1)), lambda w: pi / 2 - aux_f(w))
C(lambda x: 1 / (x**2 + 4), lambda w: pi / 4 * m.exp(-2 * w))
S(lambda x: 1 / (x**2 + 1), lambda w: (m.exp(-w) * m.ei(w) - m.exp(w) * m.ei(-w)) / 2)
C(lambda x: x / (x**2 + 1), lambda w: -(m.exp(-w) * m.ei(w) + m.exp(w) * m.ei(-w)) / 2)
S(lambda x: 1 / (x * (x**2 + 1)), lambda w: pi / 2 * (1 - m.exp(-w)))
S(lambda x: 1 / (x * (x**2 + 1) ** 2), lambda w: pi / 4 * (2 - (2 + w) * m.exp(-w)))
C(lambda x: (1 - x**2) / (1 + x**2) ** 2, lambda w: pi / 2 * w * m.exp(-w))
C(lambda x: 1 / (x**4 + 4), lambda w: pi / 8 * m.exp(-w) * (m.cos(w) + m.sin(w)))
S(lambda x: x**3 / (x**4 + 4), lambda w: pi / 2 * m.exp(-w) * m.cos(w))
C(lambda x: 1 / sqrt(x**2 + 1), lambda w: K(0, w))
S(lambda x: 1 / sqrt(x**2 + 1), lambda w: pi / 2 * (I_(0, w) - m.struvel(0, w)))
S(lambda x: x / (x**2 + 1) ** 1.5, lambda w: w * K(0, w))
S(lambda x: 1 - x / sqrt(x**2 + 1), lambda w: 1 / w - K(1, w))
C(lambda x: sqrt(x**2 + 1) - x, lambda w: 1 / w**2 - K(1, w) / w)
C(lambda x: sqrt(sqrt(x**2 + 1) + 1) / sqrt(x**2 + 1), lambda w: m.sqrt(pi / 2 / w) * m.exp(-w))
S(lambda x: sqrt(sqrt(x**2 + 1) - 1) / sqrt(x**2 + 1), lambda w: m.sqrt(pi / 2 / w) * m.exp(-w))
C(
    lambda x: 1 / sqrt(x * (x**2 + 1)),
    lambda w: m.sqrt(pi * w / 2) * I_(-0.25, w / 2) * K(0.25, w / 2),
)
S(lambda x: 1 / sqrt(1 - x**2), lambda w: pi / 2 * m.struveh(0, w), on=UNIT)
S(lambda x: x / sqrt(1 - x**2), lambda w: pi / 2 * J(1, w), on=UNIT)
C(lambda x: 1 / sqrt(x**2 - 1), lambda w: -pi / 2 * Y(0, w), on=BEYOND)
S(lambda x: 1 / sqrt(x**2 - 1), lambda w: pi / 2 * J(0, w), on=BEYOND)
C(
    lambda x: (1 - x**2) ** -0.75,
    lambda w: m.sqrt(pi) / 2 * m.gamma(0.25) * (w / 2) ** 0.25 * J(-0.25, w),
    on=UNIT,
)
S(lambda x: 1 / x, lambda w: m.si(w), on=UNIT)
C(lambda x: 1 / x, lambda w: -m.ci(w), on=BEYOND)

kind = "exponential"
S(lambda x: exp(-2 * x) / x, lambda w: m.atan(w / 2))
S(lambda x: exp(-x) / x**1.5, lambda w: m.sqrt(2 * pi) * m.sqrt(m.sqrt(1 + w**2) - 1))
C(lambda x: (exp(-x) - exp(-2 * x)) / x, lambda w: m.log((4 + w**2) / (1 + w**2)) / 2)
S(
    lambda x: (exp(-x) - exp(-2 * x)) / x**2,
    lambda w: w / 2 * m.log((4 + w**2) / (1 + w**2)) + 2 * m.atan(w / 2) - m.atan(w),
)
C(lambda x: (1 - exp(-x)) / x, lambda w: m.log(1 + 1 / w**2) / 2)
S(lambda x: (1 - exp(-x)) / x, lambda w: m.atan(1 / w))
C(
    lambda x: (1 - exp(-x)) ** 2 / x**2,
    lambda w: m.re(xlogz(-m.j * w) - 2 * xlogz(1 - m.j * w) + xlogz(2 - m.j * w)),
)
S(lambda x: 1 / (exp(x) - 1), lambda w: pi / 2 * m.coth(pi * w) - 1 / (2 * w))
S(lambda x: 1 / (exp(x) + 1), lambda w: 1 / (2 * w) - pi / 2 / m.sinh(pi * w))
C(lambda x: x / (exp(x) - 1), lambda w: 1 / (2 * w**2) - (pi / m.sinh(pi * w)) ** 2 / 2)
C(lambda x: x**3 / (exp(x) - 1), lambda w: m.psi(3, 1 - m.j * w))
C(lambda x: 1 / (exp(x) - 1) - 1 / x, lambda w: m.log(w) - m.psi(0, 1 + m.j * w))
S(lambda x: exp(-x / 2) / (1 - exp(-x)), lambda w: pi / 2 * m.tanh(pi * w))
C(lambda x: exp(x) / (1 + exp(x)) ** 2, lambda w: pi * w / 2 / m.sinh(pi * w))
S(lambda x: exp(-(x**2)), lambda w: m.sqrt(pi) / 2 * m.exp(-(w**2) / 4) * m.erfi(w / 2))
S(lambda x: exp(-(x**2)) / x, lambda w: pi / 2 * m.erf(w / 2))
C(
    lambda x: exp(-(x**2)) / sqrt(x),
    lambda w: pi / 2 * m.sqrt(w / 2) * m.exp(-(w**2) / 8) * I_(-0.25, w**2 / 8),
)
C(
    lambda x: (1 - exp(-(x**2))) / x**2,
    lambda w: m.sqrt(pi) * m.exp(-(w**2) / 4) - pi * w / 2 * m.erfc(w / 2),
)
C(lambda x: exp(-1 / x) / sqrt(x), lambda w: m.sqrt(pi / (-m.j * w)) * m.exp(-2 * m.sqrt(-m.j * w)))
S(
    lambda x: exp(-1 / x) / x**1.5,
    lambda w: m.sqrt(pi) * m.exp(-m.sqrt(2 * w)) * m.sin(m.sqrt(2 * w)),
)
C(lambda x: exp(-1 / x) / x, lambda w: 2 * K(0, 2 * m.sqrt(-m.j * w)))
C(
    lambda x: exp(-sqrt(x)) / sqrt(x),
    lambda w: m.sqrt(pi / (-m.j * w)) * m.exp(m.j / (4 * w)) * m.erfc(1 / (2 * m.sqrt(-m.j * w))),
)
C(lambda x: exp(-sqrt(x**2 + 1)), lambda w: K(1, m.sqrt(w**2 + 1)) / m.sqrt(w**2 + 1))
C(lambda x: exp(-sqrt(x**2 + 1)) / sqrt(x**2 + 1), lambda w: K(0, m.sqrt(w**2 + 1)))
S(lambda x: sp.erfc(x), lambda w: (1 - m.exp(-(w**2) / 4)) / w)
C(lambda x: sp.erf(x) / x, lambda w: m.e1(w**2 / 4) / 2)
S(lambda x: exp(x**2) * sp.erfc(x), lambda w: m.sqrt(pi) / 2 * m.exp(w**2 / 4) * m.erfc(w / 2))
C(lambda x: exp(x) * sp.erfc(sqrt(x)), lambda w: 1 / (m.sqrt(-m.j * w) * (m.sqrt(-m.j * w) + 1)))
C(lambda x: sp.exp1(x), lambda w: m.atan(w) / w)
S(lambda x: exp(x) * sp.exp1(x), lambda w: m.im(m.log(-m.j * w) / (-m.j * w - 1)))
S(lambda x: exp(-(x**2)) * sp.erfi(x), lambda w: m.sqrt(pi) / 2 * m.exp(-(w**2) / 4))

kind = "logarithmic"
C(lambda x: log(x), lambda w: -m.si(w) / w, on=UNIT)
C(lambda x: log(x) / sqrt(x), lambda w: -m.sqrt(pi / 2 / w) * (m.log(4 * w) + m.euler + pi / 2))
S(lambda x: log(x) / sqrt(x), lambda w: -m.sqrt(pi / 2 / w) * (m.log(4 * w) + m.euler - pi / 2))
S(lambda x: log(x) / x, lambda w: -pi / 2 * (m.euler + m.log(w)))
S(lambda x: log(x) ** 2 / x, lambda w: pi / 2 * (m.euler + m.log(w)) ** 2 + pi**3 / 24)
S(lambda x: log(x) / x**1.5, lambda w: m.diff(lambda s: power_sin(s, w), -half))
C(lambda x: log(x) * exp(-x), lambda w: -(m.euler + m.log(1 - m.j * w)) / (1 - m.j * w))
S(lambda x: log(x) * exp(-x) / x, lambda w: -m.atan(w) * (m.euler + m.log(1 + w**2) / 2))
C(lambda x: log(1 + 1 / x**2), lambda w: pi / w * (1 - m.exp(-w)))
C(lambda x: log((x**2 + 4) / (x**2 + 1)), lambda w: pi / w * (m.exp(-w) - m.exp(-2 * w)))
S(lambda x: log(1 + x**2) / x, lambda w: pi * m.e1(w))
C(lambda x: log(1 + x**2) / x**2, lambda w: pi * m.expint(2, w))
S(lambda x: log(abs((x + 1) / (x - 1))), lambda w: pi / w * m.sin(w))
C(lambda x: log(abs((x + 1) / (x - 1))) / x, lambda w: pi * (pi / 2 - m.si(w)))
C(lambda x: log(abs(1 - 1 / x**2)), lambda w: pi / w * (1 - m.cos(w)))
C(lambda x: log(1 + 1 / x), lambda w: (pi / 2 - aux_f(w)) / w)
S(
    lambda x: log((x**2 + 2 * x + 2) / (x**2 - 2 * x + 2)),
    lambda w: 2 * pi / w * m.exp(-w) * m.sin(w),
)
C(lambda x: log(1 + exp(-x)), lambda w: 1 / (2 * w**2) - pi / (2 * w * m.sinh(pi * w)))
C(lambda x: log(1 - exp(-x)), lambda w: 1 / (2 * w**2) - pi / (2 * w) * m.coth(pi * w))
C(lambda x: log(cosh(x) / sinh(x)), lambda w: pi / (2 * w) * m.tanh(pi * w / 4))
S(lambda x: log(x + sqrt(x**2 + 1)) / sqrt(x**2 + 1), lambda w: pi / 2 * K(0, w))
S(lambda x: arctan(1 / x), lambda w: pi / (2 * w) * (1 - m.exp(-w)))
S(lambda x: np.pi / 2 - arctan(x), lambda w: pi / (2 * w) * (1 - m.exp(-w)))
C(lambda x: arctan(x) / x, lambda w: pi / 2 * m.e1(w))
C(lambda x: arctan(2 / x**2), lambda w: pi / w * m.exp(-w) * m.sin(w))

kind = "trigonometric"
S(lambda x: sin(x) / x, lambda w: m.log(abs((w + 1) / (w - 1))) / 2, 1)
S(lambda x: cos(x) / x, split(1, lambda w: 0, lambda w: pi / 2), 1)
S(lambda x: sin(x) / x**2, lambda w: pi / 2 * min(w, 1), 1)
C(lambda x: (1 - cos(x)) / x**2, split(1, lambda w: pi / 2 * (1 - w)), 1)
C(lambda x: (1 - cos(x)) / x, lambda w: m.log(abs(1 - 1 / w**2)) / 2, 1)
S(lambda x: sin(x) ** 2 / x, split(2, lambda w: pi / 4), 2)
S(lambda x: sin(x) ** 2 / x**2, lambda w: (xlog(w + 2) + xlog(w - 2)) / 4 - xlog(w) / 2, 2)
C(
    lambda x: (sin(x) / x) ** 3,
    split(1, lambda w: pi / 8 * (3 - w**2), split(3, lambda w: pi / 16 * (3 - w) ** 2)),
    1,
    3,
)
S(lambda x: (x - sin(x)) / x**2, split(1, lambda w: pi / 2 * (1 - w)), 1)
C(lambda x: (x - sin(x)) / x**3, split(1, lambda w: pi / 4 * (1 - w) ** 2), 1)
C(lambda x: (sin(x) - x * cos(x)) / x**3, split(1, lambda w: pi / 4 * (1 - w**2)), 1)
C(lambda x: (cos(x) - cos(3 * x)) / x**2, lambda w: pi / 2 * (max(3 - w, 0) - max(1 - w, 0)), 1, 3)
C(
    lambda x: sin(x) * sin(2.5 * x) / x**2,
    lambda w: pi / 4 * (max(3.5 - w, 0) - max(1.5 - w, 0)),
    1.5,
    3.5,
)
C(lambda x: cos(x) / sqrt(x), lambda w: (power_cos(half, w + 1) + power_cos(half, w - 1)) / 2, 1)
C(
    lambda x: sin(3 * x) / sqrt(x),
    lambda w: (power_sin(half, 3 + w) + power_sin(half, 3 - w)) / 2,
    3,
)
S(lambda x: cos(x) / x**1.5, lambda w: (power_sin(-half, w + 1) + power_sin(-half, w - 1)) / 2, 1)
S(lambda x: sin(2 * x) / (x**2 + 1), lambda w: pi / 4 * (m.exp(-abs(w - 2)) - m.exp(-w - 2)), 2)
C(
    lambda x: x * sin(x) / (x**2 + 1),
    lambda w: pi / 4 * (m.exp(-w - 1) + m.sign(1 - w) * m.exp(-abs(1 - w))),
    1,
)
C(
    lambda x: sin(x) / (x * (x**2 + 1)),
    split(1, lambda w: pi / 2 * (1 - m.cosh(w) / m.e), lambda w: pi / 2 * m.sinh(1) * m.exp(-w)),
    1,
)
C(lambda x: cos(x) / (x + 1), lambda w: (aux_g(w + 1) + aux_g(abs(w - 1))) / 2, 1)
S(lambda x: sin(np.pi * x) / (1 - x**2), split(m.mpf(np.pi), lambda w: pi / 2 * m.sin(w)), np.pi)
C(lambda x: exp(-x) * sin(x) / x, lambda w: m.atan2(2, w**2) / 2)
C(
    lambda x: sin(x) * log(x) / x,
    lambda w: -pi / 4 * (m.euler + m.log(1 + w) + m.sign(1 - w) * (m.euler + m.log(abs(1 - w)))),
    1,
)
C(lambda x: cos(x**2), lambda w: m.sqrt(pi / 8) * (m.cos(w**2 / 4) + m.sin(w**2 / 4)))
C(
    lambda x: sin(x**2) / x**2,
    lambda w: (
        m.sqrt(pi) * m.sin(w**2 / 4 + pi / 4)
        + pi * w / 2 * (m.fresnels(w / m.sqrt(2 * pi)) - m.fresnelc(w / m.sqrt(2 * pi)))
    ),
)
C(
    lambda x: exp(-(x**2)) * cos(x**2),
    lambda w: m.sqrt(pi / (1 + m.j)) / 2 * m.exp(-(w**2) / (4 + 4 * m.j)),
)
C(lambda x: cos(sqrt(x)) / sqrt(x), lambda w: m.sqrt(pi / w) * m.sin(1 / (4 * w) + pi / 4))
S(lambda x: sin(1 / x) / x, lambda w: pi / 2 * Y(0, 2 * m.sqrt(w)) + K(0, 2 * m.sqrt(w)))
C(
    lambda x: sin(sqrt(x**2 + 1)) / sqrt(x**2 + 1),
    split(1, lambda w: pi / 2 * J(0, m.sqrt(1 - w**2))),
    1,
)
C(
    lambda x: cos(sqrt(x**2 + 4)) / sqrt(x**2 + 4),
    split(1, lambda w: -pi / 2 * Y(0, 2 * m.sqrt(1 - w**2)), lambda w: K(0, 2 * m.sqrt(w**2 - 1))),
    1,
)
C(
    lambda x: cos(sqrt(1 - x**2)) / sqrt(1 - x**2),
    lambda w: pi / 2 * J(0, m.sqrt(1 + w**2)),
    on=UNIT,
)
S(lambda x: sp.sici(x)[0] - np.pi / 2, split(1, lambda w: 0, lambda w: -pi / (2 * w)), 1)
C(lambda x: sp.sici(x)[1], split(1, lambda w: 0, lambda w: -pi / (2 * w)), 1)
C(lambda x: sp.sici(x)[0] / x, split(1, lambda w: -pi / 2 * m.log(w)), 1)

kind = "hyperbolic"
C(lambda x: 1 / cosh(x), lambda w: pi / 2 / m.cosh(pi * w / 2))
S(lambda x: 1 / sinh(x), lambda w: pi / 2 * m.tanh(pi * w / 2))
C(lambda x: 1 / cosh(x) ** 3, lambda w: pi / 4 * (1 + w**2) / m.cosh(pi * w / 2))
C(lambda x: 1 / sqrt(cosh(x)), lambda w: abs(m.gamma(0.25 + m.j * w / 2)) ** 2 / m.sqrt(8 * pi))
C(
    lambda x: cosh(x) / cosh(2 * x),
    lambda w: pi / 2 * m.cos(pi / 4) * m.cosh(pi * w / 4) / m.cosh(pi * w / 2),
)
C(lambda x: sinh(x) / sinh(2 * x), lambda w: pi / 4 / m.cosh(pi * w / 2))
S(lambda x: cosh(x) / sinh(2 * x), lambda w: pi / 4 * m.tanh(pi * w / 2))
C(
    lambda x: sinh(0.9375 * x) / sinh(x),
    lambda w: pi / 2 * m.sinpi(0.9375) / (m.cosh(pi * w) + m.cospi(0.9375)),
)
C(lambda x: 1 / (cosh(x) + 0.5), lambda w: pi * m.sinh(pi * w / 3) / m.sin(pi / 3) / m.sinh(pi * w))
C(lambda x: tanh(x) / x, lambda w: m.log(m.coth(pi * w / 4)))
C(lambda x: sinh(x) / (x * cosh(x)), lambda w: m.log(m.coth(pi * w / 4)))
S(lambda x: 1 - tanh(x), lambda w: 1 / w - pi / 2 / m.sinh(pi * w / 2))
S(lambda x: cosh(x) / sinh(x) - 1, lambda w: pi / 2 * m.coth(pi * w / 2) - 1 / w)
S(lambda x: 1 / sinh(x) - 1 / x, lambda w: -pi / (m.exp(pi * w) + 1))
C(
    lambda x: (x / sinh(x)) ** 2,
    lambda w: pi**2 / 2 * (pi * w / 2 * m.coth(pi * w / 2) - 1) / m.sinh(pi * w / 2) ** 2,
)
C(lambda x: 1 / x**2 - 1 / sinh(x) ** 2, lambda w: pi * w / (m.exp(pi * w) - 1))
S(lambda x: 1 / (x * cosh(x)), lambda w: m.atan(m.sinh(pi * w / 2)))
C(lambda x: exp(-cosh(x)), lambda w: K(m.j * w, 1))
C(
    lambda x: cos(x) / cosh(x),
    lambda w: pi / 4 * (m.sech(pi * (w + 1) / 2) + m.sech(pi * (w - 1) / 2)),
)
C(
    lambda x: sin(x) / sinh(x),
    lambda w: pi / 4 * (m.tanh(pi * (w + 1) / 2) + m.tanh(pi * (1 - w) / 2)),
)

kind = "Bessel"
S(sp.j0, split(1, lambda w: 0, lambda w: 1 / m.sqrt(w**2 - 1)), 1)
C(sp.j1, split(1, lambda w: 1, lambda w: 1 - w / m.sqrt(w**2 - 1)), 1)
S(sp.j1, split(1, lambda w: w / m.sqrt(1 - w**2)), 1)
C(lambda x: sp.j1(x) / x, split(1, lambda w: m.sqrt(1 - w**2)), 1)
S(lambda x: sp.j0(x) / x, split(1, m.asin, lambda w: pi / 2), 1)
C(lambda x: (1 - sp.j0(x)) / x, lambda w: m.acosh(max(w, 1)) - m.log(2 * w), 1)
C(lambda x: sp.jv(4, 3 * x), split(3, lambda w: m.chebyt(4, w / 3) / m.sqrt(9 - w**2)), 3)
C(
    lambda x: sp.jv(0.25, x),
    lambda w: (
        (m.sqrt(1 - m.mpc(w, 1e-40) ** 2) + m.j * w) ** 0.25 / m.sqrt(1 - m.mpc(w, 1e-40) ** 2)
    ),
    1,
)
C(lambda x: sp.jv(2, x) / x**2, split(1, lambda w: (1 - w**2) ** 1.5 / 3), 1)
C(lambda x: sp.spherical_jn(2, x), split(1, lambda w: -pi / 2 * m.legendre(2, w)), 1)
C(sp.y0, split(1, lambda w: 0, lambda w: -1 / m.sqrt(w**2 - 1)), 1)
C(lambda x: sp.j0(x) ** 2, split(2, lambda w: m.ellipk(1 - w**2 / 4) / pi), 2)
C(lambda x: sp.j0(x) * cos(2 * x), lambda w: m.re(1 / m.sqrt(1 - (w - 2) ** 2)) / 2, 1, 3)
C(
    lambda x: sp.j0(sqrt(x**2 + 1)),
    split(1, lambda w: m.cos(m.sqrt(1 - w**2)) / m.sqrt(1 - w**2)),
    1,
)
C(lambda x: sp.j0(x) * exp(-x), lambda w: 1 / m.sqrt(1 + (1 - m.j * w) ** 2))
S(lambda x: sp.j0(2 * sqrt(x)), lambda w: m.cos(1 / w) / w)
S(lambda x: sp.struve(0, x), split(1, lambda w: 1 / m.sqrt(1 - w**2)), 1)
C(sp.k0, lambda w: pi / 2 / m.sqrt(1 + w**2))
S(sp.k1, lambda w: pi / 2 * w / m.sqrt(1 + w**2))
C(
    lambda x: sp.kv(0.25, x),
    lambda w: pi / 2 * m.cosh(m.asinh(w) / 4) / m.cos(pi / 8) / m.sqrt(1 + w**2),
)
S(
    lambda x: sp.kv(1.75, x),
    lambda w: pi / 2 * m.sinh(1.75 * m.asinh(w)) / m.sinpi(0.875) / m.sqrt(1 + w**2),
)
C(lambda x: sp.k0(x) ** 2, lambda w: pi / 2 * m.ellipk(-(w**2) / 4))
C(lambda x: sp.i0(x) * sp.k0(x), lambda w: m.ellipk(4 / (4 + w**2)) / m.sqrt(4 + w**2))
C(lambda x: exp(-x) * sp.i0(x), lambda w: 1 / (m.sqrt(-m.j * w) * m.sqrt(2 - m.j * w)))
C(lambda x: exp(-x) * sp.i1(x) / x, lambda w: 1 - m.j * w - m.sqrt(-m.j * w) * m.sqrt(2 - m.j * w))
C(
    lambda x: exp(x) * sp.k0(x),
    lambda w: m.acos(-m.j * w - 1) / (m.sqrt(-m.j * w) * m.sqrt(2 + m.j * w)),
)
C(lambda x: sp.airy(x)[0] + sp.airy(-x)[0], lambda w: m.cos(w**3 / 3))
