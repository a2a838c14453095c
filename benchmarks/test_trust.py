"""Not speed but trust: how often each method misses its tolerance on the corpus, and says so."""

import math
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

import trigquad as tq
from adaptive.corpus import PAIRS, TOLERANCES
from adaptive.families import unwarned
from adaptive_peers import by_filter, by_quad, quad_warns


def ours(pair, tol):
    """Like the other two: the values, and the errors that are admitted."""
    try:
        F = pair.transform(tol)
    except tq.ConvergenceError as error:
        F = error.result
    return unwarned(F, pair.omegas), F.error_at(omega=pair.omegas)


def knots_of(pair):
    lower, upper = pair.options.get("interval", (0, math.inf))
    return [lower, *pair.options.get("breakpoints", ()), upper]


def guarded(pair, x):
    """The peers sample the ends and very far out. To help them, what is not finite counts as 0."""
    try:
        with np.errstate(all="ignore"):
            value = np.asarray(pair.f(x)) + 0.0
    except OverflowError:
        return np.float64(0)
    return np.where(np.isfinite(value), value, 0)


def quadpack(pair, tol):
    """Each real component, between each two breakpoints. A warning admits any error."""
    values, errors = np.zeros(pair.truth.shape, complex), np.zeros(pair.truth.shape)
    units = (1, 1j) if np.iscomplexobj(guarded(pair, np.float64(1))) else (1,)
    for *component, column in np.ndindex(values.shape):
        for unit, ends in ((u, ends) for u in units for ends in pairwise(knots_of(pair))):

            def f(x, unit=unit, component=component):
                return (guarded(pair, np.float64(x))[*component] / unit).real

            (value, error), warned = quad_warns(
                by_quad, pair.parity, f, pair.omegas[column], tol, *ends
            )
            values[*component, column] += unit * value
            errors[*component, column] += math.inf if warned else error
    return values, errors


def digital_filter(pair, tol):
    """It has no estimate, and does not apply at ω = 0."""
    lower, *_, upper = knots_of(pair)
    mirror = 1 if pair.parity == "cosine" else -1

    def inside(x):
        try:
            values = guarded(pair, x)
        except TypeError:
            values = np.vectorize(lambda point: guarded(pair, point))(x)
        return values * ((lower < x) & (x < upper))

    omegas = np.where(pair.omegas > 0, pair.omegas, 1)
    values = by_filter(pair.parity, lambda x: inside(x) + mirror * inside(-x), omegas)
    return values, np.where(pair.omegas > 0, 0, math.inf)


def test_corpus(note):
    methods = {"trigquad": ours, "quad": quadpack, "201-point filter": digital_filter}
    counts = defaultdict(Counter)
    for pair, tol, name in (
        (p, tol, name) for p in PAIRS for tol in TOLERANCES for name in methods
    ):
        values, admitted = methods[name](pair, tol)
        errors = np.nan_to_num(np.abs(values - pair.truth), nan=math.inf)
        verdicts = np.select([errors <= tol, errors <= admitted], [0, 1], 2)
        for kind in pair.kind, "all":
            counts[kind, name].update(verdicts.ravel().tolist())
    assert counts["all", "trigquad"][2] == 0
    note("Values within the tolerance / outside it but admitted / wrong without a word:")
    note(f"| Kind | Pairs | {' | '.join(methods)} |")
    for kind, pairs in [*Counter(pair.kind for pair in PAIRS).items(), ("all", len(PAIRS))]:
        cells = (" / ".join(str(counts[kind, name][v]) for v in range(3)) for name in methods)
        note(f"| {kind} | {pairs} | {' | '.join(cells)} |")
