"""Measured data with published results."""

import re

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


def test_kramers_kronig_gives_the_refractive_index_of_aluminium(shared_file):
    lines = shared_file("data/aluminium.yml").read_text("utf-8").splitlines()
    rows = [line for line in lines if re.fullmatch(r"(\s+\d[\d.E+-]*){3}\s*", line)]
    wavelength, n, k = np.loadtxt(rows).T
    energy, at = 1.239841984 / wavelength, [1.5, 5, 50]
    G = tq.hilbert_from_samples(k, energy, symmetry="odd", method="linear")
    assert 1 - G(at) == pytest.approx([2.72347, 0.17135, 0.97041], abs=5e-6)
    G = tq.hilbert_from_samples(k, energy, symmetry="odd", head="power", tail="power")
    assert 1 - G(energy) == pytest.approx(n, rel=0.03)
    assert np.median(G.error_at(energy) / n) < 0.01


def test_the_multipoles_of_a_power_spectrum(shared_file):
    k, P = np.loadtxt(shared_file("data/matter_power.dat"), unpack=True)
    xi = tq.spherical_bessel_from_samples(
        P / (2 * np.pi**2), k, order=[0, 2, 4], head="power", tail="power"
    )
    published = np.array(
        [
            [5.463701, 0.3536612, 0.001779428],
            [1.891136, 0.3125767, 0.004378495],
            [1.062504, 0.2376674, 0.009783613],
        ]
    )
    r = [1, 10, 100]
    assert xi(r) == pytest.approx(published, rel=1e-6)
    assert (abs(xi(r) - published) <= xi.error_at(r)).all()
    assert (xi.error_at(r) < 3e-4 * published).all()


@pytest.mark.parametrize("method", ["spline", "loglog"])
def test_a_power_spectrum_has_an_error_like_that_of_its_noise(shared_file, method):
    """Every second sample alone has other noise, which shows how much that is."""
    k, P = np.loadtxt(shared_file("data/matter_power.dat"), unpack=True)
    F, thinned = (
        tq.sine_from_samples((k * P)[::n], k[::n], method=method, head="power", tail="power")
        for n in (1, 2)
    )
    r = np.array([1, 10, 100])
    correlation = F(omega=r) / (2 * np.pi**2 * r)
    assert correlation == pytest.approx([5.463701, 0.3536612, 0.001779428], rel=1e-6)
    r = np.geomspace(1, 200, 100)
    changes = np.abs(F(omega=r) - thinned(omega=r))
    assert (changes <= F.error_at(omega=r)).all()
    assert F.error_at(omega=r).max() <= 10 * changes.max()


@pytest.mark.parametrize("method", [None, "linear", "spline"])
def test_a_storage_modulus_over_31_decades(shared_file, method):
    t, E = np.loadtxt(shared_file("data/relaxation.csv"), delimiter=",", skiprows=2, unpack=True)
    F = tq.sine_from_samples(E, t, method=method, head="constant", tail="constant")
    omega, published = np.array([1e-22, 1e-14, 1e-8, 1]), np.array([247.3, 1193, 1407.5, 1590])
    assert omega * F(omega=omega) == pytest.approx(published, rel=0.01)
    assert (omega * F.error_at(omega=omega) < 0.05 * published).all()
