"""Seeded products of two or three factors, each with its own unit, and an oracle for them.

Every factor is analytic for |arg x| < π/4. So the path of ∫g·exp(iwx) dx may be turned by π/8,
where the wave decays, and the trapezoid rule in log x converges geometrically. That gives about
1e-16 of ∫|g|, far below any error that is claimed.
"""

from collections.abc import Callable
from dataclasses import dataclass

import mpmath
import numpy as np

from adaptive.families import log_uniform

TURN = np.exp(1j * np.pi / 8)
STEP = 3 / 64


def log1p(z):
    """NumPy's loses its digits for small complex z."""
    small = np.where(abs(z) < 0.5, z, 0)
    return np.where(abs(z) < 0.5, 2 * np.arctanh(small / (2 + small)), np.log(1 + z))


@dataclass(frozen=True)
class Factor:
    """It is like x^head at 0, and x^tail at infinity."""

    typed: Callable
    head: float
    tail: float
    stable: Callable | None = None  # the same function, if the typed form cancels or overflows


def algebraic(rng, degree):
    p = round(rng.uniform(0.2, 2.5), 2)
    return Factor(lambda x: (1 + x**degree) ** (-p / degree), 0, -p)


def stretched(rng):
    p = round(rng.uniform(0.3, 1.9), 2)
    return Factor(lambda x: np.exp(-(x**p)), 0, -np.inf)


def power(p):
    return Factor(lambda x: x**p, p, p)


FACTORS = {
    "x^p": lambda rng: power(round(rng.uniform(-0.8, 1.5), 2)),
    "(1 + x)^-p": lambda rng: algebraic(rng, 1),
    "(1 + x^2)^-p": lambda rng: algebraic(rng, 2),
    "exp(-x^p)": stretched,
    "exp(-x)": lambda rng: Factor(lambda x: np.exp(-x), 0, -np.inf),
    "exp(-1/x)": lambda rng: Factor(lambda x: np.exp(-1 / x), np.inf, 0),
    "tanh x": lambda rng: Factor(np.tanh, 1, 0),
    "arctan x": lambda rng: Factor(np.arctan, 1, 0),
    "1/(1 + sqrt x)": lambda rng: Factor(lambda x: 1 / (1 + np.sqrt(x)), 0, -0.5),
    "sech x": lambda rng: Factor(
        lambda x: 1 / np.cosh(x), 0, -np.inf, lambda z: 2 * np.exp(-z) / (1 + np.exp(-2 * z))
    ),
    "log(1 + x)": lambda rng: Factor(lambda x: np.log(1 + x), 1, 0, log1p),
    "1 - exp(-x)": lambda rng: Factor(lambda x: 1 - np.exp(-x), 1, 0, lambda z: -np.expm1(-z)),
    "x/(exp(x) - 1)": lambda rng: Factor(
        lambda x: x / (np.exp(x) - 1), 0, -np.inf, lambda z: -z * np.exp(-z) / np.expm1(-z)
    ),
    "log(1 + 1/x^2)": lambda rng: Factor(
        lambda x: np.log(1 + 1 / x**2), 0, -2, lambda z: log1p(1 / z**2)
    ),
}


def turned_integral(g, w):
    """∫g(x)·exp(iwx) dx over (0, ∞) for w > 0, where g is at most x^−0.8 at 0."""
    t = STEP * np.arange(round(-260 / STEP), round(5.5 / STEP))
    z = TURN * np.exp(t) / w
    with np.errstate(all="ignore"):
        total = STEP * np.sum(g(z) * z * np.exp(1j * w * z))
    return mpmath.mpc(complex(total))


def draw_pair(rng):
    """A name, f and G, as sums.py takes them. f is integrable at 0, and falls at infinity."""
    while True:
        names = rng.choice(list(FACTORS), rng.integers(2, 4))
        factors = [FACTORS[name](rng) for name in names]
        head, tail = sum(each.head for each in factors), sum(each.tail for each in factors)
        if head >= -0.8 and tail <= -0.2:
            break
    units = [1.0] + [log_uniform(rng, 0.1, 10) for _ in factors[1:]]
    pairs = list(zip(factors, units, strict=True))

    def typed(x):
        return np.prod([each.typed(x / unit) for each, unit in pairs], axis=0)

    def stable(z):
        return np.prod([(each.stable or each.typed)(z / unit) for each, unit in pairs], axis=0)

    return " · ".join(names), typed, lambda w: turned_integral(stable, float(w))
