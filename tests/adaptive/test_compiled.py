"""Functions that the core calls directly."""

import ctypes
import math
import sys

import numba
import numpy as np
import pytest
from numba import types
from scipy import LowLevelCallable

import trigquad as tq

OMEGA = np.array([0, 0.5, 30])
RATE = ctypes.c_double(2.0)
POINTER = types.CPointer(types.float64)


@numba.cfunc("float64(float64)")
def plain(x):
    return math.exp(-2 * x)


def with_data(x, data):
    return math.exp(-numba.carray(data, 1, np.float64)[0] * x)


def as_for_quad(count, x):
    return math.exp(-2 * count * x[0])


def as_for_quad_with_data(count, x, data):
    return math.exp(-numba.carray(data, 1, np.float64)[0] * count * x[0])


def low_level(function, *arguments):
    data = ctypes.cast(ctypes.pointer(RATE), ctypes.c_void_p)
    compiled = numba.cfunc(types.float64(*arguments))(function)
    return compiled, LowLevelCallable(compiled.ctypes, data)


@pytest.mark.parametrize(
    "how",
    [
        (with_data, types.float64, types.voidptr),
        (as_for_quad, types.intc, POINTER),
        (as_for_quad_with_data, types.intc, POINTER, types.voidptr),
    ],
)
def test_every_signature_of_quad(how):
    _alive, f = low_level(*how)
    F = tq.cosine_transform(f, tol=1e-12)
    assert np.abs(F(omega=OMEGA) - 2 / (4 + OMEGA**2)).max() <= F.error <= 1e-12


@pytest.mark.parametrize("f", [plain, LowLevelCallable(plain.ctypes)], ids=["cfunc", "low level"])
def test_no_python_runs_for_each_point(f):
    calls = []
    sys.setprofile(lambda *_: calls.append(1))
    try:
        F = tq.sine_transform(f, tol=1e-12, resolution=1e-3)
    finally:
        sys.setprofile(None)
    assert np.abs(F(omega=OMEGA) - OMEGA / (4 + OMEGA**2)).max() <= F.error
    assert len(calls) < F.evaluations / 10


def test_plans_series_and_rules_take_them_too():
    f = LowLevelCallable(plain.ctypes)
    plan = tq.cosine_transform(lambda x: np.exp(-1.9 * x)).plan(omega=OMEGA)
    for own in plan, plan.refined(f):
        assert own(f)[0] == pytest.approx(2 / (4 + OMEGA**2), abs=1e-10)
    for make in tq.chebyshev.approximate, tq.chebyshev.piecewise:
        assert make(f)(0.5) == pytest.approx(np.exp(-1), abs=1e-12)
    assert tq.cosine_rule(f, 4, 4).samples == pytest.approx(np.exp(-np.arange(9) / 2))


def test_an_overflow_within_it_is_noticed():
    f = numba.cfunc("float64(float64)")(
        lambda x: x**3 / math.expm1(x) * (math.exp(x) / math.exp(x))
    )
    assert tq.cosine_transform(f, tol=1e-9)(0) == pytest.approx(np.pi**4 / 15, abs=1e-9)


def test_a_cfunc_of_another_type_is_called_from_python():
    f = numba.cfunc("complex128(float64)")(lambda x: np.exp(-(1 + 1j) * x))
    assert tq.cosine_transform(f)(0) == pytest.approx(1 / (1 + 1j), abs=1e-9)
    single = numba.cfunc("float32(float32)")(lambda x: np.exp(-x))
    assert tq.cosine_transform(single, 1e-4)(0) == pytest.approx(1, abs=1e-4)


def test_another_signature_is_refused():
    f = numba.cfunc("float64(float64, float64)")(lambda x, y: x * y)
    with pytest.raises(TypeError, match=r"f has the signature 'double \(double, double\)'"):
        tq.cosine_transform(LowLevelCallable(f.ctypes))


def test_a_proof_needs_the_code():
    with pytest.raises(TypeError, match="f is compiled"):
        tq.cosine_transform(LowLevelCallable(plain.ctypes), certify=True)
