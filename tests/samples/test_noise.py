"""`std` and `cov`, against the matrix of the transform."""

import numpy as np
import pytest

import trigquad as tq
from samples.references import GRIDS, METHODS, TRANSFORMS, reference
from trigquad._tables import deviations

pytestmark = pytest.mark.filterwarnings("ignore::trigquad.NyquistWarning")
parities = pytest.mark.parametrize("parity", TRANSFORMS)
methods = pytest.mark.parametrize("method", METHODS)


@parities
@methods
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("count", [3, 8, 61, 130])
def test_against_an_independent_matrix(parity, method, grid, count, rng):
    x, sigma = GRIDS[grid](count, rng), rng.uniform(0.1, 1, count)
    omega = np.concatenate([[0], rng.uniform(-100, 100, 12)])
    matrix = reference(parity, method, np.diag(sigma), x, omega)
    F = TRANSFORMS[parity](np.zeros(count), x, method=method, sigma=sigma)
    expected = matrix.T @ matrix
    assert np.abs(F.cov(omega=omega) - expected).max() <= 1e-11 * expected.max()
    assert np.abs(F.std(omega=omega) ** 2 - np.diag(expected)).max() <= 1e-11 * expected.max()


@parities
@methods
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("part", [None, (3.3, 101.5), (40.5, 80)])
def test_many_frequencies_with_a_window(parity, method, grid, part, rng):
    x, sigma = GRIDS[grid](120, rng), rng.uniform(0.1, 1, (2, 120))
    interval = part and tuple(np.interp(part, np.arange(120), x))
    options = {"method": method, "window": lambda x: 2 + np.cos(x), "interval": interval}
    omega = rng.uniform(-9, 9, 1000) / np.diff(x).max()
    matrix = TRANSFORMS[parity](np.eye(120), x, **options)(omega=omega)
    std = TRANSFORMS[parity](sigma, x, sigma=sigma, **options).std(omega=omega)
    assert std == pytest.approx(np.sqrt(sigma**2 @ matrix**2), rel=1e-7)


def test_white_noise_gives_sigma_h_root_half_n():
    count, step, sigma = 4001, 0.05, 0.3
    typical = sigma * step * np.sqrt(count / 2)
    cosine, sine = (f(np.zeros(count), dx=step, sigma=sigma) for f in TRANSFORMS.values())
    for F in (cosine, sine):
        assert F.std([1.3, 5, 8.8]) == pytest.approx(typical, rel=1e-3)
    assert cosine.std([0, 10]) == pytest.approx(np.sqrt(2) * typical, rel=1e-3)
    assert sine.std([0, 10]) == pytest.approx(0, abs=1e-11 * typical)


@methods
@pytest.mark.parametrize("grid", ["from zero", "log"])
def test_a_sine_keeps_its_digits_toward_zero(method, grid, rng):
    F = tq.sine_from_samples(np.zeros(200), GRIDS[grid](200, rng), method=method, sigma=1)
    omega = np.geomspace(1e-30, 1, 400)
    expected = np.sqrt(np.diag(F.cov(omega=omega)))
    assert F.std(omega=omega) == pytest.approx(expected, rel=1e-8, abs=0)


@methods
def test_covariance_in_blocks(method, monkeypatch, rng):
    F = tq.sine_from_samples(np.zeros(50), dx=0.1, method=method, sigma=rng.uniform(size=50))
    v = rng.uniform(0, 5, (2, 5))
    whole = F.cov(v)
    monkeypatch.setattr(deviations, "_TABLE_SIZE", 150)
    assert whole.shape == (2, 5, 2, 5)
    assert F.cov(v) == pytest.approx(whole, abs=1e-15)


@pytest.mark.parametrize("size", [0, 1e-200, 1e200])
def test_sigma_of_any_size(size):
    unit, scaled = (tq.sine_from_samples(np.ones(9), dx=1, sigma=s).std(0.2) for s in (1, size))
    assert scaled == pytest.approx(size * unit, rel=1e-14, abs=0)


@pytest.mark.parametrize("shape", [(), (7,), (7, 1), (1, 1, 3), (2, 7, 1), (2, 7, 3)])
def test_sigma_broadcasts(shape, rng):
    sigma = rng.uniform(size=shape)
    full = np.broadcast_to(sigma[:, None] if shape == (7,) else sigma, (2, 7, 3))
    F = tq.cosine_from_samples(np.zeros((2, 7, 3)), dx=1, sigma=sigma, axis=1)
    single = tq.cosine_from_samples(np.zeros(7), dx=1, sigma=full[1, :, 2])
    assert F.std([0.1, 0.2])[1, 2] == pytest.approx(single.std([0.1, 0.2]))
    assert F.cov([0.1, 0.2])[1, 2] == pytest.approx(single.cov([0.1, 0.2]))


@parities
@pytest.mark.parametrize("method", ["linear", "spline"])
@pytest.mark.parametrize("grid", ["log", "jittered", "time stamps"])
def test_bands_and_single_terms_agree_with_the_matrix(parity, method, grid, rng):
    x, sigma = GRIDS[grid](90, rng), rng.uniform(0.1, 1, (2, 90))
    F = TRANSFORMS[parity](sigma, x, method=method, sigma=sigma)
    dense, sparse = rng.uniform(-4, 4, 3000) / np.diff(x).max(), np.geomspace(1, 1e15, 100)
    for omega in (dense, sparse[:50], sparse):
        matrix = TRANSFORMS[parity](np.eye(90), x, method=method)(omega=omega)
        expected = np.sqrt(sigma**2 @ matrix**2)
        assert F.std(omega=omega, workers=2) == pytest.approx(expected, rel=1e-7)
