"""`method="loglog"`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.special import gamma

import trigquad as tq
import trigquad.dask as tqd


@pytest.mark.parametrize("p", [-0.9, -0.3, 0])
@pytest.mark.parametrize("count", [6, 200])
def test_it_is_exact_for_a_power_on_any_grid(p, count, rng):
    x, omega = np.sort(10 ** rng.uniform(-10, 20, count)), np.geomspace(1e-22, 1e12, 60)
    F = tq.fourier_from_samples(3 * x**p, x, method="loglog", head=("power", p), tail=("power", p))
    exact = 3 * gamma(1 + p) / (1j * omega) ** (1 + p)
    assert (np.abs(F(omega=omega) - exact) <= F.error_at(omega=omega)).all()
    assert_allclose(F(omega=omega), exact, rtol=1e-12)
    # A few samples cannot show that they follow a power.
    assert count < 10 or (F.error_at(omega=omega) <= 1e-9 * np.abs(exact)).all()


@pytest.mark.parametrize("positions", [{"x": np.geomspace(0.5, 9, 12)}, {"x0": 20, "dx": -1.5}])
@pytest.mark.parametrize("interval", [None, (3.2, 8.5)])
def test_it_integrates_the_spline_of_the_logarithms(positions, interval, rng):
    F = tq.cosine_from_samples(
        rng.uniform(1, 3, (2, 12)), method="loglog", interval=interval, **positions
    )
    spline = CubicSpline(np.log(F.x), np.log(F.y[1]))
    for omega in 0, 0.7, 9:
        exact, _ = quad(
            lambda x, omega=omega: np.exp(spline(np.log(x))) * np.cos(omega * x),
            *F.interval,
            points=F.x,
            epsabs=1e-13,
            limit=200,
        )
        assert F(omega=omega)[1] == pytest.approx(exact, abs=1e-11)


@pytest.mark.parametrize("ends", [{}, {"head": "constant", "tail": "power"}])
def test_std_agrees_with_monte_carlo(ends, rng):
    x, omega = np.geomspace(0.01, 100, 60), np.geomspace(0.01, 30, 7)
    y = 1 / (1 + x * x)
    options = {"method": "loglog", "sigma": 0.01 * y, **ends}
    noisy = y * (1 + 0.01 * rng.normal(size=(3000, x.size)))
    trials = tq.fourier_from_samples(noisy, x, **options)(omega=omega)
    F = tq.fourier_from_samples(y, x, **options)
    assert_allclose(F.std(omega=omega), trials.std(axis=0), rtol=0.05)
    assert_allclose(F.sine.std(omega=omega) ** 2, np.diag(F.sine.cov(omega=omega)), rtol=1e-9)


X = np.arange(1.0, 7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": X - 3}, "needs positive y, but y is -2 at x = 1"),
        ({"y": X + 0j}, "needs positive y"),
        ({"x": X - 1}, "needs positive x, but x or the interval begins at 0"),
        ({"interval": (0, 6)}, "needs positive x"),
        ({"x": [1e-200, 1, 2, 3, 3 + 4e-16, 5]}, "cannot tell the logarithms of two x apart"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        tq.cosine_from_samples(**{"y": X, "x": X, "method": "loglog", **arguments})


def test_a_spline_that_overflows():
    F = tq.cosine_from_samples([1, 1, 9, 1, 1], [1, 2, 2 + 1e-9, 3, 4], method="loglog")
    with pytest.raises(ValueError, match="the spline of log y overflows"):
        F(0)


def test_chunks_are_refused():
    with pytest.raises(ValueError, match="not linear in y"):
        tqd.cosine_from_samples(X, X, method="loglog")
