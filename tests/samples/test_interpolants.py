"""The exact integrals of the linear and the spline interpolant."""

import numpy as np
import pytest
from scipy.special import erf

import trigquad as tq
from samples.references import GRIDS, TRANSFORMS, interpolant_integral, size_of
from wide import exact_phase

parities = pytest.mark.parametrize("parity", TRANSFORMS)
methods = pytest.mark.parametrize("method", ["linear", "spline"])


@parities
@methods
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("count", [2, 3, 4, 5, 6, 7, 15, 150])
def test_equals_the_integral_of_scipys_interpolant(parity, method, grid, count, rng):
    x, y = GRIDS[grid](count, rng), rng.normal(size=(2, count))
    omega = np.concatenate([[0], np.geomspace(1e-9, 1, 5), rng.uniform(-300, 300, 30)])
    expected = interpolant_integral(parity, method, y, x, omega)
    values = TRANSFORMS[parity](y, x, method=method)(omega=omega)
    scale = max(size_of(y, x), np.abs(expected).max())
    assert np.abs(values - expected).max() <= 2e-13 * scale


@parities
@methods
@pytest.mark.parametrize("grid", ["offset", "distant", "log", "jittered"])
@pytest.mark.parametrize("outside", [1, 0.5, -0.3, -7.6, -18.9])
def test_wider_and_narrower_intervals(parity, method, grid, outside, rng):
    x, y = GRIDS[grid](40, rng), rng.normal(size=40)
    positions = np.concatenate([[2 * x[0] - x[1]], x, [2 * x[-1] - x[-2]]])
    interval = tuple(np.interp([-outside, 39 + outside], np.arange(-1, 41), positions))
    omega = np.linspace(0, 200, 30)
    values = TRANSFORMS[parity](y, x, method=method, interval=interval)(omega=omega)
    expected = interpolant_integral(parity, method, y, x, omega, interval)
    assert np.abs(values - expected).max() <= 1e-12 * size_of(y, x)


@methods
def test_bin_centres_lose_no_half_bin(method):
    x = (np.arange(30) + 0.5) / 10
    value = tq.sine_from_samples(x, x, method=method, interval=(0, 3))(omega=2)
    assert value == pytest.approx((np.sin(6) - 6 * np.cos(6)) / 4, abs=1e-13)


@methods
@pytest.mark.parametrize("x", [np.linspace(0, 2, 3000), np.r_[0, np.geomspace(1e-9, 2, 3000)]])
def test_a_line_is_exact_over_twenty_decades(method, x):
    omega = np.geomspace(1e-8, 1e12, 4000)
    values = tq.cosine_from_samples(2 - x, x, method=method)(omega=omega)
    assert np.abs(values - 2 * (np.sin(omega) / omega) ** 2).max() <= 2e-13


@methods
def test_enormous_frequencies_give_nothing(method, rng):
    for grid in ("offset", "log"):
        F = tq.sine_from_samples(rng.normal(size=60), GRIDS[grid](60, rng), method=method)
        assert np.abs(F(omega=np.geomspace(1e16, 1e270, 300))).max() <= 1e-14


@parities
@pytest.mark.parametrize(("method", "order"), [("trapezoid", 2), ("linear", 2), ("spline", 4)])
@pytest.mark.parametrize("spacing", [np.linspace, np.geomspace])
def test_order_of_convergence(parity, method, order, spacing):
    a, b, omega = 0.5, 7, np.array([0.5, 2, 3])
    # The integral of exp(−(x − 3)² + iωx).
    exact = np.sqrt(np.pi) / 2 * np.exp(3j * omega - omega**2 / 4)
    exact *= erf(b - 3 - 0.5j * omega) - erf(a - 3 - 0.5j * omega)
    exact = exact.real if parity == "cosine" else exact.imag
    errors = []
    for count in (401, 801, 1601):
        x = spacing(a, b, count)
        values = TRANSFORMS[parity](np.exp(-((x - 3) ** 2)), x, method=method)(omega=omega)
        errors.append(np.abs(values - exact).max())
    assert -np.diff(np.log2(errors)) == pytest.approx(order, abs=0.1)


def test_more_gauss_nodes_than_one_pass_takes(rng):
    x, omega = np.cumsum(rng.uniform(0.5, 1, 400_000)), np.array([0.9, 1.3, 1.9])
    F = tq.cosine_from_samples(np.ones(x.size), x, method="spline")
    ends = exact_phase(x[[0, -1], None], omega).imag
    assert np.abs(F(omega=omega) - (ends[1] - ends[0]) / omega).max() <= 1e-13 * x[-1]
