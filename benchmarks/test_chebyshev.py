"""Chebyshev evaluation against NumPy, and adaptive approximation and roots against ChebPy."""

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval

import trigquad as tq

POINTS = 10**6
FUNCTIONS = {
    # Each with the error that both libraries must reach.
    "exp x": (np.exp, 2e-15),
    "1/(1 + 25x²)": (lambda x: 1 / (1 + 25 * x * x), 2e-15),
    "sin 1000x": (lambda x: np.sin(1000 * x), 5e-13),
}


@pytest.mark.parametrize("contender", ["trigquad", "numpy chebval"])
@pytest.mark.parametrize("terms", [16, 64, 1024])
def test_evaluation(terms, contender, race):
    rng = np.random.default_rng(terms)
    coef, x = rng.normal(size=terms), rng.uniform(-1, 1, POINTS)
    exact = chebval(x[:2000].astype(np.longdouble), coef)
    # NumPy gets a tenth of the longest job, which also keeps it in the cache.
    factor = 10 if contender != "trigquad" and terms > 64 else 1
    x, series = x[: POINTS // factor], tq.chebyshev.Series(coef)
    race(
        f"{terms} Chebyshev coefficients at 10⁶ points",
        contender,
        (lambda: series(x)) if contender == "trigquad" else (lambda: chebval(x, coef)),
        lambda values: np.abs(values[:2000] - exact).max() / np.abs(coef).sum(),
        limit=2e-14,
        factor=factor,
    )


def builder(contender):
    if contender == "trigquad":
        return tq.chebyshev.approximate
    return pytest.importorskip("chebpy").chebfun


@pytest.mark.parametrize("contender", ["trigquad", "ChebPy"])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_approximation(name, contender, race):
    (h, limit), build = FUNCTIONS[name], builder(contender)
    x = np.random.default_rng(0).uniform(-1, 1, 10_000)
    exact = h(x.astype(np.longdouble))
    race(
        f"Chebyshev approximation of {name}",
        contender,
        lambda: build(h),
        lambda series: np.abs(series(x) - exact).max(),
        limit,
    )


@pytest.mark.parametrize("contender", ["trigquad", "ChebPy"])
def test_roots(contender, race):
    series = builder(contender)(FUNCTIONS["sin 1000x"][0])
    # ChebPy remembers the roots of a chebfun, but not those of its pieces.
    find = series.roots if contender == "trigquad" else series.funs[0].roots
    exact = np.arange(-318, 319) * np.pi / 1000
    race("637 roots of sin 1000x", contender, find, lambda x: np.abs(x - exact).max(), 1e-12)
