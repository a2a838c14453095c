"""The paper's rule with an estimated error, where it converges geometrically."""

import math
from dataclasses import replace

import numpy as np

from trigquad._adaptive.goal import ROUNDING, SHARE, Goal
from trigquad._adaptive.record import Record
from trigquad._adaptive.result import Approximation, ScaledRule
from trigquad._adaptive.survey import Survey
from trigquad._arguments import Array, Parity, RealArray, is_finite
from trigquad._rule import Rule
from trigquad._series import AngleUnit, evaluate_series

# Geometric convergence makes this accuracy cheap, and at this level a faint flaw in f shows.
_COARSEST = 1e-11
# The rule is tried if the tail can be cut within this many times the median of |f|.
_LONGEST = 256
_MOST_STEPS = 1 << 13
# Halving the step gains 4 at a kink. Less than this gain is not geometric.
_LEAST_GAIN = 20
_SAFETY = 3


def try_rule(parity: Parity, record: Record, survey: Survey, goal: Goal) -> Approximation | None:
    """The rule, or None if it does not suit f. Its samples then remain as witnesses."""
    if survey.knots != [0, math.inf] or survey.tails[0].slow.any():
        return None
    (tail,), (ray,) = survey.tails, survey.rays
    median = tail.quantile(0.5)
    if ray.inner_fault is not None or not _extends_smoothly(parity, survey, median):
        return None
    length, rest = tail.cut(SHARE * goal.aim(survey.mass, _COARSEST))
    if length > _LONGEST * median or math.frexp(length)[0] != 0.5:
        return None
    steps = max(32, 2 ** math.frexp(2 * length / median)[1])
    previous = np.full(rest.size, np.inf)
    while steps <= min(_MOST_STEPS, record.remaining // 4):
        step = length / steps
        # f(0) itself may be 0/0. The nearest probe is as good.
        samples = np.concatenate((ray.values[:1], record(step * np.arange(1, steps + 1))))
        if not is_finite(samples):
            return None
        part = ScaledRule(Rule(parity, 2, steps, np.ascontiguousarray(samples.T)), 2 * step)
        spectrum = part.scale * part.rule.grid()[1]
        mass = step * (np.abs(samples).sum(axis=0) - np.abs(samples[0]) / 2)
        aim = goal.aim(mass, _COARSEST)
        top = np.abs(spectrum[:, -(steps // 8) :]).max(axis=1)
        error = _SAFETY * top + rest + ROUNDING * mass + SHARE * aim
        if (error <= aim).all():
            error += _SAFETY * _misfit(parity, record, spectrum, length)
            if not (error <= np.minimum(aim, goal.tolerance(mass))).all():
                return None
            eps = max(1e-15, float((SHARE * aim / mass).min(initial=1e-12)))
            return Approximation((replace(part, rule=replace(part.rule, _eps=eps)),), mass, error)
        if ((error > aim) & (top < 1e-2 * mass) & (_LEAST_GAIN * top > previous)).any():
            return None
        steps, previous = 2 * steps, np.where(top < 1e-2 * mass, top, np.inf)
    return None


def _extends_smoothly(parity: Parity, survey: Survey, scale: float) -> bool:
    """Whether f looks even at 0, or for the sine odd."""
    ray = survey.rays[0]
    index = int(ray.distances.searchsorted(scale * 2.0**-12))
    if not 0 < index < ray.distances.size - 1:
        return False
    origin, (near, far) = ray.values[0], ray.values[index : index + 2]
    noise = 1e-13 * survey.mass / scale
    if parity == "sine":
        near, far = near - origin, far - origin
        wrong = np.abs(origin) + np.minimum(np.abs(far - 2 * near), np.abs(far - 8 * near))
        return bool((wrong <= 1e-5 * np.abs(near) + noise).all())
    return bool((np.abs(far - origin) + noise >= 3.9 * np.abs(near - origin)).all())


def _misfit(parity: Parity, record: Record, spectrum: Array, length: float) -> RealArray:
    """∫|f − q| by all known values, where q is the trigonometric interpolant of the samples."""
    x, y = record.between(0, length)
    coefficients = spectrum * (2 / length)
    coefficients[:, [0, -1]] /= 2
    unit = AngleUnit(divisor=2.0, in_turns=True)
    residuals = np.abs(y.T - evaluate_series(parity, coefficients, x / length, 1e-15, unit, 1))
    return np.asarray(np.maximum(residuals[:, 1:], residuals[:, :-1]) @ (x[1:] - x[:-1]))
