"""A function with an array of parameters has one component for each, whatever their number."""

import functools

import numpy as np
import pytest

import trigquad as tq

RATES = np.linspace(1, 2, 33)


def gaussians(x, a):
    return np.exp(-a * x * x)


class Model:
    rates = RATES

    def __call__(self, x):
        return np.exp(-self.rates * x * x)


@pytest.mark.parametrize(
    "f",
    [
        lambda x: np.exp(-RATES * x * x),
        lambda x, a=RATES: np.exp(-a * x * x),
        lambda x, *, a=RATES: np.exp(-a * x * x),
        lambda x: np.exp(-np.linspace(1, 2, 33) * x * x),
        lambda x: gaussians(x, RATES),
        functools.partial(gaussians, a=RATES),
        Model(),
    ],
)
def test_as_many_parameters_as_points(f):
    assert tq.cosine_rule(f, 8, 8)(0.0) == pytest.approx(np.sqrt(np.pi / RATES) / 2, rel=1e-7)


@pytest.mark.parametrize(("P", "L"), [(2, 2), (2, 4), (8, 8)])
def test_any_number_of_parameters(P, L):
    x = np.arange(P * L // 2 + 1) / P
    for count in range(2, x.size + 3):
        for a in (np.linspace(1, 2, count), np.linspace(1, 2, 2 * count).reshape(2, count)):
            samples = tq.cosine_rule(functools.partial(gaussians, a=a), P, L).samples
            np.testing.assert_allclose(samples, gaussians(x, a[..., None]), rtol=1e-14)


@pytest.mark.parametrize("count", [15, 16, 17, 31, 32, 33])
def test_parameters_in_a_closure(count):
    a = np.linspace(1, 2, count)
    series = tq.chebyshev.approximate(lambda x: np.exp(a * x))
    assert series(0.5) == pytest.approx(np.exp(a / 2), rel=1e-13)
