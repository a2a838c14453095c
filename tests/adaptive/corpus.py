"""Functions whose transforms have closed forms, which mpmath evaluates to 40 digits."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import mpmath
import numpy as np

import trigquad as tq

mp = mpmath.mp.clone()
mp.dps = 40
j, pi = mp.j, mp.pi

TOLERANCES = (1e-4, 1e-8, 1e-12)
# 0, every decade from 1e-8 to 1e8, and more where most of the transforms live.
OMEGAS = np.array(sorted([0, *(10.0**k for k in range(-8, 9)), 0.3, 2, 3.3, 7, 25, 60, 314, 4321]))


@dataclass(frozen=True, eq=False)
class Pair:
    kind: str
    name: str
    parity: str
    f: Callable
    exact: Callable  # of an mpmath ω > 0
    options: dict = field(default_factory=dict)
    unit: float = 1.0  # of x

    def __str__(self):
        return f"{self.parity} of {self.name}"

    def transform(self, tol=None, **options):
        make = tq.cosine_transform if self.parity == "cosine" else tq.sine_transform
        return make(self.f, tol, **self.options, **options)

    @property
    def omegas(self):
        """A slow tail's cosine transform has no value at 0."""
        skip = self.kind == "slow tail" and self.parity == "cosine"
        return OMEGAS[int(skip) :] / self.unit

    def values(self, omegas):
        # At ω = 0 most of the formulas are 0/0, so take a frequency that is as good.
        with mp.workdps(120):
            at_zero = self.exact(mp.mpf(10) ** -40 / self.unit) if 0 in omegas else 0
        at_zero = np.array(at_zero, complex) * (self.parity == "cosine")
        values = [np.array(self.exact(mp.mpf(w)), complex) if w else at_zero for w in omegas]
        return np.moveaxis(np.array(values), 0, -1)

    @functools.cached_property
    def truth(self):
        return self.values(self.omegas)


PAIRS: list[Pair] = []


def cosine(kind, name, f, exact, unit=1.0, **options):
    PAIRS.append(Pair(kind, name, "cosine", f, exact, options, unit))


def sine(kind, name, f, exact, unit=1.0, **options):
    PAIRS.append(Pair(kind, name, "sine", f, exact, options, unit))


def both(kind, name, f, fourier, unit=1.0, **options):
    """`fourier` is ∫f(x)·exp(iωx) dx, for ω of either sign."""
    cosine(kind, name, f, lambda w: (fourier(w) + fourier(-w)) / 2, unit, **options)
    sine(kind, name, f, lambda w: (fourier(w) - fourier(-w)) / (2 * j), unit, **options)


def gamma(power, rate=1):
    """Of x^power·exp(−rate·x)."""
    return lambda w: mp.gamma(mp.mpf(power) + 1) / (rate - j * w) ** (mp.mpf(power) + 1)


def piece(a, b, rate=0):
    """Of exp(−rate·x) on (a, b)."""
    return lambda w: (mp.exp((j * w - rate) * b) - mp.exp((j * w - rate) * a)) / (j * w - rate)


def bump(centre, width):
    """Of a Gaussian that is far from 0."""
    return lambda w: width * mp.sqrt(pi) * mp.exp(j * w * centre - (w * width) ** 2 / 4)


def shifted_power(power):
    """Of (1 + x)^−power."""
    return lambda w: mp.exp(-j * w) * mp.expint(mp.mpf(power), -j * w)


def beta(p, q):
    """Of x^(p−1)·(1 − x)^(q−1) on (0, 1)."""
    return lambda w: mp.beta(p, q) * mp.hyp1f1(p, mp.mpf(p) + q, j * w)


def kink(c):
    """Of exp(−|x − c|)."""
    return lambda w: mp.exp(-c) * piece(0, c, -1)(w) + mp.exp(j * w * c) / (1 - j * w)


def sech(x):
    return 1 / np.cosh(x)


def basset(nu):
    """The cosine transform of (1 + x²)^(−ν−½)."""
    nu = mp.mpf(nu)
    return lambda w: mp.sqrt(pi) * (w / 2) ** nu * mp.besselk(nu, w) / mp.gamma(nu + 0.5)


def half_gaussian(w):
    return mp.sqrt(pi) / 2 * mp.exp(-(w**2) / 4)


def pole(w):
    return pi / 2 * mp.exp(-w)


kind = "smooth"
cosine(kind, "sech πx", lambda x: sech(np.pi * x), lambda w: mp.sech(w / 2) / 2)
cosine(kind, "exp(−x²)", lambda x: np.exp(-(x**2)), half_gaussian)
cosine(kind, "sech² x", lambda x: sech(x) ** 2, lambda w: pi * w / 2 / mp.sinh(pi * w / 2))
cosine(kind, "x/sinh x", lambda x: x / np.sinh(x), lambda w: (pi / 2 * mp.sech(pi * w / 2)) ** 2)
sine(kind, "x·exp(−x²)", lambda x: x * np.exp(-(x**2)), lambda w: w / 2 * half_gaussian(w))
sine(
    kind,
    "sinh x/cosh² x",
    lambda x: np.sinh(x) / np.cosh(x) ** 2,
    lambda w: pi * w / 2 * mp.sech(pi * w / 2),
)

kind = "slope at 0"
both(kind, "exp(−x)", lambda x: np.exp(-x), gamma(0))
both(kind, "x²·exp(−x)", lambda x: x**2 * np.exp(-x), gamma(2))
both(kind, "√x·exp(−x)", lambda x: np.sqrt(x) * np.exp(-x), gamma(0.5))
both(kind, "x/(eˣ − 1)", lambda x: x / (np.exp(x) - 1), lambda w: mp.psi(1, 1 - j * w))

kind = "algebraic tail"
cosine(kind, "1/(1 + x²)", lambda x: 1 / (1 + x**2), pole)
cosine(kind, "1/(x² + 0.01)", lambda x: 1 / (x**2 + 0.01), lambda w: 10 * pole(w / 10))
cosine(kind, "(1 + x²)^−0.75", lambda x: (1 + x**2) ** -0.75, basset(0.25))
sine(kind, "x/(1 + x²)²", lambda x: x / (1 + x**2) ** 2, lambda w: w / 2 * pole(w))
both(kind, "(1 + x)^−1.5", lambda x: (1 + x) ** -1.5, shifted_power(1.5))

kind = "singular at 0"
both(kind, "exp(−x)/√x", lambda x: np.exp(-x) / np.sqrt(x), gamma(-0.5))
both(kind, "x^−0.9·exp(−x)", lambda x: x**-0.9 * np.exp(-x), gamma(-0.9))
both(
    kind,
    "log x·exp(−x)",
    lambda x: np.log(x) * np.exp(-x),
    lambda w: -(mp.euler + mp.log(1 - j * w)) / (1 - j * w),
)

kind = "singular at an end"
unit_interval = {"interval": (0, 1)}
cosine(
    kind,
    "1/√(1 − x²)",
    lambda x: 1 / np.sqrt(1 - x**2),
    lambda w: pi / 2 * mp.j0(w),
    **unit_interval,
)
cosine(
    kind, "√(1 − x²)", lambda x: np.sqrt(1 - x**2), lambda w: pi / 2 * mp.j1(w) / w, **unit_interval
)
both(
    kind,
    "x^−0.5·(1 − x)^−0.75",
    lambda x: x**-0.5 * (1 - x) ** -0.75,
    beta(0.5, 0.25),
    **unit_interval,
)
both(
    kind,
    "exp(2 − x)/√(x − 2)",
    lambda x: np.exp(2 - x) / np.sqrt(x - 2),
    lambda w: mp.exp(2 * j * w) * gamma(-0.5)(w),
    interval=(2, np.inf),
)

kind = "jump or kink"
both(kind, "box on (0, 0.7)", lambda x: x < 0.7, piece(0, 0.7))
both(kind, "exp(−x) cut at π", lambda x: np.exp(-x) * (x < np.pi), piece(0, np.pi, 1))
both(kind, "exp(−|x − 1.3|)", lambda x: np.exp(-np.abs(x - 1.3)), kink(mp.mpf(1.3)))
cosine(
    kind, "max(1 − x, 0)", lambda x: np.maximum(1 - x, 0), lambda w: 2 * (mp.sin(w / 2) / w) ** 2
)
both(
    kind,
    "2^−⌊x⌋",
    lambda x: 2.0 ** -np.floor(x),
    lambda w: piece(0, 1)(w) / (1 - mp.exp(j * w) / 2),
)

kind = "breakpoints"
both(
    kind,
    "box on (3, 3.001)",
    lambda x: (x > 3) & (x < 3.001),
    piece(3, 3.001),
    breakpoints=[3, 3.001],
)
both(
    kind,
    "exp(−|x − 0.1|)",
    lambda x: np.exp(-np.abs(x - 0.1)),
    kink(mp.mpf(0.1)),
    breakpoints=[0.1],
)

kind = "interval"
both(kind, "eˣ on (0.5, 3)", np.exp, piece(0.5, 3, -1), interval=(0.5, 3))
both(kind, "1 on (−1, 2)", np.ones_like, piece(-1, 2), interval=(-1, 2))
both(
    kind, "x^−2 on (1, ∞)", lambda x: x**-2.0, lambda w: mp.expint(2, -j * w), interval=(1, np.inf)
)
both(
    kind, "eˣ on (−∞, 1)", np.exp, lambda w: mp.exp(1 + j * w) / (1 + j * w), interval=(-np.inf, 1)
)

kind = "damped oscillation"
both(
    kind,
    "exp(−x/5)·cos 7x",
    lambda x: np.exp(-x / 5) * np.cos(7 * x),
    lambda w: (gamma(0, mp.mpf(1) / 5)(w + 7) + gamma(0, mp.mpf(1) / 5)(w - 7)) / 2,
)
cosine(
    kind,
    "exp(−x/50)·cos 7x",
    lambda x: np.exp(-x / 50) * np.cos(7 * x),
    lambda w: (gamma(0, mp.mpf(1) / 50)(w + 7) + gamma(0, mp.mpf(1) / 50)(w - 7)).real / 2,
)
cosine(
    kind,
    "exp(−x²)·cos 25x",
    lambda x: np.exp(-(x**2)) * np.cos(25 * x),
    lambda w: (half_gaussian(w - 25) + half_gaussian(w + 25)) / 2,
)
cosine(
    kind,
    "exp(−x)·sin(60x)/x",
    lambda x: np.exp(-x) * np.sin(60 * x) / x,
    lambda w: (mp.atan(60 + w) + mp.atan(60 - w)) / 2,
)

kind = "mass far from 0"
both(kind, "exp(−(x − 100)²)", lambda x: np.exp(-((x - 100) ** 2)), bump(100, 1))
both(kind, "exp(−(x − 20000)²)", lambda x: np.exp(-((x - 2e4) ** 2)), bump(20000, 1))
both(
    kind,
    "exp(−x) + exp(−(x − 500)²)",
    lambda x: np.exp(-x) + np.exp(-((x - 500) ** 2)),
    lambda w: gamma(0)(w) + bump(500, 1)(w),
)

kind = "complex, scalar or vector"
both(kind, "exp(−(1 + i)x)", lambda x: np.exp(-(1 + 1j) * x), gamma(0, 1 + j))
both(kind, "math.exp(−x)", lambda x: math.exp(-x), gamma(0))
cosine(kind, "1/math.cosh x", lambda x: 1 / math.cosh(x), lambda w: pi / 2 * mp.sech(pi * w / 2))
cosine(
    kind,
    "[exp(−x), exp(−x²), 1/(1 + x²)]",
    lambda x: np.array([np.exp(-x), np.exp(-(x**2)), 1 / (1 + x**2)]),
    lambda w: [1 / (1 + w**2), half_gaussian(w), pole(w)],
)

kind = "units"
both(kind, "1e9·exp(−1e9·x)", lambda x: 1e9 * np.exp(-1e9 * x), lambda w: gamma(0)(w / 1e9), 1e-9)
cosine(kind, "1e9/(1e18 + x²)", lambda x: 1e9 / (1e18 + x**2), lambda w: pole(w * 1e9), 1e9)
cosine(
    kind,
    "exp(−x) + 1e9·exp(−1e9·x)",
    lambda x: np.exp(-x) + 1e9 * np.exp(-1e9 * x),
    lambda w: (gamma(0)(w) + gamma(0)(w / 1e9)).real,
)

kind = "slow tail"
sine(kind, "x/(1 + x²)", lambda x: x / (1 + x**2), pole)
cosine(kind, "1/√(1 + x²)", lambda x: 1 / np.sqrt(1 + x**2), basset(0))
both(kind, "1/(1 + x)", lambda x: 1 / (1 + x), shifted_power(1))
both(kind, "1/√x", lambda x: 1 / np.sqrt(x), gamma(-0.5, 0))
both(kind, "(1 + x)^−0.1", lambda x: (1 + x) ** -0.1, shifted_power(0.1))
