"""A failure says where and why, and its best result is honest."""

import math
import pickle
import re

import numpy as np
import pytest

import trigquad as tq

OMEGA = np.array([0, 1e-3, 0.5, 2, 2 * np.pi, 30, 1e4])


def fail(f, match, **options):
    with pytest.raises(tq.ConvergenceError, match=match) as caught:
        tq.cosine_transform(f, **options)
    return caught.value.result


def decay(x):
    return np.exp(-x)


@pytest.mark.parametrize(
    ("f", "options", "match"),
    [
        (lambda x: np.exp(-x) / x, {}, "diverges at x = 0"),
        (lambda x: x**-4.0, {"interval": (0, 1)}, "diverges at x = 0"),
        (lambda x: 1 / (1 - x), {"interval": (0, 1)}, "diverges at x = 1"),
        (lambda x: np.exp(-x) / (x - 0.3) ** 2, {}, "diverges at x = 0.3"),
        (lambda x: np.exp(-x) / (x - 2), {}, "diverges at x = 2"),
        (lambda x: 1 / (x * np.abs(np.log(x))), {"interval": (0, 0.5)}, "too slowly"),
        (lambda x: 1.0, {}, "does not fall to zero"),
        (lambda x: 1 + 1 / (1 + x), {}, "does not fall to zero"),
        (np.sqrt, {}, "does not fall to zero"),
        (np.exp, {}, "diverges"),
        (np.cos, {}, "diverges"),
    ],
)
def test_divergence(f, options, match):
    F = fail(f, match, tol=1e-4, **options)
    assert F.error == F.error_at(1.0) == math.inf
    assert F.evaluations < 20_000
    assert F(OMEGA).shape == OMEGA.shape


def test_a_slow_tail_has_no_cosine_transform_at_zero():
    F = tq.cosine_transform(lambda x: 1 / (1 + x))
    assert F.error == F.error_at(0) == math.inf
    with pytest.raises(tq.ConvergenceError, match="frequency 0"):
        F([1, 0])


@pytest.mark.parametrize(
    ("f", "exact"),
    [
        (decay, 1 / (1 + OMEGA**2)),
        (lambda x: np.exp(-(x**2)), np.sqrt(np.pi) / 2 * np.exp(-(OMEGA**2) / 4)),
        (lambda x: decay(x) / np.sqrt(x), np.sqrt(np.pi / (1 - 1j * OMEGA)).real),
    ],
)
def test_a_tolerance_below_rounding(f, exact):
    F = fail(f, "below rounding", tol=1e-20)
    assert np.abs(F(omega=OMEGA) - exact).max() <= F.error < 1e-13
    assert F.evaluations < 20_000


@pytest.mark.parametrize("kind", ["random", "float32"])
def test_noise(rng, kind):
    def f(x):
        if kind == "random":
            return decay(x) * (1 + 1e-7 * rng.normal(size=x.size))
        return decay(x.astype(np.float32))

    F = fail(f, "noisy near x = ", tol=1e-11)
    assert np.abs(F(omega=OMEGA) - 1 / (1 + OMEGA**2)).max() <= F.error < 1e-5
    assert F.evaluations < 20_000
    assert tq.cosine_transform(f, tol=1e-5).error <= 1e-5


@pytest.mark.parametrize("limit", [1, 100, 900, 1200, 3000, 20_000])
def test_a_spent_budget(limit):
    F = fail(lambda x: decay(x / 50) * np.cos(7 * x), "max_evaluations", max_evaluations=limit)
    exact = sum((0.5 / (1 / 50 + 1j * (OMEGA + shift))).real for shift in (7, -7))
    assert F.evaluations <= limit
    assert np.abs(F(omega=OMEGA) - exact).max() <= F.error


@pytest.mark.parametrize("tol", [1e-3, 1e-10])
def test_an_oscillating_tail(tol):
    v = np.linspace(0, 2, 41)
    F = tq.cosine_transform(lambda x: np.sinc(x) ** 2, tol=tol)
    assert np.abs(F(v) - np.maximum(1 - v, 0) / 2).max() <= F.error <= tol


@pytest.mark.parametrize("f", [np.zeros_like, lambda x: np.exp(-((x - 3e9) ** 2))])
def test_zero_at_every_probe(f):
    assert fail(f, "zero at all .* probes", tol=1e-8).error == math.inf


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize(
    ("lower", "upper"), [(2, 3), (1.5, 1.55), (5, np.inf), (0, 0.01), (0, np.inf)]
)
def test_a_value_that_is_not_finite(bad, lower, upper):
    with pytest.raises(ValueError, match=f"f returned {bad} at x = ") as caught:
        tq.cosine_transform(lambda x: np.where((lower < x) & (x < upper), bad, decay(x)), 1e-4)
    assert lower < float(re.search(r"x = (\S+);", str(caught.value))[1]) < upper


def test_a_domain_error_gives_the_x():
    with pytest.raises(ValueError, match=r"f returned nan at x = 2\.0"):
        tq.cosine_transform(lambda x: math.sqrt(2 - x))


def test_an_exception_in_f_passes_through():
    def f(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        tq.cosine_transform(f)


def test_the_exception_is_picklable():
    with pytest.raises(tq.ConvergenceError) as caught:
        tq.cosine_transform(decay, tol=1e-20)
    assert pickle.loads(pickle.dumps(caught.value)).result(1.0) == caught.value.result(1.0)


@pytest.mark.parametrize("ripple", [1e-3, 3e-8])
def test_a_ripple_on_a_slow_tail_is_not_taken_for_rounding(ripple):
    """At the ripple's own frequency the integral diverges, however faint it is."""
    F = tq.cosine_transform(lambda x: (1 + ripple * np.cos(x / 16)) / np.sqrt(x), tol=1e-3)
    assert F.error_at(omega=1 / 16) == math.inf
    omega = 1 / 16 + 1e-12
    exact = np.sqrt(np.pi / 2) * (omega**-0.5 + ripple / 2 * (omega - 1 / 16) ** -0.5)
    with pytest.warns(tq.AccuracyWarning):
        assert abs(F(omega=omega) - exact) <= F.error_at(omega=omega)


def test_nan_from_an_overflow_is_left_out_where_f_has_died_away():
    F = tq.cosine_transform(lambda x: np.exp(20 * x) * np.exp(-10.5 * x) ** 2, tol=1e-10)
    assert abs(F(omega=2) - 1 / 5) <= F.error


def test_a_long_damped_wave_is_followed_while_the_budget_allows():
    F = tq.cosine_transform(lambda x: np.exp(-x / 1000) * np.cos(7 * x), rtol=1e-10)
    assert abs(F(omega=7) - 500 - (0.5 / (1e-3 + 14j)).real) <= F.error < 1e-7
