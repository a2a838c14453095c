"""Densities and probabilities, each from the transform that gives it best."""

import math

import numpy as np

from trigquad._common.arguments import Array, Frequencies, RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._distribution.law import Law, Quantity, Source
from trigquad._distribution.tilts import LAST_LEVEL, Tilt
from trigquad._distribution.transforms import FINE, FIRST_TILT, LOST, PLAIN, transform_of, unit_of_t
from trigquad._functions.result import Transform

Transforms = dict[tuple[Quantity, int], Transform | None]

# A value that has fewer digits than this is taken again, from a finer transform.
_WANTED_DIGITS = 1e-7
# So far beside a point where the density is singular, in scales, it is taken in place of there.
_BESIDE = 1e-12
FARTHEST = 1e300  # of any x


class Inversion:
    """It makes each transform on first use. Without a source, it must have them all."""

    def __init__(self, law: Law, source: Source | None, made: Transforms) -> None:
        self.law, self.source, self.made = law, source, made

    def transform(self, quantity: Quantity, index: int) -> Transform | None:
        """None if there is nothing to transform, or if a finer one has failed."""
        if (quantity, index) not in self.made:
            self.made[quantity, index] = self._make(quantity, index)
        return self.made[quantity, index]

    def density(self, x: RealArray, depth: float = LAST_LEVEL) -> tuple[RealArray, RealArray]:
        """And its error. On a lattice it is the mass over the step.

        `depth` is the last level whose tilt may be used. At 0, only the plain transform is.
        """
        values, errors = self._best("density", x, depth)
        return np.maximum(values, 0), errors

    def probabilities(
        self, x: RealArray, depth: float = LAST_LEVEL
    ) -> tuple[RealArray, RealArray, RealArray, RealArray]:
        """P(X ≤ x) and P(X > x), and their errors."""
        law = self.law
        x = law.between_steps(x)
        is_right = x > law.location
        tails, errors = self._best("probability", x, depth)
        tails = np.clip(tails, 0, law.mass)
        if law.atoms.positions.size:
            passed = np.searchsorted(law.atoms.positions, x, side="right")
            below = np.append(0, np.cumsum(law.atoms.masses))[passed]
            above = np.append(np.cumsum(law.atoms.masses[::-1])[::-1], 0)[passed]
            masses = np.where(is_right, above, below)
            tails, errors = np.minimum(tails + masses, 1), errors + law.atoms.error * (masses > 0)
        others, of_others = 1 - tails, errors + UNIT_ROUNDOFF
        return (
            np.where(is_right, others, tails),
            np.where(is_right, tails, others),
            np.where(is_right, of_others, errors),
            np.where(is_right, errors, of_others),
        )

    def by_transform(
        self, quantity: Quantity, index: int, x: RealArray
    ) -> tuple[RealArray, RealArray]:
        """The density, or the tail on the side of each x, without the atoms. Then its error."""
        from scipy.special import ndtr  # it is slow to import

        law, y = self.law, x - self.law.centre
        integrals, errors = self._integrals(quantity, index, y)
        if index >= FIRST_TILT:
            return _untilted(quantity, law.tilts[index - FIRST_TILT], x, integrals.real, errors)
        if index == PLAIN and law.mass:
            errors += LOST * law.tolerance(quantity)
        if quantity == "density":
            return integrals.real, errors
        signs = np.where(x > law.location, 1, -1)
        rounding = 8 * UNIT_ROUNDOFF + abs(1 - law.at_zero)
        normal = law.mass * ndtr(signs * (law.middle - y) / law.width)
        return normal + signs * integrals.imag, errors + rounding * normal

    def _best(self, quantity: Quantity, x: RealArray, depth: float) -> tuple[RealArray, RealArray]:
        """Where the plain values have few digits, it takes any that have a smaller error."""
        values, errors = self.by_transform(quantity, PLAIN, x)
        poor = np.flatnonzero(~(errors <= _WANTED_DIGITS * values))
        if poor.size == 0 or not (self.law.mass and depth):
            return values, errors
        chosen = np.full(poor.size, FINE)
        for index, tilt in enumerate(self.law.tilts, FIRST_TILT):
            if tilt.level <= depth:
                chosen[np.sign(tilt.s) * (x[poor] - tilt.start) >= 0] = index
        for index in np.unique(chosen).tolist():
            some = poor[chosen == index]
            own, of_own = self.by_transform(quantity, index, x[some])
            is_better = of_own < errors[some]
            values[some[is_better]], errors[some[is_better]] = own[is_better], of_own[is_better]
        return values, errors

    def _integrals(self, quantity: Quantity, index: int, y: RealArray) -> tuple[Array, RealArray]:
        transform = self.transform(quantity, index)
        if transform is None:
            return np.zeros(y.size, complex), np.full(y.size, math.inf if self.law.mass else 0)
        unit = unit_of_t(self.law, index)
        with np.errstate(over="ignore"):
            omega = np.clip(y * unit, -FARTHEST, FARTHEST)
        errors = transform.error_at(omega=omega)
        if transform.error == math.inf:
            omega[(omega == 0) & (errors == math.inf)] = _BESIDE
        factor = (unit if quantity == "density" else 1) / math.pi
        return factor * transform._values(Frequencies(omega, True), 1), factor * errors

    def _make(self, quantity: Quantity, index: int) -> Transform | None:
        assert self.source
        return transform_of(self.law, self.source, quantity, index) if self.law.mass else None


def _untilted(
    quantity: Quantity, tilt: Tilt, x: RealArray, values: RealArray, errors: RealArray
) -> tuple[RealArray, RealArray]:
    with np.errstate(all="ignore"):
        sizes = np.minimum(abs(tilt.log_moment) + np.abs(tilt.s * x), 1e15)
        errors = errors + 4 * UNIT_ROUNDOFF * sizes * np.abs(values)
        if quantity == "probability":
            errors = np.minimum(errors, 1 + np.abs(values))  # Chernoff's bound
        factors = np.exp(tilt.log_moment - tilt.s * x)
        return factors * values, np.where(factors > 0, factors * errors, 0)
