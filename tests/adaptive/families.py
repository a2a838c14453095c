"""Seeded random functions whose transforms are known exactly, and a count of the outcomes.

A family draws a Case from a generator. Its `exact` is ∫f(x)·exp(iωx) dx over the interval, for an
array of ω of either sign.
"""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import gamma

import trigquad as tq
from wide import exact_phase as phase

FAMILIES: dict[str, Callable] = {}
OMEGAS = np.array([0, 1e-3, 0.05, 0.37, 1.3, 4.1, 17.3, 50, 1e3, 1e5])


@dataclass(frozen=True)
class Case:
    f: Callable
    exact: Callable
    mass: float  # about ∫|f|, to which the tolerance and the rounding of `exact` are in proportion
    omegas: np.ndarray = field(default_factory=lambda: OMEGAS)
    options: dict = field(default_factory=dict)
    tolerances: tuple = (1e-4, 1e-6, 1e-8, 1e-10, 1e-12)
    parities: tuple = ("cosine", "sine")


def family(draw):
    FAMILIES[draw.__name__] = draw
    return draw


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def unwarned(F, omega):
    """The values, for a caller that goes on to read their errors."""
    with warnings.catch_warnings(action="ignore", category=tq.AccuracyWarning):
        return F(omega=omega)


def outcome(name, seed, families=FAMILIES):
    """ "right", "refused" or "wrong", which is a true error above the reported one."""
    rng = np.random.default_rng([seed, *name.encode()])
    case = families[name](rng)
    parity, tol = rng.choice(case.parities), rng.choice(case.tolerances) * case.mass
    try:
        F = getattr(tq, f"{parity}_transform")(case.f, tol, **case.options)
    except (tq.ConvergenceError, ValueError):
        return "refused"
    omega = case.omegas
    with np.errstate(all="ignore"):
        forward, backward = case.exact(omega), case.exact(-omega)
    truth = (forward + backward) / 2 if parity == "cosine" else (forward - backward) / 2j
    rounding = 4e-15 * (case.mass + np.abs(forward) + np.abs(backward))
    is_wrong = np.abs(unwarned(F, omega) - truth) > F.error_at(omega=omega) + rounding
    return "wrong" if is_wrong.any() else "right"


def count(name, seeds, families=FAMILIES):
    return Counter(outcome(name, seed, families) for seed in seeds)


def gamma_pair(power, rate=1.0):
    """Of x^power·exp(−rate·x)."""
    return lambda w: gamma(power + 1) / (rate - 1j * w) ** (power + 1)


def box_pair(a, b):
    return lambda w: (
        (b - a) * np.sinc(w * (b - a) / (2 * np.pi)) * phase(w, a) * phase(w, (b - a) / 2)
    )


def gaussian_pair(centre, width):
    return lambda w: width * np.sqrt(np.pi) * phase(w, centre) * np.exp(-((w * width) ** 2) / 4)


def on_background(rng, width, feature, pair):
    """A narrow feature, from 1e-6 to 1e3 times the scale of an exponential."""
    scale = log_uniform(rng, 1e-3, 1e3)
    place = scale * log_uniform(rng, 1e-6, 1e3)
    height = scale / (place * width) * log_uniform(rng, 1e-2, 10)
    own, background = pair(place), gamma_pair(0, 1 / scale)
    return Case(
        lambda x: np.exp(-x / scale) + height * feature(x, place),
        lambda w: background(w) + height * own(w),
        scale + 2 * height * place * width,
        OMEGAS[:-2] / scale,
        tolerances=(1e-4, 1e-6, 1e-8, 1e-10),
    )


@family
def power_times_exponential(rng):
    power, rate = (
        rng.uniform(-0.9, 5),
        log_uniform(rng, 1e-2, 1e2) * np.exp(1j * rng.uniform(-1, 1)),
    )
    rate = rate if rng.random() < 0.3 else abs(rate)
    mass = gamma(power + 1) / np.real(rate) ** (power + 1)
    return Case(lambda x: x**power * np.exp(-rate * x), gamma_pair(power, rate), mass)


@family
def box(rng):
    return on_background(
        rng, 0.012, lambda x, a: (a < x) & (x < 1.012 * a), lambda a: box_pair(a, 1.012 * a)
    )


@family
def line(rng):
    width = 0.003 / (2 * np.sqrt(np.log(2)))  # 0.3% at half its height
    return on_background(
        rng,
        width,
        lambda x, a: np.exp(-(((x - a) / (width * a)) ** 2)),
        lambda a: gaussian_pair(a, width * a),
    )


@family
def peaks(rng):
    centres = np.sort(rng.uniform(-30, 30, rng.integers(1, 5)))[:, None]
    widths = np.abs(centres) * 10 ** rng.uniform(-4, 0, centres.shape)
    return Case(
        lambda x: (widths / ((x - centres) ** 2 + widths**2)).sum(axis=0),
        lambda w: np.pi * (phase(w, centres) * np.exp(-np.abs(w) * widths)).sum(axis=0),
        np.pi * centres.size,
        options={"interval": (-np.inf, np.inf)},
        tolerances=(1e-4, 1e-6, 1e-8, 1e-10),
    )


@family
def kink(rng):
    place, rate = log_uniform(rng, 1e-2, 30), log_uniform(rng, 0.3, 3)
    return Case(
        lambda x: np.exp(-rate * np.abs(x - place)),
        lambda w: (
            (phase(w, place) - np.exp(-rate * place)) / (rate + 1j * w)
            + phase(w, place) / (rate - 1j * w)
        ),
        2 / rate,
    )


@family
def table(rng):
    """Straight lines through random values."""
    step, count = log_uniform(rng, 0.01, 1), rng.integers(3, 30)
    y = np.concatenate(([0], rng.normal(size=count), [0]))
    x = step * (rng.integers(0, 20) + np.arange(y.size))
    return Case(
        lambda t: np.interp(t, x, y),
        lambda w: step * np.sinc(w * step / (2 * np.pi)) ** 2 * (y @ phase(w, x[:, None])),
        step * count * 4,
        OMEGAS[:-2],
        tolerances=(1e-4, 1e-6, 1e-8, 1e-10),
    )


@family
def chirp(rng):
    rate = 1 + 1j * rng.uniform(-60, 60)
    return Case(
        lambda x: np.exp(-rate * x**2),
        lambda w: np.sqrt(np.pi / rate) * np.exp(-(w**2) / (4 * rate)),
        2.0,
        options={"interval": (-np.inf, np.inf)},
    )


@family
def damped_wave(rng):
    rate, k = log_uniform(rng, 0.01, 1), log_uniform(rng, 0.3, 30)
    own = gamma_pair(0, rate)
    return Case(
        lambda x: np.exp(-rate * x) * np.cos(k * x),
        lambda w: (own(w + k) + own(w - k)) / 2,
        1 / rate,
        np.append(OMEGAS, k),
        tolerances=(1e-4, 1e-6, 1e-8, 1e-10),
    )


@family
def slow_tail(rng):
    power, rate = rng.uniform(-0.9, -0.05), log_uniform(rng, 0.1, 10)
    whole, head = gamma_pair(power, 0), gamma_pair(power, rate)
    return Case(
        lambda x: -(x**power) * np.expm1(-rate * x),
        lambda w: whole(w) - head(w),
        10.0,
        OMEGAS[1:],
    )


@family
def singular_end(rng):
    power, place = rng.uniform(-0.8, 0.8), log_uniform(rng, 0.1, 10)
    own = gamma_pair(power)
    return Case(
        lambda x: (x - place) ** power * np.exp(place - x),
        lambda w: phase(w, place) * own(w),
        gamma(power + 1),
        OMEGAS[:-1],
        {"interval": (place, np.inf)},
    )


@family
def single_precision(rng):
    power = rng.uniform(-0.5, 3)
    return Case(
        lambda x: (x**power * np.exp(-x)).astype(np.float32),
        gamma_pair(power),
        gamma(power + 1),
        tolerances=(1e-3, 1e-4, 1e-5),
    )


@family
def vector(rng):
    powers, rates = rng.uniform(-0.5, 2, (3, 1)), 10 ** rng.uniform(-1, 1, (3, 1))
    masses = gamma(powers + 1) / rates ** (powers + 1)
    own = gamma_pair(powers, rates)
    return Case(lambda x: x**powers * np.exp(-rates * x) / masses, lambda w: own(w) / masses, 1.0)


@family
def odd_units(rng):
    case = rng.choice([power_times_exponential, kink, damped_wave, slow_tail])(rng)
    unit, height = 2.0 ** rng.integers(-60, 60), 10.0 ** rng.integers(-40, 40)
    return replace(
        case,
        f=lambda x: height * case.f(x / unit),
        exact=lambda w: height * unit * case.exact(w * unit),
        mass=height * unit * case.mass,
        omegas=case.omegas / unit,
    )
