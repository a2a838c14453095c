"""A piecewise polynomial p with a proved bound of ∫|f − p|, and so of every transform's error."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._common.outward import MARGIN, TINY, UNIT_ROUNDOFF
from trigquad._proofs.enclose.balls import flint_settings
from trigquad._proofs.prove.failure import Failure
from trigquad._proofs.prove.fit import Piece, fit, least_means
from trigquad._proofs.prove.measures import Integral
from trigquad._proofs.prove.prover import Prover
from trigquad._proofs.trace.agreement import check_agreement
from trigquad._proofs.trace.formula import Formula


class Part(NamedTuple):
    """A Legendre series on each panel origin + [lower, upper]. The panels ascend.

    With a wavenumber k, the components are the factors of cos kx and then those of sin kx.
    """

    origin: float
    lower: RealArray
    upper: RealArray
    coefficients: RealArray  # of shape (panels, components, real and any imaginary part, terms)
    wavenumber: float = 0.0


class Proof(NamedTuple):
    parts: list[Part]
    shape: tuple[int, ...]  # of one value of f
    is_complex: bool
    errors: RealArray  # for each component, a bound of ∫|f − p|; it may be infinite after a failure
    masses: RealArray  # lower bounds of ∫|f|
    evaluations: int
    failure: Failure | None


def prove(
    formula: Formula,
    knots: list[float],
    tol: float,
    rtol: float,
    budget: int,
    heaviest: Sequence[float] = (),
    takes_waves: bool = False,
) -> Proof:
    """Aims at the larger of tol and rtol·∫|f|, between the first and the last knot.

    Parts have a wavenumber only if the caller `takes_waves`, and the first never has.
    """
    with flint_settings(), np.errstate(all="ignore"):
        components = len(formula.components)
        measure = Integral(tol, rtol, components, heaviest)
        prover = Prover(formula.components, measure, budget, takes_waves)
        failure = prover.run(knots) if components else None
        pieces = prover.pieces
        coefficients, roundings = fit(pieces, components, formula.is_complex)
        widths = np.array([piece.cell.width for piece in pieces])[:, None]
        covered = np.array([piece.errors for piece in pieces]).reshape(roundings.shape)
        covered += roundings * widths + TINY * (roundings > 0)
        errors = covered.sum(axis=0) + np.sum(prover.gaps, axis=0)
        is_plain = np.array([piece.carrier is None for piece in pieces], bool)
        masses = np.maximum(least_means(coefficients) * widths - covered, 0)[is_plain].sum(axis=0)
        masses += np.sum(prover.wave_masses, axis=0)
        slack = MARGIN + 2 * (len(pieces) + len(prover.gaps)) * UNIT_ROUNDOFF  # of these sums
        errors = np.where(np.isfinite(errors + masses), errors * (1 + slack), np.inf)
        masses = np.where(np.isfinite(masses), masses * (1 - slack), 0)
    parts = _as_parts(pieces, coefficients)
    if not np.isfinite(errors).all():
        parts, errors, failure = [], np.full(components, np.inf), failure or Failure("overflows")
    else:
        check_agreement(formula, (knots[0], knots[-1]), prover.places)
    if not parts:  # one empty panel, which tells the type of the values
        parts = [Part(0.0, np.zeros(1), np.ones(1), np.zeros((1, *coefficients.shape[1:])))]
    return Proof(
        parts, formula.shape, formula.is_complex, errors, masses, prover.evaluations, failure
    )


def _as_parts(pieces: list[Piece], coefficients: RealArray) -> list[Part]:
    """One for each wavenumber and each origin that is needed: a part adds to every evaluation."""
    cells = np.array([piece.cell[:3] for piece in pieces]).reshape(-1, 3)
    for origin in set(cells[:, 0].tolist()) - {0.0}:
        chosen = cells[:, 0] == origin
        edges = cells[chosen, 1:].ravel().tolist()
        if all(Fraction(origin) + Fraction(edge) == origin + edge for edge in edges):
            cells[chosen] += -origin, origin, origin
    carriers = np.array([piece.carrier or (0, False) for piece in pieces], float).reshape(-1, 2)
    keys, is_sine = np.column_stack((carriers[:, 0], cells[:, 0])), carriers[:, 1] == 1
    parts = []
    for wavenumber, origin in np.unique(keys, axis=0).tolist():
        indices = np.flatnonzero((keys == (wavenumber, origin)).all(axis=1) & ~is_sine)
        indices = indices[cells[indices, 1].argsort()]
        series = coefficients[indices]
        if wavenumber:  # the piece of a sine follows that of its cosine
            series = np.concatenate((series, coefficients[indices + 1]), axis=1)
        parts.append(Part(origin, cells[indices, 1], cells[indices, 2], series, wavenumber))
    return parts
