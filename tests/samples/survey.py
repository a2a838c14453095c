"""Seeded tables of functions with exact transforms, to hold `error_at` against."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import wofz

import trigquad as tq

GRIDS = ("even", "log", "wide", "random")
METHODS = (None, "linear", "spline", "loglog")
MAKERS = (tq.cosine_from_samples, tq.sine_from_samples, tq.fourier_from_samples)
FREQUENCIES = 200
NEIGHBOURS = 11  # frequencies, over which the envelope of the true error is taken
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


class Outcome(NamedTuple):
    seed: int
    kind: str
    grid: str
    method: str | None
    worst: float  # the largest true error over error_at
    covered: float  # the share of the values
    ratio: float  # the median of error_at over the envelope


def exponentials(weights, rates):
    """Re Σ weight·exp(−rate·x), and its antiderivative against exp(iωx)."""
    weights, rates = np.r_[weights, np.conj(weights)] / 2, np.r_[rates, np.conj(rates)]

    def primitive(x, omega):
        exponents = 1j * omega[:, None] - rates
        return (np.exp(exponents * x) / exponents) @ weights

    return lambda x: (np.exp(-np.outer(x, rates)) @ weights).real, primitive


def gaussian(centre, width):
    def primitive(x, omega):
        t, half = (x - centre) / width, omega * width / 2
        sign = 1 if t >= 0 else -1  # Faddeeva's function is tame in the upper half plane
        rest = sign * wofz(sign * (half + 1j * t)) * np.exp(-t * t + 1j * omega * x)
        whole = (t < 0) * 2 * np.exp(-half * half + 1j * omega * centre)
        return -np.sqrt(np.pi) / 2 * width * (rest + whole)

    return lambda x: np.exp(-(((x - centre) / width) ** 2)), primitive


def power(exponent):
    """A mixture of exponentials that is close to a multiple of (1 + x)^−exponent."""
    rates = np.exp(np.arange(-9, 3.6, 0.5))
    return exponentials(rates**exponent * np.exp(-rates) / 2, rates)


def tones(rng, step, length):
    """Up to three damped waves, at up to 0.9 of Nyquist's frequency."""
    count = rng.integers(1, 4)
    dampings = np.minimum(10 ** rng.uniform(0, 1.3, count) / length, 0.05 / step)
    waves = rng.uniform(0.05, 0.9, count) * np.pi / step
    turns = rng.choice([0, 0.25, rng.uniform()], count)  # cosines, sines and any phase
    return exponentials(
        rng.uniform(0.2, 1, count) * np.exp(2j * np.pi * turns), dampings + 1j * waves
    )


def spectrum(rng, first, last):
    """A few relaxations, or so many that they make a power law."""
    logs = np.arange(-np.log(last) - 2, -np.log(first), 0.7)
    if rng.uniform() < 0.5:
        logs = rng.choice(logs, 4)
    return exponentials(np.exp(rng.uniform(0, 1.5) * (logs - logs.max())), np.exp(logs))


def rough(rng, first, last):
    """A relaxation, and from some place on a step, a ramp or a parabola."""
    place, order, size = rng.uniform(first, last), rng.integers(3), 10 ** rng.uniform(-2, 0)
    f, of_f = KINDS["relaxation"](rng)

    def primitive(x, omega):
        s, past = 1j * omega, max(x - place, 0)
        # By parts, or by Gauss's rule where that would cancel.
        added = np.expm1(s * past) / s
        for k in range(1, order + 1):
            added = (past**k * np.exp(s * past) - k * added) / s
        t = past * (1 + NODES) / 2
        near = np.exp(np.outer(s, t)) @ (WEIGHTS * t**order) * past / 2
        added = np.where(omega * past < 10, near, added)
        return of_f(x, omega) + size * added * np.exp(s * place)

    return lambda x: f(x) + size * (x > place) * (x - place) ** order, primitive


KINDS = {
    "relaxation": lambda rng: exponentials(rng.uniform(0.1, 1, 3), 10 ** rng.uniform(-1, 0.7, 3)),
    "damped wave": lambda rng: exponentials(
        np.exp(2j * np.pi * rng.uniform(size=1)), [rng.uniform(0.1, 1) + 1j * rng.uniform(0.5, 4)]
    ),
    "peak": lambda rng: gaussian(rng.uniform(0, 4), rng.uniform(0.4, 2)),
    "power": lambda rng: power(rng.uniform(0.5, 3)),
}


def draw_positions(rng, grid):
    count, length = int(10 ** rng.uniform(1.6, 3)), rng.uniform(5, 20)
    if grid == "wide":
        # The ends are powers of two, so that the exact phases there are known at any frequency.
        first, octaves = rng.integers(-40, 5), rng.integers(20, 101)
        return np.exp2(np.linspace(first, first + octaves, int(octaves * rng.uniform(1.5, 8))))
    return {
        "even": np.linspace(0, length, count) + rng.choice([0, 0, rng.uniform()]),
        "log": np.geomspace(10 ** rng.uniform(-4, -1), length, count),
        "random": np.sort(rng.uniform(0, length, count)),
    }[grid]


def draw_function(rng, grid, x):
    if grid == "wide":
        return "spectrum", *spectrum(rng, x[0], x[-1])
    kind = str(rng.choice([*KINDS, "rough", *["tones"] * (3 if grid == "even" else 1)]))
    if kind == "tones":
        return kind, *tones(rng, np.diff(x).max(), x[-1])
    return kind, *(rough(rng, x[0], x[-1]) if kind == "rough" else KINDS[kind](rng))


def one_table(seed, methods=METHODS):
    rng = np.random.default_rng(seed)
    grid, method = str(rng.choice(GRIDS)), methods[rng.integers(len(methods))]
    x = draw_positions(rng, grid)
    kind, f, primitive = draw_function(rng, grid, x)
    y, parity = f(x), rng.integers(3)
    if method == "loglog" and min(x[0], y.min()) <= 0:
        method = "spline"
    F = MAKERS[parity](y, x, method=method)
    # From far below the lowest natural frequency to ten times Nyquist's for the mean step, and on a
    # wide grid for the first. Half the waves are looked at on their even spectrum instead.
    top = 10 * np.pi / (x[1] - x[0] if grid == "wide" else x[-1] / x.size)
    omega = np.geomspace(0.1 / x[-1], top, FREQUENCIES)
    if method == "trapezoid" or (kind == "tones" and rng.uniform() < 0.5):
        omega = 2 * np.pi * F.nyquist * np.arange(1, FREQUENCIES + 1) / FREQUENCIES
    exact = primitive(x[-1], omega) - primitive(x[0], omega)
    errors = np.abs(F(omega=omega) - (exact.real, exact.imag, exact.conj())[parity])
    stated = F.error_at(omega=omega)
    ratio = np.median(stated / np.maximum(maximum_filter1d(errors, NEIGHBOURS), 1e-300))
    return Outcome(
        seed, kind, grid, method, (errors / stated).max(), np.mean(errors <= stated), ratio
    )
