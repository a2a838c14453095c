"""The Fourier transforms of the characteristic function that give densities and probabilities.

Let φ be cf without its atoms, with the mass m, and let y count from the centre. Then

    p(y) = Re ∫ φ(t)·exp(−ity) dt / π,
    P(Y > y) = m·Q((y − c)/w) + Im ∫ (φ(t) − m·exp(ict − w²t²/2))/t · exp(−ity) dt / π   over t > 0.

The second is Gil-Pelaez's formula, less that of a normal law with the tail Q. So nothing cancels in
a heavy tail. With a tilt s, the integrals are along t − is, and 1/t becomes 1/(s + it).

On a lattice of step h they end at t = π/h. There 1/t becomes h/(2·sin(ht/2)), and y is halfway
between two points of the lattice.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.errors import ConvergenceError
from trigquad._common.sampler import Sampler
from trigquad._core.adaptive import solve
from trigquad._distribution.atoms import without_atoms
from trigquad._distribution.law import Law, Quantity, Source
from trigquad._functions.failures import Cause, missed
from trigquad._functions.request import DEFAULT_RESOLUTION, WHOLE_LINE, Request
from trigquad._functions.result import Transform
from trigquad._functions.state import KINDS

if TYPE_CHECKING:
    from trigquad._core.adaptive import Report

_NO_MODEL = "near t = {t:.3g}, cf is noisy, or has more waves than can be followed; raise tol"
_REASONS = {
    Cause.BELOW_ROUNDING: "rounding allows no less; raise tol",
    Cause.UNTRUSTED: "cf loses its digits towards t = 0; raise tol, or rewrite it, as with expm1",
}
# The transforms of a quantity: to the tolerance, as fine as rounding allows, and for each tilt.
PLAIN, FINE, FIRST_TILT = 0, 1, 2
_FINE_RTOL, _FINE_EVALUATIONS = 1e-12, 200_000
# Towards t = 0 an integrand is mostly round-off, so a series stands in for it, or else a real part
# counts as 0. Either errs by at most the first part of the tolerance, which loses at most the
# second.
_FAINT, LOST = 1 / 400, 1 / 20
_SERIES_POINTS = np.polynomial.chebyshev.chebpts1(32)
_TO_SERIES = np.linalg.inv(np.polynomial.chebyshev.chebvander(_SERIES_POINTS, 31))
_SERIES_SHARE = 1 / 4  # of its range, on which it stands in


def unit_of_t(law: Law, index: int) -> float:
    """A power of two. In it, the features of an integrand lie within the driver's reach."""
    s = abs(law.tilts[index - FIRST_TILT].s) if index >= FIRST_TILT and not law.lattice else 0
    return math.ldexp(0.5, math.frexp(max(s, 1 / law.scale))[1])


class _Integrand:
    def __init__(self, law: Law, source: Source, quantity: Quantity, index: int) -> None:
        self.law, self.source, self.quantity, self.index = law, source, quantity, index
        self.tilt = law.tilts[index - FIRST_TILT] if index >= FIRST_TILT else None
        self.unit = unit_of_t(law, index)
        self.sampler = Sampler("cf", source.unchanged())
        # To the last bit, or else the integrand would have a pole.
        self.at_zero = without_atoms(law.atoms, np.zeros(1), np.array([law.at_zero])).item().real
        self.reach = 0.5 / max(law.width, abs(law.middle) / 8)
        self.series: Array | None = None

    def fit_head(self) -> None:
        """If cf is analytic at 0, as that of light tails is, it has a series on both sides."""
        right = self._values(self.reach * _SERIES_POINTS[_SERIES_POINTS > 0])[0]
        sign = 1 if self.quantity == "density" else -1
        series = _TO_SERIES @ np.append(sign * right[::-1].conj(), right)
        if np.abs(series[-4:]).sum() * self.reach <= _FAINT * self.law.tolerance(self.quantity):
            self.series = series

    def __call__(self, steps: RealArray) -> tuple[Array, float, bool]:
        """As `Sampler.for_core`, of t in its unit, and times that unit for a probability."""
        t = steps * self.unit
        values, roundoff, overflowed = self._values(t)
        if self.series is not None:
            values = values.astype(complex)
            near = np.flatnonzero(t < _SERIES_SHARE * self.reach)
            values[near] = np.polynomial.chebyshev.chebval(t[near] / self.reach, self.series)
        elif (self.quantity, self.index) == ("probability", PLAIN):
            values.real[(np.abs(values.real) * t < _FAINT * self.law.tol) & (t < self.reach)] = 0
        if self.quantity == "probability":
            values *= self.unit
        return values, max(roundoff, self.source.roundoff), overflowed

    def _values(self, t: RealArray) -> tuple[Array, float, bool]:
        law, tilt = self.law, self.tilt
        argument = t - 1j * tilt.s if tilt else t
        values, roundoff, overflowed = self.sampler.for_core(argument.copy())
        values = without_atoms(law.atoms, argument, values)
        if law.centre:
            values = values * np.exp(-1j * law.centre * t)
        if tilt:
            values = values * math.exp(-tilt.log_moment)
        if self.quantity == "probability" and tilt:
            z, step = tilt.s + 1j * t, law.lattice
            values = np.sign(tilt.s) * values / (2 / step * np.sinh(step / 2 * z) if step else z)
        elif self.quantity == "probability":
            normal = self.at_zero * np.exp((1j * law.middle - 0.5 * law.width**2 * t) * t)
            if law.lattice:
                values = values / np.sinc(law.lattice * t / math.tau)
            values = (values - normal) / t
        return values, roundoff, overflowed


def transform_of(law: Law, source: Source, quantity: Quantity, index: int) -> Transform | None:
    """The best that there is. Only the plain one of the probabilities must meet its tolerance."""
    integrand = _Integrand(law, source, quantity, index)
    unit = integrand.unit
    tolerance = law.tolerance(quantity) / (unit if quantity == "density" else 1)
    tilt, is_needed = integrand.tilt, (quantity, index) == ("probability", PLAIN)
    with integrand.sampler.watching():
        if is_needed or index == FINE or (source.least_trusted and not tilt):
            integrand.fit_head()
        if index == FINE and integrand.series is not None:
            return None  # light tails gain little by it
        is_sound = tilt or not source.least_trusted or integrand.series is not None
        request = Request(
            tol=0.8 * math.pi * tolerance if index == PLAIN else 0,
            rtol=0 if index == PLAIN else _FINE_RTOL,
            interval=(0, math.inf if tilt and not law.lattice else source.end / unit),
            breakpoints=[],
            resolution=DEFAULT_RESOLUTION,
            trusted=WHOLE_LINE if is_sound else (source.least_trusted / unit, math.inf),
            regularize=law.atoms.positions.size > 0,  # the rounding of their masses never falls
            max_evaluations=None if index == PLAIN else _FINE_EVALUATIONS,
            trace=False,
            targets=None,
        )
        report = solve(integrand, KINDS.index("fourier"), request.for_core())
    try:
        return Transform._from_driver("fourier", report, integrand.sampler)
    except (ConvergenceError, ValueError) as error:
        if not is_needed:
            best: Transform | None = getattr(error, "result", None)
            return best
        raise _failure(report, law) from None


def _failure(report: "Report", law: Law) -> Exception:
    assert report[1]
    cause, place, detail = report[1][:3]
    t = place * unit_of_t(law, PLAIN)
    if cause == Cause.NOT_FINITE:
        return ValueError(f"cf returned {detail} at t = {t!r}; it must be finite there")
    reason = _REASONS.get(Cause(cause), _NO_MODEL).format(t=t)
    if Cause(cause) not in _REASONS and not law.lattice:
        reason += ", or if X is on a lattice and takes only multiples of h, pass lattice=h"
    found = report[0].worst_miss()[0] / math.pi
    return missed(found if report[0].has_layout() else math.inf, law.tol, reason, None)
