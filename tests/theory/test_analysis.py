import math
import pickle

import mpmath as mp
import numpy as np
import pytest

import trigquad as tq
from trigquad import analysis
from trigquad.decay import Compact, Exponential

SECH, LORENTZ = tq.exact.Sech(), tq.exact.Rational(1j)


@pytest.mark.parametrize("a", [1.1, 1.5, 2, 4])
@pytest.mark.parametrize("L", [2, 50])
def test_decay_rate_of_a_power(a, L):
    expected = float(mp.zeta(a, 0.5 + 1 / L)) / L**a
    assert analysis.decay_rate(lambda x: (1 + x) ** -a, L) == pytest.approx(expected, rel=1e-4)


def test_decay_rate_of_other_kinds():
    assert analysis.decay_rate(lambda x: math.exp(-x), 6) == pytest.approx(0.5 / math.sinh(3))
    assert analysis.decay_rate(tq.exact.Hat().f, 2) == 0
    # The maximum lies inside the interval, off the grid, and the first terms vanish.
    assert analysis.decay_rate(lambda x: 1j * np.exp(-99 * (x - 50.123) ** 2), 4) == pytest.approx(
        1
    )
    assert analysis.decay_rate(lambda x: np.exp(-x / 1000), 2) == pytest.approx(
        0.5 / math.sinh(1e-3)
    )


@pytest.mark.parametrize("f", [lambda x: 1 / (1 + x), np.cos, lambda x: 1.0 + x])
def test_a_sum_that_diverges_is_refused(f):
    with pytest.raises(ValueError, match="not settled"):
        analysis.decay_rate(f, 2, points=5)


def test_true_error_finds_an_interior_maximum(rng):
    n, v = np.arange(25), np.linspace(0, 3, 60001)
    waves = np.sin(2 * np.pi * np.outer(v, n) / 6)
    for _ in range(20):
        samples = rng.normal(size=25)
        expected = np.abs(waves @ samples / 6 - np.exp(-v)).max()
        error = analysis.true_error(tq.sine_rule(samples, 6, 8), lambda v: np.exp(-v))
        assert error == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("P", "L"), [(40, 30), (30, 40)])
def test_cancellation_free_error_agrees_with_high_precision(P, L):
    with mp.workdps(45):
        samples = [mp.sech(mp.pi * n / P) for n in range(1, P * L // 2 + 1)]
        at_zero = (0.5 + mp.fsum(samples)) / P - 0.5
        at_edge = (0.5 + mp.fsum(samples[1::2]) - mp.fsum(samples[::2])) / P
        at_edge -= mp.sech(mp.pi * P / 2) / 2
    expected = float(max(abs(at_zero), abs(at_edge)))
    error = analysis.cancellation_free_error(SECH.f, SECH.transform, P, L)
    assert error == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    "pair", [SECH, tq.exact.TanhSech(), tq.exact.Hat(), tq.exact.Rational(1 + 1j, 1, 4, "sine")]
)
@pytest.mark.parametrize(("P", "L"), [(2, 4), (6, 2), (4, 4)])
def test_the_two_forms_of_the_error_agree(pair, P, L):
    error = analysis.cancellation_free_error(pair.f, pair.transform, P, L, parity=pair.parity)
    assert error == pytest.approx(analysis.true_error(pair.rule(P, L), pair.transform), rel=1e-5)


def test_lower_bounds_vanish_when_their_hypotheses_fail():
    def opposed(v):
        return np.exp(-v / 9) * np.where(v < 2, 1, -0.2)

    assert analysis.aliasing_lower_bound(opposed, Compact(1), 2, 2) == 0
    assert analysis.aliasing_lower_bound(opposed, Compact(1), 2, 2, parity="sine") > 0.8
    for f in (
        lambda x: x**3 * np.exp(-x),
        lambda x: np.exp(-x) * np.cos(x),
        lambda x: (1 + 1j) / x**2,
    ):
        assert analysis.truncation_lower_bound(f, Compact(1), 2, 2) == 0


def test_the_truncation_bound_is_just_below_the_integral():
    bound = analysis.truncation_lower_bound(LORENTZ.f, Compact(1), 4, 100, scaled=True)
    assert 0.994 < bound / (math.atan(1 / 50.25) / 10) < 1
    overflowing = analysis.truncation_lower_bound(
        lambda x: np.sinh(x) / np.cosh(x) ** 2, Compact(1), 2, 8
    )
    assert 0.99 < overflowing * math.cosh(4.5) < 1


def test_a_study_agrees_with_its_parts():
    models = {"decay": LORENTZ.decay, "spectrum": LORENTZ.spectrum}
    study = analysis.convergence(LORENTZ.f, LORENTZ.transform, [2, 4, 8], [[16], [64]], **models)
    study = pickle.loads(pickle.dumps(study))
    assert study.certified
    assert study.error.shape == (2, 3)
    assert np.all((study.lower <= study.error) & (study.error <= study.upper))
    assert study.upper[1, 2] == pytest.approx(tq.error_bound(**models, P=8, L=64))
    assert study.lower[1, 2] == pytest.approx(
        analysis.truncation_lower_bound(LORENTZ.f, LORENTZ.spectrum, 8, 64)
    )
    assert not analysis.convergence(SECH.f, SECH.transform, 4).certified


@pytest.mark.parametrize(
    ("P", "L", "axis", "curves"),
    [([2, 4], [[4], [8]], "P", 2), (8, [2, 4], "L", 1), (4, None, "P", 1)],
)
def test_a_study_plots_its_errors(P, L, axis, curves):
    ax = pytest.importorskip("matplotlib.figure").Figure().subplots()
    study = analysis.convergence(SECH.f, SECH.transform, P, L)
    assert study.plot(ax).get_xlabel() == axis
    drawn = [line.get_ydata() for line in ax.lines if line.get_label().startswith("error")]
    np.testing.assert_array_equal(drawn, study.error.reshape(curves, -1))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: analysis.decay_rate(3, 2), TypeError, "f must be callable"),
        (lambda: analysis.decay_rate(lambda x: np.stack([x, x]), 2), ValueError, "vector-valued"),
        (lambda: analysis.decay_rate(lambda x: np.log(3 - x), 2), ValueError, "must be finite"),
        (lambda: analysis.decay_rate(SECH.f, 2, points=10**12), MemoryError, "maximum"),
        (lambda: analysis.true_error(SECH.f, SECH.transform), TypeError, "rule must"),
        (
            lambda: analysis.cancellation_free_error(LORENTZ.f, LORENTZ.transform, 8, 8),
            ValueError,
            "use true_error",
        ),
        (
            lambda: analysis.convergence(SECH.f, SECH.transform, [2, 3]),
            ValueError,
            "P must be even",
        ),
        (lambda: analysis.convergence(SECH.f, SECH.transform, []), ValueError, "from 1 to"),
        (
            lambda: analysis.convergence(SECH.f, SECH.transform, [2, 4], [2, 4, 6]),
            ValueError,
            "broadcast",
        ),
        (
            lambda: analysis.convergence(SECH.f, SECH.transform, 2, decay=Exponential(2, 1)),
            TypeError,
            "spectrum must",
        ),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
