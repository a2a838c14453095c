"""Long sweeps of the random families, and the classical tables against SciPy and mpmath."""

import math
from collections import Counter

import mpmath
import numpy as np
import pytest

import trigquad as tq
from adaptive import at_frequencies, classical, end_families, families, heston, sums
from adaptive_peers import by_quad, quad_warns


@pytest.mark.parametrize("name", families.FAMILIES)
def test_ordinary_families(name, note):
    outcomes = families.count(name, range(400))
    note(f"{name}: {dict(outcomes)}")
    assert outcomes == {"right": 400}


@pytest.mark.parametrize("name", end_families.FAMILIES)
def test_families_with_hard_ends(name, note):
    outcomes = families.count(name, range(60), end_families.FAMILIES)
    note(f"{name}: {dict(outcomes)}")
    # A slower power that is still hidden where the trusted range ends is a stated limit.
    assert outcomes["wrong"] == 0 or name == "trusted_tail"


def test_sums_at_random_frequencies(note):
    outcomes = [at_frequencies.one_case(seed) for seed in range(700_000, 703_000)]
    allowed = [outcome for outcome in outcomes if outcome.is_allowed]
    met = sum(not outcome.failure for outcome in allowed)
    wrong = [outcome for outcome in outcomes if max(outcome.worst, outcome.missed) > 1]
    note(
        f"at random frequencies: {len(wrong)} of 3,000 are wrong; rounding allows "
        f"{len(allowed)} pointwise ones, and {met} meet it"
    )
    assert wrong == []
    assert met >= 0.98 * len(allowed)


@pytest.mark.parametrize("draw", [sums.draw, sums.draw_product])
def test_sums_and_products(draw, note):
    outcomes = {seed: sums.outcome(seed, draw) for seed in range(500_000, 502_500)}
    for has_chirp in False, True:
        own = Counter(
            outcome
            for seed, outcome in outcomes.items()
            if any(term.name == "cos x^2" for term in draw(seed).terms) == has_chirp
        )
        note(f"{draw.__name__}, {'with' if has_chirp else 'without'} a chirp: {dict(own)}")
    assert [seed for seed, outcome in outcomes.items() if outcome == "wrong"] == []


def test_a_plan_covers_its_error_for_any_parameters(note):
    rng, strikes = np.random.default_rng(0), np.log(np.linspace(0.7, 1.4, 50))
    options = {"interval": (0, np.inf)}
    plan = tq.fourier_transform(heston.integrand(1.0, heston.TYPICAL), 1e-8, **options).plan(
        omega=strikes
    )
    small = 0
    for spread in np.geomspace(0.01, 2, 1000):
        g = heston.integrand(np.exp(rng.uniform(-spread, spread)), heston.draw(rng, spread))
        (values, errors), G = plan(g), tq.fourier_transform(g, 1e-10, **options)
        assert (np.abs(values - G(omega=strikes)) <= errors + G.error).all()
        small += errors.max() <= 1e-8
    note(f"a Heston plan of {plan.x.size} nodes: 1,000 errors cover, and {small} are below 1e-8")


def scalar(f):
    def at(x):
        with np.errstate(all="ignore"):
            value = float(f(np.float64(x)))
        return value if math.isfinite(value) else 0.0

    return at


def quad_outcome(pair):
    f, omegas = scalar(pair.f), pair.clear
    for omega, truth in zip(omegas, pair.truth(omegas), strict=True):
        arguments = pair.parity, f, omega, classical.TOL, *pair.interval
        (value, error), warned = quad_warns(by_quad, *arguments)
        if not abs(value - truth) <= classical.TOL:
            return "said so" if warned or abs(value - truth) <= error else "wrong"
    return "met"


def quadosc_outcome(pair):
    """It gives no error, so every miss is silent. It is slow, and gets three frequencies."""
    f, wave = scalar(pair.f), mpmath.cos if pair.parity == "cosine" else mpmath.sin
    omegas = pair.clear[[2, 5, 9]]
    for omega, truth in zip(omegas, pair.truth(omegas), strict=True):

        def integrand(x, omega=omega):
            return f(x) * wave(omega * x)

        if pair.interval[1] == math.inf:
            value = mpmath.quadosc(integrand, pair.interval, omega=omega)
        else:
            value = mpmath.quad(integrand, np.linspace(*pair.interval, 17))
        if not abs(value - truth) <= classical.TOL:
            return "wrong"
    return "met"


@pytest.mark.parametrize("judge", [classical.Pair.outcome, quad_outcome, quadosc_outcome])
def test_the_classical_tables(judge, note):
    outcomes = Counter(map(judge, classical.PAIRS))
    note(f"{len(classical.PAIRS)} classical pairs, {judge.__name__}: {dict(outcomes)}")
    if judge is classical.Pair.outcome:
        assert outcomes["wrong"] == 0
        assert outcomes["met"] >= 0.95 * len(classical.PAIRS)


def test_the_classical_tables_in_other_units(note):
    """The rounding within a formula, and so where it loses its digits, depends on the unit of x."""
    rng = np.random.default_rng(0)
    outcomes = Counter(
        pair.outcome(unit) for pair in classical.PAIRS for unit in 10 ** rng.uniform(-6, 6, 10)
    )
    note(f"the classical pairs, each in 10 random units: {dict(outcomes)}")
    assert outcomes["wrong"] == 0
    assert outcomes["met"] >= 0.95 * outcomes.total()
