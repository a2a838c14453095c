"""Long doubles are rounded to doubles. On Windows and macOS they are doubles by another name."""

import pickle

import numpy as np
import pytest
import scipy.fft
from numpy.testing import assert_allclose, assert_array_equal

import trigquad as tq

X = np.linspace(0.5, 4, 64)
TYPES = {"real": (np.longdouble, 1.0), "complex": (np.clongdouble, 1 + 2j)}


def real(array):
    return array.real.copy()


def reopened(stored):
    return pickle.loads(pickle.dumps(stored))


def planned(cast):
    plan = tq.cosine_transform(lambda x: np.exp(-x)).plan(real(cast(X)))
    return plan(cast(np.exp(-plan.x)))[0] + plan(lambda x: cast(np.exp(-x)))[0]


# Each takes a function that turns real doubles into the numbers under test.
CALLS = {
    "ndct": lambda cast: tq.ndct(cast(X), real(cast(X))),
    "adjoint": lambda cast: tq.NdctPlan(9, real(cast(X))).sin_adjoint(cast(X)),
    "rule": lambda cast: reopened(tq.cosine_rule(cast(X[:9]), 4, 4))(real(cast(X))),
    "function": lambda cast: reopened(tq.sine_transform(lambda x: cast(np.exp(-x))))(real(cast(X))),
    "scalar": lambda cast: tq.sine_transform(lambda x: np.exp(-x))(cast(X).real[3]),
    "plan": planned,
    "table": lambda cast: reopened(tq.cosine_from_samples(cast(X), real(cast(X))))(real(cast(X))),
    "sigma": lambda cast: tq.sine_from_samples(X, X, sigma=real(cast(X))).std(real(cast(X))),
    "hankel": lambda cast: tq.hankel_transform(lambda x: cast(np.exp(-x)))(real(cast(X))),
    "hilbert": lambda cast: tq.hilbert_from_samples(cast(X), real(cast(X)))(real(cast(X + 0.01))),
    "series": lambda cast: reopened(tq.chebyshev.Series(cast(X)))(real(cast(X / 4))),
    "approximate": lambda cast: tq.chebyshev.approximate(lambda x: cast(np.exp(x)))(X / 4),
    "piecewise": lambda cast: tq.chebyshev.piecewise(lambda x: cast(abs(x)))(real(cast(X / 4))),
}


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize("name", CALLS)
def test_the_result_is_that_of_doubles(name, kind):
    dtype, factor = TYPES[kind]
    found = CALLS[name](lambda x: (factor * x).astype(dtype))
    wanted = CALLS[name](lambda x: factor * x)
    assert found.dtype == wanted.dtype
    assert_array_equal(found, wanted)


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize("name", ["dct", "idst", "dctn"])
@pytest.mark.parametrize("overwrite_x", [False, True])
def test_a_dct_is_that_of_doubles(name, kind, overwrite_x):
    dtype, factor = TYPES[kind]
    x = factor * X.reshape(4, 16)
    found = getattr(tq, name)(x.astype(dtype), overwrite_x=overwrite_x)
    assert found.dtype == x.dtype
    assert_allclose(found, getattr(scipy.fft, name)(x), rtol=0, atol=1e-12)
