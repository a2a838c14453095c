"""Plans for Heston's model: one step against the model alone, and a calibration against COS."""

import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.special import ndtr

import trigquad as tq

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "adaptive"))
from heston import TYPICAL, characteristic, integrand

# The spot is 1, and there is no interest.
LOG_STRIKES = np.linspace(-0.4, 0.4, 50)
MATURITIES = np.linspace(0.1, 2, 20)[:, None]
TRUTH = np.array([0.05, 0.07, 1.2, 0.55, -0.6])
BOUNDS = ([1e-3, 1e-3, 0.1, 0.05, -0.95], [1, 1, 10, 2, 0.95])
LEWIS_FACTOR = np.exp(LOG_STRIKES / 2) / np.pi
# Of every price at the fitted parameters.
ACCURACY = 1e-8
# The cheapest settings that reach it, of those tried. The range is in standard deviations.
PLAN_TOL, TUNED_TOL = 1e-4, 1e-7
COS_TERMS, COS_RANGE = 112, (-16, 5)


def lewis(maturity, parameters, tol, **options):
    f = integrand(maturity, parameters)
    return tq.fourier_transform(f, interval=(0, np.inf), tol=tol, **options)


def exact_prices(parameters):
    return 1 - LEWIS_FACTOR * lewis(MATURITIES, parameters, 1e-12)(omega=LOG_STRIKES).real


def by_one_plan():
    """All maturities share the nodes, and with them the model's square root."""
    plan = lewis(MATURITIES, TYPICAL, PLAN_TOL, resolution=None).plan(omega=LOG_STRIKES)
    return lambda p: 1 - LEWIS_FACTOR * plan(integrand(MATURITIES, p)(plan.x))[0].real


def by_tuned_plan():
    """As a specialist would have it. Taking out Black and Scholes's integrand removes the poles at
    ±i/2, and so most of the nodes. The plan's matrix skips the nodes that only serve the error."""
    variance = TYPICAL[0] * MATURITIES
    d = -LOG_STRIKES / np.sqrt(variance) + np.sqrt(variance) / 2
    black_scholes = ndtr(d) - np.exp(LOG_STRIKES) * ndtr(d - np.sqrt(variance))

    def control(u):
        return np.exp(-variance * (u * u + 0.25) / 2) / (u * u + 0.25)

    f, options = integrand(MATURITIES, TYPICAL), {"tol": TUNED_TOL, "resolution": None}
    F = tq.fourier_transform(lambda u: f(u) - control(u), interval=(0, np.inf), **options)
    plan = F.plan(omega=LOG_STRIKES)
    matrix = plan.matrix().T * LEWIS_FACTOR
    used = matrix.any(axis=1)
    u, matrix = plan.x[used], matrix[used]
    offset = black_scholes + (control(u) @ matrix).real
    return lambda p: offset - (integrand(MATURITIES, p)(u) @ matrix).real


def cos_terms(parameters):
    """The frequencies of Fang and Oosterlee's method (2008), and the matrices that give puts."""
    deviation = np.sqrt(max(parameters[:2]) * MATURITIES)
    a, b = (each * deviation for each in COS_RANGE)
    a, b = np.minimum(a, LOG_STRIKES[0]), np.maximum(b, LOG_STRIKES[-1])
    u = np.pi * np.arange(COS_TERMS) / (b - a)
    w, low, k = u[:, None], a[:, None], LOG_STRIKES[:, None]
    angle = w * (k - low)
    sine = np.sin(angle)
    psi = np.divide(sine, w, out=(k - low) + 0 * w, where=w > 0)
    chi = (np.exp(k) * (np.cos(angle) + w * sine) - np.exp(low)) / (1 + w * w)
    shift = 2 / (b - a) * np.exp(-1j * u * a)
    shift[:, 0] /= 2
    return u, shift, np.exp(k) * psi - chi


def cos_prices(parameters, u, shift, payoffs):
    density = (characteristic(u, MATURITIES, parameters) * shift).real
    return (payoffs @ np.ascontiguousarray(density)[..., None])[..., 0] + 1 - np.exp(LOG_STRIKES)


def by_cos():
    """The range follows the parameters, as the method has it."""
    return lambda p: cos_prices(p, *cos_terms(p))


def by_frozen_cos():
    """The range is that of the first guess, so the matrices are made once."""
    terms = cos_terms(TYPICAL)
    return lambda p: cos_prices(p, *terms)


@pytest.mark.parametrize("omega", [None, LOG_STRIKES], ids=["all frequencies", "omega="])
def test_one_step(race_by_turns, omega):
    plan = lewis(1.0, TYPICAL, 1e-8, omega=omega).plan(omega=LOG_STRIKES)
    g = integrand(1.0, TRUTH)
    exact = lewis(1.0, TRUTH, 1e-12)(omega=LOG_STRIKES)

    def check(contender, result):
        values, errors = result if contender == "trigquad" else plan(result)
        assert (np.abs(values - exact) <= errors).all()

    runs = {"trigquad": lambda: plan(g), "g(plan.x) alone": lambda: g(plan.x)}
    asked = "" if omega is None else ", made with omega="
    race_by_turns(f"a Heston plan of {plan.x.size} nodes at 50 strikes{asked}", runs, check)


def test_calibration(race_by_turns, note):
    market = exact_prices(TRUTH)

    def calibrate(method):
        prices = method()
        fit = least_squares(lambda p: (prices(p) - market).ravel(), TYPICAL, bounds=BOUNDS)
        return prices, fit.x

    def check(contender, result):
        prices, fitted = result
        error = np.abs(prices(TRUTH) - market).max()
        note(f"{contender}: the prices are within {error:.1e}")
        assert error <= ACCURACY
        assert np.abs(fitted - TRUTH).max() < 1e-4

    methods = {
        "trigquad": by_tuned_plan,
        "trigquad, plain plan": by_one_plan,
        "COS": by_cos,
        "COS, frozen range": by_frozen_cos,
    }
    runs = {name: lambda method=method: calibrate(method) for name, method in methods.items()}
    race_by_turns("calibrating Heston to 20 maturities × 50 strikes", runs, check)


@pytest.mark.parametrize("maturities", [1.0, MATURITIES], ids=["one maturity", "20 maturities"])
def test_a_gradient_by_jax(race_by_turns, note, maturities):
    jax = pytest.importorskip("jax")
    plan = lewis(maturities, TYPICAL, 1e-8, omega=LOG_STRIKES).plan(omega=LOG_STRIKES)
    market, matrix = plan(integrand(maturities, TRUTH))[0].real, plan.matrix().T

    def loss(parameters, transform, xp=jax.numpy):
        values = transform(integrand(maturities, parameters, xp)(plan.x))
        return ((LEWIS_FACTOR * (values.real - market)) ** 2).sum()

    def by_differences(step):
        def at(parameters):
            return loss(parameters, lambda g: plan(g)[0], np)

        steps = np.diag(step * TYPICAL)
        return np.array([at(TYPICAL + h) - at(TYPICAL - h) for h in steps]) / (2 * step * TYPICAL)

    differences = (4 * by_differences(5e-4) - by_differences(1e-3)) / 3

    def check(contender, gradient):
        error = np.abs(gradient / differences - 1).max()
        note(f"{contender}: the gradient is within {error:.1e} of differences")
        assert error <= 1e-7

    with jax.enable_x64():
        start = jax.numpy.asarray(TYPICAL)
        ways = {"trigquad": lambda g: plan(g)[0], "plan.matrix() by hand": lambda g: g @ matrix}
        compiled = {
            name: jax.jit(jax.grad(lambda p, way=way: loss(p, way))) for name, way in ways.items()
        }
        runs = {
            name: lambda run=run: run(start).block_until_ready() for name, run in compiled.items()
        }
        for run in runs.values():
            run()
        case = f"a jitted gradient of Heston's model on {plan.x.size} nodes, {market.size} prices"
        race_by_turns(case, runs, check)
