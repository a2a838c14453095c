import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from chebyshev.expressions import check
from trigquad.chebyshev import PiecewiseSeries, Series, approximate, piecewise

inf, pi = np.inf, np.pi
X, POINTS = Series([0, 1]), np.linspace(-1, 1, 2000)


@pytest.mark.parametrize("seed", range(120))
def test_random_expressions_cover_their_errors(seed):
    text, error, claim = check(seed)
    assert error <= claim, text


def test_a_composition_may_overshoot_by_a_rounding():
    composed = approximate(np.exp)(approximate(lambda x: np.sin(33 * pi * x / 2)))
    assert isinstance(composed, Series)
    exact = np.exp(np.sin(33 * pi * POINTS / 2))
    assert np.abs(composed(POINTS) - exact).max() <= composed.error < 1e-12


@pytest.mark.parametrize(
    ("function", "breakpoints"),
    [
        (lambda u: abs(np.sin(5 * u)), [-pi / 5, 0, pi / 5]),
        (lambda u: np.sign(np.sin(5 * u)), [-pi / 5, 0, pi / 5]),
        (lambda u: np.maximum(u, u * u - 0.75), [-0.5]),
        (lambda u: np.clip(2 * u, -1, 0.5), [-0.5, 0.25]),
        (lambda u: np.floor(2 * u) * u, [-0.5, 0, 0.5]),
        (lambda u: np.mod(1.5 * u, 1), [-2 / 3, 0, 2 / 3]),
        (lambda u: np.minimum(u, [0, 0.5] if isinstance(u, Series) else [[0], [0.5]]), [0, 0.5]),
        (lambda u: piecewise(np.sign)(u * u - 0.25), [-0.5, 0.5]),
    ],
)
def test_rough_functions_break_at_the_roots(function, breakpoints):
    p, x = function(X), POINTS[1:-1]
    assert isinstance(p, PiecewiseSeries)
    assert_allclose(p.breakpoints[1:-1], breakpoints, atol=1e-14)
    assert np.abs(p(x) - function(x)).max() <= p.error < 1e-13


def test_other_ufuncs_and_complex_values():
    for function in special.erf, lambda u: np.sqrt(u + 0j), lambda u: 2 / (u - 0.5j):
        s = function(X)
        assert np.abs(s(POINTS) - function(POINTS)).max() <= s.error < 1e-6
    assert (np.float64(1) == X) is False


@pytest.mark.parametrize("seed", range(20))
def test_extremes_agree_with_the_critical_points(seed):
    rng = np.random.default_rng(seed)
    peer = np.polynomial.Chebyshev(rng.normal(size=2 + 3 * seed), (1, 4))
    s, x = Series.from_numpy(peer), np.append(np.clip(peer.deriv().roots().real, 1, 4), (1, 4))
    assert_allclose([s.min(), s.max()], [peer(x).min(), peer(x).max()], atol=1e-12)
    assert_allclose([s.argmin(), s.argmax()], x[[peer(x).argmin(), peer(x).argmax()]], atol=1e-9)


def test_extremes_of_pieces_and_components():
    saw = piecewise(lambda x: np.where(x < 0.25, x, -x))
    assert saw.max() == pytest.approx(0.25) == saw(saw.argmax())
    peak = piecewise(lambda x: x / (100 + x * x), (-inf, inf))
    assert_allclose([peak.argmin(), peak.argmax(), peak.max()], [-10, 10, 0.05], rtol=1e-12)
    assert_allclose(approximate(lambda x: np.stack([x, 1 - x * x])).argmax(), [1, 0], atol=1e-14)


def test_norms_parts_and_integrals():
    s = approximate(np.sin, (0, 2 * pi))
    assert_allclose([s.norm(1), s.norm(), (1e200 * s).norm(inf)], [4, pi**0.5, 1e200], rtol=1e-13)
    assert_allclose([np.exp(1j * X).norm(p) for p in (2, inf)], [2**0.5, 1], rtol=1e-13)
    assert piecewise(lambda x: 1 / (1 + x * x), (-inf, inf)).norm(1) == pytest.approx(pi, rel=1e-13)
    assert_allclose([s.integral(2, 1), s.integral(1, 1)], [np.cos(2) - np.cos(1), 0], atol=1e-15)
    part, x = s.restrict(1, 1.5), np.linspace(1, 1.5)
    assert isinstance(part, Series)
    assert part.degree < s.degree
    assert np.abs(part(x) - np.sin(x)).max() <= part.error < 1e-13


def test_the_algebra_carries_the_error_of_each_piece():
    p = piecewise(lambda x: special.kv(2.3, x), (0.01, 50), rtol=1e-12, pointwise=True)
    x = np.geomspace(0.01, 50, 1000)
    inverse, exact = 1 / p, 1 / special.kv(2.3, x)
    assert (np.abs(inverse(x) - exact) <= inverse.error_at(x)).all()
    assert (inverse.error_at(x) < 1e-8 * exact).all()


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (ZeroDivisionError, "has a root.*x = 0.5", lambda: X / (X - 0.5)),
        (ZeroDivisionError, "has a root", lambda: (X * X) ** -1),
        (ZeroDivisionError, "has a root", lambda: 1 / piecewise(np.abs)),
        (ValueError, "log of the series is unbounded", lambda: np.log(X + 1)),
        (ValueError, "tan of the series is unbounded", lambda: np.tan(2 * X)),
        (ValueError, "not real at x = -1", lambda: np.sqrt(X)),
        (ValueError, "too large near", lambda: np.exp(1000 * X)),
        (ValueError, "near x = inf", lambda: special.gamma(piecewise(lambda x: 0 * x, (0, inf)))),
        (ValueError, "at most 10000", lambda: np.floor(1e9 * X)),
        (ValueError, "leaves the outer", lambda: X(2 * X)),
        (ValueError, "real, scalar values", lambda: X(1j * X)),
        (ValueError, "cannot be combined", lambda: np.hypot(X * [1, 2], [1, 2, 3])),
        (ValueError, "different intervals", lambda: X / Series([1], (0, 1))),
        (ValueError, "not within the interval", lambda: X.restrict(0, 2)),
        (ValueError, "at least 1", lambda: X.norm(0.5)),
        (TypeError, "needs real values", lambda: (1j * X).max()),
        (TypeError, "NotImplemented", lambda: np.isnan(X)),
    ],
)
def test_bad_input(error, message, call):
    with pytest.raises(error, match=message):
        call()
