"""The states of transforms that the driver did not make: from proofs, rules and old pickles.

cpp/bindings/stored.hpp says what a state holds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import Parity, RealArray
from trigquad._core import adaptive
from trigquad._fields import require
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

    def _check(self) -> None:
        shape = self.coefficients.shape
        require(len(shape) == 4, "coefficients", "must have four axes")
        require(self.allowance.shape == shape[1:2], "allowance", "does not fit coefficients")


def of_panels(pieces: Sequence[Panels], errors: RealArray) -> State:
    """`errors` include the allowances."""
    parts = pieces[0].coefficients.shape[2] if pieces else 1
    allowances = sum((piece.allowance for piece in pieces), np.zeros(errors.size))
    curves = zip(errors.tolist(), allowances.tolist(), strict=True)
    approximant = {
        "components": errors.size,
        "parts": parts,
        "errors": [{"level": level, "allowance": own, "bands": []} for level, own in curves],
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
        "points": [],
        "tails": [],
        "cut_offs": [],
        "diverges_at_zero": False,
        "highest_omega": math.inf,
    }
    none = np.empty(0)
    return {
        "approximant": approximant,
        "rule": None,
        "problem": None,
        "layout": {"knots": none, "lower": none, "upper": none, "ends": []},
        "error": float(errors.max(initial=0)),
    }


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


def without_allowance(core: adaptive.Transform) -> adaptive.Transform:
    """The same transform, but its evaluation drops no term to save time. The errors still hold."""
    state = core.state()
    for curve in state["approximant"]["errors"]:
        curve["allowance"] = 0.0
        for band in curve["bands"]:
            band["engine_share"] = 0.0
    return adaptive.Transform(state)


def check_transform(
    core: adaptive.Transform, parity: Kind, shape: tuple[int, ...], dtype: str
) -> None:
    """The core has checked its own state. These fields of a transform must agree with it."""
    fits = min(shape, default=0) >= 0 and math.prod(shape) == core.components()
    require(fits, "_shape", "does not fit the components")
    is_complex = parity == "fourier" or core.summary()[2]
    require(dtype == ("D" if is_complex else "d"), "_dtype", "does not fit the values")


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

    def _check(self) -> None:
        require(self.bend.shape == self.level.shape, "bend", "does not fit level")
        fits = self.errors.shape == self.corners.shape + self.level.shape
        require(fits and self.corners.ndim == 1, "errors", "does not fit corners and level")


FORMAT_1: dict[str, Any] = {
    "parity": Parity,
    "method": str,
    "error": float,
    "certified": bool,
    "evaluations": int,
    "_shape": tuple[int, ...],
    "_parts": tuple[Panels, ...] | tuple[_RuleOfFormat1],
    "_errors": RealArray,
    "_slow_error": _SlowErrorOfFormat1 | None,
}


def of_format_1(fields: dict[str, Any]) -> State:
    parts, errors, slow = fields["_parts"], fields["_errors"], fields["_slow_error"]
    require(errors.ndim == 1, "_errors", "must have one axis")
    if parts and isinstance(parts[0], _RuleOfFormat1):
        return of_rule(parts[0].rule, parts[0].scale, errors)
    fits = all(part.allowance.shape == errors.shape for part in parts)
    require(fits, "_parts", "does not fit _errors")
    state = of_panels(parts, errors)
    for curve in state["approximant"]["errors"]:
        curve["allowance"] *= _FORMAT_1_ALLOWANCE
    if slow is None:
        return state
    require(slow.level.shape == errors.shape, "_slow_error", "does not fit _errors")
    state["error"], state["approximant"]["diverges_at_zero"] = math.inf, True
    corner = 2.0**-500  # a band is capped below its corner, and bend/ω² was not
    for index, curve in enumerate(state["approximant"]["errors"]):
        bend = float(slow.bend[index])
        curve["level"] = float(slow.level[index])
        curve["bands"] = [
            _band(1, 0.0, slow.corners, slow.errors[:, index]),
            _band(2, math.inf if bend else 0.0, [corner], [bend / corner / corner]),
        ]
    return state


def _band(order: int, within: float, corners: ArrayLike, masses: ArrayLike) -> State:
    """A band of the error curve around the frequency 0."""
    return {
        "from": 0.0,
        "to": 0.0,
        "order": order,
        "within": within,
        "engine_share": 0.0,
        "corners": np.asarray(corners),
        "masses": np.asarray(masses),
    }
