"""Densities and probabilities, as Fourier transforms of the characteristic function.

Let φ be cf without its atoms, with the mass m, and let y count from the centre. Then

    p(y) = Re ∫ φ(t)·exp(−ity) dt / π,
    P(Y > y) = m·Q((y − c)/w) + Im ∫ (φ(t) − m·exp(ict − w²t²/2))/t · exp(−ity) dt / π   over t > 0.

The second is Gil-Pelaez's formula, less that of a normal law with the tail Q. So nothing cancels in a
heavy tail. With a tilt s, the integrals are along t − is, and 1/t becomes 1/(s + it).

On a lattice of step h they end at t = π/h. There 1/t becomes h/(2·sin(ht/2)), and y is halfway between
two points of the lattice.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr

from trigquad._common.arguments import Array, Frequencies, RealArray
from trigquad._common.errors import ConvergenceError
from trigquad._common.outward import UNIT_ROUNDOFF
from trigquad._common.sampler import Function, Sampler
from trigquad._core.adaptive import solve
from trigquad._distribution.atoms import Atoms, without_atoms
from trigquad._distribution.outline import values_of
from trigquad._distribution.tilts import LAST_LEVEL, Tilt
from trigquad._functions.request import DEFAULT_RESOLUTION, as_request
from trigquad._functions.result import Transform
from trigquad._functions.state import KINDS

Quantity = Literal["density", "probability"]
# The transforms of a quantity: to the tolerance, as fine as rounding allows, and for each tilt.
PLAIN, FINE, FIRST_TILT = 0, 1, 2
Transforms = dict[tuple[Quantity, int], Transform | None]

# A value that has fewer digits than this is taken again, from a finer transform.
_WANTED_DIGITS = 1e-7
_FINE_RTOL, _FINE_EVALUATIONS = 1e-12, 200_000
# Towards t = 0 the real part of a difference is round-off, so it counts as 0 below this part of the
# tolerance. That loses at most the second part, as it falls like some power of t.
_FAINT, _LOST = 1 / 400, 1 / 20
# So far beside a point where the density is singular, in scales, it is taken in place of there.
_BESIDE = 1e-12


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
        """Of the normal law. Its characteristic function is 0 by the end of a lattice's integral."""
        return max(self.scale, 3 * (self.lattice or 0))

    @property
    def middle(self) -> float:
        """Of the normal law, from the centre. It lies a little aside, so that what is left towards
        t = 0 is more than round-off."""
        return self.location - self.centre - self.width / math.e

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


class Inversion:
    """It makes each transform on first use. Without a source, it must have them all."""

    def __init__(self, law: Law, source: Source | None, made: Transforms) -> None:
        self.law, self.source, self.made = law, source, made

    def transform(self, quantity: Quantity, index: int) -> Transform | None:
        """None if there is nothing to transform, or if a finer one has failed."""
        if (quantity, index) not in self.made:
            self.made[quantity, index] = self._make(quantity, index) if self.law.mass else None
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
        return integrals.real, errors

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
            lost = _LOST * law.tol if index == PLAIN and law.mass else 0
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
        errors = transform.error_at(omega=y) / math.pi
        if transform.error == math.inf:
            y = np.where((y == 0) & (errors == math.inf), _BESIDE * self.law.scale, y)
        return transform._values(Frequencies(y, True), 1) / math.pi, errors

    def _make(self, quantity: Quantity, index: int) -> Transform | None:
        law, source = self.law, self.source
        assert source
        sampler = Sampler("cf", source.unchanged())
        tilt = law.tilts[index - FIRST_TILT] if index >= FIRST_TILT else None

        # To the last bit, or else the integrand would have a pole.
        at_zero = without_atoms(law.atoms, np.zeros(1), np.array([law.at_zero])).item().real

        def integrand(t: RealArray) -> tuple[Array, float, bool]:
            argument = t - 1j * tilt.s if tilt else t
            values, roundoff, overflowed = sampler.for_core(argument)
            values = without_atoms(law.atoms, argument, values)
            if law.centre:
                values = values * np.exp(-1j * law.centre * t)
            if tilt:
                values = values * math.exp(-tilt.log_moment)
            if quantity == "probability" and tilt:
                values = values * _reciprocal(tilt.s + 1j * t, law.lattice) * np.sign(tilt.s)
            elif quantity == "probability":
                normal = at_zero * np.exp((1j * law.middle - 0.5 * law.width**2 * t) * t)
                stretch = 1 / np.sinc(law.lattice * t / math.tau) if law.lattice else 1
                values = values * stretch - normal
                if index == PLAIN and not trusted:
                    values.real[(np.abs(values.real) < _FAINT * law.tol) & (t * law.width < 0.1)] = 0
                values /= t
            return values, max(roundoff, source.roundoff), overflowed

        interval = (0, math.inf if tilt and not law.lattice else source.end)
        trusted = None if tilt or not source.least_trusted else (source.least_trusted, math.inf)
        tolerances, limit = (None, _FINE_RTOL), _FINE_EVALUATIONS
        if index == PLAIN:
            tolerances, limit = (0.8 * math.pi * law.tolerance(quantity), None), None  # type: ignore[assignment]
        request = as_request(
            *tolerances, interval, (), DEFAULT_RESOLUTION, trusted, False, limit, False, None
        )
        with sampler.watching():
            report = solve(integrand, KINDS.index("fourier"), request.for_core())
        try:
            return Transform._from_driver("fourier", report, sampler)
        except (ConvergenceError, ValueError) as error:
            if index != PLAIN or quantity == "density":  # a law need not have a density
                best: Transform | None = getattr(error, "result", None)
                return best
            hint = "" if law.lattice else ". If X takes only multiples of h, pass lattice=h"
            raise type(error)(f"with t as x in cf(t)/t, {error}{hint}") from None


def _reciprocal(z: Array, lattice: float | None) -> Array:
    return np.asarray(lattice / 2 / np.sinh(lattice / 2 * z) if lattice else 1 / z)
