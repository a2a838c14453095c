"""Chebyshev evaluation against NumPy, and adaptive approximation and roots against ChebPy."""

import functools
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval
from scipy import special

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


def bessel(x):
    return special.kv(2.3, x)


@pytest.mark.parametrize("contender", ["trigquad", "scipy.special.kv"])
@pytest.mark.parametrize("points", ["one scalar", "10⁶ uniform points", "10⁶ log-uniform points"])
def test_stand_in(points, contender, race):
    rng = np.random.default_rng(0)
    x = (
        np.exp(rng.uniform(*np.log([0.01, 50]), POINTS))
        if "log" in points
        else rng.uniform(0.01, 50, POINTS)
    )
    x = 1.7 if points == "one scalar" else x
    p, kv = tq.chebyshev.piecewise(bessel, (0.01, 50), rtol=1e-12, pointwise=True), special.kv
    run = (lambda: p(x)) if contender == "trigquad" else (lambda: kv(2.3, x))
    exact = bessel(x)
    race(f"K₂.₃ at {points}", contender, run, lambda y: np.abs(y / exact - 1).max(), 1e-12)


# Each with its ends and breakpoints, which both libraries are given, and its greatest value.
PIECEWISE = {
    "exp x": (np.exp, [-1, 1], np.e),
    "1/(1 + 25x²)": (lambda x: 1 / (1 + 25 * x * x), [-1, 1], 1),
    "sin 100x": (lambda x: np.sin(100 * x), [-1, 1], 1),
    "|x − 0.3|": (lambda x: np.abs(x - 0.3), [-1, 0.3, 1], 1.3),
    "|sin 5x|³": (lambda x: np.abs(np.sin(5 * x)) ** 3, [-1, -np.pi / 5, 0, np.pi / 5, 1], 1),
    "|sin 20x|": (lambda x: np.abs(np.sin(20 * x)), [-1, *np.arange(-6, 7) * np.pi / 20, 1], 1),
}


def piecewise_tasks(name, contender, x):
    """Both make a fresh search for the extremes each time: ChebPy's derivative is a new object."""
    h, edges, _ = PIECEWISE[name]
    if contender == "trigquad":
        inner = tuple(edges[1:-1])
        build = functools.partial(tq.chebyshev.piecewise, h, breakpoints=inner)
        p = build()
        return build, lambda: p(x), p.max
    build = functools.partial(pytest.importorskip("chebpy").chebfun, h, edges)
    p = build()
    return build, lambda: p(x), lambda: p(np.append(p.diff().roots(), edges)).max()


@pytest.mark.parametrize("name", PIECEWISE)
def test_pieces_against_chebpy(name, least_times, note):
    (h, _, greatest), x = PIECEWISE[name], np.random.default_rng(0).uniform(-1, 1, 10_000)
    ours, theirs = (piecewise_tasks(name, contender, x) for contender in ("trigquad", "ChebPy"))
    for build, evaluate, top in ours, theirs:
        assert max(np.abs(y - h(x)).max() for y in (build()(x), evaluate())) < 1e-13
        assert abs(top() - greatest) < 1e-13
    times = [least_times(a, b, rounds=15) for a, b in zip(ours, theirs, strict=True)]
    cells = [
        f"{task} {1e6 * a:.0f} µs, {b / a:.1f}×"
        for task, (a, b) in zip(("build", "10⁴ points", "max"), times, strict=True)
    ]
    found = functools.partial(tq.chebyshev.piecewise, h)
    assert np.abs(found()(x) - h(x)).max() < 1e-13
    a, b = least_times(found, theirs[0], rounds=15)
    cells.append(f"build with no breakpoints given {1e6 * a:.0f} µs, {b / a:.1f}×")
    note(f"{name} against ChebPy: {'; '.join(cells)}")


def test_the_error_of_1000_random_expressions(note):
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from chebyshev.expressions import check

    _, errors, claims = zip(*map(check, range(1000)), strict=True)
    ratios = np.array(claims) / np.maximum(errors, 1e-300)
    assert ratios.min() >= 1
    note(f"Claim over true error: from {ratios.min():.2f}, median {np.median(ratios):.0f}")
