import mpmath
import numpy as np
import pytest

import trigquad as tq
from references import series_matrix
from trigquad._core.ndct import error_bound
from wide import exact_sums

TOLERANCES = [10.0**-k for k in range(2, 16)]
both_parities = pytest.mark.parametrize("parity", ["cos", "sin"])


def one_shot(parity):
    return tq.ndct if parity == "cos" else tq.ndst


def worst_inputs(size, rng):
    """Rows with 1-norm 1. One term alone is the worst case, and equal terms round worst."""
    rows = np.zeros((6, size))
    rows[[0, 1, 2, 3], [0, size // 2, size * 9 // 10, -1]] = 1
    rows[4] = 0.1
    rows[5] = rng.normal(size=size)
    return rows / np.abs(rows).sum(axis=1, keepdims=True)


@both_parities
@pytest.mark.parametrize(
    ("n", "M"), [(1, 200), (2, 6), (5000, 5), (17, 3000), (129, 2500), (513, 300), (2000, 150)]
)
def test_tolerance_sweep(parity, n, M, rng):
    theta = rng.uniform(-7, 7, M)
    theta[:4] = 0, np.pi, 1e-9, -2 * np.pi
    matrix = series_matrix(parity, n, theta)
    c, y = worst_inputs(n, rng), worst_inputs(M, rng)
    values, sums = exact_sums(c, matrix.T), exact_sums(y, matrix)
    for eps in TOLERANCES:
        plan = tq.NdctPlan(n, theta, eps)
        error = np.abs(getattr(plan, parity)(c) - values).max()
        assert error <= min(eps, error_bound(n, eps)), eps
        assert np.abs(one_shot(parity)(c[3], theta, eps) - values[3]).max() <= eps, eps
        assert np.abs(getattr(plan, f"{parity}_adjoint")(y) - sums).max() <= eps, eps


@both_parities
@pytest.mark.parametrize(("n", "M"), [(300_001, 70_000), (1000, 400_000), (300_001, 3)])
@pytest.mark.parametrize("eps", [1e-6, 1e-13, 1e-15])
def test_large_sizes_on_threads(parity, n, M, eps, rng):
    theta = rng.uniform(0, np.pi, M).astype(np.float32).astype(float)
    wave, plan = getattr(np, parity), tq.NdctPlan(n, theta, eps, workers=3)
    top = np.arange(n) == n - 1
    wanted = wave((n - 1) * theta)  # the product is exact
    values = getattr(plan, parity)(top, workers=3)
    assert np.abs(values - wanted).max() <= eps
    assert np.array_equal(values, one_shot(parity)(top, theta, eps))
    y = rng.normal(size=M)
    sums = getattr(plan, f"{parity}_adjoint")(y, workers=3)
    assert abs(sums[-1] - exact_sums(y, wanted[:, None])[0]) <= eps * np.abs(y).sum()


@pytest.mark.parametrize("n", [8, 100_000])
@pytest.mark.parametrize("eps", [1e-12, 1e-15])
def test_an_adjoint_with_every_node_in_one_place(n, eps):
    """Summed plainly, these roundings would all point the same way."""
    M, theta = 200_000, 0.625
    sums = tq.NdctPlan(n, np.full(M, theta), eps).cos_adjoint(np.full(M, 0.1))
    wanted = np.cos(np.arange(n) * theta) * (M * 0.1)
    assert np.abs(sums - wanted).max() <= eps * M * 0.1


@both_parities
@pytest.mark.parametrize("copies", [1, 100])
def test_huge_angles_are_reduced_exactly(parity, copies):
    theta = [1e5, -1.1e5, 1e9, 1e15, -1e22, 1e300, np.finfo(float).max, 5e-324]
    c = np.arange(1.0, 8)
    with mpmath.workprec(1200):
        wave = getattr(mpmath, parity)
        wanted = [float(sum(c[k] * wave(k * mpmath.mpf(t)) for k in range(7))) for t in theta]
    found = one_shot(parity)(c, np.tile(theta, copies), 1e-14)
    assert np.abs(found - np.tile(wanted, copies)).max() <= 1e-14 * c.sum()


@pytest.mark.parametrize("M", [3, 5000])
def test_symmetries_are_exact(M, rng):
    c, theta = rng.normal(size=300), rng.uniform(0, 10, M)
    theta[0] = 0
    assert np.array_equal(tq.ndct(c, -theta), tq.ndct(c, theta))
    assert np.array_equal(tq.ndst(c, -theta), -tq.ndst(c, theta))
    assert tq.ndst(c, theta)[0] == 0


@pytest.mark.parametrize("M", [3, 5000])
def test_the_first_sine_coefficient_has_no_effect(M, rng):
    c, theta = rng.normal(size=300), rng.uniform(0, 10, M)
    assert np.array_equal(tq.ndst([1e308, *c], theta), tq.ndst([0, *c], theta))


@pytest.mark.parametrize("scale", [1e-290, 1e290])
def test_any_units(scale, rng):
    c, theta = rng.normal(size=300), rng.uniform(0, 3, 1000)
    error = np.abs(tq.ndct(scale * c, theta) / scale - series_matrix("cos", 300, theta) @ c)
    assert error.max() <= 1e-13 * np.abs(c).sum()
