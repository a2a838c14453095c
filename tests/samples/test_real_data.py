"""Total-scattering data with published results."""

import numpy as np
import pytest

import trigquad as tq


def test_argon_gives_the_published_column(shared_file):
    r, _, G, _ = np.loadtxt(shared_file("data/argon.real_space.dat"), skiprows=2, unpack=True)
    published = np.loadtxt(shared_file("data/argon.reciprocal_space.dat"), skiprows=2)
    values = tq.sine_from_samples(G, r)(omega=published[:, 0])
    assert np.abs(values - published[:, 2]).max() <= 2e-6


@pytest.fixture
def nickel(shared_file):
    return np.loadtxt(shared_file("data/nickel.measured.dat"), unpack=True)


@pytest.mark.parametrize("method", ["trapezoid", "linear", "spline"])
@pytest.mark.parametrize("bragg", [3.088, 3.566, 5.043, 5.913])
def test_nickel_peaks_at_the_bragg_positions(nickel, method, bragg):
    r, G, _ = nickel
    Q = np.linspace(bragg - 0.2, bragg + 0.2, 801)
    assert abs(Q[np.argmax(tq.sine_from_samples(G, r, method=method)(omega=Q))] - bragg) <= 0.02


def test_nickel_std_agrees_with_monte_carlo(nickel, rng):
    r, G, sigma = nickel
    Q = np.linspace(0.5, 25, 50)
    trials = (G + sigma * rng.normal(size=(6000, r.size))) * np.gradient(r)
    trials[:, [0, -1]] /= 2
    spread = (trials @ np.sin(np.outer(r, Q))).std(axis=0)
    assert tq.sine_from_samples(G, r, sigma=sigma).std(omega=Q) == pytest.approx(spread, rel=0.05)
