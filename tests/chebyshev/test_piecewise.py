import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import trigquad as tq
from chebyshev.piecewise_functions import CASES, checkpoints, misses
from trigquad.chebyshev import PiecewiseSeries, Series, approximate, piecewise

inf, pi = np.inf, np.pi
LINE = (-inf, inf)


def gaussian(x):
    return np.exp(-x * x)


@pytest.mark.parametrize("name", CASES)
def test_the_error_covers_the_truth_with_few_pieces(name, rng):
    case = CASES[name]
    for rtol in None, 1e-6:
        p = piecewise(case.h, case.interval, rtol=rtol)
        x = checkpoints(p, rng, case.jumps, count=1000)
        assert misses(p, case.h, x).max() <= p.error
        assert p.error <= 1.01 * (rtol or case.level) * np.abs(p(x)).max()
        assert len(p.pieces) <= case.pieces
        if case.integral is not None:
            assert p.integral() == pytest.approx(case.integral, rel=30 * (rtol or 1e-15), abs=1e-14)


@pytest.mark.parametrize(
    ("name", "inner"),
    [
        ("|x - 0.3|", [0.3]),
        ("|x - 1/pi| + exp", [1 / pi]),
        ("sign(sin 5x)", [-pi / 5, 0, pi / 5]),
        ("|sin 5x|^3", [-pi / 5, 0, pi / 5]),
        ("max(sin, cos)", pi / 4 + pi * np.arange(3)),
    ],
)
def test_breakpoints_are_found_to_rounding(name, inner):
    p = piecewise(CASES[name].h, CASES[name].interval)
    assert_allclose(p.breakpoints[1:-1], inner, rtol=1e-15)
    assert all(isinstance(piece, Series) for piece in p.pieces)
    assert [piece.interval[0] for piece in p.pieces] == p.breakpoints[:-1].tolist()


def test_a_cusp_anywhere_is_placed_to_the_double(rng):
    for z, power in rng.uniform((-3, 0.15), (1, 0.7), (60, 2)):
        p = piecewise(lambda x, z=z, power=power: np.abs(x - z) ** power + np.cos(x), (-4, 2))
        assert z in p.breakpoints
        assert p.error < 1e-10


def test_a_given_breakpoint_reveals_a_needle():
    def h(x):
        return x + np.exp(-1e12 * (x - 0.777) ** 2)

    assert piecewise(h, breakpoints=[0.777]).integral() == pytest.approx(pi**0.5 * 1e-6, rel=1e-8)


@pytest.mark.parametrize("build", [approximate, piecewise])
@pytest.mark.parametrize(
    ("typed", "stable", "interval"),
    [
        (lambda x: np.sin(x) / x, lambda x: np.sinc(x / pi), (-10, 10)),
        (lambda x: math.sin(x) / x, lambda x: np.sinc(x / pi), (0, 1)),
        (lambda x: (1 - np.cos(x)) / x**2, lambda x: np.sinc(x / 2 / pi) ** 2 / 2, (-1, 1)),
        (lambda x: (1 - np.cos(x)) / x**2, lambda x: np.sinc(x / 2 / pi) ** 2 / 2, (0, 1)),
        (lambda x: x / (np.exp(x) - 1), lambda x: 1 / special.exprel(x), (0, 10)),
        (lambda x: (x - np.sin(x)) / x**3, lambda x: _rest(x), (-3, 3)),
    ],
)
def test_zero_over_zero_is_no_obstacle(build, typed, stable, interval):
    s, x = build(typed, interval), np.linspace(*interval, 2001)
    assert np.abs(s(x) - stable(x)).max() <= s.error < 1e-8
    assert s.degree < 70


def _rest(x):
    return sum((-x * x) ** k / math.factorial(2 * k + 3) for k in range(16))


@pytest.mark.parametrize(
    ("h", "interval"),
    [
        (lambda x: special.kv(2.3, x), (0.01, 50)),
        (special.gamma, (0.001, 40)),
        (lambda x: x * x + 1e-10, (-1, 1)),
        (lambda x: x**10, (0, 1)),
        (lambda x: np.stack([np.exp(-x), special.iv(1.5, x)]), (0.1, 40)),
        (lambda x: special.hankel1(1, x), (0.01, 40)),
    ],
)
def test_pointwise_errors_are_relative(h, interval, rng):
    p, (a, b) = piecewise(h, interval, rtol=1e-12, pointwise=True), interval
    x = np.concatenate([rng.uniform(a, b, 5000), np.geomspace(max(a, 1e-5), b, 5000)])
    assert np.abs(p(x) / h(x) - 1).max() <= 1e-12
    assert (np.abs(p(x) - h(x)) <= p.error_at(x)).all()


def test_near_a_zero_a_pointwise_error_is_relative_to_the_values_around():
    p = piecewise(lambda x: special.airy(x)[0], (-10, 20), rtol=1e-12, pointwise=True)
    x, zeros = np.linspace(-10, 20, 30_001), special.ai_zeros(7)[0]
    is_near = (np.abs(x[:, None] / zeros - 1) < 0.03).any(axis=1)
    exact = special.airy(x)[0]
    assert (np.abs(p(x) - exact) <= 1e-12 * np.where(is_near, 0.3, np.abs(exact))).all()
    assert_allclose(p.roots(), zeros[5::-1], atol=1e-13)


def test_evaluation_in_any_order_and_shape(rng):
    p = piecewise(lambda x: np.sqrt(x) * np.abs(np.sin(x)), (0, 20))
    x = rng.uniform(0, 20, (3, 5001))
    assert_allclose(p(x), np.sqrt(x) * np.abs(np.sin(x)), atol=p.error, rtol=0)
    assert_array_equal(p(x, workers=2), p(x))
    assert_allclose([p(point) for point in x[0, :200].tolist()], p(x[0, :200]), atol=1e-14)
    assert type(p(1.0)) is type(p(1)) is np.float64
    assert p([]).shape == (0,)
    assert piecewise(np.abs)(3.0, extrapolate=True) == pytest.approx(3)
    assert piecewise(np.tanh, LINE)([-inf, inf]).tolist() == [-1, 1]
    assert_array_equal(p.grid()[1], p(p.grid()[0]))


@pytest.mark.parametrize(
    ("h", "interval", "slope", "area"),
    [
        (lambda x: x * np.abs(x), (-1, 2), lambda x: 2 * np.abs(x), lambda x: np.abs(x) ** 3 / 3),
        (lambda x: x**2.5, (0, 1), lambda x: 2.5 * x**1.5, lambda x: x**3.5 / 3.5),
        (np.sqrt, (0, 1), lambda x: 0.5 / np.sqrt(x), lambda x: x**1.5 / 1.5),
        (lambda x: 1 / (1 + x * x), LINE, lambda x: -2 * x / (1 + x * x) ** 2, np.arctan),
    ],
)
def test_calculus(h, interval, slope, area, rng):
    p = piecewise(h, interval)
    x = checkpoints(p, rng, count=500)
    derivative, antiderivative = p.derivative(), p.antiderivative()
    assert (misses(derivative, slope, x) <= derivative.error_at(x)).all()
    assert derivative(0.25) == pytest.approx(slope(0.25), abs=1e-12)
    assert np.isinf(derivative.error) == (h is np.sqrt)
    assert (
        np.abs(antiderivative(x) - area(x) + area(interval[0])).max()
        <= antiderivative.error
        < 1e-12
    )
    assert p.integral(0.9, 1e-3) == pytest.approx(area(1e-3) - area(0.9), abs=1e-14)


@pytest.mark.parametrize(
    ("name", "roots"),
    [
        ("semicircle", [-1, 1]),
        ("sqrt", [0]),
        ("cusp", [0.7]),
        ("cube root", [0]),
        ("|x - 0.3|", [0.3]),
        ("sign(sin 5x)", [-pi / 5, 0, pi / 5]),
        ("complex kink", [0.1]),
    ],
)
def test_roots(name, roots):
    found = piecewise(CASES[name].h, CASES[name].interval).roots()
    assert found.tolist() == pytest.approx(roots, abs=1e-14)


def test_a_tail_has_no_roots_but_a_warning():
    with pytest.warns(UserWarning, match=r"of 0 on \[-inf"):
        assert piecewise(lambda x: x * gaussian(x), LINE).roots().tolist() == pytest.approx([0])


def test_noise_and_single_precision(rng):
    def noisy(x):
        return np.abs(x - 0.2) + 1e-8 * rng.normal(size=x.size)

    p, x = piecewise(noisy, tol=1e-6), np.linspace(-1, 1, 1001)
    assert np.abs(p(x) - noisy(x)).max() <= p.error <= 1e-6
    single = piecewise(lambda x: np.abs(x.astype(np.float32) - 0.2))
    assert np.abs(single(x) - np.abs(x - 0.2)).max() <= single.error < 1e-5
    with pytest.raises(tq.ConvergenceError, match="h is noisy"):
        piecewise(noisy)


@pytest.mark.parametrize(
    ("message", "h", "interval", "options"),
    [
        ("rounding allows no better", np.abs, (-1, 1), {"tol": 1e-20}),
        ("not resolved near", lambda x: np.sin(1 / x), (0, 1), {"max_samples": 20_000}),
        ("too slowly", lambda x: 1 / np.log(x), (2, inf), {}),
        ("spacing of doubles", lambda x: x**0.001, (0, 1), {}),
    ],
)
def test_a_miss_holds_an_honest_result(message, h, interval, options, rng):
    with pytest.raises(tq.ConvergenceError, match=message) as failure:
        piecewise(h, interval, **options)
    p = pickle.loads(pickle.dumps(failure.value)).result
    assert misses(p, h, checkpoints(p, rng)).max() <= p.error


def test_an_exception_from_h_passes_through():
    def h(x):
        if x.size < 100:
            raise KeyError("mine")
        return np.abs(x - 0.3)

    with pytest.raises(KeyError, match="mine"):
        piecewise(h)


def test_a_narrow_branch_is_found():
    def h(x):
        cap = np.maximum(np.sin(13 * x - 0.98), np.tanh(19.2 * (x - 0.756)))
        return (0.295 * cap + np.sqrt(1 - x**2)) * np.maximum(x + 0.646, 0)

    p, x = piecewise(h), np.append(np.linspace(0.437, 0.439, 101), 0.43781845)
    assert np.abs(p(x) - h(x)).max() <= p.error < 1e-10


def test_a_logarithmic_tail_counts_in_the_error_of_the_integral():
    def tail(power):
        return piecewise(lambda x: 1 / ((2 + x) * np.log(2 + x) ** power), (0, inf))

    with pytest.raises(ValueError, match="too slowly to be summed"):
        tail(2).integral()
    for power in (2.5, 3, 4):
        with pytest.warns(UserWarning, match="may be off by") as given:
            off = abs(tail(power).integral() - np.log(2) ** (1 - power) / (power - 1))
        assert off <= float(str(given[0].message).split()[-1]) <= 100 * off


def test_a_slow_oscillating_tail_warns_in_its_integral():
    p = piecewise(lambda x: (np.sin(x) / x) ** 2, (0, inf), 1e-6, max_samples=2**18)
    with pytest.warns(UserWarning, match="tail falls slowly"):
        assert p.integral() == pytest.approx(pi / 2, abs=1e-3)


@pytest.mark.parametrize(
    ("h", "interval", "jumps"),
    [
        (lambda x: np.abs(x - 0.3), (-1, 1), []),
        (lambda x: np.sign(np.sin(5 * x)), (-1, 1), [-pi / 5, 0, pi / 5]),
        (np.sqrt, (0, 1), []),
        (gaussian, LINE, []),
        (np.tanh, LINE, []),
        (lambda x: np.abs(x) + np.exp(-1e10 * (x - 0.777) ** 2), (-1, 1), []),
    ],
)
def test_a_certificate(h, interval, jumps, rng):
    pytest.importorskip("flint")
    p = piecewise(h, interval, 1e-8, certify=True)
    x = np.append(checkpoints(p, rng, jumps), 0.777)
    assert [s.certified for s in (p, 2 * p - p * p, abs(p))] == [True, True, False]
    assert misses(p, h, x).max() <= p.error <= 1e-8


def test_a_certificate_that_misses_says_so():
    pytest.importorskip("flint")
    with pytest.raises(tq.ConvergenceError, match="the proved error on"):
        piecewise(np.abs, tol=1e-17, certify=True)


def test_the_transforms_take_the_pieces_and_add_the_error():
    omega = np.array([0, 0.5, 7, 300, 1e5])
    for tol in None, 1e-6:
        decay = piecewise(lambda x: np.sqrt(x) * np.exp(-x), (0, inf), tol)
        peak = piecewise(lambda x: np.stack([1 / (1 + x * x), 1j * np.exp(-np.abs(x))]), LINE, tol)
        wave = approximate(lambda x: np.cos(100 * x), (-1, 2), tol)
        sinc = [np.sinc((omega + k) / pi) / 2 for k in (100, -100)]
        for F, exact in [
            (tq.sine_transform(decay), (special.gamma(1.5) / (1 - 1j * omega) ** 1.5).imag),
            (tq.fourier_transform(peak), [pi * np.exp(-omega), 2j / (1 + omega**2)]),
            (tq.cosine_transform(wave, interval=(0, 1)), sum(sinc)),
        ]:
            assert F.evaluations == 0
            assert np.abs(F(omega=omega) - exact).max() <= F.error < 300 * (tol or 1e-14)
    assert F.error > wave.error
    with pytest.warns(UserWarning, match="includes that of the series"):
        tq.cosine_transform(wave, 1e-12)


def test_plot_pickle_and_repr():
    pytest.importorskip("matplotlib")
    from matplotlib.figure import Figure

    p = piecewise(lambda x: np.sign(x) / (1 + x * x), LINE)
    for series in p, approximate(lambda x: np.exp([1j * x, x])):
        ax = Figure().subplots()
        assert series.plot(ax) is ax
        x, y = ax.lines[0].get_data()
        assert 1 <= x.max() < 100
        assert_allclose(y, np.atleast_2d(series(x))[0].real)
    copy = pickle.loads(pickle.dumps(p))
    assert (copy(0.3), copy.error, copy.evaluations) == (p(0.3), p.error, p.evaluations)
    assert f"in {len(p.pieces)} pieces" in repr(copy)


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (ValueError, "unbounded near x = 1.57079", lambda: piecewise(np.tan, (0, 3))),
        (ValueError, "returned nan at x = -", lambda: piecewise(np.sqrt)),
        (ValueError, "returned nan at x = 0.0", lambda: approximate(lambda x: np.sin(x) / x**2)),
        (ValueError, "does not tend to a limit", lambda: piecewise(np.sin, (0, inf))),
        (ValueError, "breakpoint 2.0 is outside", lambda: piecewise(np.abs, breakpoints=[2])),
        (ValueError, "1e-307 apart", lambda: piecewise(np.abs, breakpoints=[0, 1e-320])),
        (ValueError, "max_samples must be at most", lambda: piecewise(np.abs, max_samples=10**12)),
        (ValueError, "outside the interval", lambda: piecewise(np.abs)(2.0)),
        (ValueError, "outside the interval", lambda: piecewise(np.abs).error_at(2.0)),
        (ValueError, "NaN", lambda: piecewise(np.abs)(np.nan)),
        (ValueError, "not finite", lambda: piecewise(np.cos)(1e200, extrapolate=True)),
        (ValueError, "tends to", lambda: piecewise(np.tanh, LINE).integral()),
        (ValueError, "the power -1 of", lambda: piecewise(lambda x: 1 / x, (1, inf)).integral()),
        (ValueError, "does not cover", lambda: tq.sine_transform(Series([1]), interval=(0, 2))),
        (TypeError, "no components", lambda: piecewise(np.abs)[0]),
        (TypeError, "made by", lambda: PiecewiseSeries()),
    ],
)
def test_bad_input(error, message, call):
    with pytest.raises(error, match=message):
        call()
