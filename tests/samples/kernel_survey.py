"""Seeded tables under the Bessel and Hilbert kernels, to hold `error_at` against.

The truth is the transform of the function that was sampled, which other tests hold against mpmath.
"""

import warnings
from functools import partial

import numpy as np
from scipy.ndimage import maximum_filter1d

import trigquad as tq
from samples.survey import GRIDS, NEIGHBOURS, Outcome, draw_function, draw_positions

POINTS = 100


def draw_ends(rng, grid):
    """A function that has a law at each end, on a grid that shows them."""
    count, p, q = int(10 ** rng.uniform(1.8, 3)), rng.uniform(-0.8, 3), rng.uniform(0.5, 5)
    if grid == "even":
        a, b = rng.uniform(0.3, 1), rng.uniform(2, 4)
        x = np.linspace(rng.uniform(0.005, 0.05), rng.uniform(4, 15), count)
        return lambda x: np.exp(-a * x) + np.exp(-b * x) / 2, x, "exponential", "exponential"
    x = np.geomspace(10 ** rng.uniform(-5, -1.3), 10 ** rng.uniform(1.3, 5), count)
    turn = rng.choice([1, 2])
    return lambda x: x**p / (1 + x**turn) ** ((p + q) / turn), x, "power", "power"


def draw_kernel(rng, hilbert, x):
    """The makers for a table and for a function, and the points."""
    if hilbert:
        symmetry = {"symmetry": (None, "even", "odd")[rng.integers(3)]}
        between = np.interp(rng.uniform(0, x.size - 1, POINTS), np.arange(x.size), x)
        y = np.sort(np.r_[between, rng.choice(x[1:-1], 20), x[-1] * rng.uniform(-3, 3, 10)])
        makers = tq.hilbert_from_samples, tq.hilbert_transform
        return *(partial(make, **symmetry) for make in makers), y
    k = np.geomspace(0.1 / x[-1], 30 / min(x[1] - x[0], x[-1] / x.size), POINTS)
    if rng.integers(2):
        order = rng.choice([0, 0, 1, 2, -0.5, 0.7, 12.5])
        makers = tq.hankel_from_samples, partial(tq.hankel_transform, k=k)
    else:
        order = rng.choice([0, 0, 1, 2, 4, 20])
        makers = tq.spherical_bessel_from_samples, partial(tq.spherical_bessel_transform, k=k)
    return *(partial(make, order=order) for make in makers), k


def one_table(seed, hilbert):
    """None if the data contradict a law, or if the truth is nowhere better than the table."""
    rng = np.random.default_rng(seed)
    grid = str(rng.choice(GRIDS))
    method = str(rng.choice(["spline", "spline", "linear", "loglog", *["trapezoid"][hilbert:]]))
    if rng.uniform() < 0.3:
        f, x, head, tail = draw_ends(rng, grid)
        kind, ends, interval = "ends", {"head": head, "tail": tail}, (0, np.inf)
    else:
        x = draw_positions(rng, grid)
        kind, f, _ = draw_function(rng, grid, x)
        ends, interval = {}, (x[0], x[-1])
    if method == "loglog" and min(x[0], f(x).min()) <= 0:
        method = "spline"
    of_table, of_function, points = draw_kernel(rng, hilbert, x)
    try:
        table = of_table(f(x), x, method=method, **ends)
    except ValueError:
        return None
    try:
        truth = of_function(f, rtol=1e-13, interval=interval, regularize=not hilbert)
    except tq.ConvergenceError as error:
        truth = error.result
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tq.AccuracyWarning)
        errors, stated = np.abs(table(points) - truth(points)), table.error_at(points)
    known = truth.error_at(points) < np.maximum(errors, stated) / 3
    if not known.any():
        return None
    errors, stated = errors[known], stated[known]
    ratio = np.median(stated / np.maximum(maximum_filter1d(errors, NEIGHBOURS), 1e-300))
    return Outcome(
        seed, kind, grid, method, (errors / stated).max(), np.mean(errors <= stated), ratio
    )
