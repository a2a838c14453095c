"""Angles of every size, against mpmath with enough digits to reduce them."""

import mpmath
import numpy as np
import pytest

import trigquad as tq
from trigquad._kernels.series import RADIANS, AngleUnit, evaluate_series, phases

TERMS = 10**6


def exact_phases(nodes, unit=RADIANS, k=1):
    with mpmath.workprec(1200):
        factor = k * mpmath.mpf(unit.step) / unit.divisor * (2 * mpmath.pi if unit.in_turns else 1)
        return np.array([complex(mpmath.expj(factor * t)) for t in nodes.tolist()])


def of_every_size(count, rng, largest=300):
    exponents = np.concatenate([rng.uniform(0, 16, count), rng.uniform(-20, largest, count)])
    return rng.permutation(10**exponents * rng.choice([-1, 1], 2 * count))


def test_one_high_term_at_a_large_angle():
    assert tq.ndct(np.arange(100_001) == 100_000, 1e6) == pytest.approx(0.37084779216471, abs=1e-13)


@pytest.mark.parametrize("count", [2, 150], ids=["direct", "gridded"])
@pytest.mark.parametrize("eps", [1e-9, 1e-15])
def test_a_million_terms_and_their_adjoints(count, eps, rng):
    theta, k = of_every_size(count, rng), TERMS - 1
    wanted, top = exact_phases(theta, k=k), np.arange(TERMS) == k
    plan, y = tq.NdctPlan(TERMS, theta, eps), np.abs(theta) == np.abs(theta).max()
    assert np.abs(tq.ndct(top, theta, eps) - wanted.real).max() <= eps
    assert np.abs(plan.sin(top) - wanted.imag).max() <= eps
    assert abs(plan.cos_adjoint(y)[k] - wanted.real[y][0]) <= eps
    assert abs(plan.sin_adjoint(np.ones(y.size))[k] - wanted.imag.sum()) <= eps * y.size


UNITS = [
    AngleUnit(0.1),
    AngleUnit(1.0, 24.0),
    AngleUnit(-0.7, 3.0, True),
    AngleUnit(1.0, 6.0, True),
    AngleUnit(1e-300, 1e7),
    AngleUnit(3e280, -1e-9, True),
]


@pytest.mark.parametrize("unit", UNITS)
def test_every_unit(unit, rng):
    largest = min(308, 305 - np.log10(abs(unit.step / unit.divisor)))
    nodes = np.append(of_every_size(150, rng, largest), [0, 5e-324, 3 * 2.0**50])
    cosines, sines = phases(nodes, unit)
    assert np.abs(cosines + 1j * sines - exact_phases(nodes, unit)).max() <= 3e-16
    top, wanted = (np.arange(5000) == 4999) * 1.0, exact_phases(nodes, unit, 4999).imag
    for some in slice(4), slice(None):
        found = evaluate_series("sine", top, nodes[some], 1e-14, unit, 1)
        assert np.abs(found - wanted[some]).max() <= 1e-14


def test_a_tiny_angle_keeps_its_digits_beside_a_huge_one():
    assert phases(np.array([1e-200, 1e200]), RADIANS)[1][0] == pytest.approx(1e-200, 1e-15, 0)


def test_an_angle_that_overflows_is_refused():
    with pytest.raises(ValueError, match="has no finite angle"):
        phases(np.array([1e300]), AngleUnit(1e10))


@pytest.mark.parametrize("count", [3, 5000])
def test_series_overflow_only_where_their_sums_do(count, rng):
    theta, big = rng.uniform(0, 3, count), 1.5e308
    top, one = np.arange(300) == 299, np.arange(count) == 1
    assert np.abs(tq.ndct(big * top, theta) / big - np.cos(299 * theta)).max() < 1e-12
    sums = tq.NdctPlan(300, theta).sin_adjoint(big * one)
    assert np.abs(sums / big - np.sin(np.arange(300) * theta[1])).max() < 1e-12
