"""The paper's rule with P and L from the theorem, and a proved bound."""

import math
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, Parity, RealArray
from trigquad._common.outward import TINY
from trigquad._common.sampler import Function, Sampler
from trigquad._paper.certificate import Accuracy
from trigquad._paper.parameters import choose_parameters
from trigquad._paper.rule import Rule, certify, check_rule_size, sample_evenly
from trigquad.decay import Model

# A rule that is only to measure ∫|f|, for rtol, has this relative error.
_ROUGH = 1e-2
_ATTEMPTS = 8


class Found(NamedTuple):
    rule: Rule | None
    tolerance: float
    obstacle: str  # why the rule misses the tolerance, if it does


class RuleSampler(Sampler):
    """Takes from earlier rules the samples that they share with the next one."""

    def __init__(self, f: Function) -> None:
        super().__init__("f", f)
        self.rules: list[Rule] = []

    def __call__(self, points: RealArray) -> Array:
        missing, known = np.ones(points.size, bool), []
        for rule in self.rules:
            n = np.rint(points * rule.P)
            shared = (n / rule.P == points) & (n < rule.samples.shape[-1])
            known.append((shared, rule.samples[..., n[shared].astype(int)]))
            missing &= ~shared
        if missing.all():
            return super().__call__(points)
        if missing.any():
            known.append((missing, super().__call__(points[missing])))
        dtype = np.result_type(*(values for _, values in known))
        result = np.empty((*known[0][1].shape[:-1], points.size), dtype)
        for where, values in known:
            result[..., where] = values
        return result


def certified_rule(
    parity: Parity,
    sampler: RuleSampler,
    tol: float,
    rtol: float,
    decay: Model,
    spectrum: Model,
    limit: int,
) -> Found:
    """The best rule within `limit` values of f."""
    heights = [float(model.envelope(0)) for model in (spectrum, decay)]
    height = next((height for height in heights if 0 < height < math.inf), 1.0)
    wanted = 0.9 * max(tol, _ROUGH * height if rtol else 0)
    best, tolerance, obstacle = None, tol, ""
    for _ in range(_ATTEMPTS):
        sizes, obstacle = _affordable(decay, spectrum, wanted, limit - sampler.evaluations)
        if sizes is None:
            break
        P, L = sizes
        check_rule_size(P, L, certified=True)
        rule = Rule(parity, P, L, sample_evenly(sampler, P, P * L // 2 + 1))
        sampler.rules.append(rule)
        rule = certify(rule, decay, spectrum, Accuracy(sampler.roundoff))
        samples = np.abs(rule.samples.reshape(-1, rule.samples.shape[-1]))
        mass = (samples.sum(axis=1) - samples[:, 0] / 2) / P
        if best is None or rule.error < best.error:
            # One bound serves all the components, so rtol refers to the largest.
            best, tolerance = rule, max(tol, rtol * float(mass.max(initial=0)), TINY)
        if rule.error <= tolerance or obstacle:
            break
        if not mass.any():
            obstacle = "f is zero at every sample, so rtol has nothing to refer to; give tol"
            wanted *= 1e-6
            continue
        obstacle = f"the tolerance is below the proved rounding, {rule._rounding:.2g}; raise it"
        room = 0.95 * tolerance - 1.05 * rule._rounding
        if room <= 0 and rule.error < 1.2 * rule._rounding:
            break
        wanted = min(room if room > 0 else rule._rounding / 10, wanted / 2)
    return Found(best, tolerance, obstacle)


def _affordable(
    decay: Model, spectrum: Model, tol: float, samples: int
) -> tuple[tuple[int, int] | None, str]:
    """P and L for tol; or else for about the least error within the budget, and the obstacle."""
    try:
        return choose_parameters(decay, spectrum, max(tol, 1e-300), max_samples=max(samples, 3)), ""
    except ValueError as error:
        obstacle = f"max_evaluations leaves {samples} samples, but {error}"
    best, low, high = None, math.log2(max(tol, 1e-300)), 1000.0
    while samples >= 3 and high - low > 1:
        middle = (low + high) / 2
        try:
            best, high = choose_parameters(decay, spectrum, 2**middle, max_samples=samples), middle
        except ValueError:
            low = middle
    return best, obstacle
