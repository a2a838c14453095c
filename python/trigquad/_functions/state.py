"""The states of transforms that the driver did not make: from proofs, rules and series.

cpp/bindings/stored.hpp says what a state holds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._common.fields import require
from trigquad._core import adaptive
from trigquad._paper.rule import Rule
from trigquad._stored import Stored

Kind = Literal["cosine", "sine", "fourier"]
KINDS: tuple[Kind, ...] = get_args(Kind)
State = dict[str, Any]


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


def of_panels(
    pieces: Sequence[Panels], errors: RealArray, wavenumbers: Sequence[float] = ()
) -> State:
    """`errors` include the allowances.

    A piece with a wavenumber k has each component twice: as the factor of cos kx, and of sin kx.
    """
    parts = pieces[0].coefficients.shape[2] if pieces else 1
    allowances = sum((piece.allowance for piece in pieces), np.zeros(errors.size))
    curves = zip(errors.tolist(), allowances.tolist(), strict=True)
    summands = {
        "components": errors.size,
        "parts": parts,
        "errors": [{"level": level, "allowance": own, "bands": []} for level, own in curves],
        "pieces": [
            {
                "wavenumber": wavenumber,
                "origin": piece.origin,
                "signals": errors.size * parts * (2 if wavenumber else 1),
                "terms": piece.coefficients.shape[3],
                "lower": piece.lower,
                "upper": piece.upper,
                "coefficients": piece.coefficients,
            }
            for piece, wavenumber in zip(pieces, wavenumbers or [0.0] * len(pieces), strict=True)
        ],
        "point_masses": [],
        "tails": [],
        "windows": [],
        "diverges_at_zero": False,
        "highest_omega": math.inf,
    }
    none = np.empty(0)
    return {
        "summands": summands,
        "rule": None,
        "options": None,
        "nodes": {"breakpoints": none, "lower": none, "upper": none, "ends": []},
        "tolerances": none,
        "error": float(errors.max(initial=0)),
    }


def of_rule(rule: Rule, scale: float, errors: RealArray) -> State:
    """The rule for f(scale·x) up to its Nyquist frequency, and zero beyond."""
    state = of_panels((), errors)
    state["summands"]["parts"] = rule.samples.itemsize // 8
    state["rule"] = {
        "parity": rule.parity,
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
    for curve in state["summands"]["errors"]:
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
