"""The proof for a Bessel transform.

The kernel is at most 1 in size. So if ∫|g − p| is bounded, for g = x·f or x²·f, that bounds the
error at every k. `bessel_integrals` integrates the polynomials p.
"""

from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._common.outward import MARGIN, TINY, UNIT_ROUNDOFF
from trigquad._common.sampler import Function
from trigquad._functions.state import Panels
from trigquad._proofs.prove.failure import Failure
from trigquad._proofs.prove.integrals import Part, prove
from trigquad._proofs.prove.transforms import LEAST_TOLERANCE
from trigquad._proofs.trace.formula import trace

# Of the tolerance. Rounding has what is left.
_CELLS_SHARE, _DROPPED_SHARE, _EVALUATION_SHARE = 3 / 4, 1 / 8, 1 / 16


class Proved(NamedTuple):
    panels: tuple[Panels, ...]
    errors: RealArray  # for each component
    shape: tuple[int, ...]  # of one value of f
    evaluations: int
    miss: tuple[float, float, str] | None  # the error, the tolerance and the reason


def prove_weighted(
    f: Function, power: int, knots: list[float], tol: float, rtol: float, budget: int
) -> Proved:
    def weighted(x: Any) -> Any:
        factor = 1.0 * x if power == 1 else x * x  # first, as f may work in place
        return np.multiply(factor, f(x))

    interval = knots[0], knots[-1]
    trace("f", f, interval)  # its refusals name what the user wrote
    formula = trace("f", weighted, interval)
    proof = prove(formula, knots, _CELLS_SHARE * tol, _CELLS_SHARE * rtol, budget)
    with np.errstate(all="ignore"):
        tolerances = np.maximum(max(tol, LEAST_TOLERANCE), rtol * proof.masses)
        count = sum(part.lower.size for part in proof.parts)
        allowances = _EVALUATION_SHARE * tolerances / len(proof.parts)
        panels, errors = [], proof.errors + _EVALUATION_SHARE * tolerances
        for part in proof.parts:
            coefficients, added = _shortened(part, _DROPPED_SHARE * tolerances / count)
            panels.append(Panels(part.origin, part.lower, part.upper, coefficients, allowances))
            errors = errors + added
        errors = errors * (1 + MARGIN + (count + 64) * 2 * UNIT_ROUNDOFF) + TINY  # for these sums
    miss = None
    if not (errors <= tolerances).all():
        worst, failure = np.flatnonzero(~(errors <= tolerances))[0], proof.failure
        name = "x·f" if power == 1 else "x²·f"
        reason = (failure or Failure("rounding")).reason(
            name, "not absolutely integrable", "max_evaluations"
        )
        miss = errors[worst], tolerances[worst], reason
    return Proved(tuple(panels), errors, proof.shape, proof.evaluations, miss)


def _shortened(part: Part, negligible: RealArray) -> tuple[RealArray, RealArray]:
    """Without the last terms that hardly count, which in a narrow panel would cost many digits.

    Then their ∫|·| for each component, plus the rounding of an integral to a double.
    """
    sizes = np.abs(part.coefficients).sum(axis=2) * (part.upper - part.lower)[:, None, None]
    is_dropped = np.cumsum(sizes[..., ::-1], axis=-1)[..., ::-1] <= negligible[:, None]
    added = (sizes * np.where(is_dropped, 1, 2 * UNIT_ROUNDOFF) + TINY).sum(axis=(0, 2))
    return np.where(is_dropped[:, :, None], 0, part.coefficients), added
