"""Slow answers that share no code with the library, and the grids that they are compared on."""

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

import trigquad as tq
from wide import exact_phase, exact_sums

TRANSFORMS = {"cosine": tq.cosine_from_samples, "sine": tq.sine_from_samples}
WAVES = {"cosine": np.cos, "sine": np.sin}
METHODS = ("trapezoid", "linear", "spline")

GRIDS = {
    "from zero": lambda n, rng: np.linspace(0, 7, n),
    "offset": lambda n, rng: np.linspace(0.37, 7, n),
    "two-sided": lambda n, rng: np.linspace(-3, 4, n),
    "negative": lambda n, rng: np.linspace(-9, -5, n),
    "distant": lambda n, rng: 1024 + np.arange(n) / 64,
    "time stamps": lambda n, rng: 1.7e9 + 0.01 * np.arange(n),
    "few decimals": lambda n, rng: np.round(np.arange(1, n + 1) / 30, 3),
    "gap": lambda n, rng: 0.02 * (np.arange(n) + 25 * (np.arange(n) > n // 3)),
    "log": lambda n, rng: np.geomspace(1e-4, 7, n),
    "jittered": lambda n, rng: np.cumsum(rng.uniform(0.1, 1, n)) * 10 / n - 2,
}


def wave_table(parity, x, omega):
    """For each frequency, down."""
    table = exact_phase(np.asarray(omega, float)[:, None], x)
    return table.real if parity == "cosine" else table.imag


def trapezoid(parity, y, x, omega):
    table = wave_table(parity, x, omega)
    halves = np.diff(x) / 2
    return exact_sums(y * (np.r_[halves, 0] + np.r_[0, halves]), table.T)


def interpolant_integral(parity, method, y, x, omega, interval=None):
    """SciPy's interpolant under a Gauss rule fine enough for each panel; y has batch axes first."""
    start = np.round(x[0]) if abs(x[0]) > 100 else 0.0
    x = x - start
    a, b = (x[0], x[-1]) if interval is None else np.subtract(interval, start)
    curve = CubicSpline(x, y, -1) if method == "spline" else make_interp_spline(x, y, 1, axis=-1)
    edges = np.concatenate([[a], x[(x > a) & (x < b)], [b]])
    pieces = 1 + (np.diff(edges) * np.abs(omega).max() / 6).astype(int)
    cuts = [np.linspace(*edges[j : j + 2], count + 1)[:-1] for j, count in enumerate(pieces)]
    edges = np.concatenate([*cuts, [b]])
    nodes, weights = np.polynomial.legendre.leggauss(14)
    halves = np.diff(edges)[:, None] / 2
    points = (edges[:-1, None] + halves * (1 + nodes)).ravel()
    integrals = (curve(points) * (halves * weights).ravel()) @ np.exp(1j * np.outer(points, omega))
    cosine, sine = (wave_table(part, [start], omega)[:, 0] for part in WAVES)
    integrals = integrals * (cosine + 1j * sine)
    return integrals.real if parity == "cosine" else integrals.imag


def reference(parity, method, y, x, omega):
    if method == "trapezoid":
        return trapezoid(parity, y, x, omega).astype(float)
    return interpolant_integral(parity, method, y, x, omega)


def size_of(y, x):
    return np.trapezoid(np.abs(y), x).max()
