"""Distributions and inverse Laplace transforms: races, set-up included, and surveys."""

import types
import warnings

import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

import trigquad as tq
from distribution.laws import LAWS
from distribution.mixtures import worst_of_mixture
from distribution.survey import judge, moved, worst_in_light_tails
from laplace.pairs import PAIRS, TIMES, WithNumPy

ORIGINALS = {
    "erfc": (lambda s: np.exp(-np.sqrt(s)) / s, lambda t: special.erfc(0.5 / np.sqrt(t)), 10),
    "sin t": (lambda s: 1 / (s**2 + 1), np.sin, 100),
    "a delayed step": (lambda s: np.exp(-s) / s, lambda t: 1.0 * (t > 1), 4.7),
}
# Talbot's contour goes left, where erfc·exp must not overflow.
WITH_MPMATH = types.SimpleNamespace(**vars(mp), erfcx=lambda s: mp.exp(s**2) * mp.erfc(s))


def stable(t):
    return np.exp(-(abs(t) ** 1.5) * (1 + 0.5j * np.sign(t)))


@pytest.mark.parametrize("name", ["pdf", "cdf", "ppf"])
@pytest.mark.parametrize("contender", ["trigquad", "SciPy"])
def test_a_stable_law(race, name, contender):
    exact = stats.levy_stable(1.5, 0.5)
    x = np.linspace(0.001, 0.999, 1000) if name == "ppf" else np.linspace(-10, 10, 1000)
    some = slice(None, None, 20 if name == "ppf" else 4)

    def error(values):
        own = values[some] if contender == "trigquad" else values
        if name == "ppf":
            return np.median(abs(exact.cdf(own) - x[some]))
        return np.median(abs(own - getattr(tq.distribution(stable, 1e-13), name)(x[some])))

    case = f"{name} of a stable law at 1,000 points"
    if contender == "trigquad":
        race(case, contender, lambda: getattr(tq.distribution(stable), name)(x), error, 1e-9)
    else:
        race(case, contender, lambda: getattr(exact, name)(x[some]), error, 1e-9, some.step)


@pytest.mark.parametrize("contender", ["trigquad", "NumPy's normal"])
def test_draws(race, contender):
    def run():
        if contender == "trigquad":
            return tq.distribution(stable).rvs(10**6, 1)
        return np.random.default_rng(1).normal(size=10**6)

    below = stats.levy_stable.cdf(1, 1.5, 0.5) if contender == "trigquad" else special.ndtr(1)
    race("10⁶ draws", contender, run, lambda x: abs(np.mean(x < 1) - below), 2e-3)


@pytest.mark.parametrize("name", ORIGINALS)
@pytest.mark.parametrize("contender", ["trigquad", "nilt's de Hoog"])
def test_inverse_laplace(race, name, contender):
    F, f, last = ORIGINALS[name]
    t = np.linspace(last / 100, last, 100)

    def run():
        if contender == "trigquad":
            return tq.inverse_laplace(F, 1e-10, t=t)(t)
        return pytest.importorskip("nilt").invert(F, t, method="DeHoog")

    limit = 1e-10 if contender == "trigquad" else 2
    race(f"{name} at 100 times", contender, run, lambda own: abs(own - f(t)).max(), limit)


@pytest.mark.parametrize("method", ["trigquad", "talbot", "stehfest", "dehoog", "cohen"])
def test_the_classical_pairs(method, note):
    def values_of(pair):
        if method == "trigquad":
            F, options = (lambda s: pair.F(s, WithNumPy)), {"rtol": 1e-8, "abscissa": pair.abscissa}
            return tq.inverse_laplace(F, t=TIMES, **options)(TIMES)

        # Its methods have no abscissa, so F is moved for them.
        def moved_image(s):
            return pair.F(s + pair.abscissa, WITH_MPMATH)

        values = [complex(mp.invertlaplace(moved_image, t, method=method)) for t in TIMES]
        with np.errstate(invalid="ignore"):  # some are infinite
            return np.exp(pair.abscissa * TIMES) * values

    met = raised = 0
    for pair in PAIRS:
        try:
            exact = pair.f(TIMES)
            met += abs(values_of(pair) - exact).max() <= 1e-8 * abs(exact).max()
        except (tq.ConvergenceError, ArithmeticError, mp.libmp.NoConvergence):
            raised += 1
    wrong = len(PAIRS) - met - raised
    note(f"{method}: of {len(PAIRS)} pairs, {met} meet 1e-8, {raised} raise, and {wrong} miss it")
    assert method != "trigquad" or wrong == 0


def test_known_laws(note):
    outcomes, refused = [], []
    for seed, law in enumerate(LAWS * 20, 30_000):
        try:
            outcomes.append((law.name, judge(moved(law, seed))))
        except (tq.ConvergenceError, ValueError):
            refused.append(law.name)
    missed = [name for name, own in outcomes if own.cdf > 1e-10 or own.quantiles > 1e-9]
    uncovered = [name for name, own in outcomes if not own.coverage <= 1]
    note(f"Of {20 * len(LAWS)} moved laws, these raise: {refused}; these miss: {missed}")
    note(f"The moments err by at most {max(own.moments for _, own in outcomes):.2g} of the spread")
    assert uncovered == []


def test_mixtures(note):
    ratios = [own for seed in range(40_000, 40_500) if (own := worst_of_mixture(seed)) is not None]
    outside = sum(not own <= 1 for own in ratios)
    note(f"Of 500 mixtures, {500 - len(ratios)} raise, and {outside} are outside error_at")
    assert outside == 0


def test_light_tails(note):
    rng, met, short = np.random.default_rng(7), 0, []
    for law in [law for law in LAWS if law.strip] * 4:
        scale = 10 ** rng.uniform(-4, 4)
        location = scale * (round(rng.normal()) if law.lattice else rng.normal())
        try:
            with warnings.catch_warnings(action="error", category=tq.AccuracyWarning):
                is_met = worst_in_light_tails(law.moved(location, scale)) < 1e-7
        except tq.AccuracyWarning:
            is_met = False
        met, short = met + is_met, short + [law.name] * (not is_met)
    note(f"{met} moved laws have seven digits down to 1e-100")
    note(f"{len(short)} stop short: {sorted(set(short))}")
