"""Seeded mixtures of atoms and of laws with very different weights, places and widths."""

import warnings

import numpy as np

import trigquad as tq
from distribution.laws import LAWS, Atom, Law, Mixture

NAMES = ("normal", "Laplace", "gamma 1", "gamma 2.5", "Cauchy", "hyperbolic secant")
PARTS = [law for law in LAWS if law.name in NAMES] + 2 * [Law("atom", np.ones_like, Atom(0))]


def worst_of_mixture(seed):
    """The largest ratio of a true error to the stated one, or None if the law is refused."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 4)
    weights = np.r_[1, 10 ** rng.uniform(-6, 1, count)]
    weights /= weights.sum()
    places = np.r_[0, rng.choice([0, 1, 1, 30, 1000], count) * rng.normal(size=count)]
    widths = np.r_[1, 10 ** rng.uniform(-2, 2, count)]
    drawn = [PARTS[0], *(PARTS[j] for j in rng.integers(len(PARTS), size=count))]
    parts = [law.moved(*own) for law, *own in zip(drawn, places, widths, strict=True)]
    exact = Mixture(weights, [law.exact for law in parts])
    x = (places + widths * np.linspace(-4, 6, 16)[:, None] + 1e-3).ravel()
    p = np.array([1e-4, 0.1, 0.37, 0.8, 0.999])

    def cf(t):
        return sum(weight * law.cf(t) for weight, law in zip(weights, parts, strict=True))

    with warnings.catch_warnings(record=True) as caught, np.errstate(all="ignore"):
        warnings.simplefilter("always")
        try:
            X = tq.distribution(cf)
            quantiles = X.ppf(p)
        except (ValueError, tq.ConvergenceError) as error:
            if "no characteristic function" in str(error):
                raise
            return None
        beside = 1e-12 * (1 + abs(quantiles))
        missed = np.maximum(exact.cdf(quantiles - beside) - p, p - exact.cdf(quantiles + beside))
        ratios = [0 if caught else missed.max() / 1e-9]
        for name in "cdf", "pdf":
            wanted = getattr(exact, name)(x)
            stated = X.error_at(x, of=name) + 1e-15 + 1e-12 * wanted
            ratios.append((abs(getattr(X, name)(x) - wanted) / stated).max())
    return max(ratios)
