import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes
from numpy.polynomial.chebyshev import chebval
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import iv

from chebyshev.functions import true_error
from chebyshev.reference import U
from trigquad import chebyshev as cheb


@pytest.mark.parametrize("P", [1, 2, 3, 7, 12, 513, 1000])
@pytest.mark.parametrize("interval", [(-1, 1), (0, 0.3), (-5, 1e-3), (1e9, 1e9 + 1)])
def test_points(P, interval):
    x, (lower, upper) = cheb.points(P, interval), interval
    assert (x[0], x[-1]) == (upper, lower)
    assert_array_equal(cheb.points(2 * P, interval)[::2], x)
    with mpmath.workdps(40):
        fractions = [mpmath.cospi(mpmath.mpf(j) / (2 * P)) ** 2 for j in range(P + 1)]
        errors = [
            lower + (mpmath.mpf(upper) - lower) * f - y for f, y in zip(fractions, x, strict=True)
        ]
    assert max(map(abs, errors)) <= 3 * U * max(-lower, upper)
    if interval == (-1, 1):
        assert_array_equal(x, -x[::-1])
    if lower == 0:
        assert_allclose(x, np.array(fractions, float) * upper, rtol=10 * U)


@given(
    P=st.integers(1, 70),
    batch=array_shapes(min_dims=0, max_dims=2, min_side=0, max_side=3),
    dtype=st.sampled_from(["f8", "c16", "f4", ">f8", "i8"]),
    step=st.sampled_from([1, -1, 2]),
)
def test_discrete_coefficients_are_the_papers_sum(P, batch, dtype, step):
    values = np.random.default_rng(P).normal(size=(*batch, abs(step) * (P + 1))) * 5
    values = (values * (1 + 2j) if dtype == "c16" else values).astype(dtype)[..., ::step]
    values.flags.writeable = False
    j = np.arange(P + 1)
    weights = np.where(j % P == 0, 1, 2) / P
    expected = (values * weights) @ np.cos(np.pi * (np.outer(j, j) % (2 * P)) / P)
    assert_allclose(cheb.discrete_coefficients(values, P), expected, atol=1e-13)


@given(P=st.integers(1, 40), terms=st.integers(1, 200))
def test_the_aliasing_formula(P, terms):
    a = np.random.default_rng(terms).normal(size=terms)
    sampled = cheb.discrete_coefficients(lambda x: chebval(x, a) - a[0] / 2, P)
    assert_allclose(cheb.aliased_coefficients(a, P), sampled, atol=1e-10)


@pytest.mark.parametrize("P", [1, 2, 5, 8])
def test_the_top_coefficient_is_halved_only_for_the_interpolant(P):
    x, a = cheb.points(P, (0, 2)), cheb.discrete_coefficients(np.exp, P, (0, 2))
    assert_allclose(cheb.sampling_polynomial(np.exp(x), P, P, (0, 2))(x), np.exp(x), rtol=1e-14)
    for L in range(1, P):
        assert_array_equal(
            cheb.sampling_polynomial(np.exp, P, L, (0, 2)).coef, [a[0] / 2, *a[1 : L + 1]]
        )


@pytest.mark.parametrize("h", [np.exp, np.abs, np.cbrt, lambda x: 1 / (1 + 25 * x * x)])
@pytest.mark.parametrize(("P", "L"), [(2, 2), (9, 9), (16, 4), (40, 40), (301, 200), (512, 512)])
def test_the_estimate_without_a_model(h, P, L, rng):
    series = cheb.sampling_polynomial(h, P, L)
    assert true_error(series, h, rng, 500) <= series.error
    assert (series.certified, series.evaluations) == (False, P + 1)


def test_the_contour_keeps_the_relative_accuracy_of_tiny_coefficients():
    n = np.arange(50, 71)
    a = cheb.contour_coefficients(np.exp, 256, 120)
    assert (a.dtype, a.shape) == (float, (129,))
    assert_allclose(a[n], 2 * iv(n, 1), rtol=1e-12)
    assert a[70] < 1e-120

    pole = cheb.contour_coefficients(lambda z: 1 / (z - 2j), 2001, 4.1, count=201)
    w = 1j * (2 + 5**0.5)
    assert_allclose(pole, -2 / (1j * 5**0.5) * w ** -np.arange(201.0), rtol=1e-11)


def test_the_contour_loses_accuracy_near_the_ellipse_of_analyticity():
    limit, M = 2 + 3**0.5, 128
    for ratio in 0.9, 0.99:
        a0 = cheb.contour_coefficients(lambda z: 1 / (2 - z), M, ratio * limit)[0]
        assert a0 * 3**0.5 / 2 - 1 == pytest.approx(ratio**M / (1 - ratio**M))


def test_the_contour_with_rho_one_is_the_discrete_rule():
    def h(x):
        return np.array([np.abs(x - 1), np.exp(1j * x)])

    expected = cheb.discrete_coefficients(h, 9, (0, 3))
    assert_allclose(cheb.contour_coefficients(h, 18, 1, (0, 3)), expected, atol=1e-14)


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (ValueError, "P must be at least 1", lambda: cheb.points(0)),
        (TypeError, "P must be an integer", lambda: cheb.points(4.0)),
        (ValueError, "P must be at most", lambda: cheb.points(10**12)),
        (ValueError, r"P \+ 1 = 5 values", lambda: cheb.discrete_coefficients([1, 2, 3], 4)),
        (ValueError, "values has 1 NaN", lambda: cheb.discrete_coefficients([1, np.nan], 1)),
        (ValueError, "overflow", lambda: cheb.discrete_coefficients([1e308] * 3, 2)),
        (ValueError, "L must be at least 1", lambda: cheb.sampling_polynomial(np.exp, 4, 0)),
        (ValueError, "L must be at most P", lambda: cheb.sampling_polynomial(np.exp, 4, 5)),
        (ValueError, "rho must be at least 1", lambda: cheb.contour_coefficients(np.exp, 8, 0.5)),
        (ValueError, "at x = ", lambda: cheb.contour_coefficients(np.exp, 8, 1e4)),
        (ValueError, "at most M", lambda: cheb.contour_coefficients(np.exp, 8, 2, count=9)),
    ],
)
def test_bad_input(error, message, call):
    with pytest.raises(error, match=message):
        call()
