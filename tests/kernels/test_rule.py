import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trigquad as tq
from layouts import REAL_DTYPES, arrays_in_any_layout
from wide import exact_sums, exact_turns

RULES = {"cos": tq.cosine_rule, "sin": tq.sine_rule}


def sech(x):
    return 1 / np.cosh(np.pi * x)


def by_definition(parity, samples, P, v):
    """Each v is taken as a fraction."""
    n = samples.shape[-1]
    table = exact_turns(n, [Fraction(each) / P for each in np.ravel(v).tolist()])
    weighted = samples * np.where(np.arange(n) == 0, 0.5, 1)
    sums = exact_sums(weighted, table.real if parity == "cos" else table.imag) / P
    return sums.reshape(samples.shape[:-1] + np.shape(v))


@pytest.mark.parametrize(
    ("make", "f", "transform"),
    [
        (tq.cosine_rule, sech, lambda v: sech(v) / 2),
        (tq.sine_rule, lambda x: np.tanh(np.pi * x) * sech(x), lambda v: v * sech(v)),
    ],
)
def test_the_papers_meromorphic_pairs(make, f, transform, rng):
    rule = make(f, 24, 24)
    for shift in 0, 0.013:
        v, values = rule.grid(shift=shift)
        assert np.array_equal(v, np.arange(289) / 24 + shift)
        assert np.abs(values - transform(v)).max() <= 1e-14
    v = rng.uniform(0, 12, 10**6)
    assert np.abs(rule(v) - transform(v)).max() <= 1e-14
    assert np.abs(rule(omega=2 * np.pi * v) - transform(v)).max() <= 1e-14


@pytest.mark.parametrize("parity", RULES)
@pytest.mark.parametrize(("P", "L"), [(2, 2), (2, 4), (6, 10), (2, 262), (34, 18)])
@pytest.mark.parametrize("shift", [0, 0.01, -0.3, 7.25])
def test_grids_follow_the_definition_when_the_last_sample_matters(parity, P, L, shift, rng):
    N = P * L // 2
    samples = rng.normal(size=(2, N + 1)) + 1j * rng.normal(size=N + 1)
    wanted = by_definition(
        parity, samples, P, [Fraction(k, L) + Fraction(shift) for k in range(N + 1)]
    )
    _, values = RULES[parity](samples, P, L).grid(shift)
    assert np.abs(values - wanted).max() <= 1e-15 * np.abs(samples).sum() / P


@pytest.mark.parametrize("parity", RULES)
def test_a_long_shifted_grid_does_not_drift(parity):
    P, L, shift = 1000, 600, 0.000731
    N = P * L // 2
    _, values = RULES[parity](np.arange(N + 1) == N - 1, P, L).grid(shift, workers=2)
    start = exact_turns(2, [(N - 1) * Fraction(shift) / P])[1]
    wanted = start * exact_turns(N + 1, [Fraction(N - 1, 2 * N)])[:, 0]
    assert np.abs(P * values - (wanted.real if parity == "cos" else wanted.imag)).max() <= 3e-15


@given(
    st.sampled_from(list(RULES)),
    arrays_in_any_layout(max_dims=2, min_side=3),
    arrays_in_any_layout(min_dims=0, max_dims=2, dtypes=REAL_DTYPES),
)
def test_any_layout_follows_the_definition(parity, samples, v):
    samples = samples[..., : (samples.shape[-1] - 1) // 2 * 2 + 1]
    P = samples.shape[-1] - 1
    found, wanted = RULES[parity](samples, P, 2)(v), by_definition(parity, samples, P, v)
    assert np.shape(found) == wanted.shape
    assert np.all(
        np.abs(found - wanted) <= 1e-14 * np.abs(samples.astype(complex)).sum(-1).max() / P
    )


@pytest.mark.parametrize("copies", [1, 200])
def test_the_period_is_exact(copies, rng):
    rule = tq.sine_rule(rng.normal(size=61), 6, 20)
    v = np.tile([0.25, 1.5, -2.75], copies)
    for periods in 1, 10**4, -(2**40):
        assert np.abs(rule(v + 6 * periods) - rule(v)).max() <= 1e-13


def test_functions_of_every_kind():
    x = np.arange(9) / 4
    for f, samples in [
        (lambda t: math.exp(-t), np.exp(-x)),
        (lambda t: 1 - t if t < 1 else 0, np.maximum(1 - x, 0)),
        (lambda t: 2.0, np.full(9, 2.0)),
        (lambda t: np.exp(-(1 + 1j) * t), np.exp(-(1 + 1j) * x)),
        (lambda t: np.array([t, t * t]), [x, x * x]),
    ]:
        assert np.allclose(tq.cosine_rule(f, 4, 4).samples, samples, rtol=1e-15, atol=0)


def test_a_function_that_turns_complex_far_out():
    rule = tq.cosine_rule(lambda x: np.emath.sqrt(40_000 - x), 2, 100_000)
    assert rule.samples[0] == 200
    assert rule.samples[-1] == 100j


def test_the_rule_keeps_its_own_samples():
    samples = np.ones(3)
    rule = tq.cosine_rule(samples, 2, 2)
    samples[:] = 0
    assert rule(0) == 1.25


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: tq.cosine_rule(sech, 3, 4), ValueError, "P must be even"),
        (lambda: tq.sine_rule(sech, 4, 0), ValueError, "L must be even and positive"),
        (lambda: tq.sine_rule(sech, 4.0, 4), TypeError, "P must be an integer"),
        (lambda: tq.cosine_rule(np.ones(8), 4, 4), ValueError, "= 9 samples"),
        (lambda: tq.cosine_rule([1, np.nan, 1], 2, 2), ValueError, "1 NaN value, at index 1"),
        (lambda: tq.cosine_rule(lambda x: 1 / (x - 0.5), 2, 2), ValueError, r"inf at x = 0\.5"),
        (lambda: tq.cosine_rule(sech, 10**6, 10**6), ValueError, "the limit is"),
        (lambda: tq.cosine_rule(sech, 2, 2)(), TypeError, "exactly one of v and omega"),
        (lambda: tq.cosine_rule(sech, 2, 2)(1, omega=1), TypeError, "exactly one of v and omega"),
        (lambda: tq.cosine_rule(sech, 2, 2)([np.nan]), ValueError, "v has 1 NaN"),
        (lambda: tq.cosine_rule(sech, 2, 2).grid(np.inf), ValueError, "shift must be finite"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
