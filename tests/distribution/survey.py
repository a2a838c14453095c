"""A law in a seeded location and scale, judged against its known functions."""

import warnings
from typing import NamedTuple

import numpy as np

import trigquad as tq

P = np.r_[1e-8, 1e-5, np.linspace(0.002, 0.998, 53), 1 - 1e-5, 1 - 1e-8]


class Outcome(NamedTuple):
    cdf: float  # the largest error
    quantiles: float  # the same, in probability
    coverage: float  # the largest true error over error_at
    moments: float  # in units of the spread; 0 or infinite for one that does not exist


def moved(law, seed):
    if seed is None:
        return law
    rng = np.random.default_rng(seed)
    scale = 10 ** rng.uniform(-4, 4)
    steps = rng.choice([0, 1, 1, 30, 1000]) * rng.normal()
    return law.moved(scale * (round(steps) if law.lattice else steps), scale)


def judge(law):
    X, exact = tq.distribution(law.cf, lattice=law.lattice), law.exact
    with warnings.catch_warnings(action="ignore", category=tq.AccuracyWarning):
        quantiles = X.ppf(P)
    assert (np.diff(quantiles) >= 0).all()
    # The functions are known only at the doubles on either side of x.
    spread = quantiles[-10] - quantiles[10]
    beside = (
        law.lattice / 2
        if law.lattice
        else 4
        * np.spacing(
            np.abs(quantiles).max(where=np.abs(P - 0.5) < 0.4, initial=0) + np.abs(quantiles)
        )
    )
    missed = np.maximum(exact.cdf(quantiles - beside) - P, P - exact.cdf(quantiles + beside))
    x = (
        np.r_[quantiles[2:-2], quantiles[30] + spread * np.linspace(-3, 3, 20)]
        + spread * 1e-3 * np.pi
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tq.AccuracyWarning)
        names = ("cdf", "sf") if law.lattice else ("cdf", "sf", "pdf")
        errors = {name: np.abs(getattr(X, name)(x) - getattr(exact, name)(x)) for name in names}
        found = X.mean(), X.var()
    coverage = 0.0
    for name, own in errors.items():
        function = getattr(exact, name)
        blur = (
            np.abs(function(x * (1 + 4e-16)) - function(x))
            + 4e-15 * function(x)
            + 1e-14 * (name != "pdf")
        )
        coverage = max(coverage, (own / (X.error_at(x, of=name) + blur + 1e-300)).max())
    moments = 0.0
    for own, wanted, unit in zip(
        found, (exact.mean(), exact.var()), (spread, spread**2), strict=True
    ):
        if np.isfinite(wanted):
            moments = max(moments, abs(own - wanted) / unit if np.isfinite(own) else np.inf)
        elif np.isfinite(own):
            moments = np.inf
    return Outcome(errors["cdf"].max(), missed.max(), coverage, moments)


def worst_in_light_tails(law, least=1e-100):
    """The largest relative error of probabilities down to `least`, on the sides of the strip."""
    X, worst = tq.distribution(law.cf, strip=law.strip, lattice=law.lattice), 0.0
    p = np.geomspace(1e-3, least, 60)
    for edge, name, quantile in zip(law.strip, ("cdf", "sf"), (X.ppf, X.isf), strict=True):
        if edge:
            x = quantile(p) + (law.lattice or 0) / 2
            found = getattr(X, name)(x)
            with np.errstate(over="ignore"):
                exact = getattr(law.exact, name)(x)
            assert (abs(found - exact) <= X.error_at(x, of=name) + 1e-11 * exact).all()
            assert law.lattice or (abs(found - p) <= 1e-6 * p + 4 * X.error_at(x, of=name)).all()
            worst = max(worst, abs(found[exact > 0] / exact[exact > 0] - 1).max())
    return worst
