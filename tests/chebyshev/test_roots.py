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
