"""With no `method`: the trapezoid rule up to Nyquist's frequency, and the spline past it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import trigquad as tq
from samples.references import GRIDS


@pytest.mark.parametrize("parity", ["cosine", "sine", "fourier"])
@pytest.mark.parametrize("grid", ["offset", "jittered", "log"])
def test_each_frequency_has_the_results_of_its_method(parity, grid, rng):
    x, y = GRIDS[grid](90, rng), rng.normal(size=(2, 90))
    make = getattr(tq, f"{parity}_from_samples")
    F, plain, spline = (make(y, x, method=m, sigma=0.1) for m in (None, "trapezoid", "spline"))
    v = F.nyquist * rng.permutation(np.r_[1, np.linspace(-3, 3, 41)])
    is_low = np.abs(v) <= F.nyquist
    for name in "__call__", "std", "error_at":
        found = getattr(F, name)(v)
        assert_allclose(found[:, is_low], getattr(plain, name)(v[is_low]), rtol=1e-6, atol=1e-13)
        assert_allclose(found[:, ~is_low], getattr(spline, name)(v[~is_low]), rtol=1e-6, atol=1e-13)
    assert F.error_at(v).max() <= F.error
    # The two methods read the same noise.
    slopes = make(0.1 * np.eye(90), x)(v)
    assert_allclose(F.cov(v)[1], slopes.T @ slopes.conj(), atol=1e-12)


def test_it_is_right_far_past_nyquist():
    x, omega = np.geomspace(1e-6, 40, 2000), np.geomspace(1e-3, 1e3, 500)
    F = tq.sine_from_samples(np.exp(-x), x)
    errors = np.abs(F(omega=omega) - omega / (1 + omega**2))
    assert (errors <= F.error_at(omega=omega) + 1e-12 * omega).all()
    assert F.error_at(omega=omega).max() < 1e-4


def test_a_power_spectrum_gets_the_values_of_the_spline(shared_file):
    k, P = np.loadtxt(shared_file("data/matter_power.dat"), unpack=True)
    r = np.array([10, 100, 150])
    F, spline = (tq.sine_from_samples(k * P, k, method=method) for method in (None, "spline"))
    assert_allclose(F(omega=r), spline(omega=r), rtol=1e-12)
