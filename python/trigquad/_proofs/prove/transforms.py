"""A certified transform: the proof for the polynomials, with that for their evaluation."""

from collections.abc import Callable

import numpy as np

from trigquad._common.sampler import Function
from trigquad._functions.failures import missed
from trigquad._functions.result import Transform, from_proof
from trigquad._functions.state import Kind, Panels
from trigquad._proofs.prove.failure import Failure
from trigquad._proofs.prove.integrals import prove
from trigquad._proofs.trace.formula import trace

# Of the tolerance. Rounding has what is left.
_CELLS_SHARE, _EVALUATION_SHARE = 3 / 4, 1 / 8
# No tolerance is smaller, so that an f which is 0, or underflows, meets a relative one.
LEAST_TOLERANCE = 2.0**-950
# If rounding is below this many tolerances, a second try leaves nearly all of the tolerance to it,
# and has at least this many pieces.
_MOST_RELIEF, _TIGHT_ROOM, _LIGHT_PIECES = 8, 1 / 16, 64


def certified_transform(
    kind: Kind,
    f: Function,
    knots: list[float],
    tol: float,
    rtol: float,
    budget: int,
    estimate: Callable[[], Transform],
) -> Transform:
    """`estimate` gives the uncertified transform, should a plan be wanted."""
    formula = trace("f", f, (knots[0], knots[-1]))
    room, evaluations = 1.0, 0
    heaviest: list[float] = []
    while True:
        share = _CELLS_SHARE * room
        proof = prove(
            formula,
            knots,
            share * tol,
            share * rtol,
            budget - evaluations,
            heaviest,
            takes_waves=True,
        )
        evaluations += proof.evaluations
        with np.errstate(all="ignore"):
            tolerances = np.maximum(max(tol, LEAST_TOLERANCE), rtol * proof.masses)
            allowances = _EVALUATION_SHARE * room * tolerances
            panels = [Panels(*part[:4], allowances / len(proof.parts)) for part in proof.parts]
            transform = from_proof(
                kind,
                panels,
                [part.wavenumber for part in proof.parts],
                proof.errors,
                proof.shape,
                evaluations,
                certified=True,
                estimate=estimate,
            )
            errors = np.ravel(transform.error_at(0.0))
            if (errors <= tolerances).all():
                return transform
            roundings = (errors - proof.errors - allowances) / tolerances
        if proof.failure or heaviest or not roundings.max() < _MOST_RELIEF:
            break
        # Rounding goes by the coefficients, which on light pieces add up to little more than ∫|f|.
        room, heaviest = _TIGHT_ROOM, (proof.masses / _LIGHT_PIECES).tolist()
    worst = np.flatnonzero(~(errors <= tolerances))[0]
    failure = proof.failure or Failure("rounding")
    reason = failure.reason("f", "not absolutely integrable", "max_evaluations")
    raise missed(errors[worst], tolerances[worst], reason, transform)
