"""Proved maxima, and `chebyshev.approximate(certify=True)`."""

import math

import numpy as np
import pytest
from flint import acb, arb, ctx

import trigquad as tq
from proofs.twins import holds, mp, twins
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.chebyshev_sum import ChebyshevSum
from trigquad._proofs.prove.maxima import largest_distance, largest_value
from trigquad._proofs.trace.formula import trace

approximate = tq.chebyshev.approximate


@pytest.mark.parametrize(
    ("text", "interval", "tol"),
    [
        ("exp(x)", (0, 2), None),
        ("1 / (1 + 25 * x * x)", (-1, 1), 1e-12),
        ("sin(x) / x", (-10, 10), 1e-11),
        ("(1 - cos(x)) / x**2", (0, 1e-3), 1e-13),
        ("exp(x - 1e6)", (1e6, 1e6 + 1), 1e-13),
        ("exp(3j * x)", (0, 5), 1e-9),
        ("absolute(x - 0.3)**3", (-1, 1), 1e-5),
        ("sqrt(x)", (0, 1), 0.03),
        ("kv(2.3, x)", (1, 5), 1e-11),
        ("0 * x", (0, 1), None),
    ],
)
def test_the_error_is_a_bound(text, interval, tol, rng):
    h, exact = twins(text)
    series = approximate(h, interval, tol, certify=True)
    assert series.certified
    assert series.error <= (tol or 1e-13)
    x = np.append(rng.uniform(*interval, 40), interval[1])
    assert max(abs(exact(mp.mpf(a)) - b) for a, b in zip(x, series(x), strict=True)) <= series.error


def test_vectors_and_a_relative_tolerance():
    def h(x):
        return 1e30 * np.array([np.sin(x), np.cos(x)])

    series, x = approximate(h, (0, 5), rtol=1e-8, certify=True), np.linspace(0, 5, 999)
    assert 1e16 < np.abs(series(x) - h(x)).max() <= series.error <= 1e22


def test_a_needle_that_the_estimate_misses_is_met():
    def h(x):
        return np.exp(x) + 1e-3 * np.exp(-(((x - 0.024) / 0.004) ** 2))

    missed = approximate(h, tol=1e-4)
    assert abs(missed(0.024) - h(0.024)) > 1e-4
    series = approximate(h, tol=1e-4, certify=True)
    assert abs(series(0.024) - h(0.024)) <= series.error <= 1e-4


@pytest.mark.parametrize(
    ("h", "options", "message", "certified"),
    [
        (lambda x: 1 / x, {}, "h is unbounded at x = 0", False),
        (np.sign, {"tol": 0.01, "max_samples": 513}, "degree above 512", False),
        (lambda x: np.exp(-(((x - 0.3) / 1e-9) ** 2)), {"max_samples": 513}, "degree above", False),
        (np.exp, {"tol": 1e-16}, "rounding allows no better", True),
    ],
)
def test_failures(h, options, message, certified):
    with pytest.raises(tq.ConvergenceError, match=message) as caught:
        approximate(h, certify=True, **options)
    assert caught.value.result.certified == certified


def test_a_model_is_not_needed_and_not_taken():
    with pytest.raises(ValueError, match="leave out decay"):
        approximate(np.exp, tol=1e-6, decay=object(), certify=True)


@pytest.mark.parametrize("terms", [1, 9, 100, 300])
@pytest.mark.parametrize("precision", [64, 128])
def test_a_series_in_balls(terms, precision, rng):
    coef = rng.normal(size=terms).tolist()

    def exact(z):
        return mp.fsum(c * mp.cos(k * mp.acos(z)) for k, c in enumerate(coef))

    with flint_settings():
        ctx.prec = precision
        series = ChebyshevSum([arb(c) for c in coef])
        for t in (-1, 0.3, 0.9999):
            assert holds(series.at(arb(t)), exact(t))
            assert series.at(arb(t)).rad() < 1e-10
        assert holds(series.at(arb(0.99, 0.01)), exact(1))
        assert holds(series.wide(acb(arb(1, 0.25), arb(0, 0.25))), exact(mp.mpc(1.25, 0.25)))
        assert holds(series.derivatives(acb(1), 2)[1], mp.fdot(coef, [k * k for k in range(terms)]))


@pytest.mark.parametrize(
    ("text", "interval", "coef", "distance"),
    [
        ("x + 1e-6 * exp(-((x - 0.3) / 1e-12)**2)", (-1, 1), [0, 1], 1e-6),
        ("sign(x - 0.3)", (0.3, 1), [1.0], 0),
        ("absolute(x)", (-1, 1), [0.625, 0, 0.5], 0.125),
        ("sqrt(x)", (0, 1), [0.5, 0.5], 0.25),
        ("x * log(x)", (0, 1), [0.0], 1 / math.e),
        ("floor(3 * x)", (0, 0.5), [0.25], 0.75),
        ("exp(1j * x)", (0, 4), [1j], 2 * math.sin(2 - math.pi / 4)),
    ],
)
def test_the_distance_of_a_given_series_is_sharp(text, interval, coef, distance):
    found = largest_distance(trace("h", twins(text)[0]), np.array(coef), interval, 1e-9)
    assert distance <= found.bound <= 1.03 * distance + 1e-9


def test_a_distance_may_leave_out_the_sliver_of_a_jump():
    formula = trace("h", lambda x: np.sign(3 * x - 1))
    assert largest_distance(formula, np.ones(1), (1 / 3, 1), 1e-9).bound >= 2
    assert (
        largest_distance(formula, np.ones(1), (1 / 3, 1), 1e-9, (math.nextafter(1 / 3, 1), 1)).bound
        == 0
    )


@pytest.mark.parametrize(
    ("text", "interval", "size"),
    [
        ("exp(-x * x)", (5, math.inf), math.exp(-25)),
        ("1 / (1 + x * x)", (-math.inf, -1e5), 1 / (1 + 1e10)),
        ("exp(-x) + exp(-(x - 1e8)**2)", (50, math.inf), 1),
        ("log(x)", (2, math.inf), math.inf),
    ],
)
def test_the_largest_value_in_a_tail(text, interval, size):
    assert (
        size
        <= largest_value(trace("h", twins(text)[0]), interval, 1e-12).bound
        <= 1.03 * size + 1e-12
    )
