"""Seeded sums of functions, each asked for at a random set of frequencies.

The values span many decades, so the exact ones come from Laplace transforms in mpmath.
"""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import mpmath as mp
import numpy as np
from scipy.special import j0

import trigquad as tq

MAKERS = {
    "cosine": tq.cosine_transform,
    "sine": tq.sine_transform,
    "fourier": tq.fourier_transform,
}
# Rounding allows a relative tolerance if that leaves this part of the size of what the kernel sums.
ROUNDING = 1e-12
PLACES = np.geomspace(1e-30, 1e30, 1201)


class Term(NamedTuple):
    name: str
    f: Callable
    laplace: Callable  # at s = iω
    # ∫|f| over its waves, times their radians; and for a jump, its height times its place.
    waves: float = 0.0
    jump: float = 0.0
    reach: float = 0.0  # of a feature that lies far from 0


def gamma_density(rng):
    p = float(rng.choice([0, 0, 1, 2, round(rng.uniform(-0.8, 2), 2)]))
    return Term(
        f"x^{p} exp(-x)",
        lambda x: x**p * np.exp(-x),
        lambda s: mp.gamma(p + mp.mpf(1)) / (1 + s) ** (p + mp.mpf(1)),
    )


def damped_wave(rng):
    k = round(10 ** rng.uniform(-0.5, 2.3), 2)
    return Term(
        f"exp(-x) cos {k}x",
        lambda x: np.exp(-x) * np.cos(k * x),
        lambda s: (1 + s) / ((1 + s) ** 2 + mp.mpf(k) ** 2),
        waves=1 + k,
    )


def stretched(_):
    def laplace(s):
        z = 1 / (2 * mp.sqrt(s))
        return (1 - mp.sqrt(mp.pi) * z * mp.exp(z * z) * mp.erfc(z)) / s

    return Term("exp(-sqrt x)", lambda x: np.exp(-np.sqrt(x)), laplace)


def power(rng):
    p = round(rng.uniform(0.1, 0.9), 2)
    return Term(
        f"x^-{p}", lambda x: x**-p, lambda s: mp.gamma(1 - mp.mpf(p)) * s ** (mp.mpf(p) - 1)
    )


def shifted_power(rng):
    n = int(rng.integers(1, 4))
    return Term(f"(1 + x)^-{n}", lambda x: (1 + x) ** -n, lambda s: mp.exp(s) * mp.expint(n, s))


def diffusion(_):
    return Term(
        "exp(-1/x) x^-1.5",
        lambda x: np.exp(-1 / x) * x**-1.5,
        lambda s: mp.sqrt(mp.pi) * mp.exp(-2 * mp.sqrt(s)),
    )


def bump(rng):
    c = round(10 ** rng.uniform(-1, 1.5), 2)

    def laplace(s):
        return mp.sqrt(mp.pi) / 2 * mp.exp(s * s / 4 - c * s) * mp.erfc(s / 2 - c)

    return Term(
        f"exp(-(x - {c})^2)", lambda x: np.exp(-((x - c) ** 2)), laplace, waves=2 * c, reach=c
    )


def delayed(rng):
    c, p = round(10 ** rng.uniform(-1, 1.5), 2), int(rng.integers(3))
    return Term(
        f"(x - {c})^{p} exp({c} - x) from {c}",
        lambda x: (x > c) * (x - c) ** p * np.exp(-np.abs(x - c)),
        lambda s: mp.exp(-c * s) * mp.factorial(p) / (1 + s) ** (p + 1),
        jump=c,
        reach=c,
    )


def slow_wave(rng):
    if rng.uniform() < 0.5:
        return Term("J0", j0, lambda s: 1 / mp.sqrt(1 + (s + mp.mpf("1e-60")) ** 2), waves=100)
    return Term(
        "sinc", lambda x: np.sin(x) / x, lambda s: mp.atan(1 / (s + mp.mpf("1e-60"))), waves=100
    )


SMOOTH = (gamma_density, gamma_density, stretched, power, shifted_power, diffusion)
ANY = (*SMOOTH, damped_wave, bump, delayed, slow_wave)


class Outcome(NamedTuple):
    seed: int
    formula: str
    is_allowed: bool  # by rounding
    failure: str  # empty if the tolerance was met
    worst: float  # the largest true error over error_at, at the frequencies and at others
    missed: float  # the largest true error over the tolerance, unless it failed
    evaluations: int


def draw(seed):
    rng = np.random.default_rng(seed)
    family = SMOOTH if rng.uniform() < 0.4 else ANY
    unit = 2.0 ** rng.integers(-30, 31)
    # Units are powers of two, so that they add no rounding to the formulas.
    terms = [
        (
            family[rng.integers(len(family))](rng),
            unit * 2.0 ** rng.integers(-5, 6),
            rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 0),
        )
        for _ in range(rng.integers(1, 4))
    ]
    least, decades = rng.uniform(-5, 3), rng.uniform(0, 6)
    omega = 10 ** rng.uniform(least, least + decades, rng.integers(1, 9)) / unit
    others = 10 ** rng.uniform(-7, 10, 6) / unit
    options = {"rtol": 10.0 ** -rng.integers(3, 10), "pointwise": bool(rng.uniform() < 0.8)}
    # Without probes, the user vouches that nothing happens beyond what the frequencies reach.
    if rng.uniform() < 0.5 and all(term.reach * own * omega.min() < 100 for term, own, _ in terms):
        options["resolution"] = None
    return str(rng.choice(list(MAKERS))), terms, omega, others, options


def exact_values(kind, terms, omega):
    with mp.workdps(50):
        sums = [
            sum(
                weight * mp.mpf(unit) * term.laplace(mp.mpc(0, w * unit))
                for term, unit, weight in terms
            )
            for w in omega
        ]
        values = np.array(sums, complex)
    return {"cosine": values.real, "sine": -values.imag, "fourier": values}[kind]


def rounded_sizes(kind, terms, omega):
    sizes = 0
    for term, unit, weight in terms:
        w = omega[:, None] * unit
        felt = np.minimum(PLACES, 30 / w) * (np.minimum(w * PLACES, 1) if kind == "sine" else 1)
        with np.errstate(all="ignore"):
            smooth = np.nan_to_num(np.abs(term.f(PLACES)) * felt).max(axis=1)
        sizes += abs(weight) * unit * (smooth + term.waves + term.jump)
    return sizes


def one_case(seed, trace=False):
    kind, terms, omega, others, options = draw(seed)
    formula = " + ".join(f"{weight:.2g} [{term.name}]({unit:.2g})" for term, unit, weight in terms)

    def f(x):
        return sum(weight * term.f(x / unit) for term, unit, weight in terms)

    failure = ""
    try:
        F = MAKERS[kind](f, omega=omega, interval=(0, np.inf), trace=trace, **options)
    except tq.ConvergenceError as error:
        F, failure = error.result, str(error)
    everywhere = np.r_[omega, others]
    exact = exact_values(kind, terms, everywhere)
    given = F(omega=omega)  # it must not warn
    with warnings.catch_warnings(action="ignore", category=tq.AccuracyWarning):
        errors = np.abs(np.r_[given, F(omega=others)] - exact)
    asked = options["rtol"] * np.abs(exact[: omega.size])
    is_relative = options["pointwise"]
    return Outcome(
        seed,
        f"{kind} of {formula}, {options}",
        is_relative and bool((asked > ROUNDING * rounded_sizes(kind, terms, omega)).all()),
        failure,
        float((errors / np.maximum(F.error_at(omega=everywhere), 1e-300)).max()),
        float((errors[: omega.size] / asked).max()) if is_relative and not failure else 0.0,
        F.evaluations,
    )
