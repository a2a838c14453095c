"""lower bound ≤ true error ≤ upper bound, in seeded random cases from five families."""

import functools
from typing import NamedTuple

import numpy as np
import pytest
from scipy.interpolate import BSpline, CubicSpline

import trigquad as tq
from trigquad.decay import Compact, Exponential, Mixed, Polynomial

CASES_PER_FAMILY = 420


class Case(NamedTuple):
    f: object
    transform: object
    decay: object
    spectrum: object
    parity: str = "cosine"


def gaussian(rng):
    s = 10 ** rng.uniform(-0.9, 1)
    r, q = np.pi / s**2, np.pi * s**2
    if rng.random() < 0.5:
        models = Exponential(1, r, 2), Exponential(s / 2, q, 2)
        return Case(lambda x: np.exp(-r * x * x), lambda v: s / 2 * np.exp(-q * v * v), *models)

    def model(c, r):  # x·exp(−r·x²/10) is largest at x² = 5/r
        return Exponential(c * np.sqrt(5 / (r * np.e)), 0.9 * r, 2)

    return Case(
        lambda x: x * np.exp(-r * x * x),
        lambda v: s**3 / 2 * v * np.exp(-q * v * v),
        model(1, r),
        model(s**3 / 2, q),
        "sine",
    )


def sech(rng):
    s, size = 10 ** rng.uniform(-0.8, 0.8), 10 ** rng.uniform(-20, 20)
    if rng.random() < 0.5:
        pair, spectrum = tq.exact.Sech(), Exponential(size * s, np.pi * s)
    else:
        pair, spectrum = tq.exact.TanhSech(), Mixed(size * s / 8, np.pi * s, 1, 1 / (16 * s))
    return Case(
        lambda x: size * pair.f(x / s),
        lambda v: size * s * pair.transform(s * v),
        Exponential(2 * size, np.pi / s),
        spectrum,
        pair.parity,
    )


@functools.cache
def stretched_transform(alpha):
    """The cosine transform of exp(−x^α) in ω, and its largest product with (1 + ω)^(1+α)."""
    step, log_omega = 0.1, np.linspace(-14, 20, 600)
    # Along a ray in the upper half plane nothing oscillates, and the trapezoid rule converges fast.
    ray = np.exp(np.arange(-32, 9, step) + 0.5j * np.pi / (1 + alpha))
    omega = np.exp(log_omega)[:, None]
    x = ray / np.maximum(omega, 1)
    # The constant 1 contributes i/ω, which has no real part; without it nothing cancels.
    f = np.expm1(-(x**alpha)) * (omega > 1) + np.exp(-(x**alpha)) * (omega <= 1)
    values = step * (f * np.exp(1j * omega * x) * x).sum(axis=1).real
    spline = CubicSpline(log_omega, np.log(values))
    constant = 1.01 * (values * (1 + omega[:, 0]) ** (1 + alpha)).max()
    return lambda omega: np.exp(spline(np.log(np.maximum(omega, 1e-6)))), constant


def stretched_exponential(rng):
    alpha, s = rng.choice([0.4, 0.5, 0.75, 1, 1.5]), 10 ** rng.uniform(-1, 0.7)
    transform, constant = stretched_transform(alpha)
    return Case(
        lambda x: np.exp(-((x / s) ** alpha)),
        lambda v: s * transform(2 * np.pi * s * v),
        Exponential(1, s**-alpha, alpha),
        Polynomial(s * constant, 1 + alpha, 1 / (2 * np.pi * s)),
    )


def rational(rng):
    count, parity = rng.integers(1, 4), rng.choice(["cosine", "cosine", "sine"])
    poles = 1j * 10 ** rng.uniform(-1.5, 0.5, count)
    coefficients = rng.uniform(0.1, 2, count)
    if rng.random() < 0.5:
        poles += rng.uniform(-3, 3, count)
        coefficients = coefficients * np.exp(2j * np.pi * rng.random(count))
    orders = rng.integers(1 + (parity == "sine"), 4, count)
    pair = tq.exact.Rational(poles, coefficients, orders, parity)
    return Case(pair.f, pair.transform, pair.decay, pair.spectrum, parity)


def b_spline(rng):
    order, s = int(rng.integers(2, 7)), rng.uniform(0.2, 2)
    radius = s * order / 2
    spline = BSpline.basis_element(np.linspace(-radius, radius, order + 1))
    return Case(
        lambda x: spline(np.minimum(x, radius)) * (x < radius),
        lambda v: s / 2 * np.sinc(s * v) ** order,
        Compact(radius) if radius < 1 else Exponential(np.exp(4), 4 / radius**8, 8),
        Polynomial(s / 2 * 2**order, order, 1 / (np.pi * s)),
    )


def exact_error(case, P, L):
    return tq.analysis.cancellation_free_error(case.f, case.transform, P, L, parity=case.parity)


@pytest.mark.parametrize("family", [gaussian, sech, stretched_exponential, rational, b_spline])
def test_bounds_enclose_the_true_error(family, rng):
    sharp_lower = sharp_upper = 0
    for _ in range(CASES_PER_FAMILY):
        f, transform, decay, spectrum, parity = case = family(rng)
        P, L = (2 * int(size) for size in np.exp(rng.uniform(0, 3, 2)))
        make = tq.sine_rule if parity == "sine" else tq.cosine_rule
        rule = make(f, P, L, decay=decay, spectrum=spectrum)
        error = tq.analysis.true_error(rule, transform)
        assert error <= rule.error < np.inf, (case, P, L)
        upper = tq.error_bound(decay, spectrum, P, L)
        lower = tq.analysis.aliasing_lower_bound(transform, decay, P, L, parity=parity)
        if parity == "cosine":
            lower = max(lower, tq.analysis.truncation_lower_bound(f, spectrum, P, L))
        noise = 1e-14 * np.abs(rule.samples).sum() / P
        # Is it too close to call through the rounding? A sine rule's error at P/2 has none.
        if error < noise + lower * (parity == "cosine") or error > upper - noise:
            error = exact_error(case, P, L)
        assert lower <= error <= upper, (case, P, L)
        sharp_lower += lower > error / 2
        sharp_upper += upper < error * 20
    # Bounds of 0 and infinity would enclose the error too.
    assert min(sharp_lower, sharp_upper) > CASES_PER_FAMILY / 10
