"""`fourier_from_samples`."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import trigquad as tq
from samples.references import GRIDS, METHODS, reference

pytestmark = pytest.mark.filterwarnings("ignore::trigquad.NyquistWarning")
methods = pytest.mark.parametrize("method", METHODS)
grids = pytest.mark.parametrize("grid", ["from zero", "two-sided", "distant", "time stamps", "log"])


def matrices(method, x, omega):
    return (reference(part, method, np.eye(x.size), x, omega) for part in ("cosine", "sine"))


@methods
@grids
@pytest.mark.parametrize("imaginary", [0, 1j])
def test_against_independent_matrices(method, grid, imaginary, rng):
    x, sigma, omega = GRIDS[grid](40, rng), rng.uniform(0.1, 1, 40), rng.uniform(-60, 60, 9)
    y = rng.normal(size=(2, 40)) + imaginary * rng.normal(size=(2, 40))
    F = pickle.loads(pickle.dumps(tq.fourier_from_samples(y, x, method=method, sigma=sigma)))
    C, S = matrices(method, x, omega)
    values, scaled = y @ (C - 1j * S), sigma[:, None] * (C - 1j * S)
    close = {"rtol": 1e-8, "atol": 1e-11}
    assert_allclose(
        [F(omega=omega), F.cosine(omega=omega), F.sine(omega=omega)],
        [values, y @ C, y @ S],
        **close,
    )
    assert_allclose(F.cov(omega=omega)[1], scaled.T @ scaled.conj(), **close)
    assert_allclose(F.cross_cov(omega=omega)[1], (sigma**2 * C.T) @ S, **close)
    assert_allclose(F.std(omega=omega)[1], np.linalg.norm(scaled, axis=0), **close)
    assert_allclose(F.sine.std(omega=omega)[1], np.sqrt(sigma**2 @ S**2), **close)
    relative = scaled / values[1]
    if imaginary:  # each part of a sample has half of the variance
        relative = np.vstack([relative, 1j * relative]) / np.sqrt(2)
    modulus, phase = F.polar_std(omega=omega)
    assert_allclose(modulus[1], np.abs(values[1]) * np.linalg.norm(relative.real, axis=0), **close)
    assert_allclose(phase[1], np.linalg.norm(relative.imag, axis=0), **close)
    v, on_grid = F.grid()
    assert_allclose(on_grid, F(v), **close)


@methods
@pytest.mark.parametrize("grid", ["from zero", "log"])
def test_polar_std_at_many_frequencies_and_toward_zero(method, grid, rng):
    x = GRIDS[grid](50, rng)
    omega = np.r_[rng.uniform(-2, 2, 1500) / np.diff(x).max(), -np.geomspace(1e-9, 1, 99)]
    F = tq.fourier_from_samples(np.exp(-x), x, method=method, sigma=1)
    relative = tq.fourier_from_samples(np.eye(50), x, method=method)(omega=omega) / F(omega=omega)
    assert_allclose(F.polar_std(omega=omega)[1], np.linalg.norm(relative.imag, axis=0), rtol=1e-5)


def test_polar_std_agrees_with_monte_carlo(rng):
    k, r = np.linspace(0, 16, 321), np.linspace(1.9, 2.6, 15)
    chi, sigma = np.sin(4.5 * k + 1) * np.exp(-0.01 * k * k), 0.02 + 0.002 * k * k
    options = {"window": "hann", "window_range": (3, 14)}
    F = tq.fourier_from_samples(chi, k, sigma=sigma, **options)
    trials = tq.fourier_from_samples(chi + sigma * rng.normal(size=(6000, k.size)), k, **options)
    modulus, phase = F.polar_std(omega=2 * r)
    clear = np.abs(F(omega=2 * r)) > 6 * modulus
    assert clear.sum() >= 5
    spread = np.abs(trials(omega=2 * r)).std(axis=0)
    assert_allclose(modulus[clear], spread[clear], rtol=0.05)
    spread = np.angle(trials(omega=2 * r) / F(omega=2 * r)).std(axis=0)
    assert_allclose(phase[clear], spread[clear], rtol=0.05)


@methods
def test_the_error_is_that_of_the_modulus(method):
    x, omega = np.linspace(-1, 6, 80), np.linspace(-30, 30, 301)
    F = tq.fourier_from_samples(np.exp((2j - 1) * x), x, method=method)
    rate = 2j - 1 - 1j * omega
    errors = np.abs(F(omega=omega) - (np.exp(6 * rate) - np.exp(-rate)) / rate)
    assert (errors <= F.error_at(omega=omega)).all()
    assert F.error_at(omega=omega).max() <= F.error <= 100 * errors.max()


def test_shapes_and_parts():
    F = tq.fourier_from_samples(np.zeros(5), dx=1, sigma=1)
    assert isinstance(F(0.1), complex)
    assert F.polar_std(0.1)[1] == np.inf  # 0 has no phase
    assert F.cov(np.ones((2, 3))).shape == (2, 3, 2, 3)
    assert F(np.ones(0)).shape == F.polar_std(np.ones(0))[0].shape == (0,)
    assert (F.parity, F.cosine.parity, F.sine.sine.parity) == ("fourier", "cosine", "sine")
    with pytest.raises(AttributeError, match="a cosine transform has no sine; use fourier_from"):
        F.cosine.sine(0)
