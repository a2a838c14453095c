"""The pickle of a `Distribution`. It holds every transform, since cf itself may not pickle."""

import math
from typing import Any, get_args

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._common.fields import check_numbers, require
from trigquad._distribution.atoms import Atoms
from trigquad._distribution.inversion import Inversion, Transforms
from trigquad._distribution.law import Law, Quantity
from trigquad._distribution.moments import Moments
from trigquad._distribution.tilts import Tilt
from trigquad._distribution.transforms import FIRST_TILT
from trigquad._functions.result import Transform

_Four = tuple[float, float, float, float]
_NUMBERS = ("tol", "centre", "location", "scale", "at_zero")
TYPES: dict[str, Any] = {
    **dict.fromkeys((*_NUMBERS, "error_of_atoms"), float),
    "lattice": float | None,
    "positions": RealArray,
    "masses": RealArray,
    "tilts": tuple[_Four, ...],
    "moments": _Four,
    **dict.fromkeys(get_args(Quantity), tuple[Transform | None, ...]),
}


def state_of(inversion: Inversion, moments: Moments) -> dict[str, Any]:
    law = inversion.law
    indices = range(FIRST_TILT + len(law.tilts))
    return {
        **{name: getattr(law, name) for name in (*_NUMBERS, "lattice")},
        "positions": law.atoms.positions,
        "masses": law.atoms.masses,
        "error_of_atoms": law.atoms.error,
        "tilts": tuple(tuple(map(float, tilt)) for tilt in law.tilts),
        "moments": tuple(moments),
        **{
            quantity: tuple(inversion.transform(quantity, index) for index in indices)
            for quantity in get_args(Quantity)
        },
    }


def inversion_from(state: dict[str, Any]) -> Inversion:
    for name in (*_NUMBERS, "error_of_atoms", "lattice"):
        number, may_be_zero = state[name], name in ("centre", "location", "error_of_atoms")
        fits = number is None or (abs(number) < 1e200 and (may_be_zero or number > 1e-200))
        require(fits, name, "is out of range")
    positions, masses = state["positions"], state["masses"]
    check_numbers("positions", positions)
    require(positions.ndim == 1 and (np.diff(positions) > 0).all(), "positions", "must ascend")
    require(masses.shape == positions.shape and (masses >= 0).all(), "masses", "does not fit")
    require(all(math.isfinite(sum(tilt)) for tilt in state["tilts"]), "tilts", "is out of range")
    made: Transforms = {}
    for quantity in get_args(Quantity):
        transforms = state[quantity]
        fits = all(own is None or (own.parity, own._shape) == ("fourier", ()) for own in transforms)
        fits = fits and len(transforms) == FIRST_TILT + len(state["tilts"])
        require(fits, quantity, "does not fit the tilts")
        made |= {(quantity, index): own for index, own in enumerate(transforms)}
    atoms = Atoms(positions, masses, state["error_of_atoms"])
    tilts = tuple(Tilt(*tilt) for tilt in state["tilts"])
    numbers = {name: state[name] for name in (*_NUMBERS, "lattice")}
    return Inversion(Law(**numbers, atoms=atoms, tilts=tilts), None, made)
