import dataclasses
import itertools
import math
import pickle

import mpmath as mp
import numpy as np
import pytest

import trigquad as tq
from trigquad.decay import Compact, Exponential, Mixed, Polynomial

EXTREMES = [5e-324, 1e-300, 1e-20, 1e-3, 1.0, 7.5, 1e4, 1e20, 1e300, 1.7e308]


def model_value(model, x):
    x = mp.mpf(x)
    if isinstance(model, Polynomial):
        return model.c * mp.exp(-model.a * mp.log1p(x / model.scale))
    if isinstance(model, Exponential):
        return model.c * mp.exp(-model.r * x**model.alpha)
    return model.c * (1 + x / model.scale) ** model.k * mp.exp(-model.r * x)


def test_polynomial_rate_is_the_lemma(rng):
    for _ in range(200):
        c, a = 10 ** rng.uniform(-30, 30), 1 + 10 ** rng.uniform(-9, 1.5)
        L = 2 * int(rng.integers(1, 5000))
        with mp.workdps(30):
            ratio = Polynomial(c, a).rate(L) / (
                c * (mp.mpf(2) ** a - 1) * mp.zeta(a) / mp.mpf(L) ** a
            )
        assert 1 <= ratio < 1 + 1e-11


def test_exponential_rate_is_the_incomplete_gamma_form(rng):
    for _ in range(400):
        c, alpha, L = (
            10 ** rng.uniform(0, 200),
            10 ** rng.uniform(-1.5, 1),
            2 * int(rng.integers(1, 99)),
        )
        alpha = rng.choice([alpha, alpha, 1.0, 2.0])
        r = 10 ** rng.uniform(-6, 2.7) / (L / 2) ** alpha
        with mp.workdps(30):
            s, u = 1 / mp.mpf(alpha), r * mp.mpf(L // 2) ** alpha
            lemma = c * mp.exp(-u) + c * mp.gammainc(s, u) * s / (L * mp.mpf(r) ** s)
            assert 1 <= Exponential(c, r, alpha).rate(L) / lemma < 1 + 1e-9


@pytest.mark.parametrize("alpha", [0.01, 0.5, 1, 2])
def test_a_large_constant_survives_an_underflowing_exponential(alpha):
    with mp.workdps(30):
        lemma = 1e300 * (
            mp.exp(-1000) + mp.gammainc(1 / alpha, 1000) / (2 * alpha * 1000 ** mp.mpf(1 / alpha))
        )
        assert 1 <= Exponential(1e300, 1000, alpha).rate(2) / lemma < 1.001


def test_mixed_rate_covers_the_definition(rng):
    for _ in range(200):
        model = Mixed(3, rng.uniform(0.1, 4), int(rng.integers(0, 7)), 10 ** rng.uniform(-2, 2))
        L = 2 * int(rng.integers(1, 12))
        x = np.linspace(-L / 2, L / 2, 101)[:, None] + L * np.arange(1, 400)
        true = (3 * (1 + x / model.scale) ** model.k * np.exp(-model.r * x)).sum(axis=1).max()
        assert true <= model.rate(L) <= 4 * true


def extreme_models():
    for c, first, second in itertools.product([5e-324, 1.0, 1.7e308], EXTREMES, EXTREMES):
        yield Exponential(c, first, second)
        yield Polynomial(c, max(1 + first, 1 + 2e-16), second)
        if 3 / first / second < math.inf:
            yield Mixed(c, first, 3, second)


def test_extreme_parameters_give_positive_bounds():
    for model in extreme_models():
        sizes = [2, 4, 1000, 2**60, 10**300]
        envelope = model.envelope([0.0, *(L / 2 for L in sizes)])
        assert np.all(envelope > 0), model
        for L, value in zip(sizes, envelope[1:], strict=True):
            assert model.rate(L) > 0, (model, L)
            if getattr(model, "alpha", 1) < 1e3:  # beyond, mpmath's exponents fill the memory
                with mp.workdps(30):
                    first_term = model_value(model, L / 2)
                assert min(value, model.rate(L)) >= first_term, (model, L)


def test_underflow_never_claims_zero_error():
    model = Exponential(1, 100, 2)
    assert 0 < tq.error_bound(model, model, 10**9, 10**100, scaled=True) < 1e-250
    assert 0 < tq.error_bound(Compact(1), model, 1000, 10**100, scaled=True) < 1e-300


def test_compact_support():
    assert [Compact(2).rate(L) for L in (2, 4, 6)] == [math.inf, 0, 0]
    assert Compact(2).envelope([-3, 1.9, 2]).tolist() == [0, math.inf, 0]
    assert tq.error_bound(Compact(1), Compact(1), 2, 2) == 0


def test_envelope_of_a_model_with_a_peak_holds_beyond_the_point():
    x = np.linspace(0, 20, 2001)
    beyond = np.maximum.accumulate(((1 + x) ** 4 * np.exp(-x))[::-1])[::-1]
    np.testing.assert_allclose(Mixed(1, 1, 4).envelope(x), beyond, rtol=1e-12)


@pytest.mark.parametrize(
    "model", [Polynomial(1, 2), Exponential(1, 2, 3), Mixed(1, 2, 3), Compact(1)]
)
def test_models_are_values(model):
    rate = model.rate(4)
    copy = pickle.loads(pickle.dumps(model))
    assert (copy, hash(copy), copy.rate(4)) == (model, hash(model), rate)
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.c = 2


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Polynomial(1, 1), ValueError, "a must be above 1"),
        (lambda: Polynomial(-1, 2), ValueError, "c must be positive"),
        (lambda: Exponential(1, math.nan), ValueError, "r must be finite"),
        (lambda: Exponential(1, 1, 0), ValueError, "alpha must be positive"),
        (lambda: Exponential("1", 1), TypeError, "c must be a real number"),
        (lambda: Mixed(1, 1, 0.5), TypeError, "k must be an integer"),
        (lambda: Compact(math.inf), ValueError, "radius must be finite"),
        (lambda: Compact(1).rate(0), ValueError, "L must be positive"),
        (lambda: tq.error_bound(Compact(1), None, 2, 2), TypeError, "spectrum must be a model"),
        (lambda: tq.error_bound(Compact(1), Compact(1), 3, 2), ValueError, "P must be even"),
        (lambda: tq.error_bound(Compact(1), Compact(1), 2, 10**400), ValueError, "L is too large"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
