"""Every array argument takes any shape, stride and dtype, and is left as it was."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trigquad as tq
from layouts import DTYPES, REAL_DTYPES, arrays_in_any_layout
from trigquad import chebyshev

V = np.array([[0.0, 0.1], [0.2, -0.3]])
RULE, SECH = tq.exact.Sech().rule(8, 8), tq.exact.Sech()
BY_PANELS = tq.sine_transform(lambda x: x / (1 + x * x))
BY_RULE = tq.cosine_transform(SECH.f)
SAMPLED = tq.sine_from_samples(np.ones((2, 9)), np.geomspace(1, 2, 9), method="spline", sigma=1)
SERIES = chebyshev.Series([[1, 2j, 3], [4, 5, 6]], (0, 9))


def size(y):
    return y.shape[-1]


def odd(y):
    return y[..., : (size(y) - 1) // 2 * 2 + 1]


# Functions of signals, which lie along the last axis and may be complex.
OF_SIGNALS = {
    "dct1": tq.dct1,
    "dst1": tq.dst1,
    "idct1": tq.idct1,
    "idst1": tq.idst1,
    "ndct": lambda y: tq.ndct(y, V),
    "ndst": lambda y: tq.ndst(y, V),
    "plan": lambda y: tq.NdctPlan(size(y), V).sin(y),
    "adjoint": lambda y: tq.NdctPlan(5, np.arange(size(y))).cos_adjoint(y),
    "cosine_rule": lambda y: tq.cosine_rule(odd(y), 2, size(odd(y)) - 1).grid(0.1)[1],
    "sine_rule": lambda y: tq.sine_rule(odd(y), size(odd(y)) - 1, 2).reconstruct(V),
    "cosine_from_samples": lambda y: tq.cosine_from_samples(y, dx=0.5, x0=1).grid()[1],
    "sine_from_samples": lambda y: tq.sine_from_samples(y, dx=0.5, method="spline")(V),
    "error_at": lambda y: tq.sine_from_samples(y, dx=0.5).error_at(V),
    "discrete_coefficients": lambda y: chebyshev.discrete_coefficients(y, size(y) - 1),
    "sampling_polynomial": lambda y: chebyshev.sampling_polynomial(y, size(y) - 1, 2)(V),
    "aliased_coefficients": lambda y: chebyshev.aliased_coefficients(y, 2),
    "decay_rate": lambda y: chebyshev.decay_rate(y, 1),
    "Series": lambda y: (chebyshev.Series(y) * chebyshev.Series([1, 2])).derivative()(V),
    "Series.grid": lambda y: chebyshev.Series(y).antiderivative().grid(3)[1],
    "Series.integral": lambda y: chebyshev.Series(y).integral(),
}
# Functions of real points, whose axes come last in the result.
OF_POINTS = {
    "ndct": lambda x: tq.ndct([1, 2, 3], x),
    "plan": lambda x: tq.NdctPlan(3, x).cos([[1, 2, 3]]),
    "rule": RULE,
    "reconstruct": RULE.reconstruct,
    "by panels": lambda x: BY_PANELS(omega=x),
    "by rule": BY_RULE,
    "error_at": BY_PANELS.error_at,
    "sampled": SAMPLED,
    "std": SAMPLED.std,
    "sampled error_at": SAMPLED.error_at,
    "series": SERIES,
    "envelope": SECH.decay.envelope,
    "f": SECH.f,
    "transform": tq.exact.Rational(1j + 1, orders=2).transform,
    "h": tq.exact.Poles(2j).h,
}


def run_checked(function, array):
    before = array.copy()
    result = function(array)
    assert np.array_equal(array, before)
    assert not np.shares_memory(result, array)
    return result


@pytest.mark.parametrize("name", OF_SIGNALS)
@settings(max_examples=25)
@given(st.data())
def test_each_signal_of_a_batch_is_as_if_alone(name, data):
    y = data.draw(arrays_in_any_layout(dtypes=DTYPES).filter(lambda y: size(y) >= 3))
    result = run_checked(OF_SIGNALS[name], y)
    assert result.shape[: y.ndim - 1] == y.shape[:-1]
    digits = 1e-5 if result.dtype.char in "fF" else 1e-11
    for index in list(np.ndindex(y.shape[:-1]))[::97]:
        alone = OF_SIGNALS[name](np.array(y[index].tolist()))
        if name != "error_at":  # it takes the interpolant that suits the whole batch
            assert result[index] == pytest.approx(alone, abs=digits * (1 + np.abs(alone).max()))
        assert np.shape(result[index]) == np.shape(alone)


@pytest.mark.parametrize("name", OF_POINTS)
@settings(max_examples=25)
@given(arrays_in_any_layout(min_dims=0, dtypes=REAL_DTYPES))
def test_each_point_is_as_if_alone(name, x):
    result = run_checked(OF_POINTS[name], x)
    assert np.shape(result) == np.shape(OF_POINTS[name](1.0)) + x.shape
    for index in list(np.ndindex(x.shape))[::997]:
        alone = OF_POINTS[name](float(x[index]))
        assert np.asarray(result)[..., *index] == pytest.approx(alone, abs=1e-10)
