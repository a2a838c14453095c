"""Today's stored state of a transform or a plan, from that of an older pickle."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Parity, RealArray
from trigquad._common.fields import check_fields, require
from trigquad._functions.state import Panels, State, of_panels, of_rule
from trigquad._paper.rule import Rule
from trigquad._stored import Stored

# Format 1 was evaluated by another method. With this part of its allowance, a value is no farther
# from the one that was seen then than that one's own error.
_FORMAT_1_ALLOWANCE = 1e-6

# Format 2 of a transform, which is format 1 of a plan, differs from today's by these three tables.
_RENAMED = {
    "approximant": "summands",
    "points": "point_masses",
    "cut_offs": "windows",
    "masses": "sizes",
    "problem": "options",
    "kind": "order_at_zero",
    "layout": "nodes",
    "knots": "breakpoints",
    "knot": "breakpoint",
    "laws": "expansions",
    "law": "expansion",
    "closure": "beyond",
    "lingers": "is_nonintegrable",
    "resonances": "wavenumbers",
    "ramp": "growth",
}
_NUMBERED: dict[str, tuple[object, ...]] = {
    "parity": ("cosine", "sine"),
    "order_at_zero": (0, 1, 0),
    "beyond": ("nothing", "negligible", "smooth", "chirp", "expansion", "drifting power"),
    "divergence": ("none", "weighted", "principal value"),
}
_ADDED: dict[str, dict[str, object]] = {
    "": {"tolerances": np.empty(0)},
    "pieces": {"wavenumber": 0.0},
    "bands": {"onsets": np.empty(0), "adds_squares": False},
    "options": {"omega": np.empty(0), "pointwise": False},
    "windows": {"is_slow": False},
    "ends": {"chirp": 0.0, "waves": []},
}


def _noise_profile(ramp: State) -> State:
    """A table of the noise that format 2 kept as a power, or with a bend as an exponential."""
    ramp = {"bend": 0.0} | ramp
    check_fields(ramp, dict.fromkeys(("collapse", "power", "bend"), float))
    power, bend = ramp["power"], ramp["bend"]
    logs = np.linspace(-40, -5, 500 if bend else 2 * bool(power))
    with np.errstate(all="ignore"):
        parts = (1 + bend * logs / power) ** (1 / bend) if bend else np.exp(logs / power)
        kept = bend * logs / power > -1
        return {"distances": ramp["collapse"] * parts[kept], "levels": np.exp(logs[kept])}


def of_format_2(value: Any, name: str = "") -> Any:
    """Whatever is damaged passes through, for the core to refuse."""
    if isinstance(value, list):
        return [of_format_2(item, name) for item in value]
    if isinstance(value, dict) and name == "growth":
        return _noise_profile(value)
    if isinstance(value, dict):
        kept: dict[Any, Any] = {
            _RENAMED.get(key, key): item for key, item in value.items() if key != "wave_width"
        }
        return _ADDED.get(name, {}) | {key: of_format_2(item, key) for key, item in kept.items()}
    if name in _NUMBERED and type(value) is int:
        require(0 <= value < len(_NUMBERED[name]), name, "is out of range")
        return _NUMBERED[name][value]
    return value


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
    for curve in state["summands"]["errors"]:
        curve["allowance"] *= _FORMAT_1_ALLOWANCE
    if slow is None:
        return state
    require(slow.level.shape == errors.shape, "_slow_error", "does not fit _errors")
    state["error"], state["summands"]["diverges_at_zero"] = math.inf, True
    corner = 2.0**-500  # a band is capped below its corner, and bend/ω² was not
    for index, curve in enumerate(state["summands"]["errors"]):
        bend = float(slow.bend[index])
        curve["level"] = float(slow.level[index])
        curve["bands"] = [
            _band(1, 0.0, slow.corners, slow.errors[:, index]),
            _band(2, math.inf if bend else 0.0, [corner], [bend / corner / corner]),
        ]
    return state


def _band(order: int, within: float, corners: ArrayLike, sizes: ArrayLike) -> State:
    """A band of the error curve around the frequency 0."""
    return {
        "from": 0.0,
        "to": 0.0,
        "order": order,
        "within": within,
        "engine_share": 0.0,
        "corners": np.asarray(corners),
        "sizes": np.asarray(sizes),
        **_ADDED["bands"],
    }
