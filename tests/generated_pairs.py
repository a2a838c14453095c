"""Sums of classical Bessel or Hilbert pairs, each with its own unit and weight."""

import warnings
from typing import NamedTuple

import numpy as np

import trigquad as tq
from bessel.pairs import PAIRS as BESSEL
from hilbert.pairs import PAIRS as HILBERT


class Outcome(NamedTuple):
    seed: int
    formula: str
    failure: str
    worst: float  # the true error over error_at
    excess: float  # error_at over the tolerance


def exact_values(pair, points):
    """They are NaN where mpmath gives up."""

    def at(point):
        try:
            return complex(pair.exact(float(point)))
        except ValueError:
            return np.nan

    return np.array([at(each) for each in points])


def on_its_interval(pair, x):
    inside = (pair.interval[0] < x) & (x < pair.interval[1])
    return np.where(
        inside, pair.f(np.where(inside, x, np.mean(np.clip(pair.interval, -9, 9)) + 0.1)), 0
    )


def judge(seed, formula, make, points, exact, tol, slack=0):
    """`slack` is the error of the exact values."""
    failure = ""
    try:
        transform = make(tol)
    except tq.ConvergenceError as error:
        transform, failure = error.result, str(error)
    except ValueError as error:
        return Outcome(seed, formula, str(error), 0, np.inf)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tq.AccuracyWarning)
        values, errors = transform(points), transform.error_at(points)
    known = np.isfinite(errors) & ~np.isnan(exact)
    missed = abs(values - exact)[known] - (slack + 2e-15 * abs(exact))[known]
    return Outcome(
        seed, formula, failure, np.max(missed / errors[known], initial=0), errors.max() / tol
    )


def _terms(rng, pairs):
    count = rng.integers(2, 4)
    chosen = [pairs[j] for j in rng.integers(len(pairs), size=count)]
    weights = rng.choice([-1, 1], count) * 10 ** rng.uniform(-2, 0, count)
    units = 10 ** rng.uniform(-3, 3) * 10 ** rng.uniform(-0.7, 0.7, count)
    terms = list(zip(chosen, weights, units, strict=True))
    return terms, " + ".join(f"{w:.3g} [{pair.name}]({u:.3g})" for pair, w, u in terms)


def _sum_of(terms):
    return lambda x: sum(w * on_its_interval(pair, x / u) for pair, w, u in terms)


def bessel_sum(seed, trace=False):
    rng = np.random.default_rng(seed)
    first = BESSEL[rng.integers(len(BESSEL))]
    kin = [p for p in BESSEL if (p.order, p.spherical) == (first.order, first.spherical)]
    terms, formula = _terms(rng, kin)
    k = np.r_[0.47, 1.9, 10 ** rng.uniform(-2, 2.5, 8)] / terms[0][2]
    parts = [w * u ** (2 + first.spherical) * exact_values(p, k * u) for p, w, u in terms]
    transform = tq.spherical_bessel_transform if first.spherical else tq.hankel_transform
    size = sum(map(abs, parts))

    def make(tol):
        return transform(_sum_of(terms), tol, order=first.order, trace=trace, **given)

    given = {"k": k} if rng.random() < 0.3 else {}
    return judge(
        seed,
        f"{formula} {list(given)}",
        make,
        k,
        sum(parts),
        1e-8 * size[:2].max() + 1e-300,
        1e-14 * size,
    )


def hilbert_sum(seed, trace=False):
    rng = np.random.default_rng(seed)
    symmetry = HILBERT[rng.integers(len(HILBERT))].symmetry
    terms, formula = _terms(rng, [p for p in HILBERT if p.symmetry == symmetry])
    y = np.r_[0.47, -1.9, rng.choice([-1, 1], 10) * 10 ** rng.uniform(-2, 2, 10)] * terms[0][2]
    parts = [w * exact_values(p, y / u) for p, w, u in terms]
    size = sum(map(abs, parts))

    def make(tol):
        return tq.hilbert_transform(_sum_of(terms), tol, symmetry=symmetry, trace=trace)

    return judge(seed, formula, make, y, sum(parts), 1e-8 * size.max(), 1e-14 * size)
