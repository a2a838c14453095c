"""What is known of a law before any transform is made."""

import math
from typing import Literal, NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function
from trigquad._distribution.atoms import Atoms
from trigquad._distribution.outline import values_of
from trigquad._distribution.tilts import Tilt

Quantity = Literal["density", "probability"]


class Law(NamedTuple):
    tol: float
    centre: float
    location: float
    scale: float
    at_zero: float  # cf there, which is 1 but for its rounding
    lattice: float | None
    atoms: Atoms
    tilts: tuple[Tilt, ...]  # those of each side run outward

    @property
    def mass(self) -> float:
        """Of all but the atoms."""
        rest = 1 - float(self.atoms.masses.sum())
        return rest if rest > self.atoms.error else 0.0

    @property
    def width(self) -> float:
        """Of the normal law. Its cf is 0 by the end of a lattice's integral."""
        return max(self.scale, 3 * (self.lattice or 0))

    @property
    def middle(self) -> float:
        """Of the normal law, from the centre. It lies a little aside, so that what is left towards
        t = 0 is more than round-off."""
        return self.location - self.centre - self.width / math.e

    def between_steps(self, x: RealArray) -> RealArray:
        """On a lattice, the points halfway between two of its own that have the same cdf."""
        if not self.lattice:
            return x
        steps = x / self.lattice
        return self.lattice * (np.floor(steps + 8 * UNIT_ROUNDOFF * (np.abs(steps) + 1e3)) + 0.5)

    def tolerance(self, quantity: Quantity) -> float:
        if quantity == "probability":
            return self.tol
        return self.tol / max(self.scale, self.lattice or 0)


class Source(NamedTuple):
    """cf, with some of its values. It is called again when a transform is first needed."""

    cf: Function
    t: RealArray
    values: Array
    least_trusted: float
    end: float  # of the integrals
    roundoff: float  # that moving the law to its centre leaves in the phases

    def unchanged(self) -> Function:
        if (np.abs(values_of(self.cf, self.t) - self.values) > 1e-13).any():
            raise ValueError(
                "cf has changed since the distribution was made, as a lambda does with the "
                "variable of its loop; bind such a variable, as in lambda t, a=a: ..."
            )
        return self.cf
