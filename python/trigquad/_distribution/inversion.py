"""Densities and probabilities, each from the transform that gives it best."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from trigquad._common.arguments import Array, Frequencies, RealArray
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._distribution.law import Law, Quantity, Source
from trigquad._distribution.tilts import LAST_LEVEL
from trigquad._distribution.transforms import FINE, FIRST_TILT, LOST, PLAIN, transform_of, unit_of_t
from trigquad._functions.result import Transform

Transforms = dict[tuple[Quantity, int], Transform | None]

# A value that has fewer digits than this is taken again, from a finer transform.
_WANTED_DIGITS = 1e-7
# So far beside a point where the density is singular, in scales, it is taken in place of there.
_BESIDE, _FARTHEST = 1e-12, 1e300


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
        values, errors = self.signed_density(x)
        if depth > 0:
            self._improve(
                "density", x, values, errors, lambda j, some: self.signed_density(x[some], j), depth
            )
        return np.maximum(values, 0), errors

    def signed_density(self, x: RealArray, index: int = PLAIN) -> tuple[RealArray, RealArray]:
        integrals, errors = self._integrals("density", index, x - self.law.centre)
        is_plain = index == PLAIN and self.law.mass
        return integrals.real, errors + (LOST * self.law.tolerance("density") if is_plain else 0)

    def probabilities(
        self, x: RealArray, depth: float = LAST_LEVEL
    ) -> tuple[RealArray, RealArray, RealArray, RealArray]:
        """P(X ≤ x) and P(X > x), and their errors."""
        law = self.law
        if law.lattice:
            steps = x / law.lattice
            x = law.lattice * (np.floor(steps + 8 * UNIT_ROUNDOFF * (np.abs(steps) + 1e3)) + 0.5)
        y = x - law.centre
        is_right = x > law.location
        signs, rounding = np.where(is_right, 1.0, -1.0), 8 * UNIT_ROUNDOFF + abs(1 - law.at_zero)

        def from_transform(index: int, some: Array | slice) -> tuple[RealArray, RealArray]:
            """The tail on the side of each x."""
            integrals, errors = self._integrals("probability", index, y[some])
            lost = LOST * law.tol if index == PLAIN and law.mass else 0
            normal = law.mass * ndtr(signs[some] * (law.middle - y[some]) / law.width)
            return normal + signs[some] * integrals.imag, errors + rounding * normal + lost

        tails, errors = from_transform(PLAIN, slice(None))
        if depth > 0:
            self._improve("probability", x, tails, errors, from_transform, depth)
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

    def _improve(
        self,
        quantity: Quantity,
        x: RealArray,
        values: RealArray,
        errors: RealArray,
        untilted: Callable[[int, Array], tuple[RealArray, RealArray]],
        depth: float,
    ) -> None:
        """Where the values have few digits, it puts in any that have a smaller error."""

        def take(some: Array, better: RealArray, of_better: RealArray) -> None:
            is_better = of_better < errors[some]
            values[some[is_better]], errors[some[is_better]] = (
                better[is_better],
                of_better[is_better],
            )

        poor = np.flatnonzero(~(errors <= _WANTED_DIGITS * values))
        if poor.size == 0 or not self.law.mass:
            return
        chosen = np.full(poor.size, FINE)
        for index, tilt in enumerate(self.law.tilts, FIRST_TILT):
            if tilt.level <= depth:
                chosen[np.sign(tilt.s) * (x[poor] - tilt.start) >= 0] = index
        for index in np.unique(chosen).tolist():
            some = poor[chosen == index]
            if index == FINE:
                take(some, *untilted(FINE, some))
                continue
            tilt = self.law.tilts[index - FIRST_TILT]
            integrals, of_integrals = self._integrals(quantity, index, x[some] - self.law.centre)
            with np.errstate(all="ignore"):
                exponents = tilt.log_moment - tilt.s * x[some]
                sizes = np.minimum(abs(tilt.log_moment) + np.abs(tilt.s * x[some]), 1e15)
                own = of_integrals + 4 * UNIT_ROUNDOFF * sizes * np.abs(integrals.real)
                # Chernoff's bound.
                own = (
                    np.minimum(own, 1 + np.abs(integrals.real))
                    if quantity == "probability"
                    else own
                )
                factors = np.exp(exponents)
                take(some, factors * integrals.real, np.where(factors > 0, factors * own, 0))

    def _integrals(self, quantity: Quantity, index: int, y: RealArray) -> tuple[Array, RealArray]:
        transform = self.transform(quantity, index)
        if transform is None:
            return np.zeros(y.size, complex), np.full(y.size, math.inf if self.law.mass else 0)
        unit = unit_of_t(self.law, index)
        with np.errstate(over="ignore"):
            omega = np.clip(y * unit, -_FARTHEST, _FARTHEST)
        errors = transform.error_at(omega=omega)
        if transform.error == math.inf:
            omega[(omega == 0) & (errors == math.inf)] = _BESIDE
        factor = (unit if quantity == "density" else 1) / math.pi
        return factor * transform._values(Frequencies(omega, True), 1), factor * errors

    def _make(self, quantity: Quantity, index: int) -> Transform | None:
        assert self.source
        return transform_of(self.law, self.source, quantity, index) if self.law.mass else None
