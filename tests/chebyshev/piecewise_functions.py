"""Functions that need pieces, typed as a user would. Most work in long double too."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from chebyshev.functions import bump, spikes
from wide import narrow, widen

inf, pi = np.inf, np.pi


class Case(NamedTuple):
    h: Any
    interval: tuple = (-1, 1)
    integral: float | None = None
    level: float = 1e-12  # the error, relative to max|h|, that it must reach without a tolerance
    pieces: int = 4  # at most
    jumps: Any = ()


def doubles(function):
    return lambda x: function(np.asarray(x, float))


def cubic_spline(x):
    return sum(c * np.maximum(x - k, 0) ** 3 for c, k in [(1, -0.61), (-3, -0.137), (4, 0.42)]) + x


CASES = {
    # Kinks, and jumps in higher derivatives.
    "|x|": Case(np.abs, integral=1, pieces=2),
    "|x - 0.3|": Case(lambda x: np.abs(x - 0.3), integral=1.09, pieces=2),
    "|x - 1/pi| + exp": Case(lambda x: np.abs(x - 1 / pi) + np.exp(x), pieces=2),
    "|sin 5x|^3": Case(lambda x: np.abs(np.sin(5 * x)) ** 3),
    "|sin 20x|": Case(lambda x: np.abs(np.sin(20 * x)), pieces=14),
    "|x|^5": Case(lambda x: np.abs(x) ** 5, integral=1 / 3),
    "max(sin, cos)": Case(lambda x: np.maximum(np.sin(x), np.cos(x)), (0, 10)),
    "hat": Case(lambda x: np.maximum(0, 1 - 7 * np.abs(x - 0.2)), integral=1 / 7),
    "narrow hat": Case(lambda x: np.maximum(0, 1 - 200 * np.abs(x - 0.777)), integral=1 / 200),
    "clip": Case(lambda x: np.clip(3 * np.sin(4 * x), -1, 2), pieces=7),
    "relu squared": Case(lambda x: np.maximum(x - 0.123456789, 0) ** 2 + np.cos(x), pieces=2),
    "cubic spline": Case(cubic_spline),
    "table": Case(
        doubles(lambda x: np.interp(x, np.arange(12) ** 1.3, np.cos(np.arange(12)))),
        (0, 22),
        pieces=12,
    ),
    "faint kink": Case(lambda x: np.exp(x) + 1e-7 * np.abs(x - 0.4), pieces=3),
    "kink near an end": Case(lambda x: np.abs(x - 0.99999), pieces=6),
    "kink far from 0": Case(lambda x: np.abs(x - 1000.3), (1000, 1001), level=1e-11, pieces=2),
    "kink in nanometres": Case(lambda x: np.abs(1e9 * x - 3), (0, 1e-8), pieces=2),
    "huge kink": Case(lambda x: 1e200 * np.abs(x + 0.6), pieces=2),
    "triangle wave": Case(lambda x: np.abs(x % 2 - 1), (0, 9.5), pieces=10),
    "Huber": Case(lambda x: np.where(np.abs(x) < 1, x * x / 2, np.abs(x) - 0.5), (-3, 4)),
    "call payoff": Case(lambda x: np.maximum(np.exp(x) - 1.1, 0), pieces=2),
    "complex kink": Case(lambda x: np.abs(x - 0.1) * np.exp(3j * x), pieces=2),
    "vector of kinks": Case(lambda x: np.stack([np.abs(x - 0.2), np.abs(x + 0.5), x]), pieces=3),
    # Jumps.
    "sign": Case(np.sign, integral=0, pieces=2, jumps=[0]),
    "sign(sin 5x)": Case(lambda x: np.sign(np.sin(5 * x)), integral=0, jumps=[-pi / 5, 0, pi / 5]),
    "step": Case(lambda x: 1.0 * (x > 0.31), integral=0.69, pieces=2, jumps=[0.31]),
    "step at an end": Case(lambda x: np.exp(x) * (x > 0), (0, 1), np.e - 1, pieces=1, jumps=[0]),
    "small step": Case(lambda x: np.exp(x) + 1e-6 * (x > 0.31), pieces=2, jumps=[0.31]),
    "tiny step": Case(lambda x: np.exp(x) + 1e-11 * (x > 0.31), level=1e-10, jumps=[0.31]),
    "box": Case(lambda x: np.sin(x) + (np.abs(x - 0.5) < 0.01), integral=0.02, jumps=[0.49, 0.51]),
    "staircase": Case(lambda x: np.floor(4 * x), (0.1, 2.9), pieces=13, jumps=np.arange(12) / 4),
    "100 stairs": Case(np.floor, (0, 100), 4950, pieces=130, jumps=np.arange(101)),
    "sawtooth": Case(lambda x: x % 0.7, (0, 3), pieces=5, jumps=0.7 * np.arange(5)),
    "x/|x|": Case(lambda x: x / np.abs(x), (-1, 2), 1, pieces=2, jumps=[0]),
    "arctan(1/x)": Case(lambda x: np.arctan(1 / x), integral=0, pieces=2, jumps=[0]),
    "phase": Case(lambda x: np.angle(np.exp(1j * x)), (0, 10), jumps=[pi, 3 * pi]),
    "two formulas": Case(lambda x: np.where(x < 0.25, np.cos(30 * x), np.exp(-x)), jumps=[0.25]),
    # Bounded singularities.
    "semicircle": Case(lambda x: np.sqrt(1 - x * x), integral=pi / 2, level=1e-11, pieces=6),
    "sqrt": Case(np.sqrt, (0, 1), 2 / 3, pieces=2),
    "sqrt(1 - x)": Case(lambda x: 1 + np.sqrt(1 - x), (0, 1), 5 / 3, level=1e-11),
    "x^0.1": Case(lambda x: x**0.1, (0, 1), 1 / 1.1),
    "x^2.5": Case(lambda x: x**2.5, (0, 1), 1 / 3.5),
    "x log x": Case(lambda x: x * np.log(x), (0, 1), -0.25),
    "x^x": Case(lambda x: x**x, (0, 1), 0.7834305107121344),
    "entropy": Case(lambda x: -x * np.log(x) - (1 - x) * np.log(1 - x), (0, 1), 0.5, pieces=6),
    "sqrt cos 30x": Case(lambda x: np.sqrt(x) * np.cos(30 * x), (0, 2), pieces=5),
    "arccos": Case(np.arccos, integral=pi, level=1e-11, pieces=6),
    "cusp": Case(lambda x: np.sqrt(np.abs(x - 0.7)), level=1e-11, pieces=6),
    "sharp cusp": Case(lambda x: np.abs(x + 0.2) ** 0.1, level=1e-11, pieces=8),
    "|x|^1.5 + 1": Case(lambda x: np.abs(x - 0.3) ** 1.5 + 1, pieces=6),
    "cube root": Case(np.cbrt, (-1, 2), 0.75 * (2 ** (4 / 3) - 1)),
    "onset": Case(lambda x: np.sqrt(np.maximum(x - 1 / 3, 0)), level=1e-11),
    "sqrt|sin 5x|": Case(lambda x: np.sqrt(np.abs(np.sin(5 * x))), level=1e-6, pieces=30),
    "elliptic E": Case(doubles(special.ellipe), (0, 1), 4 / 3),
    # 0/0, and smooth functions that one short series cannot hold.
    "sinc": Case(lambda x: np.sin(x) / x, (-10, 10), 2 * special.sici(10)[0], pieces=1),
    "sinc from 0": Case(lambda x: np.sin(x) / x, (0, 10), special.sici(10)[0], pieces=1),
    "log over decades": Case(np.log, (1e-30, 1), -1, pieces=12),
    "sharp Runge": Case(lambda x: 1 / (1 + 1e8 * x * x), pieces=12),
    "steep tanh": Case(lambda x: np.tanh(1e5 * (x - 0.1)), level=1e-10, pieces=12),
    "spikes": Case(spikes, (0, 1), 0.21080273550055, pieces=16),
    "bump": Case(bump, (-2, 2), 0.4439938161680794, pieces=12),
    "sin 1000x": Case(lambda x: np.sin(1000 * x), level=1e-11, pieces=16),
    "sin(1/x)": Case(lambda x: np.sin(1 / x), (0.001, 1), level=1e-11, pieces=24),
    # Infinite intervals.
    "Gaussian": Case(lambda x: np.exp(-x * x), (-inf, inf), np.sqrt(pi), pieces=3),
    "far Gaussian": Case(lambda x: np.exp(-((x - 100) ** 2)), (-inf, inf), np.sqrt(pi), pieces=8),
    "Lorentzian": Case(lambda x: 1 / (1 + x * x), (-inf, inf), pi, pieces=20),
    "Laplace": Case(lambda x: np.exp(-np.abs(x - 1)), (-inf, inf), 2, pieces=6),
    "exp(-x)": Case(lambda x: np.exp(-x), (0, inf), 1),
    "exp to the left": Case(np.exp, (-inf, 2), np.exp(2)),
    "gamma density": Case(lambda x: np.sqrt(x) * np.exp(-x), (0, inf), np.sqrt(pi) / 2, pieces=6),
    "Planck": Case(lambda x: x**3 / (np.exp(x) - 1), (0, inf), pi**4 / 15),
    "logistic density": Case(lambda x: np.exp(x) / (1 + np.exp(x)) ** 2, (-inf, inf), 1, pieces=6),
    "damped wave": Case(lambda x: np.exp(-x / 5) * np.cos(3 * x), (0, inf), 0.2 / 9.04, pieces=10),
    "power tail": Case(lambda x: x**-1.5, (1, inf), 2, pieces=16),
    "nanosecond decay": Case(lambda x: 1e18 * x * np.exp(-1e9 * x), (0, inf), 1),
    "log-normal": Case(
        lambda x: np.exp(-(np.log(x) ** 2) / 2) / x, (0, inf), np.sqrt(2 * pi), pieces=12
    ),
    "box on the line": Case(
        lambda x: 1.0 * (np.abs(x) < 2), (-inf, inf), 4, pieces=5, jumps=[-2, 2]
    ),
    "tanh on the line": Case(np.tanh, (-inf, inf), pieces=6),
    "arctan on the line": Case(np.arctan, (-inf, inf), pieces=10),
}


def checkpoints(p, rng, jumps=(), count=3000):
    """All over each piece, and ever closer to each breakpoint, but off the jumps."""
    edges = p.breakpoints[np.isfinite(p.breakpoints)]
    width = min(np.ptp(edges), 1e3 * np.abs(edges).min() + 100) or 1
    lower, upper = edges[:-1, None], edges[1:, None]
    offsets = width * np.geomspace(1e-19, 1, 12 + 3000 // len(edges))
    near = edges[:, None] + np.concatenate([offsets, [0], -offsets])
    within = lower + (upper - lower) * rng.random(10 + count // len(edges))
    tiny = np.geomspace(1e-300, 1e12, 300)
    x = np.concatenate(
        [near.ravel(), within.ravel(), rng.uniform(edges[0], edges[-1], count), tiny, -tiny]
    )
    x = x[(x >= p.interval[0]) & (x <= p.interval[1])]
    for jump in jumps:
        x = x[np.abs(x - jump) > 8 * np.spacing(abs(jump)) + 1e-19 * width]
    return x


def misses(p, h, x):
    """At each x, the larger of those against wide numbers and against h as a user would call it."""
    with np.errstate(all="ignore"):
        off = np.abs([narrow(p(x) - h(each)) for each in (x, widen(x))])
    return np.where(np.isfinite(off), off, 0).reshape(-1, x.size).max(axis=0).astype(float)
