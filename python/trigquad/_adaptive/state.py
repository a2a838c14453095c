"""The states of transforms that the driver did not make: from proofs, rules and old pickles.

cpp/bindings/stored.hpp says what a state holds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from trigquad._arguments import RealArray
from trigquad._rule import Rule
from trigquad._stored import Stored

Kind = Literal["cosine", "sine", "fourier"]
KINDS: tuple[Kind, ...] = get_args(Kind)
State = dict[str, Any]

# Format 1 was evaluated by another method. With this part of its allowance, a value is no farther
# from the one that was seen then than that one's own error.
_FORMAT_1_ALLOWANCE = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Panels(Stored, kind="transform panels"):
    """A Legendre series on each panel origin + [lower, upper]. They ascend, and may leave gaps."""

    origin: float
    lower: RealArray
    upper: RealArray
    coefficients: RealArray  # of shape (panels, components, real and any imaginary part, terms)
    allowance: RealArray  # the error that evaluation may add to each component


def of_panels(pieces: Sequence[Panels], errors: RealArray) -> State:
    """`errors` include the allowances."""
    parts = pieces[0].coefficients.shape[2] if pieces else 1
    allowances = sum((piece.allowance for piece in pieces), np.zeros(errors.size))
    curves = zip(errors.tolist(), allowances.tolist(), strict=True)
    approximant = {
        "components": errors.size,
        "parts": parts,
        "errors": [{"level": error, "allowance": allowance} for error, allowance in curves],
        "pieces": [
            {
                "origin": piece.origin,
                "signals": errors.size * parts,
                "terms": piece.coefficients.shape[3],
                "lower": piece.lower,
                "upper": piece.upper,
                "coefficients": piece.coefficients,
            }
            for piece in pieces
        ],
    }
    return {"approximant": approximant, "error": float(errors.max(initial=0))}


def of_rule(rule: Rule, scale: float, errors: RealArray) -> State:
    """The rule for f(scale·x) up to its Nyquist frequency, and zero beyond."""
    state = of_panels((), errors)
    state["approximant"]["parts"] = rule.samples.itemsize // 8
    state["rule"] = {
        "parity": KINDS.index(rule.parity),
        "P": rule.P,
        "L": rule.L,
        "scale": scale,
        "eps": rule._eps,
        "samples": rule.samples.view(np.float64),
    }
    return state


@dataclass(frozen=True, eq=False, repr=False)
class _RuleOfFormat1(Stored, kind="transform rule"):
    rule: Rule
    scale: float


@dataclass(frozen=True, eq=False, repr=False)
class _SlowErrorOfFormat1(Stored, kind="transform slow tail error"):
    """level + Σ_panels errors·min(1, corner/ω) + bend/ω², for each component."""

    level: RealArray
    corners: RealArray
    errors: RealArray  # of shape (panels, components)
    bend: RealArray


def of_format_1(fields: dict[str, Any]) -> State:
    parts, errors, slow = fields["_parts"], fields["_errors"], fields["_slow_error"]
    if parts and isinstance(parts[0], _RuleOfFormat1):
        return of_rule(parts[0].rule, parts[0].scale, errors)
    state = of_panels(parts, errors)
    for curve in state["approximant"]["errors"]:
        curve["allowance"] *= _FORMAT_1_ALLOWANCE
    if slow is None:
        return state
    state["error"], state["approximant"]["diverges_at_zero"] = math.inf, True
    corner = 2.0**-500  # a band is capped below its corner, and bend/ω² was not
    for index, curve in enumerate(state["approximant"]["errors"]):
        bend = float(slow.bend[index])
        curve["level"] = float(slow.level[index])
        curve["bands"] = [
            {"corners": slow.corners, "masses": slow.errors[:, index]},
            {
                "order": 2,
                "within": math.inf if bend else 0.0,
                "corners": [corner],
                "masses": [bend / corner / corner],
            },
        ]
    return state
