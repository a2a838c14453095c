import dataclasses
import pickle

import numpy as np
import pytest
from numpy.polynomial import Chebyshev, Legendre, Polynomial
from numpy.testing import assert_allclose, assert_array_equal

from trigquad.chebyshev import Analytic, Series, approximate
from wide import widen

X = np.linspace(1, 4, 1001)


@pytest.mark.parametrize("terms", [1, 2, 3, 4, 9, 50])
def test_calculus_agrees_with_numpy(terms, rng):
    coef = rng.normal(size=terms) + 1j * rng.normal(size=terms)
    series, peer = Series(coef, (1, 4)), Chebyshev(coef, (1, 4))
    for order in (0, 1, 2, 3, 60):
        assert_allclose(series.derivative(order)(X), peer.deriv(order)(X), rtol=1e-9, atol=1e-13)
    assert_allclose(series.antiderivative().coef, peer.integ(lbnd=1).coef, atol=1e-13)
    assert_allclose(series.integral(), peer.integ(lbnd=1)(4), atol=1e-13)


@pytest.mark.parametrize("tol", [None, 1e-9, 1e-4])
def test_derived_series_cover_their_errors(tol):
    s = approximate(lambda x: np.sin(20 * x), (1, 4), tol)
    e = approximate(np.exp, (1, 4), tol)
    sine, exp = np.sin(20 * widen(X)), np.exp(widen(X))
    cosine = np.cos(20 * widen(X))
    for series, exact in [
        (s.derivative(), 20 * cosine),
        (s.derivative(2), -400 * sine),
        (e.derivative(), exp),
        (s.antiderivative(), (cosine[0] - cosine) / 20),
        (s + e, sine + exp),
        (s - e, sine - exp),
        (s * e, sine * exp),
        (s * s, sine**2),
        (2 - 3j * s / 7, 2 - 3j * sine / 7),
    ]:
        assert np.abs(series(X) - exact).max() <= series.error
        assert not series.certified
    assert abs(e.integral() - (exp[-1] - exp[0])) <= 3 * e.error


def test_a_certificate_survives_all_but_differentiation():
    s = approximate(np.exp, (1, 4), 1e-6, decay=Analytic(1.5, np.exp(4.2)))
    exp = np.exp(widen(X))
    for series, exact in [
        (s * s, exp**2),
        (1 - s / 3, 1 - exp / 3),
        (s.antiderivative(), exp - exp[0]),
    ]:
        assert series.certified
        assert np.abs(series(X) - exact).max() <= series.error < 1e-3
    assert not s.derivative().certified
    assert not (s + approximate(np.exp, (1, 4))).certified


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 5), (4, 4), (16, 40), (17, 17), (300, 41)])
def test_sums_and_products_agree_with_numpy(m, n, rng):
    a, b = rng.normal(size=(2, m)), rng.normal(size=n) + 1j * rng.normal(size=n)
    for row in range(2):
        product, total = Chebyshev(a[row]) * Chebyshev(b), Chebyshev(a[row]) + Chebyshev(b)
        assert_allclose((Series(a) * Series(b))[row].coef, product.coef, atol=1e-13)
        assert_array_equal((Series(b) + Series(a))[row].coef, total.coef)


def test_numbers_on_either_side():
    x = Series([0, 1])
    assert_array_equal((np.float64(2) * x).coef, [0, 2])
    assert_array_equal((1 - x).coef, [1, -1])
    assert_array_equal((np.array([1, 2]) * x + [5, 6]).coef, [[5, 1], [6, 2]])
    assert_array_equal([(x + 2j).real.coef, (x + 2j).conj().imag.coef], [[0, 1], [-2, 0]])


def test_conversions():
    series = Series([1, 2, 3], (1, 4))
    assert series.to_numpy() == Chebyshev([1, 2, 3], (1, 4))
    assert_array_equal(Series.from_numpy(series.to_numpy()).coef, series.coef)
    for peer in [
        Polynomial([1, 2, 3], (1, 4)),
        Legendre([1, 2, 3, 4], (1, 4)),
        Chebyshev([1, 2, 3], (4, 1)),
        Chebyshev([1, 2, 3], (1, 4), window=(0, 1)),
    ]:
        assert_allclose(Series.from_numpy(peer)(X), peer(X), atol=1e-13)


def test_a_series_is_immutable_and_owns_its_coefficients():
    coef = np.array([1.0, 2.0])
    series = Series(coef)
    coef[0] = series.to_numpy().coef[0] = 9
    assert series(0) == 1
    with pytest.raises(ValueError, match="read-only"):
        series.coef[0] = 9
    with pytest.raises(dataclasses.FrozenInstanceError):
        series.error = 0


def test_pickle_and_repr():
    series = approximate(lambda x: np.exp([1j * x, x]), (0, 2))
    copy = pickle.loads(pickle.dumps(series))
    assert_array_equal(copy(1.5), series(1.5))
    assert (copy.error, copy.evaluations) == (series.error, series.evaluations)
    assert repr(copy).startswith("<complex Chebyshev series of degree 1")
    assert "on [0, 2], values of shape (2,), error" in repr(copy)


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (ValueError, "coef is empty", lambda: Series([])),
        (ValueError, "coef has 1 NaN", lambda: Series([1, np.nan])),
        (ValueError, "overflows", lambda: Series([1e308, 1e308])),
        (ValueError, "overflow", lambda: Series([1e200] * 3) * Series([1e200] * 3)),
        (ValueError, "overflow", lambda: Series([1e200] * 30) * Series([1e200] * 30)),
        (TypeError, "coef must hold numbers", lambda: Series(["a"])),
        (TypeError, "from_numpy", lambda: Series(Chebyshev([1]))),
        (TypeError, "from numpy.polynomial", lambda: Series.from_numpy([1])),
        (ValueError, "a < b", lambda: Series([1], (1, 1))),
        (ValueError, "must be finite", lambda: Series([1], (0, np.inf))),
        (ValueError, "width", lambda: Series([1], (-1e308, 1e308))),
        (ValueError, "pair", lambda: Series([1], (0, 1, 2))),
        (TypeError, "pair", lambda: Series([1], 3)),
        (TypeError, "x must be real", lambda: Series([1])(1j)),
        (ValueError, "different intervals", lambda: Series([1]) + Series([1], (0, 1))),
        (ValueError, "cannot be combined", lambda: Series(np.ones((2, 2))) * [1, 2, 3]),
        (TypeError, "unsupported operand", lambda: Series([1]) + "a"),
        (TypeError, "unsupported operand", lambda: Series([1]) / "a"),
        (ZeroDivisionError, "by zero", lambda: Series([1]) / 0),
        (ValueError, r"s\[0\].roots", lambda: Series(np.ones((2, 2))).roots()),
        (TypeError, "no components", lambda: Series([1])[0]),
        (ValueError, "order must be at least 0", lambda: Series([1]).derivative(-1)),
    ],
)
def test_bad_input(error, message, call):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("function", [np.argmax, np.mean, np.sum, np.max, np.median, np.std])
def test_numpy_does_not_take_a_series_for_an_array(function):
    with pytest.raises(TypeError, match="a Series is a function; call it"):
        function(Series([1, 2]))


def test_numpy_still_does_arithmetic_with_series():
    x = Series([0, 1 + 1j])
    assert_array_equal(np.real(x).coef, [0, 1])
    assert_array_equal(np.sum([x, x]).coef, [0, 2 + 2j])
    assert_array_equal(np.dot([2, 3], [x, x]).coef, [0, 5 + 5j])
    assert np.ndim(x) == 0


def test_a_derivative_sees_a_ripple_only_if_the_series_resolves_it():
    def h(x):
        return np.exp(x) + 1e-5 * np.cos(1e5 * x)

    x = np.linspace(-1, 1, 1001)
    exact = np.exp(x) - np.sin(1e5 * x)
    loose, resolved = approximate(h, tol=1e-3).derivative(), approximate(h).derivative()
    assert loose.error < 0.03 < 0.99 < np.abs(loose(x) - exact).max()  # as the manual warns
    assert np.abs(resolved(x) - exact).max() <= resolved.error < 1e-2
