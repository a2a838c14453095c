"""Proved bounds of max|h| and of max|h − p|, for Chebyshev series p.

They hold at every x of the interval, except that at one of the finitely many points where h jumps,
or has no value, they hold for its limits from inside the interval.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array
from trigquad._common.outward import TINY, above
from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.enclose.chebyshev_sum import as_formula
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.prove.failure import Failure
from trigquad._proofs.prove.fit import fit, greatest_sizes
from trigquad._proofs.prove.measures import Largest
from trigquad._proofs.prove.prover import Prover
from trigquad._proofs.trace.formula import Formula

Interval = tuple[float, float]

BUDGET = 1_000_000


class Maximum(NamedTuple):
    bound: float  # over all components; infinite if there is none
    evaluations: int
    reason: str  # why the proof stopped early; empty if it did not
    places: list[float]  # a point in each of the proof's cells


def explained(failure: Failure, formula: Formula) -> str:
    return failure.reason(formula.name, "unbounded", "max_samples")


def _maximum(
    formula: Formula, roots: Sequence[Node], within: Interval, slack: float, budget: int
) -> Maximum:
    prover = Prover(roots, Largest(slack / 2, 0.0, len(roots)), budget)
    failure = prover.run(list(within)) if roots else None
    with np.errstate(all="ignore"):
        is_complex = not all(root.real for root in roots)
        coefficients, roundings = fit(prover.pieces, len(roots), is_complex)
        errors = np.array([piece.errors for piece in prover.pieces]).reshape(roundings.shape)
        sizes = greatest_sizes(coefficients) + roundings + errors
        bound = float(np.append(sizes, prover.gaps).max(initial=0))
    bound = above(bound + TINY * bool(prover.pieces)) if math.isfinite(bound) else math.inf
    reason = explained(failure, formula) if failure else ""
    return Maximum(bound, prover.evaluations, reason, prover.places)


def largest_value(
    formula: Formula, interval: Interval, slack: float, budget: int = BUDGET
) -> Maximum:
    """max|h| on an interval that may be infinite. The bound is within about 2% + slack of it."""
    with flint_settings():
        return _maximum(formula, formula.components, interval, slack, budget)


def largest_distance(
    formula: Formula,
    coef: Array,
    interval: Interval,
    slack: float,
    within: Interval | None = None,
    budget: int = BUDGET,
) -> Maximum:
    """max|h − p| on `within`, by default the series' interval, to within about 2% + slack.

    p is the exact polynomial: the rounding of its evaluation is not included.
    """
    with flint_settings():
        rows = coef.reshape(-1, coef.shape[-1])
        roots = [
            graph.subtract(component, as_formula(row, interval))
            for component, row in zip(formula.components, rows, strict=True)
        ]
        return _maximum(formula, roots, within or interval, slack, budget)
