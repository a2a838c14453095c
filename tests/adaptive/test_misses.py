"""A missed tolerance is never silent, and an f that has died away may turn NaN."""

import pickle
import warnings

import mpmath as mp
import numpy as np
import pytest
from scipy.special import j0

import trigquad as tq


@pytest.fixture(scope="module")
def bessel():
    return tq.cosine_transform(j0, tol=1e-8)


def test_a_resonance_warns_once_and_names_the_first_frequency(bessel):
    omega = np.concatenate([np.linspace(0, 0.9, 1000), [1 + 1e-9, 1.0, 2.0]])
    with pytest.warns(tq.AccuracyWarning) as given:
        values = bessel(omega=omega)
    error = bessel.error_at(omega=1 + 1e-9)
    assert [str(each.message).split(", because")[0] for each in given] == [
        f"at omega = 1.000000001 the error is {error:.2g}, above the tolerance 1e-08"
    ]
    assert given[0].filename == __file__
    assert np.abs(values[:1000] - 1 / np.sqrt(1 - omega[:1000] ** 2)).max() < 1e-8


@pytest.mark.parametrize(
    "call",
    [
        lambda F: F(omega=1.0),
        lambda F: F(omega=-1),
        lambda F: F(1 / (2 * np.pi)),
        lambda F: F(omega=[[0, 3], [1, 2]], workers=2),
        lambda F: pickle.loads(pickle.dumps(F))(omega=1.0),
    ],
)
def test_every_way_to_evaluate_warns(bessel, call):
    with pytest.warns(tq.AccuracyWarning, match=r"at (omega|v) = -?(1\.0|0\.159\d+) the error is"):
        call(bessel)


@pytest.mark.parametrize(
    "make",
    [
        lambda: tq.cosine_transform(j0, tol=1e-8),
        lambda: tq.sine_transform(lambda x: x**-1.5, tol=1e-8),
        lambda: tq.cosine_transform(lambda x: np.cos(x**2), tol=1e-8),
        lambda: tq.fourier_transform(lambda x: np.exp(1j * x) / np.sqrt(1 + x**2), 1e-8),
        lambda: tq.fourier_transform(lambda x: [np.exp(-(x**2)), abs(x) ** -0.5], 1e-8).cosine,
    ],
)
def test_it_warns_exactly_where_the_error_passes_the_tolerance(make):
    F, gaps = make(), np.geomspace(1e-12, 1e12, 49)
    omega = np.concatenate([gaps, 1 + gaps, -1 - gaps])
    missed = (F.error_at(omega=omega).reshape(-1, omega.size) > 1e-8).any(axis=0)
    assert 0 < missed.sum() < omega.size
    F(omega=omega[~missed])
    for each in omega[missed]:
        with pytest.warns(tq.AccuracyWarning):
            F(omega=each)


def test_what_shows_the_error_does_not_warn(bessel):
    figure = pytest.importorskip("matplotlib.figure")
    pytest.importorskip("xarray")
    with pytest.raises(tq.ConvergenceError) as caught:
        tq.cosine_transform(j0, tol=1e-16)
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        assert bessel.error_at(omega=1) == caught.value.result.error_at(omega=1) == np.inf
        assert bessel.to_xarray(omega=[0.5, 1])["error"][1] == np.inf
        bessel.plot(omega=np.linspace(0, 2, 21), ax=figure.Figure().subplots())
        caught.value.result(omega=1)
    assert not given


@pytest.mark.parametrize(
    "f",
    [
        lambda x: j0(x) + 0.1 * j0(20 * x) ** 2,
        lambda x: np.sign(np.sin(x)) / (1 + x),
        lambda x: np.sin(x + np.sqrt(x)) / (1 + x),
    ],
)
def test_no_range_of_frequencies_is_given_up_in_silence(f):
    try:
        F = tq.cosine_transform(f, tol=1e-8)
    except tq.ConvergenceError:
        return
    assert np.mean(F.error_at(omega=np.linspace(0.05, 5, 1000)) > 1e-8) < 0.05


def solver(start):
    return lambda x: np.where(abs(x) < start, np.exp(-abs(x) / 8 + 0.5j * x) / (1 + x**2), np.nan)


@pytest.mark.parametrize("resolution", [0.01, None])
@pytest.mark.parametrize("interval", [(0, np.inf), (0, 500), (0, 103), (-np.inf, 0), (-300, 0)])
def test_a_solver_that_has_died_away_is_cut_where_it_turns_nan(interval, resolution):
    F = tq.fourier_transform(solver(100), tol=1e-8, interval=interval, resolution=resolution)
    exact = float(mp.quad(lambda x: mp.exp(-x / 8) / (1 + x**2), [0, 1, 10, 100, mp.inf]))
    assert abs(F(omega=0.5) - exact) <= F.error <= 1e-8


@pytest.mark.parametrize("interval", [(0, np.inf), (0, 500)])
def test_a_solver_that_turns_nan_too_soon_is_refused(interval):
    with pytest.raises((ValueError, tq.ConvergenceError), match=r"x = [5-9]\d\b"):
        tq.fourier_transform(solver(60), tol=1e-8, interval=interval)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("start", [25, 50, 200])
def test_what_is_left_at_the_cut_counts_in_the_error(start, bad):
    F = tq.cosine_transform(lambda x: np.where(x > start, bad, np.exp(-x)))
    assert max(abs(F(0.0) - 1), np.exp(-start)) <= F.error <= 1e-10


@pytest.mark.parametrize("damping", [0.5, 0.2, 0.05, 0.002])
def test_kramers_kronig_through_time_counts_what_follows_the_trusted_times(damping):
    def chi(w):
        return 1 / (1 - w**2 - 1j * damping * w)

    response, w = tq.sine_transform(lambda w: chi(w).imag, tol=1e-12), np.linspace(0, 5, 101)
    try:
        F = tq.cosine_transform(lambda t: 2 / np.pi * response(omega=t), 1e-8, trusted=(0, 100))
    except tq.ConvergenceError:
        assert damping < 0.05
    else:
        assert np.abs(F(omega=w) - chi(w).real).max() <= F.error <= 1e-8


def test_a_band_of_nan_with_more_of_f_behind_it_is_no_end():
    def f(x):
        return np.where(
            abs(x - 35) < 8,
            np.nan,
            np.exp(x) / (1 + np.exp(x)) ** 2 + np.exp(-((x - 200) ** 2) / 16),
        )

    with pytest.raises(ValueError, match=r"f returned nan at x = [234]"):
        tq.cosine_transform(f, tol=1e-8)
