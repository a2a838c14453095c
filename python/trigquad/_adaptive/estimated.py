"""Chooses the method for a function about which nothing is declared."""

import math

from trigquad._adaptive.ends import check_integrable
from trigquad._adaptive.goal import SHARE, Goal, HopelessError
from trigquad._adaptive.graded import Graded
from trigquad._adaptive.record import FaultError, Record
from trigquad._adaptive.result import Approximation
from trigquad._adaptive.survey import Survey, stray_faults, survey
from trigquad._adaptive.uniform import try_rule
from trigquad._arguments import Parity

# Singularities found inside the interval become knots, and the work begins anew on the old values.
_PASSES = 12


def approximate(
    parity: Parity, record: Record, knots: list[float], goal: Goal
) -> tuple[Approximation | None, str]:
    """The best approximation, and why it misses the tolerance if it does."""
    try:
        for _ in range(_PASSES):
            try:
                found = _checked_survey(parity, record, knots, goal)
            except FaultError as fault:
                record.refuse(fault.point)
            if rule := try_rule(parity, record, found, goal):
                return rule, ""
            graded, singular = _try_panels(record, found, goal)
            if graded and not singular:
                best = graded.approximation()
                tolerance = goal.tolerance(best.mass)
                return best, "" if (best.error <= tolerance).all() else graded.diagnosis(tolerance)
            knots = sorted({*knots, *singular})
    except HopelessError as error:
        return None, str(error)
    return None, f"f has many singularities, one at x = {singular[0]!r}; give them as breakpoints="


def _try_panels(record: Record, found: Survey, goal: Goal) -> tuple[Graded | None, list[float]]:
    """The refined panels, and the singularities that they met."""
    if faults := stray_faults(record, found.rays):
        return None, faults
    try:
        graded = Graded(record, found, goal)
        graded.refine()
    except FaultError as fault:
        if not (faults := stray_faults(record, found.rays)):
            record.refuse(fault.point)
        return None, faults
    return graded, _distinct(graded.mesh.singularities, stray_faults(record, found.rays))


def _checked_survey(parity: Parity, record: Record, knots: list[float], goal: Goal) -> Survey:
    found = survey(record, knots)
    for ray in found.rays:
        check_integrable(parity, ray)
    for tail in found.tails:
        tail.classify(record, SHARE * goal.aim(found.mass), found.mass)
    if not found.mass.max() < 1e300:
        raise HopelessError("∫|f| overflows; scale f down")
    return found


def _distinct(peaks: list[float], faults: list[float]) -> list[float]:
    """Two searches may find one singularity, a double or two apart."""
    points = sorted(peaks + faults)
    pairs = zip([-math.inf, *points], points, strict=False)
    return [point for before, point in pairs if point - before > 16 * math.ulp(point)]
