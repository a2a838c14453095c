"""No bound is ever below the true error."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trigquad as tq
from chebyshev.functions import true_error
from trigquad.chebyshev import (
    Analytic,
    Geometric,
    Smooth,
    approximate,
    choose_parameters,
    decay_rate,
    quadrature_bound,
    reconstruction_bound,
    sampling_polynomial,
)

# A pole, by the radius and the angle of its w, with a weight and an order.
TERMS = st.tuples(st.floats(1.05, 6), st.floats(-3.2, 3.2), st.floats(0.1, 10), st.integers(1, 6))
DEGREES = st.tuples(st.integers(1, 120), st.integers(1, 120)).map(lambda d: (max(d), min(d)))


def poles_of(terms):
    radius, angle, weight, order = map(np.array, zip(*terms, strict=True))
    w = radius * np.exp(1j * angle)
    return tq.exact.Poles((w + 1 / w) / 2, weight, order)


@given(terms=st.lists(TERMS, min_size=1, max_size=3), degrees=DEGREES)
def test_bounds_for_poles(terms, degrees):
    poles, (P, L) = poles_of(terms), degrees
    assert decay_rate(poles.coefficients(np.arange(3000)), L) <= poles.rate(L)
    assert poles.rate(L) <= poles.geometric.rate(L) * (1 + 1e-12)
    for quantity in "reconstruction", "quadrature":
        study = tq.analysis.chebyshev_convergence(
            poles.h, poles.coefficients, P, L, decay=poles, quantity=quantity
        )
        assert study.lower <= study.error <= study.upper


@given(term=TERMS, degrees=DEGREES)
def test_certificates_for_a_pole(term, degrees):
    pole = poles_of([term])
    series = sampling_polynomial(pole.h, *degrees, decay=pole.geometric)
    (z,), (c,), (k,) = pole.poles, pole.weights, pole.orders
    assert series.certified
    assert (
        true_error(series, lambda x: c / (x - z) ** k, np.random.default_rng(0), 300)
        <= series.error
    )


@given(
    omega=st.floats(0.1, 60),
    centre=st.sampled_from([0, 0.7, -1e3, 1e7]),
    r=st.integers(1, 30),
    rho=st.floats(1.01, 4),
    degrees=DEGREES,
)
def test_certificates_for_a_wave_on_any_interval(omega, centre, r, rho, degrees):
    def h(x):
        return np.sin(omega * x)

    interval, rng = (centre - 1.5, centre + 1.5), np.random.default_rng(0)
    ellipse = Analytic(rho, math.cosh(omega * 1.5 * (rho - 1 / rho) / 2))
    for model in Smooth(r, omega ** (r + 1)), ellipse:
        series = sampling_polynomial(h, *degrees, interval, decay=model)
        assert true_error(series, h, rng, 300) <= series.error
        assert series.certified == (model is ellipse or degrees[1] > r)


@pytest.mark.parametrize("P", [32, 97, 1000, 100_000])
def test_a_certificate_at_rounding_level(P, rng):
    """A prime P has a wider bound of its DCT."""
    series = sampling_polynomial(np.exp, P, decay=tq.exact.Exp())
    assert (
        true_error(series, np.exp, rng, 300)
        <= series.error
        < (2e-13 if P != 97 else 1e-12) * P**0.5
    )


def test_single_precision_samples_widen_the_certificate(rng):
    def h(x):
        return np.exp(x.astype(np.float32))

    for source in h, h(tq.chebyshev.points(20)):
        series = sampling_polynomial(source, 20, decay=tq.exact.Exp())
        assert 1e-8 < true_error(series, np.exp, rng) <= series.error


def test_a_sample_error_widens_the_certificate(rng):
    values = np.exp(tq.chebyshev.points(20)) + 1e-6 * rng.uniform(-1, 1, 21)
    with pytest.raises(ValueError, match="contradict"):
        sampling_polynomial(values, 20, decay=tq.exact.Exp())
    series = sampling_polynomial(values, 20, decay=tq.exact.Exp(), sample_error=1e-6)
    assert true_error(series, np.exp, rng) <= series.error < 1e-5


@pytest.mark.parametrize("tol", [1e-2, 1e-7, 1e-12, None])
def test_approximate_with_a_model(tol, rng):
    runge = tq.exact.Poles([0.2j, -0.2j], [-0.1j, 0.1j])
    series = approximate(runge.h, tol=tol, decay=runge)
    assert series.certified
    assert true_error(series, lambda x: 1 / (1 + 25 * x * x), rng) <= series.error <= (tol or 1e-12)
    assert series.degree <= 1.05 * choose_parameters(runge, (tol or 1e-16) / 10)[0]


@pytest.mark.parametrize(
    ("exact", "message"), [(tq.exact.Exp(), "rounding allows"), (tq.exact.Abs(), "max_samples")]
)
def test_a_certified_miss(exact, message, rng):
    with pytest.raises(tq.ConvergenceError, match=message) as failure:
        approximate(exact.h, tol=1e-15, decay=exact, max_samples=1025)
    series = failure.value.result
    assert series.certified
    assert true_error(series, lambda x: exact.h(x.astype(float)), rng) <= series.error


@pytest.mark.parametrize("model", [Analytic(3, 1), Smooth(3, 1), Geometric(0.1, 1.2)])
def test_a_model_that_the_samples_contradict_is_refused(model):
    with pytest.raises(ValueError, match="the samples contradict decay"):
        approximate(lambda x: 1 / (1 + 25 * x * x), tol=1e-6, decay=model)


@given(rho=st.floats(1.01, 50), power=st.integers(0, 8), N=st.integers(0, 300))
def test_geometric_rates_cover_their_sum_and_never_rise(rho, power, N):
    model, n = Geometric(3, rho, power), np.arange(N + 1.0, 20_000)
    with np.errstate(under="ignore"):
        assert np.exp(math.log(3) + power * np.log1p(n) - n * math.log(rho)).sum() <= model.rate(N)
    assert model.rate(N + 1) <= model.rate(N)


def test_the_corollarys_formulas():
    assert reconstruction_bound(Smooth(3, 5), 20, 10) == pytest.approx(10 / 3 * (7**-3 + 17**-3))
    assert quadrature_bound(Smooth(3, 5), 20) == pytest.approx(20 / 3 * 17**-3)
    assert quadrature_bound(Smooth(3, 5), 20, (0, 4)) == pytest.approx(16 * 20 / 3 * 17**-3)
    assert reconstruction_bound(Geometric(5, 3), 6, 4) == pytest.approx(2.5 * (3**-4 + 3**-6))
    assert quadrature_bound(Analytic(3, 5), 6) == pytest.approx(10 * 3**-6)
    assert reconstruction_bound(Smooth(3, 5), 20, 3) == math.inf


@pytest.mark.parametrize("model", [Smooth(2, 7), Analytic(1.1, 9), Geometric(2, 1.3, 4)])
@pytest.mark.parametrize("tol", [10, 1e-3, 1e-9])
def test_the_chosen_degrees_are_the_least(model, tol):
    P, L = choose_parameters(pickle.loads(pickle.dumps(model)), tol, fast=False)
    assert reconstruction_bound(model, P, L) <= tol < reconstruction_bound(model, P - 1)
    fast_p, fast_l = choose_parameters(model, tol)
    assert fast_p + 1 == tq.next_fast_len(P + 1)
    assert reconstruction_bound(model, fast_p, fast_l) <= tol
    assert reconstruction_bound(model, fast_p, fast_l - 1) > tol


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (ValueError, "r must be at least 1", lambda: Smooth(0, 1)),
        (ValueError, "bound must be positive", lambda: Smooth(1, 0)),
        (ValueError, "rho must be above 1", lambda: Analytic(1, 1)),
        (TypeError, "power must be an integer", lambda: Geometric(1, 2, 0.5)),
        (ValueError, "N must be at least 0", lambda: Smooth(1, 1).rate(-1)),
        (TypeError, "Chebyshev model", lambda: quadrature_bound(tq.decay.Compact(1), 4)),
        (ValueError, "needs a degree above", lambda: choose_parameters(Smooth(1, 1), 1e-12)),
    ],
)
def test_bad_input(error, message, call):
    with pytest.raises(error, match=message):
        call()


def test_half_precision_samples_that_underflow_are_covered():
    series = sampling_polynomial(np.full(2, 2e-8).astype(np.float16), 1, decay=Geometric(1e-30, 2))
    assert series.certified
    assert abs(series(0.3) - 2e-8) <= series.error
