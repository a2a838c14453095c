import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trigquad as tq
from layouts import REAL_DTYPES, arrays_in_any_layout
from references import series_matrix

angles = arrays_in_any_layout(min_dims=0, max_dims=2, dtypes=REAL_DTYPES)


@given(st.sampled_from(["cos", "sin"]), arrays_in_any_layout(max_dims=2), angles)
def test_equals_the_direct_sum_for_any_layout(parity, c, theta):
    before = c.copy(), theta.copy()
    n = c.shape[-1]
    matrix = series_matrix(parity, n, theta)
    wanted = np.tensordot(c, matrix, (-1, -1))
    plan = tq.NdctPlan(n, theta)
    for found in (tq.ndct if parity == "cos" else tq.ndst)(c, theta), getattr(plan, parity)(c):
        assert np.shape(found) == wanted.shape
        assert np.all(
            np.abs(found - wanted) <= 1e-13 * np.abs(c.astype(complex)).sum(-1).max(initial=0)
        )
    sums = getattr(plan, f"{parity}_adjoint")(found)
    assert sums.shape == c.shape
    error = np.abs(sums - np.tensordot(found, matrix, theta.ndim))
    assert np.all(error <= 1e-13 * np.abs(found).sum())
    assert np.array_equal(c, before[0])
    assert np.array_equal(theta, before[1])


def test_a_scalar_angle_gives_a_scalar():
    assert isinstance(tq.ndct([1, 2], 0.5), float)
    assert isinstance(tq.NdctPlan(2, 0.5).sin([1j, 2]), complex)


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
def test_single_precision_stays_single_only_if_it_can_hold_eps(dtype, rng):
    c, theta = rng.normal(size=50).astype(dtype), rng.uniform(0, 3, 500)
    wanted = series_matrix("cos", 50, theta) @ c
    for eps, result_type in (1e-6, dtype), (1e-9, np.result_type(dtype, float)):
        found = tq.ndct(c, theta, eps)
        assert found.dtype == result_type
        assert np.abs(found - wanted).max() <= eps * np.abs(c).sum()


@pytest.mark.parametrize("M", [4, 4000])
def test_a_plan_keeps_its_own_nodes(M, rng):
    c, theta = rng.normal(size=50), rng.uniform(0, 3, M)
    plan, wanted = tq.NdctPlan(50, theta), tq.ndct(c, theta)
    theta[:] = np.nan
    tq.plans.clear()
    assert np.array_equal(plan.cos(c), wanted)
    assert np.array_equal(pickle.loads(pickle.dumps(plan)).cos(c), wanted)
    with pytest.raises(AttributeError):
        plan.n = 3
    with pytest.raises(ValueError, match="read-only"):
        plan.theta[0] = 1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: tq.ndct([1], [0, np.nan, np.nan]), ValueError, "theta has 2 NaN.*index 1"),
        (lambda: tq.NdctPlan(4, [0, np.inf]), ValueError, "theta has 1 infinite value, at index 1"),
        (lambda: tq.ndst([[1, 1], [np.nan, 1]], 0), ValueError, r"c has 1 NaN.*\(1, 0\)"),
        (lambda: tq.ndct([1], [1j]), TypeError, "theta must be real"),
        (lambda: tq.ndct(1, [1]), ValueError, "c must have at least one dimension"),
        (lambda: tq.ndct([1], [1], eps=1e-16), ValueError, "eps must be from 1e-15 to 1e-2"),
        (lambda: tq.ndct([1], [1], eps=np.nan), ValueError, "eps must be finite"),
        (lambda: tq.ndct([1], [1], eps="tight"), TypeError, "eps must be a real number"),
        (lambda: tq.ndct([1e308] * 9, [0] * 999), ValueError, "c is too large"),
        (lambda: tq.NdctPlan(-1, [1]), ValueError, "n must be at least 0"),
        (lambda: tq.NdctPlan(2.0, [1]), TypeError, "n must be an integer"),
        (lambda: tq.NdctPlan(10**13, [1]), ValueError, "n must be at most"),
        (lambda: tq.NdctPlan(3, [1]).cos([1, 2]), ValueError, "the plan is for 3 terms"),
        (lambda: tq.NdctPlan(3, [1]).sin_adjoint([1, 2]), ValueError, "end in theta's shape"),
        (lambda: tq.ndct([1], np.broadcast_to(1.0, 10**13)), MemoryError, "theta needs"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
