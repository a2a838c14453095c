import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes
from numpy.polynomial.chebyshev import chebval
from numpy.testing import assert_allclose, assert_array_equal

from chebyshev.reference import U, exact_values, hard_points
from references import run_python
from trigquad._core.chebyshev import evaluate, evaluation_error_bound
from trigquad.chebyshev import Series, points

CLENSHAW, NDCT, PIECES = 1, 2, 3
SHAPES = {
    "random": lambda rng, n: rng.normal(size=n),
    "ones": lambda rng, n: np.ones(n),
    "alternating": lambda rng, n: (-1.0) ** np.arange(n),
    "last term": lambda rng, n: np.eye(1, n, n - 1)[0],
    "decaying": lambda rng, n: rng.normal(size=n) * 0.6 ** np.arange(n),
}


def by_method(method, coef, x, interval=(-1, 1), extrapolate=False):
    values = np.empty(len(x))
    evaluate(coef.reshape(1, -1, 1), x, values, *interval, extrapolate, method, 1)
    return values


@pytest.mark.parametrize("interval", [(-1, 1), (0.1, 0.7), (-1e9 - 1e-3, -1e9)])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("terms", [1, 2, 3, 8, 17, 20, 41, 64, 301])
def test_every_method_is_within_the_estimate_and_the_bound(terms, shape, interval, rng):
    coef, x = SHAPES[shape](rng, terms), hard_points(rng, interval)
    exact = exact_values(coef, x, interval)
    for method in [CLENSHAW] + [PIECES] * (terms >= 20) + [NDCT] * (terms >= 64):
        error = np.abs(by_method(method, coef, x, interval) - exact).max()
        assert error <= Series(coef, interval).error
        assert error <= evaluation_error_bound(coef)


@pytest.mark.parametrize("method", [CLENSHAW, NDCT, PIECES])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_high_degree_loses_nothing_near_the_ends(method, side):
    coef = SHAPES["last term"](None, 5001)
    x = side * (1 - np.concatenate([[0], np.geomspace(1e-16, 1e-6, 40)]))
    exact = exact_values(coef, x)
    assert np.abs(chebval(x, coef) - exact).max() > 1e-11  # the plain recurrence does
    assert np.abs(by_method(method, coef, x) - exact).max() < coef.size * U / 4


@pytest.mark.parametrize("terms", [5, 200, 20_000])
@pytest.mark.parametrize("count", [1, 100, 30_000])
def test_every_route_and_thread_count_agrees(terms, count, rng):
    series, x = Series(rng.normal(size=terms)), rng.uniform(-1, 1, count)
    values = series(x)
    assert_allclose(values[:20], exact_values(series.coef, x[:20]), rtol=0, atol=series.error)
    assert_allclose(series(x, workers=2), values, rtol=0, atol=20 * U * np.abs(series.coef).sum())


@given(
    batch=array_shapes(min_dims=0, max_dims=2, min_side=0, max_side=3),
    shape=array_shapes(min_dims=0, max_dims=2, min_side=0, max_side=70),
    terms=st.sampled_from([1, 2, 7, 30, 400]),
    coef_type=st.sampled_from(["f8", "c16", "f4", ">f8", "i4", "c8"]),
    x_type=st.sampled_from(["f8", "f4", ">f8", "i2"]),
    step=st.sampled_from([1, -1]),
)
def test_shapes_strides_and_types(batch, shape, terms, coef_type, x_type, step):
    rng = np.random.default_rng(terms)
    coef = rng.normal(size=(*batch, terms)) * 3
    if "c" in coef_type:
        coef = coef + 1j * rng.normal(size=coef.shape)
    coef = coef.astype(coef_type)[..., ::step]
    x = np.array(rng.uniform(-2, 2, shape[::-1]), x_type).T
    x.flags.writeable = False
    series = Series(coef, (-2, 2))
    values = series(x)
    assert np.shape(values) == batch + shape
    assert np.iscomplexobj(values) == ("c" in coef_type)
    expected = chebval(x.astype(float) / 2, np.moveaxis(coef.astype(complex), -1, 0))
    assert_allclose(values, expected, rtol=0, atol=4 * series.error)


@pytest.mark.parametrize("terms", [4, 300])
@pytest.mark.parametrize("outside", [np.nextafter(3, 4), -1e-300, 1e300])
def test_a_point_outside_is_refused(terms, outside):
    x = np.linspace(0, 3, 20_001)
    x[12_345] = outside
    with pytest.raises(ValueError, match=r"outside the interval \[0.0, 3.0\].*extrapolate=True"):
        Series(np.ones(terms), (0, 3))(x)


@pytest.mark.parametrize("extrapolate", [False, True])
@pytest.mark.parametrize("terms", [4, 300])
def test_a_nan_point_is_refused(terms, extrapolate):
    x = np.zeros(20_000)
    x[17] = np.nan
    with pytest.raises(ValueError, match="x has 1 NaN value, at index 17"):
        Series(np.ones(terms))(x, extrapolate=extrapolate)


@pytest.mark.parametrize("terms", [4, 40, 300])
def test_extrapolation(terms, rng):
    coef, x = rng.normal(size=terms), np.linspace(-1.01, 1.01, 20_001)
    series = Series(coef)
    assert_allclose(series(x, extrapolate=True), chebval(x, coef), rtol=1e-10, atol=1e-10)
    with pytest.raises(ValueError, match="overflows"):
        series(1e200, extrapolate=True)


@pytest.mark.parametrize("P", [None, 1, 2, 5, 19, 20, 21, 97])
def test_the_grid_may_be_coarser_or_finer_than_the_degree(P, rng):
    series = Series(rng.normal(size=(2, 21)) + 1j * rng.normal(size=21), (2, 5))
    x, values = series.grid(P)
    assert_array_equal(x, points(P or 20, (2, 5)))
    angles = np.linspace(0, np.pi, x.size)
    assert_allclose(values, series.coef @ np.cos(np.outer(np.arange(21), angles)), atol=1e-13)


@pytest.mark.parametrize("level", ["baseline", "avx2"])
def test_the_lower_simd_levels(level):
    script = """
from wide import HAS_LONG_DOUBLE, widen
some = slice(None, None, 1 if HAS_LONG_DOUBLE else -17)  # mpmath is too slow for all
rng = np.random.default_rng(1)
for terms, decay in (1, 1), (12, 0.5), (13, 0.5), (30, 1), (31, 1), (64, 1), (500, 1):
    s = tq.chebyshev.Series(rng.normal(size=terms) * decay ** np.arange(terms))
    x = rng.uniform(-1, 1, 5003)
    exact = np.polynomial.chebyshev.chebval(widen(x[some]), s.coef)
    assert abs(s(x)[some] - exact).max() <= s.error
"""
    run_python(script, TRIGQUAD_SIMD=level)
