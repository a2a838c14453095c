"""`cosine_transform` and `sine_transform`: their arguments, and the verdict."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._adaptive.certified import RuleSampler, certified_rule
from trigquad._adaptive.estimated import approximate
from trigquad._adaptive.goal import Goal
from trigquad._adaptive.record import Record
from trigquad._adaptive.result import Approximation, ScaledRule, Transform
from trigquad._arguments import Parity, as_ends, as_integer, as_real, as_real_array
from trigquad._bounds.theorem import as_certifying_models
from trigquad._core.ndct import max_terms
from trigquad._errors import ConvergenceError
from trigquad._sampler import Function, Sampler
from trigquad.decay import Model

_DEFAULT_RTOL = 1e-10
_DEFAULT_EVALUATIONS, _DEFAULT_CERTIFIED_EVALUATIONS = 1_000_000, 1 << 24
# Of a finite end or a breakpoint other than 0. Grids and phases need the rest of the range.
_SMALLEST_KNOT, _LARGEST_KNOT = 1e-200, 1e200


def cosine_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    interval: tuple[float, float] = (0, math.inf),
    breakpoints: ArrayLike = (),
    decay: Model | None = None,
    spectrum: Model | None = None,
    max_evaluations: int | None = None,
) -> Transform:
    """C(v) = ∫ f(x)·cos(2πvx) dx over `interval`, as a function of any real frequency.

    f takes an array of x, or only scalars. Its values may be complex, or arrays whose last axis
    runs over x. It may have jumps, kinks, integrable singularities and algebraic tails. It is not
    called at the ends or at the `breakpoints`, which say where it is rough or has a narrow peak.

    The error at every frequency is at most the larger of `tol` and `rtol`·∫|f|; given neither,
    rtol is 1e-10. It is an estimate, which can miss a feature that falls between all the samples.
    Given the models `decay` for f and `spectrum` for C, it is a proved bound. If f falls like 1/x
    or slower, the error grows towards the frequency 0: see `Transform.error_at`.

    A missed tolerance raises ConvergenceError, with the best result in its `.result`. f is
    evaluated at no more than `max_evaluations` points: by default 10⁶, or with models 2²⁴.

    >>> F = tq.cosine_transform(lambda x: np.exp(-x), tol=1e-12)
    >>> bool(abs(F(omega=3) - 1 / (1 + 3**2)) <= F.error <= 1e-12)
    True
    """
    goal, knots = _as_goal(tol, rtol), _as_knots(interval, breakpoints)
    return _transform("cosine", f, goal, knots, decay, spectrum, max_evaluations)


def sine_transform(
    f: Function,
    tol: float | None = None,
    *,
    rtol: float | None = None,
    interval: tuple[float, float] = (0, math.inf),
    breakpoints: ArrayLike = (),
    decay: Model | None = None,
    spectrum: Model | None = None,
    max_evaluations: int | None = None,
) -> Transform:
    """S(v) = ∫ f(x)·sin(2πvx) dx over `interval`; see `cosine_transform`.

    A proved bound also needs f(0) = 0.

    >>> F = tq.sine_transform(lambda x: np.exp(-x) / np.sqrt(x), tol=1e-10)
    >>> bool(abs(F(omega=2) - np.sqrt(np.pi / (1 - 2j)).imag) <= F.error)
    True
    """
    goal, knots = _as_goal(tol, rtol), _as_knots(interval, breakpoints)
    return _transform("sine", f, goal, knots, decay, spectrum, max_evaluations)


def _transform(
    parity: Parity,
    f: Function,
    goal: Goal,
    knots: list[float],
    decay: Model | None,
    spectrum: Model | None,
    max_evaluations: int | None,
) -> Transform:
    certified = decay is not None or spectrum is not None
    limit = _DEFAULT_CERTIFIED_EVALUATIONS if certified else _DEFAULT_EVALUATIONS
    if max_evaluations is not None:
        limit = min(as_integer("max_evaluations", max_evaluations, minimum=1), max_terms)
    sampler: Sampler
    with np.errstate(all="ignore"):
        if certified:
            models, sampler = _as_models(decay, spectrum, knots), RuleSampler(f)
            best, reason = certified_rule(parity, sampler, goal, *models, limit)
        else:
            sampler = Sampler("f", f)
            best, reason = approximate(parity, Record(sampler, limit), knots, goal)
    result = _as_result(parity, best, certified, sampler)
    if best is None:
        raise ConvergenceError(reason, result)
    tolerance = goal.tolerance(best.mass)
    if (missed := np.flatnonzero(~(best.error <= tolerance))).size:
        error, wanted = best.error[missed[0]], tolerance[missed[0]]
        raise ConvergenceError(
            f"the error is {error:.2g}, above the tolerance {wanted:.2g}: {reason}", result
        )
    return result


def _as_result(
    parity: Parity, best: Approximation | None, certified: bool, sampler: Sampler
) -> Transform:
    shape = sampler.value_shape or ()
    if best is None:
        unknown = np.full(math.prod(shape), math.inf)
        best = Approximation((), unknown, unknown)
    errors = np.where(np.isnan(best.error), math.inf, best.error)
    error = math.inf if best.slow_error else float(errors.max(initial=0))
    by_rule = certified or any(isinstance(part, ScaledRule) for part in best.parts)
    return Transform(
        parity=parity,
        method="rule" if by_rule else "panels",
        error=error,
        certified=certified and error < math.inf,
        evaluations=sampler.evaluations,
        _shape=shape,
        _parts=best.parts,
        _errors=errors,
        _slow_error=best.slow_error,
    )


def _as_goal(tol: float | None, rtol: float | None) -> Goal:
    if tol is None and rtol is None:
        return Goal(0.0, _DEFAULT_RTOL)
    goal = Goal(
        0.0 if tol is None else as_real("tol", tol), 0.0 if rtol is None else as_real("rtol", rtol)
    )
    for name, value in goal._asdict().items():
        if value < 0:
            raise ValueError(f"{name} must be positive, not {value}")
    if not any(goal):
        raise ValueError("tol or rtol must be positive, not 0; rounding allows about rtol=1e-13")
    return goal


def _as_knots(interval: Any, breakpoints: ArrayLike | None) -> list[float]:
    """The ends and the breakpoints in order, and 0 if it is inside: no panel spans a knot."""
    lower, upper = as_ends(interval, finite=False)
    points = as_real_array("breakpoints", () if breakpoints is None else breakpoints).ravel()
    knots = {lower, upper, *points.tolist()}
    if lower < 0 < upper:
        knots.add(0.0)
    for knot in knots:
        if not lower <= knot <= upper:
            raise ValueError(
                f"breakpoints has {knot}, outside the interval ({lower}, {upper}); drop it"
            )
        if 0 < abs(knot) < _SMALLEST_KNOT or _LARGEST_KNOT < abs(knot) < math.inf:
            raise ValueError(
                f"interval and breakpoints must be 0, infinite or between {_SMALLEST_KNOT:g} and "
                f"{_LARGEST_KNOT:g} in size, not {knot}; rescale x"
            )
    return sorted(knots)


def _as_models(
    decay: Model | None, spectrum: Model | None, knots: list[float]
) -> tuple[Model, Model]:
    models = as_certifying_models(decay, spectrum)
    if knots != [0, math.inf]:
        raise ValueError(
            "decay and spectrum certify the integral over (0, inf) only; leave out interval and "
            "breakpoints, or leave out the models for an error estimate"
        )
    return models
