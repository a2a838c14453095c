"""Random expressions of the algebra, each with its true values."""

from typing import Any, NamedTuple

import numpy as np

from trigquad.chebyshev import Series, approximate, piecewise
from wide import narrow, widen


class Expression(NamedTuple):
    series: Any
    truth: Any
    text: str


# Each keeps its result moderate and defined, whatever its operands are.
UNARY = {
    "exp": lambda u: np.exp(np.sin(u)),
    "sin": lambda u: np.sin(3 * u),
    "cos": np.cos,
    "tanh": lambda u: np.tanh(5 * u),
    "arctan": np.arctan,
    "abs": abs,
    "negative": lambda u: -u,
    "affine": lambda u: 0.75 * u - 0.3,
    "square": lambda u: u**2,
    "cube": lambda u: np.cos(u) ** 3,
    "reciprocal": lambda u: 1 / (0.1 + u * u),
    "inverse square": lambda u: (1.5 + np.sin(u)) ** -2,
    "sqrt": lambda u: np.sqrt(0.01 + u**2),
    "sqrt abs": lambda u: np.sqrt(abs(u)),
    "power": lambda u: abs(u) ** 1.5,
    "log": lambda u: np.log(0.5 + abs(u)),
    "base": lambda u: 2 ** np.cos(u),
    "relu": lambda u: np.maximum(u, 0.25),
    "arcsin": lambda u: np.arcsin(np.sin(u)),
    "modulus": lambda u: abs(np.exp(1j * u) + 0.5),
}
BINARY = {
    "sum": lambda u, v: u + v,
    "difference": lambda u, v: u - v,
    "product": lambda u, v: u * v,
    "quotient": lambda u, v: u / (1.25 + np.cos(v)),
    "maximum": np.maximum,
    "minimum": np.minimum,
    "hypot": np.hypot,
    "power": lambda u, v: (1.5 + np.sin(u)) ** np.cos(v),
}


def leaf(rng, interval):
    a, b = np.round(rng.uniform(0.5, 6), 2), np.round(rng.uniform(*interval), 3)
    tol = [None, None, 1e-10, 1e-5][rng.integers(4)]
    name, h, build = [
        ("sin", lambda x: np.sin(a * x + b), approximate),
        ("exp", lambda x: np.exp(-a * (x - b) ** 2), approximate),
        ("Runge", lambda x: 1 / (1 + (a * (x - b)) ** 2) - 0.5, approximate),
        ("kink", lambda x: np.abs(x - b) - a / 8, piecewise),
        ("root", lambda x: np.sqrt(x - interval[0]) - a / 6, piecewise),
        ("x", lambda x: x, lambda *_: Series([np.mean(interval), np.ptp(interval) / 2], interval)),
    ][rng.integers(6)]
    return Expression(build(h, interval, tol), h, f"{name}({a}, {b}, tol={tol})")


def expression(rng, interval, depth):
    if depth == 0:
        return leaf(rng, interval)
    u, choice = expression(rng, interval, depth - 1), rng.random()
    if choice < 0.5:
        name = rng.choice(list(UNARY))
        f = UNARY[name]
        return Expression(f(u.series), lambda x: f(u.truth(x)), f"{name}({u.text})")
    if choice < 0.9:
        name, v = rng.choice(list(BINARY)), expression(rng, interval, rng.integers(depth))
        f = BINARY[name]
        text = f"{name}({u.text}, {v.text})"
        return Expression(f(u.series, v.series), lambda x: f(u.truth(x), v.truth(x)), text)
    outer = leaf(rng, (-1, 1))
    series = outer.series(np.sin(2 * u.series))
    return Expression(
        series, lambda x: outer.truth(np.sin(2 * u.truth(x))), f"{outer.text}∘{u.text}"
    )


def check(seed):
    """The text of one expression, its true error, and its claim."""
    rng = np.random.default_rng(seed)
    interval = [(-1, 1), (0, 2), (-3, 0.5)][seed % 3]
    series, truth, text = expression(rng, interval, 1 + seed % 4)
    if seed % 5 == 0:
        series = series.restrict(*np.sort(rng.uniform(*interval, 2)))
    edges = getattr(series, "breakpoints", np.array(series.interval))[:, None]
    offsets = np.geomspace(1e-17, 0.1, 40)
    x = np.concatenate(
        [rng.uniform(*series.interval, 1000), *edges, *edges + offsets, *edges - offsets]
    )
    x = np.clip(x, *series.interval)
    return text, float(np.abs(narrow(series(x) - truth(widen(x)))).max()), series.error
