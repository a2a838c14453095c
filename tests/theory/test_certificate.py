import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trigquad as tq
from trigquad.decay import Compact, Exponential, Mixed, Polynomial
from wide import exact_product

SECH = {"decay": Exponential(2, np.pi), "spectrum": Exponential(1, np.pi)}
TANH_SECH = {"decay": Exponential(2, np.pi), "spectrum": Mixed(2, np.pi, 1)}


def sech(x):
    return 1 / np.cosh(np.pi * x)


def tanh_sech(x):
    return np.tanh(np.pi * x) * sech(x)


CASES = [
    (tq.cosine_rule, sech, lambda v: sech(v) / 2, SECH),
    (tq.sine_rule, tanh_sech, lambda v: v * sech(v), TANH_SECH),
]


@pytest.mark.parametrize(("make", "f", "transform", "models"), CASES)
@pytest.mark.parametrize(("P", "L"), [(2, 2), (8, 12), (24, 24), (34, 202), (400, 60)])
def test_the_error_covers_every_way_to_evaluate(make, f, transform, models, P, L, rng):
    R = make(f, P, L, **models)
    theorem = tq.error_bound(**models, P=P, L=L)
    assert R.certified
    assert theorem + 1e-14 < R.error < theorem * (1 + 1e-13) + 1e-13
    v = rng.uniform(-P / 2, P / 2, 500)
    evaluations = [
        (v, R(v)),
        (v, R(omega=2 * np.pi * v)),
        R.grid(),
        R.grid(0.3 / L),
        R.grid(-P / 3),
    ]
    for v, values in evaluations:
        assert np.abs(values - transform(v))[np.abs(v) <= P / 2].max() <= R.error


def test_a_rule_without_a_finite_bound_is_not_certified():
    hat = {"decay": Compact(3), "spectrum": Polynomial(9, 2)}
    for R in tq.cosine_rule(sech, 8, 8), tq.cosine_rule(lambda x: 1 - x / 3, 8, 4, **hat):
        assert (R.certified, R.error, R.reconstruction_error) == (False, math.inf, math.inf)


def test_sums_that_overflow_are_not_certified():
    samples = 1.7e308 * (-1.0) ** np.arange(9)
    assert not tq.cosine_rule(samples, 4, 4, decay=Compact(9), spectrum=Compact(1)).certified


def test_the_certificate_is_pickled_and_shown():
    R = tq.cosine_rule(sech, 24, 24, **SECH)
    copy = pickle.loads(pickle.dumps(R))
    assert (copy.error, copy.decay, copy(0.3)) == (R.error, R.decay, R(0.3))
    assert "for |v| <= 12" in repr(copy)


@pytest.mark.parametrize(
    "decay", [Exponential(1.999, np.pi), Exponential(2, 3.15), Polynomial(1, 9), Compact(12)]
)
def test_a_false_decay_is_refused(decay):
    with pytest.raises(ValueError, match="samples contradict decay"):
        tq.cosine_rule(sech, 24, 24, decay=decay, spectrum=SECH["spectrum"])


def test_one_bad_sample_in_a_large_batch_is_found():
    samples = np.tile(sech(np.arange(40001) / 2000), (3, 1))
    samples[2, 39000] *= 1.001
    with pytest.raises(ValueError, match=r"f\(19\.5\)"):
        tq.cosine_rule(samples, 2000, 40, **SECH)


def test_a_false_spectrum_is_refused():
    with pytest.raises(ValueError, match="samples contradict spectrum"):
        tq.cosine_rule(
            lambda x: np.exp(-x), 24, 64, decay=Exponential(1, 1), spectrum=Exponential(1, 1)
        )


def test_a_sine_rule_needs_a_zero_at_the_origin():
    with pytest.raises(ValueError, match=r"needs f\(0\) = 0"):
        tq.sine_rule(lambda x: tanh_sech(x) + 1e-12 * (x == 0), 24, 24, **TANH_SECH)


@pytest.mark.parametrize("size", [1e-30, 1, 1e30])
@pytest.mark.parametrize("P", [6, 14, 98])
def test_a_model_that_is_attained_is_accepted(size, P):
    models = {"decay": Exponential(size, np.pi, 2), "spectrum": Exponential(size / 2, np.pi, 2)}
    R = tq.cosine_rule(lambda x: size * np.exp(-np.pi * x * x), P, 60, **models)
    assert abs(R(0) - size / 2) <= R.error < 1e-12 * size
    bump = {"decay": Compact(1), "spectrum": Polynomial(9 * size, 3)}
    assert tq.cosine_rule(lambda x: size * np.cos(np.pi * x / 2) ** 2, P, 2, **bump).certified


@pytest.mark.parametrize("as_function", [False, True])
def test_single_precision_samples_widen_the_error(as_function):
    def f(x):
        return sech(x.astype(np.float32))

    R = tq.cosine_rule(f if as_function else f(np.arange(289) / 24), 24, 24, **SECH)
    v, values = R.grid()
    assert 1e-10 < np.abs(values - sech(v) / 2).max() <= R.error < 1e-5


@pytest.mark.parametrize(("dtype", "size"), [("f2", 1), ("f4", 1e-42), ("f8", 1e-315)])
def test_samples_that_underflow_are_covered(dtype, size):
    models = {"decay": Exponential(2 * size, np.pi), "spectrum": Exponential(size, np.pi)}
    samples = (size * sech(np.arange(289) / 24)).astype(dtype)
    with np.errstate(all="raise"):
        R = tq.cosine_rule(samples, 24, 24, **models)
        error, reconstructed = R.error, R.reconstruct(0)
    assert abs(R(0) - size / 2) <= error < np.inf
    assert abs(reconstructed - size) <= R.reconstruction_error


def test_sample_error_covers_a_bias():
    R = tq.cosine_rule(lambda x: sech(x) + 1e-6, 24, 24, **SECH, sample_error=1e-6)
    assert 0.99 * R.error < abs(R(0) - 0.5) <= R.error


@given(
    shape=st.lists(st.integers(0, 3), max_size=2).map(tuple),
    dtype=st.sampled_from(["<f8", ">f8", "f4", "c16", "c8", "g"]),
    stride=st.sampled_from([1, 2, -1]),
    half=st.integers(1, 17),
)
def test_any_layout_of_samples(shape, dtype, stride, half):
    P = 2 * half
    factor = 0.6 + 0.8j if "c" in dtype else -1
    samples = np.zeros((*shape, (P * half + 1) * abs(stride)), dtype)[..., ::stride]
    samples[...] = factor * sech(np.arange(P * half + 1) / P)
    R = tq.cosine_rule(samples, P, P, **SECH)
    x = np.linspace(0, half, 6).reshape(2, 3)
    assert R.reconstruct(x).shape == (*shape, 2, 3)
    assert np.all(np.abs(R(x) - factor * sech(x) / 2) <= R.error)
    assert np.all(np.abs(R.reconstruct(x) - factor * sech(x)) <= R.reconstruction_error)


@pytest.mark.parametrize(("make", "wave"), [(tq.cosine_rule, np.cos), (tq.sine_rule, np.sin)])
@pytest.mark.parametrize(("P", "L"), [(2, 2), (6, 4), (14, 14), (40, 2)])
def test_reconstruction_is_its_formula(make, wave, P, L, rng):
    n = np.arange(P * L // 2 + 1)
    samples, x = rng.normal(size=n.size), rng.uniform(-P, P, 9)
    weights = np.where(n == 0, 0.5, 1) / P
    values = wave(2 * np.pi * np.outer(n, n) / P**2) @ (weights * samples)
    expected = 4 * wave(2 * np.pi * np.outer(x, n) / P) @ (weights * values)
    np.testing.assert_allclose(make(samples, P, L).reconstruct(x), expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize(("make", "f", "transform", "models"), CASES)
@pytest.mark.parametrize(("P", "L"), [(4, 2), (12, 12), (20, 10), (32, 32)])
def test_the_reconstruction_error_holds(make, f, transform, models, P, L):
    R, x = make(f, P, L, **models), np.linspace(0, P / 2, 999)
    assert np.abs(R.reconstruct(x) - f(x)).max() <= R.reconstruction_error
    assert (
        R.reconstruction_error
        < 1.001 * tq.analysis.reconstruction_bound(**models, P=P, L=L) + 1e-10
    )


def test_the_reconstruction_doubles_f_at_the_end():
    for P in 8, 12, 16:  # the limit is 2, and the last sample adds a part of order 1/P
        assert 2 < tq.cosine_rule(sech, P, P).reconstruct(P / 2) / sech(P / 2) < 2 + 3 / P


def test_bad_input():
    with pytest.raises(ValueError, match="needs L ≤ P"):
        tq.cosine_rule(sech, 4, 8).reconstruct(0)
    with pytest.raises(ValueError, match="x is NaN"):
        tq.cosine_rule(sech, 4, 4).reconstruct(np.nan)
    with pytest.raises(ValueError, match="spectrum is missing"):
        tq.cosine_rule(sech, 4, 4, decay=SECH["decay"])
    with pytest.raises(ValueError, match="sample_error must not be negative"):
        tq.cosine_rule(sech, 4, 4, **SECH, sample_error=-1)


def test_rounding_is_covered_where_it_dominates(rng):
    """Wave packets far from the origin, whose samples suffer most from the rounding of n/P."""
    for _ in range(40):
        centre, carrier = int(rng.integers(8, 200)), int(rng.integers(1, 40))
        P, L = 2 * (carrier + int(rng.integers(6, 30))), 2 * centre + 2 * int(rng.integers(8, 30))

        def f(x, centre=centre, carrier=carrier):
            return np.exp(-np.pi * (x - centre) ** 2) * np.cos(2 * np.pi * carrier * x)

        # Beyond these radii both sides are below 1e-48, and the samples are cut to match.
        models = {"decay": Compact(centre + 8), "spectrum": Compact(carrier + 6)}
        R = tq.cosine_rule(lambda x, c=centre: f(x) * (x < c + 8), P, L, **models)
        for v, values in R.grid(), R.grid(0.37 / L):
            turns = sum(part - np.round(part) for part in exact_product(v, centre))
            bumps = np.exp(-np.pi * (v - carrier) ** 2) + np.exp(-np.pi * (v + carrier) ** 2)
            error = np.abs(values - bumps / 2 * np.cos(2 * np.pi * turns)).max()
            assert R.error / 2000 < error <= R.error
