import re

import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

from trigquad.chebyshev import Series, approximate


@pytest.mark.parametrize(("frequency", "count"), [(1000, 637), (50_000, 31_831)])
def test_all_roots_of_a_fast_sine(frequency, count):
    series = approximate(lambda x: np.sin(frequency * x))
    roots = series.roots()
    assert_allclose(roots, (np.arange(count) - count // 2) * np.pi / frequency, rtol=0, atol=2e-15)
    assert_allclose(series.roots(workers=2), roots, rtol=0, atol=1e-15)


@pytest.mark.parametrize("n", [1, 2, 3, 8, 15, 16, 100, 4096])
def test_chebyshev_polynomials(n):
    roots = Series(np.eye(1, n + 1, n)[0]).roots()
    assert_allclose(roots, -np.cos((np.arange(n) + 0.5) * np.pi / n), rtol=0, atol=1e-15)


def test_random_series_agree_with_the_colleague_matrix(rng):
    for terms in rng.integers(2, 90, 150):
        coef = rng.normal(size=terms) * rng.uniform(0.9, 1) ** np.arange(terms)
        peer = Chebyshev(coef).roots()
        expected = peer.real[(peer.imag == 0) & (np.abs(peer) <= 1)]
        assert_allclose(Series(coef).roots(), expected, rtol=0, atol=1e-9)


def test_bessel_zeros():
    roots = approximate(special.j0, (0, 1000)).roots()
    assert_allclose(roots, special.jn_zeros(0, 318), rtol=0, atol=1e-11)


@pytest.mark.parametrize("k", [1, 2, 7, 100, 1000])
@pytest.mark.parametrize("interval", [(-1, 1), (0, 1), (100, 102)])
def test_roots_at_the_ends(k, interval):
    roots = approximate(lambda x: np.sin(np.pi * k * x), interval).roots()
    expected = np.arange(k * interval[0], k * interval[1] + 1) / k
    assert_allclose(roots, expected, rtol=0, atol=1e-12)
    assert interval[0] <= roots[0] < roots[-1] <= interval[1]


@pytest.mark.parametrize(
    ("h", "expected", "atol"),
    [
        (lambda x: (x - 0.3) ** 2, [0.3], 1e-14),
        (lambda x: (x - 0.3) ** 3, [0.3], 2e-5),
        (lambda x: x**4, [0], 1e-4),
        (lambda x: (x - 1) ** 2 * (x + 1) ** 3, [-1, 1], 0),
        (lambda x: np.sin(100 * x) ** 2, np.arange(-31, 32) * np.pi / 100, 1e-13),
        (lambda x: (x - 0.3) * (x - 0.300001), [0.3, 0.300001], 1e-9),
        (lambda x: (x - 0.3) ** 2 + 1e-12, [], 0),
        (lambda x: x - (1 + 1e-12), [], 0),
        (lambda x: x - (1 - 1e-12), [1 - 1e-12], 1e-15),
        (lambda x: 1e-300 * (x - 0.5), [0.5], 1e-15),
        (lambda x: 1e300 * (x - 0.5), [0.5], 1e-15),
        (lambda x: 0 * x, [], 0),
        (lambda x: 0 * x + 1, [], 0),
        (lambda x: np.exp(9j * x), [], 0),
        (lambda x: (x - 0.3) * (x + 0.5) * np.exp(9j * x), [-0.5, 0.3], 1e-14),
        (lambda x: 1j * np.sin(4 * x), [-np.pi / 4, 0, np.pi / 4], 1e-15),
        (lambda x: np.exp(20j * x) - 1, np.arange(-3, 4) * np.pi / 10, 1e-14),
        (lambda x: (x - 0.3) ** 3 + 1j * (x - 0.3), [0.3], 1e-14),
    ],
)
def test_multiple_close_and_absent_roots(h, expected, atol):
    assert_allclose(approximate(h).roots(), expected, rtol=0, atol=atol)


def test_a_loose_tolerance_merges_no_roots():
    assert approximate(lambda x: np.cos(x) - 0.999, tol=1e-2).roots().size in (0, 2)
    assert approximate(lambda x: np.sin(40 * x) * np.exp(3 * x), tol=1e-2).roots().size == 25


def test_trailing_zeros_are_ignored():
    assert_array_equal(Series([0, 1, 0, 0], (2, 4)).roots(), [3])


@pytest.mark.parametrize("tol", [None, 1e-13, 1e-10, 1e-8, 1e-6, 1e-4, 1e-3])
@pytest.mark.parametrize(
    ("h", "interval", "expected"),
    [
        (np.sin, (0, np.pi), [0, np.pi]),
        (np.log, (1, 3), [1]),
        (lambda x: 1 - np.cos(x), (0, 7), [0, 2 * np.pi]),
        (lambda x: np.sin(3 * x - 0.3) ** 2, (-1, 1), [0.1 - np.pi / 3, 0.1]),
        (lambda x: -(special.j0(x) ** 2), (0, 20), special.jn_zeros(0, 6)),
        (lambda x: np.sin(x) * np.exp(2j * x), (0, 2 * np.pi), [0, np.pi, 2 * np.pi]),
        (lambda x: np.sin(x) ** 2 + 0.01, (-1, 4), []),
    ],
)
def test_roots_agree_with_the_error(h, interval, expected, tol):
    series = approximate(h, interval, tol)
    assert_allclose(series.roots(), expected, rtol=0, atol=2 * np.sqrt(series.error))


def roots_and_stretches(series):
    with pytest.warns(UserWarning, match="within its error") as caught:
        roots = series.roots()
    assert caught[0].filename == __file__
    return roots, np.array(re.findall(r"\[(\S+), (\S+)\]", str(caught[0].message)), float)


def test_a_sign_change_beside_huge_values():
    roots, stretches = roots_and_stretches(approximate(lambda x: np.exp(x) - 2, (0, 33)))
    assert_allclose(roots, [np.log(2)], atol=0.1)
    assert stretches[0, 0] < np.log(2) < stretches[0, 1] < 3


def test_a_function_that_dies_away_has_no_root_there():
    roots, stretches = roots_and_stretches(approximate(lambda x: special.airy(x)[0], (-40, 40)))
    zeros = special.ai_zeros(60)[0]
    assert_allclose(roots, np.sort(zeros[zeros > -40]), atol=1e-11)
    assert_allclose(stretches, [[12, 40]], atol=1)


@pytest.mark.parametrize("tol", [None, 1e-8, 1e-3])
@pytest.mark.parametrize(
    ("h", "expected", "count"),
    [
        (lambda x: np.exp(-100 * x * x), [], 2),
        (lambda x: np.exp(-100 * x * x + 3j * x), [], 2),
        (lambda x: (x - 0.1) * np.exp(-100 * x * x), [0.1], 2),
        (lambda x: np.exp(-30 * (x + 1)), [], 1),
        (lambda x: np.exp(-100 * (x - 1) ** 2) + np.exp(-100 * (x + 1) ** 2), [], 1),
    ],
)
def test_tails_are_named_and_give_no_roots(h, expected, count, tol):
    roots, stretches = roots_and_stretches(approximate(h, tol=tol))
    assert_allclose(roots, expected, atol=1e-2)
    assert len(stretches) == count


@pytest.mark.parametrize("power", [10, 11, 25])
def test_a_root_of_high_order_is_kept_with_a_warning(power):
    roots, stretches = roots_and_stretches(approximate(lambda x: x**power))
    assert roots.size == 1
    assert stretches[0, 0] < min(roots[0], 0) <= max(roots[0], 0) < stretches[0, 1]


def test_a_series_that_is_all_error_has_no_roots():
    sine, cosine = approximate(np.sin), approximate(np.cos)
    roots, stretches = roots_and_stretches(sine * sine + cosine * cosine - 1)
    assert (roots.size, stretches.tolist()) == (0, [[-1, 1]])
