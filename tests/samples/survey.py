"""Seeded tables of smooth functions with exact transforms, to hold `error_at` against."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import wofz

import trigquad as tq

GRIDS = ("even", "log", "random")
METHODS = ("linear", "spline")
MAKERS = (tq.cosine_from_samples, tq.sine_from_samples, tq.fourier_from_samples)
FREQUENCIES = 200
NEIGHBOURS = 11  # frequencies, over which the envelope of the true error is taken


class Outcome(NamedTuple):
    seed: int
    kind: str
    grid: str
    method: str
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


KINDS = {
    "relaxation": lambda rng: exponentials(rng.uniform(0.1, 1, 3), 10 ** rng.uniform(-1, 0.7, 3)),
    "damped wave": lambda rng: exponentials(
        np.exp(2j * np.pi * rng.uniform(size=1)), [rng.uniform(0.1, 1) + 1j * rng.uniform(0.5, 4)]
    ),
    "peak": lambda rng: gaussian(rng.uniform(0, 4), rng.uniform(0.4, 2)),
    "power": lambda rng: power(rng.uniform(0.5, 3)),
}


def one_table(seed, methods=METHODS):
    rng = np.random.default_rng(seed)
    kind, grid, method = (str(rng.choice(list(names))) for names in (KINDS, GRIDS, methods))
    f, primitive = KINDS[kind](rng)
    count, length = int(10 ** rng.uniform(1.6, 3)), rng.uniform(5, 20)
    x = {
        "even": np.linspace(0, length, count),
        "log": np.geomspace(10 ** rng.uniform(-4, -1), length, count),
        "random": np.sort(rng.uniform(0, length, count)),
    }[grid]
    parity = rng.integers(3)
    F = MAKERS[parity](f(x), x, method=method)
    # From far below the lowest natural frequency to ten times Nyquist's for the mean step.
    top = min(10 * np.pi * count / length, 2 * np.pi * F.max_frequency)
    omega = np.geomspace(0.1 / length, top, FREQUENCIES)
    exact = primitive(x[-1], omega) - primitive(x[0], omega)
    errors = np.abs(F(omega=omega) - (exact.real, exact.imag, exact.conj())[parity])
    stated = F.error_at(omega=omega)
    ratio = np.median(stated / maximum_filter1d(errors, NEIGHBOURS))
    return Outcome(
        seed, kind, grid, method, (errors / stated).max(), np.mean(errors <= stated), ratio
    )
