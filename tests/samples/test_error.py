"""`.error` and `error_at`, against integrals on a far finer grid."""

import numpy as np
import pytest

import trigquad as tq
from samples.references import METHODS, TRANSFORMS

FUNCTIONS = {
    "exponential": lambda x: np.exp(-x),
    "wavy": lambda x: np.sin(5 * x) / (1 + x),
    "peak": lambda x: np.exp(-8 * (x - 2) ** 2),
    "root": np.sqrt,
    "kink": lambda x: np.abs(x - 1.2345),
    "jump": lambda x: 1.0 * (x < 2.4321),
}
SPACINGS = {
    "uniform": np.linspace(0, 5, 150),
    "bins": (np.arange(150) + 0.5) / 30,
    "log": np.r_[0, np.geomspace(1e-3, 5, 400)],
}


@pytest.mark.parametrize("parity", TRANSFORMS)
@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("spacing", SPACINGS)
def test_covers_the_true_error_and_is_not_far_above(parity, function, spacing):
    f, x = FUNCTIONS[function], SPACINGS[spacing]
    omega = np.linspace(0, np.pi / np.diff(x).max(), 700)
    fine = 5 * np.linspace(0, 1, 60_000) ** 2
    exact = TRANSFORMS[parity](f(fine), fine, method="spline")(omega=omega)
    for method in METHODS:
        F = TRANSFORMS[parity](f(x), x, method=method, interval=(0, 5))
        errors = np.abs(F(omega=omega) - exact)
        assert np.all(errors <= F.error_at(omega=omega))
        assert errors.max() <= F.error
        # The plain sum of a peak beats any spline, and a sine hardly feels an error next to 0.
        if (method, function) != ("trapezoid", "peak") and (parity, function) != ("sine", "root"):
            assert F.error <= 100 * errors.max()
        assert F.certified is False


@pytest.mark.parametrize(("method", "order"), [("linear", 2), ("spline", 4)])
def test_falls_with_the_order_of_the_method(method, order):
    coarse, fine = (
        tq.cosine_from_samples(np.exp(-x), x, method=method).error
        for x in (np.linspace(0, 9, 500), np.linspace(0, 9, 1000))
    )
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", range(2, 9))
def test_few_samples_admit_a_large_error(method, count):
    x = np.linspace(0, 3, count)
    F = tq.cosine_from_samples(np.exp(x), x, method=method)
    assert abs(F(0) - np.expm1(3)) <= F.error < np.inf


def test_one_wide_step_beside_narrow_ones_does_not_inflate_it():
    x = np.r_[0, np.geomspace(1e-3, 30, 50_000)]
    assert tq.cosine_from_samples(np.exp(-x), x, method="linear").error < 1e-7


@pytest.mark.parametrize("method", METHODS)
def test_is_that_of_the_worst_signal(method):
    x = np.linspace(0, 3, 40)
    single = tq.sine_from_samples(np.exp(x), x, method=method)
    batch = tq.sine_from_samples(np.outer([1, 3 + 4j], np.exp(x)), x, method=method)
    assert batch.error == pytest.approx(5 * single.error)
    assert batch.error_at(0.5) == pytest.approx(np.array([1, 5]) * single.error_at(0.5))
