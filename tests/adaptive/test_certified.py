"""With models, the theorem chooses P and L and the error is proved."""

import numpy as np
import pytest

import trigquad as tq
from trigquad.decay import Compact, Exponential, Polynomial

SECH = {"decay": Exponential(2, np.pi), "spectrum": Exponential(1, np.pi)}
V = np.concatenate((np.linspace(-40, 40, 1601), np.geomspace(1e-10, 1e300, 50)))


def sech(x):
    return 2 * np.exp(-np.pi * np.abs(x)) / (1 + np.exp(-2 * np.pi * np.abs(x)))


@pytest.mark.parametrize(
    "goal", [{"tol": 1e-3}, {"tol": 1e-10}, {"tol": 2e-13}, {"rtol": 1e-7}, {}]
)
def test_every_frequency(goal):
    seen = []
    F = tq.cosine_transform(lambda x: seen.extend(x) or sech(x), **goal, **SECH)
    assert (F.certified, F.method) == (True, "rule")
    assert F.error <= goal.get("tol", goal.get("rtol", 1e-10) / 2)
    assert np.abs(F(V) - sech(V) / 2).max() <= F.error
    assert np.abs(F(omega=V) - sech(V / (2 * np.pi)) / 2).max() <= F.error
    assert F.evaluations == len(seen) == len(set(seen)) < 500


def test_sine_of_a_complex_vector():
    weights = np.array([[1], [0.5j]])
    models = {"decay": Exponential(2, np.pi), "spectrum": Exponential(1, 2)}
    F = tq.sine_transform(lambda x: weights * np.tanh(np.pi * x) * sech(x), 1e-9, **models)
    assert F.certified
    assert np.abs(F(V) - weights * V * sech(V)).max() <= F.error <= 1e-9


def test_a_polynomial_decay_and_a_compact_spectrum():
    F = tq.cosine_transform(
        lambda x: np.sinc(x) ** 2, 1e-5, decay=Polynomial(2, 2), spectrum=Compact(1)
    )
    assert F.certified
    assert np.abs(F(V) - np.maximum(1 - np.abs(V), 0) / 2).max() <= F.error <= 1e-5


@pytest.mark.parametrize(
    ("options", "match", "best"),
    [({"tol": 1e-17}, "rounding", 1e-12), ({"max_evaluations": 60}, "max_evaluations", 0.1)],
)
def test_out_of_reach(options, match, best):
    with pytest.raises(tq.ConvergenceError, match=match) as caught:
        tq.cosine_transform(sech, **options, **SECH)
    F = caught.value.result
    assert np.abs(F(V) - sech(V) / 2).max() <= F.error < best
    assert F.evaluations <= options.get("max_evaluations", 2000)


def test_models_that_do_not_apply():
    with pytest.raises(ValueError, match="contradict decay"):
        tq.cosine_transform(lambda x: sech(x / 2), 1e-8, **SECH)
    with pytest.raises(ValueError, match=r"f\(0\) = 0"):
        tq.sine_transform(sech, 1e-8, **SECH)
    with pytest.raises(ValueError, match="spectrum is missing"):
        tq.cosine_transform(sech, decay=SECH["decay"])
    with pytest.raises(ValueError, match="leave out interval"):
        tq.cosine_transform(sech, interval=(0, 1), **SECH)
    with pytest.raises(TypeError, match="decay must be a model"):
        tq.cosine_transform(sech, decay=3, spectrum=4)
