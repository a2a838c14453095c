"""The tolerance, and how it is shared out."""

from typing import NamedTuple

import numpy as np

from trigquad._arguments import RealArray

EPS = 2.0**-52
TINY = 2.0**-1000
# Of fitting and evaluating, relative to ∫|f|. The tests of the evaluator see at most half.
ROUNDING = 24 * EPS
# Of the aim: for fast evaluation, for the tails together, and for the singular ends together.
SHARE = 1 / 16
# Coarser than this, relative to ∫|f|, f is unresolved and an estimate is little more than a guess.
COARSEST = 1e-4


class Goal(NamedTuple):
    tol: float
    rtol: float

    def tolerance(self, mass: RealArray) -> RealArray:
        """For each component, given its ∫|f|."""
        return np.maximum(max(self.tol, 2 * TINY), self.rtol * mass)

    def aim(self, mass: RealArray, coarsest: float = COARSEST) -> RealArray:
        """The error to work towards. It leaves a margin, because ∫|f| is itself an estimate."""
        wanted = np.minimum(0.9 * self.tolerance(mass), coarsest * mass)
        return np.maximum(wanted, ROUNDING * mass + TINY)


class HopelessError(Exception):
    """No finite error can be given. The message says why."""
