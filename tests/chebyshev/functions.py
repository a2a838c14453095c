"""Functions to approximate. Each works on wide numbers too, which gives its true values."""

import numpy as np

from wide import narrow, widen


def sech(x):
    return 1 / np.cosh(np.minimum(np.abs(x), 300))


def spikes(x):
    return sech(10 * (x - 0.2)) ** 2 + sech(100 * (x - 0.4)) ** 4 + sech(1000 * (x - 0.6)) ** 6


def bump(x):
    return np.exp(-1 / np.maximum(1 - x * x, 1e-3)) * (np.abs(x) < 1)


UNIT = (-1, 1)

# Resolved to rounding by the default degree.
SMOOTH = {
    "exp": (np.exp, UNIT),
    "exp on a wide interval": (np.exp, (-30, 30)),
    "exp(-x) far out": (lambda x: np.exp(-x), (0, 700)),
    "sin": (np.sin, (0, 10)),
    "sin far from zero": (np.sin, (1e6, 1e6 + 10)),
    "sin on a narrow interval": (np.sin, (1, 1 + 1e-9)),
    "sin 1000x": (lambda x: np.sin(1000 * x), UNIT),
    "cos 20000x": (lambda x: np.cos(20000 * x), UNIT),
    "sin(x + 1000)": (lambda x: np.sin(x + 1000), UNIT),
    "chirp": (lambda x: np.sin(300 * x * x), UNIT),
    "sin(1/x)": (lambda x: np.sin(1 / x), (0.01, 1)),
    "sin(exp x)": (lambda x: np.sin(np.exp(x)), (0, 6)),
    "exp(sin 40x)": (lambda x: np.exp(np.sin(40 * x)), UNIT),
    "Runge": (lambda x: 1 / (1 + 25 * x * x), UNIT),
    "sharp Runge": (lambda x: 1 / (1 + 1e6 * x * x), UNIT),
    "shifted Runge": (lambda x: 1 / (1 + 1e4 * (x - 0.37) ** 2), UNIT),
    "pole near an end": (lambda x: 1 / (1.001 - x), UNIT),
    "double pole": (lambda x: 1 / (x + 1.01) ** 2, UNIT),
    "tan": (np.tan, (-1.5, 1.5)),
    "log": (np.log, (1e-3, 1)),
    "log on a wide interval": (np.log, (1, 1e5)),
    "sqrt near its branch": (np.sqrt, (1e-5, 1)),
    "arctan": (lambda x: np.arctan(100 * x), UNIT),
    "tanh": (lambda x: np.tanh(500 * (x - 0.1)), UNIT),
    "square wave": (lambda x: np.tanh(20 * np.sin(12 * x)), UNIT),
    "Gaussian": (lambda x: np.exp(-x * x), (-20, 20)),
    "narrow Gaussian": (lambda x: np.exp(-1e5 * (x - 0.123) ** 2), UNIT),
    "Gaussian on a slope": (lambda x: x + np.exp(-1e4 * (x - 0.55) ** 2), UNIT),
    "spikes": (spikes, (0, 1)),
    "bump": (bump, (-2, 2)),
    "hidden bump": (lambda x: bump(200 * (x - 0.4321)), UNIT),
    "|x|^5": (lambda x: np.abs(x) ** 5, UNIT),
    "|x - 0.3|^4.5": (lambda x: np.abs(x - 0.3) ** 4.5, UNIT),
    "x^2.5": (lambda x: x**2.5, (0, 1)),
    "x^100": (lambda x: x**100, UNIT),
    "cubic": (lambda x: x**3 - 2 * x + 1, (-3, 5)),
    "expanded (x - 1)^4": (lambda x: x**4 - 4 * x**3 + 6 * x * x - 4 * x + 1, (0.8, 1.2)),
    "constant": (lambda x: 0 * x + 3, UNIT),
    "large offset": (lambda x: 1e8 + np.sin(5 * x), UNIT),
    "cancellation": (lambda x: (1e3 + np.cos(3 * x)) - 1e3, UNIT),
    "faint ripple": (lambda x: np.exp(x) + 1e-9 * np.sin(700 * x), UNIT),
    "fainter ripple": (lambda x: np.exp(x) + 1e-13 * np.sin(700 * x), UNIT),
    "tiny values": (lambda x: 1e-200 * np.cos(9 * x), UNIT),
    "huge values": (lambda x: 1e200 * np.cos(9 * x), UNIT),
    "tiny interval": (lambda x: np.exp(-1e9 * x), (0, 5e-9)),
    "huge interval": (lambda x: np.cos(1e-9 * x), (-3e10, 1e10)),
    "complex wave": (lambda x: np.exp(50j * x), UNIT),
    "complex pole": (lambda x: 1 / (x - 0.2 - 0.01j), UNIT),
    "vector": (lambda x: np.stack([np.sin(30 * x), x, np.exp(x)]), (0, 2)),
}

# Out of reach of rounding; most meet a loose tolerance.
ROUGH = {
    "|x|": (np.abs, UNIT),
    "|x - 0.3|": (lambda x: np.abs(x - 0.3), UNIT),
    "|x|^1.5": (lambda x: np.abs(x) ** 1.5, UNIT),
    "|x - 0.7|^0.5": (lambda x: np.abs(x - 0.7) ** 0.5, UNIT),
    "|x + 0.2|^0.1": (lambda x: np.abs(x + 0.2) ** 0.1, UNIT),
    "|sin 20x|": (lambda x: np.abs(np.sin(20 * x)), UNIT),
    "sqrt": (np.sqrt, (0, 1)),
    "x^0.1": (lambda x: x**0.1, (0, 1)),
    "semicircle": (lambda x: np.sqrt((1 - x) * (1 + x)), UNIT),
    "cube root": (np.cbrt, (-1, 2)),
    "x log x": (lambda x: x * np.log(x + (x == 0)), (0, 1)),
    "hat": (lambda x: np.maximum(0, 1 - 7 * np.abs(x - 0.2)), UNIT),
    "sign": (np.sign, UNIT),
    "step": (lambda x: 1.0 * (x > 0.31), UNIT),
    "small step": (lambda x: np.exp(x) + 1e-6 * (x > 0.31), UNIT),
    "staircase": (lambda x: np.floor(4 * x), (0.1, 2.9)),
    "x sin(1/x)": (lambda x: x * np.sin(1 / (x + (x == 0))), UNIT),
    "too fast": (lambda x: np.sin(1e7 * x), UNIT),
    "seven digits": (lambda x: np.round(np.exp(x.astype(float)), 7), UNIT),
    "complex kink": (lambda x: np.abs(x - 0.1) * np.exp(3j * x), UNIT),
}

_SINGULARITIES = np.array([0, 0.3, 0.7, -0.2, 0.31, 0.2, 0.1, 1, -1])


def true_error(series, h, rng, count=4000):
    """The largest error found, against wide numbers and against h as a user would call it."""
    lower, upper = series.interval
    fractions = np.concatenate([rng.random(count), np.sin(rng.random(count) * np.pi / 2) ** 2])
    offsets = np.geomspace(1e-18, 1e-1, 150)
    near = (_SINGULARITIES[:, None] + np.concatenate([offsets, [0], -offsets])).ravel()
    x = np.concatenate([lower + (upper - lower) * fractions, near, [lower, upper]])
    x = x[(x >= lower) & (x <= upper)]
    values = series(x)
    return float(max(np.abs(narrow(values - h(each))).max() for each in (x, widen(x))))
