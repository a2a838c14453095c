"""Where the paper's printed statement fails, and the shipped one holds."""

import numpy as np
import pytest

import trigquad as tq
from trigquad.decay import Exponential, Polynomial


def test_the_short_exponential_bound_fails_for_a_wide_gaussian():
    r, alpha, L = 1 / 100, 2, 2
    u = r * (L / 2) ** alpha
    assert 2 * alpha * (u + 1 - 1 / alpha) >= 1  # the printed condition is met
    printed, true = 2 * np.exp(-u), tq.analysis.decay_rate(lambda x: np.exp(-r * x * x), L)
    assert (round(printed, 4), round(true, 4)) == (1.9801, 4.4311)
    assert printed < true <= Exponential(1, r, alpha).rate(L)


def test_the_short_exponential_bound_holds_under_the_corrected_condition(rng):
    for alpha, u in zip(10 ** rng.uniform(-1, 1, 500), 10 ** rng.uniform(-2, 2, 500), strict=True):
        if 2 * alpha * (u - max(0, 1 / alpha - 1)) >= 1:
            assert Exponential(1, u, alpha).rate(2) <= 2 * np.exp(-u)


def test_the_rational_bound_fails_for_a_pole_near_the_axis():
    s0, P, L = 0.01, 2, 1024
    pair = tq.exact.Rational(1j * s0)
    d0, c = np.pi / (2 * s0), 1 + s0**-2
    printed = 4 * d0 * L**-0.5 * np.exp(-np.pi * s0 * P) + np.pi**2 / 2 * c * L**-1.5
    true = tq.analysis.true_error(pair.rule(P, L), pair.transform, scaled=True)
    corrected = tq.exact.rational_bounds(pair, P, L, scaled=True).upper
    assert [round(value, 3) for value in (printed, true, corrected)] == [19.945, 73.464, 79.580]
    assert true <= tq.error_bound(pair.decay, pair.spectrum, P, L, scaled=True)


def test_the_chebyshev_aliasing_error_need_not_peak_next_to_the_end():
    P, z = 2, 0.5j
    s = np.sqrt(z * z - 1)
    exact = -2 / s * (z + s) ** -np.arange(P)
    discrete = tq.dct1(1 / (np.cos(np.pi * np.arange(P + 1) / P) - z))[:P] / P
    errors = np.abs(discrete - exact)
    assert errors[0] > 1.9 * errors[P - 1]


def test_a_sine_rule_converges_slowly_without_a_zero_at_the_origin():
    def transform(v):
        return 2 * np.pi * v / (1 + (2 * np.pi * v) ** 2)

    for P in 16, 64, 256:
        error = tq.analysis.true_error(tq.sine_rule(lambda x: np.exp(-x), P, 80), transform)
        assert error * P == pytest.approx(1 / np.pi, rel=1e-3)
    with pytest.raises(ValueError, match=r"f\(0\) = 0"):
        tq.sine_rule(
            lambda x: np.exp(-x), 16, 80, decay=Exponential(1, 1), spectrum=Polynomial(9, 2)
        )


def test_the_sine_analogue_needs_an_integrable_function():
    pair = tq.exact.Rational(1j, parity="sine")
    for L in 16, 256:
        assert tq.analysis.true_error(tq.sine_rule(pair.f, 8, L), pair.transform) > 1.5
    with pytest.raises(ValueError, match="not integrable"):
        pair.rule(8, 16)


def test_the_last_point_of_a_shifted_grid_is_outside_the_bound():
    pair = tq.exact.Sech()
    rule = pair.rule(2, 8)
    v, values = rule.grid(shift=0.1)
    assert v[-2] <= rule.P / 2 < v[-1]
    assert abs(values[-1] - pair.transform(v[-1])) > tq.analysis.true_error(rule, pair.transform)


def test_the_printed_decay_constant_needs_imaginary_poles():
    z, x = 10 - 1j, np.linspace(0, 100, 10001)
    pair = tq.exact.Rational(z)
    assert (np.abs(pair.f(x)) * (1 + x) ** 2).max() > 3 * (1 + z.imag**-2)
    assert np.all(np.abs(pair.f(x)) <= pair.decay.envelope(x))
