"""The inverse Laplace transform."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import special

import trigquad as tq
from laplace.pairs import PAIRS, TIMES, WithNumPy


def assert_covered(f, t, exact, tol):
    assert (abs(f(t) - exact) <= f.error_at(t) + 1e-15 * abs(exact)).all()
    assert (f.error_at(t) <= tol).all()


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair.name)
def test_the_classical_tables(pair):
    f = tq.inverse_laplace(
        lambda s: pair.F(s, WithNumPy), rtol=1e-8, t=TIMES, abscissa=pair.abscissa
    )
    exact = pair.f(TIMES)
    assert_covered(f, TIMES, exact, 1e-8 * abs(exact).max())
    assert f(TIMES).dtype == exact.dtype


def test_a_wave_between_its_times_too():
    f, t = (
        tq.inverse_laplace(lambda s: 1 / (s**2 + 1), 1e-10, t=[100, 0.1]),
        np.linspace(0.1, 100, 999),
    )
    assert_covered(f, t, np.sin(t), 1e-10)
    assert f.times == (0.1, 100)
    with pytest.raises(ValueError, match=r"was made for times from 0.1 to 100"):
        f(101)


def test_a_delayed_step_has_no_value_at_its_jump():
    t = np.array([0.5, 0.999, 1.001, 3])
    f = tq.inverse_laplace(lambda s: np.exp(-s) / s, 1e-10, t=t)
    assert_covered(f, t, 1.0 * (t > 1), 1e-10)
    with pytest.warns(tq.AccuracyWarning, match=r"at t = 1.0"):
        f(1)
    with pytest.raises(tq.ConvergenceError, match=r"at t = 1 .* jumps"):
        tq.inverse_laplace(lambda s: np.exp(-s) / s, 1e-10, t=[0.5, 1, 2])


def test_a_square_wave_away_from_its_jumps():
    t = np.add.outer(np.arange(10), [0.1, 0.5, 0.9])
    f = tq.inverse_laplace(lambda s: 1 / (s * (1 + np.exp(-s))), 1e-10, t=t)
    assert_covered(pickle.loads(pickle.dumps(f)), t, 1 - t // 1 % 2, 1e-10)
    between = np.linspace(0.1, 9.9, 981)
    with pytest.warns(tq.AccuracyWarning):
        assert (abs(f(between) - (1 - between // 1 % 2)) <= f.error_at(between)).all()
    with pytest.raises(tq.ConvergenceError, match=r"at t = 3 .* jumps"):
        tq.inverse_laplace(
            lambda s: 1 / (s * (1 + np.exp(-s))), t=[2.5, 3], max_evaluations=200_000
        )


@pytest.mark.parametrize("wave", [200, 500, 1000, 3e3, 1e6])
def test_a_fast_wave_beyond_the_window_is_not_lost(wave):
    def F(s):
        return 1 / (s * (1 + np.exp(-s))) + wave / (s**2 + wave**2)

    t = np.array([1.5, 2.5])
    try:
        f = tq.inverse_laplace(F, 1e-8, t=t)
    except tq.ConvergenceError:
        assert wave > 500
    else:
        assert_covered(f, t, np.array([0, 1]) + np.sin(wave * t), 1e-8)


def test_a_well_over_eight_decades():
    t = np.geomspace(1e-2, 1e6, 81)
    exact = special.exp1(1 / (4 * t)) / 2

    def F(s):
        return special.kv(0, np.sqrt(s)) / s

    assert_covered(tq.inverse_laplace(F, 1e-10, t=t), t, exact, 1e-10)
    f = tq.inverse_laplace(F, 1e-13, rtol=1e-8, t=t, pointwise=True, resolution=None)
    assert_covered(f, t, exact, np.maximum(1e-8 * exact, 1e-13))


@pytest.mark.parametrize("power", [0.5, 1, 4])
def test_pointwise_over_twelve_decades(power):
    t = np.geomspace(1e-6, 1e6, 49)
    exact = t ** (power - 1) / special.gamma(power)
    f = tq.inverse_laplace(lambda s: s**-power, rtol=1e-9, t=t, pointwise=True)
    assert_covered(f, t, exact, 1e-9 * exact)


@pytest.mark.parametrize("rate", [1, -3, 2j])
def test_the_abscissa_takes_out_a_growth_or_a_decay(rate):
    t, called = np.linspace(1, 60, 30), []

    def F(s):
        called.append(s.real.min())
        return 1 / (s - rate)

    f = tq.inverse_laplace(F, rtol=1e-10, t=t, abscissa=np.real(rate), pointwise=True)
    assert_covered(f, t, np.exp(rate * t), 1e-10 * abs(np.exp(rate * t)))
    assert min(called) > np.real(rate)


@pytest.mark.parametrize(
    "F",
    [
        lambda s: 1 / (s - 1),
        lambda s: 1 / (s + 1) + 1e-6 / (s - 500),
        lambda s: 1 / ((s - 0.2) ** 2 + 400),
        lambda s: 1 / np.sqrt(s - 1),
        lambda s: np.exp(s) / s,
    ],
)
@pytest.mark.parametrize("t", [np.linspace(0.1, 20, 30), [60, 100]], ids=["early", "late"])
def test_a_singularity_right_of_the_line_is_an_error(F, t):
    with pytest.raises(tq.ConvergenceError, match="abscissa"):
        tq.inverse_laplace(F, 1e-8, t=t)


@pytest.mark.parametrize(
    ("F", "t"),
    [
        (lambda s: np.exp(-30 * s) / (s - 1), [29, 31, 35]),
        (lambda s: np.exp(-5 * s) / ((s - 8) ** 2 + 100), [1, 10]),
        (lambda s: np.tanh(s / 2) / s + 1 / (s - 30), [0.5, 1.5, 2.4, 3.6]),
        (lambda s: np.tanh(s / 2) / s * 1e4 / (s - 1e4), [0.5, 1.5]),
        (lambda s: 1 / (s * (1 + 2 * np.exp(-s))), [0.5, 1.5, 2.4, 3.6]),
    ],
)
def test_neither_a_delay_nor_a_window_hides_a_pole(F, t):
    with pytest.raises(tq.ConvergenceError, match="raise abscissa"):
        tq.inverse_laplace(F, 1e-6, t=t)


@pytest.mark.parametrize(("power", "wave"), [(4, 1e4), (4, -1e4), (6, 1e3), (3, -1e6), (8, 300)])
def test_a_narrow_line_on_one_side_makes_f_complex(power, wave):
    t = np.array([1.0, 2, 3])
    f = tq.inverse_laplace(lambda s: 1 / (s + 1) + (s + 1 - 1j * wave) ** -power, 1e-6, t=t)
    exact = np.exp(-t) * (1 + t ** (power - 1) / special.gamma(power) * np.exp(1j * wave * t))
    assert_covered(f, t, exact, 1e-6)


@pytest.mark.parametrize(
    ("F", "exact"),
    [
        (lambda s: s**-12.0, lambda t: t**11 / special.gamma(12)),
        (lambda s: s**-21.0, lambda t: t**20 / special.gamma(21)),
        (lambda s: np.exp(1 / s) / s, lambda t: special.i0(2 * np.sqrt(t))),
    ],
)
def test_a_steep_original_takes_a_line_further_right(F, exact):
    t = np.linspace(1, 100, 34)
    assert_covered(tq.inverse_laplace(F, t=t), t, exact(t), 1e-10 * exact(100))


def test_components_and_times_have_their_axes():
    rates, t = np.array([[1], [2 + 3j], [0]]), np.array([[2, 1], [0.1, 3]])
    f = tq.inverse_laplace(lambda s: 1 / (s + rates), 1e-10, t=t)
    assert_covered(f, t, np.exp(-rates[..., None] * t), 1e-10)
    assert f([]).shape == (3, 0)
    assert "inverse Laplace transform" in repr(f)
    pytest.importorskip("xarray")
    assert f.to_xarray([1, 2])["value"].dims == ("dim_0", "t")


def test_a_function_of_one_number_and_an_impulse_at_zero(capsys):
    f = tq.inverse_laplace(lambda s: complex(mp.sqrt(s)), 1e-10, t=2, resolution=None, trace=True)
    assert f(2) == pytest.approx(-0.5 / np.sqrt(8 * np.pi), abs=1e-10)
    assert f.evaluations < 1000
    assert "on the line Re s = 1" in capsys.readouterr().out


def test_plot():
    plt = pytest.importorskip("matplotlib.pyplot")
    ax = tq.inverse_laplace(lambda s: s**-2, t=[1, 2]).plot([1, 1.5, 2])
    assert ax.lines[0].get_ydata() == pytest.approx([1, 1.5, 2])
    plt.close("all")


@pytest.mark.parametrize(
    ("F", "options", "error", "message"),
    [
        (np.reciprocal, {"t": []}, ValueError, "t is empty"),
        (np.reciprocal, {"t": [0, 1]}, ValueError, "t must be positive, but has 0"),
        (np.reciprocal, {"t": 1e200}, ValueError, "t must be from"),
        (np.reciprocal, {"t": 100, "abscissa": 10}, ValueError, "is no double"),
        (np.reciprocal, {"t": 1, "tol": 1e-18}, tq.ConvergenceError, "rounding"),
        (lambda s: s * np.nan, {"t": 1}, ValueError, r"F returned nan at s = 2 \+"),
        (lambda s: 0 * s, {"t": 1}, tq.ConvergenceError, "F is zero at all"),
        (lambda s: 1 / (s - 2), {"t": 1}, tq.ConvergenceError, "abscissa"),
    ],
)
def test_refusals(F, options, error, message):
    with pytest.raises(error, match=message):
        tq.inverse_laplace(F, **options)
