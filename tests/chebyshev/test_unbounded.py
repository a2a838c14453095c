"""Series with an integrable singularity, a slow or growing tail, or a formula that overflows."""

import pickle
from collections import Counter

import numpy as np
import pytest
from scipy import special

import trigquad as tq
from chebyshev import hard_ends
from trigquad.chebyshev import piecewise

inf, pi = np.inf, np.pi
HALF_LINE, LINE = (0, inf), (-inf, inf)
NEAR, FAR = np.geomspace(1e-100, 1, 300), np.geomspace(1e-10, 1e100, 300)


def assert_follows(p, h, x, level=1e-9):
    """The error covers the truth, and is small beside h or 1."""
    errors = p.error_at(x)
    assert (np.abs(p(x) - h(x)) <= errors).all()
    assert (errors <= level * np.abs(h(x)).reshape(-1, x.size).max(axis=0, initial=1)).all()


def head(x):
    return np.cos(x) / np.sqrt(x)


def tail(x):
    return 1 / (1 + x)


# The formula as typed, its interval, its integral, and a form that keeps its digits.
CASES = {
    "a root that cancels": (
        *(lambda x: np.sqrt(1 - (x - 1) ** 2), (0, 2), pi / 2),
        lambda x: np.sqrt(x * (2 - x)),
    ),
    "a thousand steps": (np.floor, (0, 1000), 499_500, None),
    "an overflow": (
        *(lambda x: np.cosh(x) / np.sinh(x) / (1 + x * x), (1, inf), None),
        lambda x: 1 / np.tanh(x) / (1 + x * x),
    ),
    "an overflow that grows": (
        *(lambda x: np.log(1 + np.exp(x)), LINE, None),
        lambda x: np.logaddexp(0, x),
    ),
    "a tail that cancels": (
        *(lambda x: np.log(1 + 1 / x**2), HALF_LINE, pi),
        lambda x: np.log1p(x**-2.0),
    ),
    "a tail that cancels as it dies": (
        *(lambda x: x * x * np.log(1 + np.exp(-x)), HALF_LINE, 7 * pi**4 / 360),
        lambda x: x * x * np.log1p(np.exp(-x)),
    ),
    "a root": (head, (0, 1), np.sqrt(2 * pi) * special.fresnel(np.sqrt(2 / pi))[1], None),
    "a logarithm": (np.log, (0, 1), -1, None),
    "nearly a pole": (lambda x: x**-0.99, (0, 1), 100, None),
    "three powers": (lambda x: x**-0.5 + x**-0.37 + x**-0.2, (0, 1), 3.25 + 1 / 0.63, None),
    "inside": (lambda x: abs(x - 0.3) ** -0.6, (-1, 1), (1.3**0.4 + 0.7**0.4) / 0.4, None),
    "at 1": (special.ellipk, (0, 1), 2, None),
    "one side only": (lambda x: (x > 0) * abs(x + (x == 0)) ** -0.5, (-1, 1), 2, None),
    "both ends": (special.k0, HALF_LINE, pi / 2, None),
    "a line": (lambda x: x, HALF_LINE, None, None),
    "a slow tail": (lambda x: (1 + x) ** -1.1, HALF_LINE, 10, None),
    "components": (
        *(lambda x: np.stack([x**-0.5, np.cos(x), 1j * x**-0.25]), (0, 1)),
        *(np.array([2, np.sin(1), 4j / 3]), None),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_values_and_integral(name):
    h, (lower, upper), integral, stable = CASES[name]
    p = piecewise(h, (lower, upper))
    x = np.concatenate([NEAR, FAR, -FAR, 1 - np.geomspace(1e-9, 0.9, 50)]) * 1.000123
    assert_follows(p, stable or h, x[(lower < x) & (x < upper)], 1e-7)
    if integral is not None:
        assert np.abs(p.integral() - integral).max() <= 1e-11 * np.abs(integral).max()


def test_generated_ends():
    outcomes = Counter(map(hard_ends.outcome, range(120)))
    assert not outcomes["wrong"]
    assert outcomes["right"] >= 100


@pytest.mark.parametrize("seed", [10, 55, 58, 354, 1542, 2824, 3604, 11143, 11406])
def test_terms_that_hide_each_other(seed):
    assert hard_ends.outcome(seed) != "wrong"


@pytest.mark.parametrize("h", [lambda x: np.sin(x) / x**1.5, lambda x: x**-0.5 - 2 * x**-0.3])
def test_a_singularity_does_not_swell_a_relative_tolerance(h):
    assert_follows(piecewise(h, (0, 1), rtol=1e-3), h, NEAR, 1e-2)


def test_a_formula_that_underflows_before_its_singularity():
    p = piecewise(lambda x: np.sin(x) ** 2 / x**2.5, (0, 1), rtol=1e-9)
    assert p(1e-250) == pytest.approx(1e125, rel=1e-9)


@pytest.mark.parametrize(
    "near", [lambda x: np.exp(-x), lambda x: np.log(1 + 1 / (1 + x) ** 2), lambda x: x / np.exp(x)]
)
def test_a_far_bump_and_a_near_one_are_both_kept(near):
    def h(x):
        return near(np.minimum(x, 700) if near(1e3) == 0 else x) + np.exp(-((x / 1e6 - 20) ** 2))

    x = np.append(np.linspace(0, 5, 20), np.linspace(1.5e7, 2.5e7, 20))
    with np.errstate(over="ignore"):
        assert_follows(piecewise(h, HALF_LINE, 1e-8), h, x, 1e-8)


def test_calculus():
    h, t, logarithm = piecewise(head, (0, 1)), piecewise(tail, HALF_LINE), piecewise(np.log, (0, 2))
    assert_follows(h.derivative(), lambda x: -(np.sin(x) + np.cos(x) / (2 * x)) / x**0.5, NEAR)
    assert_follows(t.derivative(2), lambda x: 2 / (1 + x) ** 3, FAR, 1e-6)
    assert_follows(logarithm.antiderivative(), lambda x: x * np.log(x) - x, NEAR)
    assert t.integral(0, 1e50) == pytest.approx(np.log(1e50), rel=1e-14)
    assert h.integral(0, 1e-40) == pytest.approx(2e-20, rel=1e-13)
    assert (h.max(), h.argmax(), h.error, logarithm.min(), t.argmin()) == (inf, 0, inf, -inf, inf)
    assert (h.min(), t.max(), t.norm(2)) == pytest.approx((np.cos(1), 1, 1), rel=1e-13)
    assert logarithm.roots() == pytest.approx([1])
    assert t.restrict(1e30, inf)(1e40) == pytest.approx(1e-40, rel=1e-13)


def test_algebra():
    h, t = piecewise(head, (0, 1)), piecewise(tail, HALF_LINE)
    line = piecewise(lambda x: x - 2, HALF_LINE)
    assert_follows(1 - 3 * h, lambda x: 1 - 3 * head(x), NEAR)
    assert_follows(1 / h, lambda x: 1 / head(x), NEAR)
    assert_follows(np.maximum(h, 2), lambda x: np.maximum(head(x), 2), NEAR)
    assert_follows(t * line, lambda x: (x - 2) / (1 + x), FAR)
    assert_follows(np.log(t), lambda x: -np.log1p(x), FAR)
    assert_follows(abs(line), lambda x: abs(x - 2), FAR)
    assert_follows(np.exp(-line), lambda x: np.exp(2 - x), FAR)
    assert_follows(t(tq.chebyshev.Series([2, 1])), lambda x: 1 / (3 + x), np.linspace(-1, 1, 9))
    with pytest.raises(ValueError, match="unbounded or too large near x = 0"):
        h * h


@pytest.mark.parametrize("power", [1, 2, 3])
def test_a_power_that_magnifies_an_error_is_refused(power):
    decay = piecewise(lambda x: np.exp(-x), HALF_LINE)
    with pytest.raises(ValueError, match=r"no digit left near x = .*pass the whole formula"):
        piecewise(lambda x: x**power, HALF_LINE) * decay


def test_a_domain_is_checked_on_the_way_to_a_singularity():
    assert np.sqrt(piecewise(lambda x: x**-0.5, (0, 1))).integral() == pytest.approx(4 / 3)
    with pytest.raises(ValueError, match="is not real at x"):
        np.sqrt(piecewise(np.log, (0, 1)))


@pytest.mark.parametrize(
    ("h", "upper", "integral"),
    [
        (lambda x: np.sqrt(np.tan(x)), pi / 2, pi / np.sqrt(2)),
        (lambda x: np.log(np.sin(x)), pi, -pi * np.log(2)),
        (
            lambda x: (np.cos(x) - np.cos(1)) ** -0.5,
            1,
            np.sqrt(2) * special.ellipk(np.sin(0.5) ** 2),
        ),
    ],
)
def test_a_tolerance_beside_a_singularity_that_x_rounds(h, upper, integral):
    assert piecewise(h, (0, upper), rtol=1e-6).integral() == pytest.approx(integral, rel=1e-6)


def test_pointwise():
    t = piecewise(tail, HALF_LINE, rtol=1e-10, pointwise=True)
    assert np.abs(t(FAR) / tail(FAR) - 1).max() <= 1e-10


OMEGA = np.array([1e-2, 0.5, 7, 300, 1e5])


def slow_cosine(w):
    si, ci = special.sici(w)
    return -ci * np.cos(w) - (si - pi / 2) * np.sin(w)


@pytest.mark.parametrize(
    ("make", "h", "interval", "exact"),
    [
        (tq.cosine_transform, tail, HALF_LINE, slow_cosine),
        (tq.cosine_transform, lambda x: x**-0.5, HALF_LINE, lambda w: np.sqrt(pi / 2 / w)),
        (tq.cosine_transform, np.log, (0, 1), lambda w: -special.sici(w)[0] / w),
        (tq.cosine_transform, special.k0, HALF_LINE, lambda w: pi / 2 / np.hypot(1, w)),
        (tq.fourier_transform, lambda x: 1 / np.hypot(1, x), LINE, lambda w: 2 * special.k0(w)),
        (tq.sine_transform, lambda x: np.log(x) / np.sqrt(x), HALF_LINE, lambda w: (
            np.sqrt(pi / 2 / w) * (special.digamma(0.5) + pi / 2 - np.log(w))
        )),
    ],
)  # fmt: skip
def test_a_transform_takes_the_ends_too(make, h, interval, exact):
    F = pickle.loads(pickle.dumps(make(piecewise(h, interval))))
    assert F.evaluations == 0
    errors = F.error_at(omega=OMEGA)
    assert (np.abs(F(omega=OMEGA) - exact(OMEGA)) <= errors + 1e-15).all()
    assert errors.max() < 1e-8


def test_a_tail_that_does_not_fall_needs_abels_limit():
    for h, exact in (lambda x: x, -1 / 49), (lambda x: 1 + 0 * x, 0):
        p = piecewise(h, HALF_LINE)
        with pytest.raises(ValueError, match="pass regularize=True"):
            tq.cosine_transform(p)
        assert tq.cosine_transform(p, 1e-8, regularize=True)(omega=7) == pytest.approx(
            exact, abs=1e-12
        )


def test_a_proof_needs_a_bounded_function():
    pytest.importorskip("flint")
    with pytest.raises(ValueError, match="a proof needs a bound"):
        piecewise(lambda x: x**-0.5, (0, 1), 1e-6, certify=True)


def test_a_plot_is_not_dwarfed_by_the_singularity():
    pytest.importorskip("matplotlib")
    from matplotlib.figure import Figure

    p = piecewise(lambda x: x**-0.5 + x, HALF_LINE)
    x, y = p.plot(Figure().subplots()).lines[0].get_data()
    assert x.max() < 1e4
    assert 10 < np.nanmax(y) < 1e4


@pytest.mark.parametrize(
    ("error", "message", "h", "interval", "tol"),
    [
        (ValueError, "no integrable power fits", lambda x: 1 / x, (0, 1), None),
        (ValueError, "follows no power", np.exp, HALF_LINE, None),
        (
            tq.ConvergenceError,
            "no expansion fits h",
            lambda x: x**-0.5,
            (0, 1),
            1e-14,
        ),
        (
            tq.ConvergenceError,
            "loses its digits",
            lambda x: x * (np.hypot(x, 1) - x),
            (1, inf),
            1e-13,
        ),
    ],
)
def test_refusals(error, message, h, interval, tol):
    with pytest.raises(error, match=message):
        piecewise(h, interval, tol)
