"""A table continued to 0 or to infinity by a fitted law, with a result for each row of samples."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray, reserve
from trigquad._core.samples import min_end_samples
from trigquad._tables import end_fit
from trigquad._tables.contradictions import DEVIATIONS, NEARLY_DIVERGENT, rows_without_law
from trigquad._tables.end_fit import EndFit
from trigquad._tables.integral import Integral
from trigquad._tables.laws import POWER_ACCURACY, Law, LawName, Side
from trigquad._tables.trapezoid import Trapezoid
from trigquad._tables.waves import Waves

_BYTES_PER_SAMPLE, _BYTES_PER_FREQUENCY = 160, 200
# On the bend. x^−0.3 under an exponential head, which is just allowed, needs 5. Under a constant
# tail, 1 + x^−p needs 1/p.
_BEND_SAFETY = {"constant": 3, "exponential": 6, "power": 6}
_MAX_HEAD_RATIO = 2


class FittedEnd:
    """`sigma` has a row for each row of samples. A sine allows a steeper head."""

    def __init__(
        self, side: Side, name: LawName, integral: Integral, sigma: RealArray | None, is_sine: bool
    ) -> None:
        mesh, self._count = integral.mesh, integral.rows.shape[1]
        end = mesh.ends[side == "tail"]
        self._law = law = Law(name, side, mesh.origin + Fraction(end))
        is_used = (mesh.ends[0] <= mesh.points) & (mesh.points <= mesh.ends[1])
        if name != "exponential":
            is_used &= mesh.points > -float(mesh.origin)
        self._indices = np.flatnonzero(is_used)[:: 1 if side == "head" else -1]
        if self._indices.size < min_end_samples:
            raise ValueError(
                f"{side}={name!r} needs {min_end_samples} samples to fit"
                f"{' at x > 0' * (name != 'exponential')}, but has {self._indices.size}; give the "
                f"{side} as a function"
            )
        reserve(_BYTES_PER_SAMPLE * integral.rows.size, f"fitting the {side}")
        offsets, y = mesh.points[self._indices] - end, integral.rows[:, self._indices]
        noise = end_fit.noise_of(offsets, y, None if sigma is None else sigma[:, self._indices])
        u = law.u(mesh.points[self._indices] + float(mesh.origin), offsets)
        stretch = end_fit.Stretch(u, y, noise, name != "constant")
        fit, widest, self._gains = end_fit.fit_end(stretch, law.reach_terms)
        self._noise = noise
        with np.errstate(all="ignore"):
            mass = np.abs(integral.rows) @ Trapezoid(mesh).weights
            is_zero = rows_without_law(law, stretch, fit, widest, mass, is_sine)
            # Any slope that can be integrated will do for a law that is 0.
            harmless = {"constant": 0, "power": 2, "exponential": 1 / np.ptp(offsets)}[name]
            self._fit = fit._replace(
                value=np.where(is_zero, 0, fit.value),
                slope=np.where(is_zero, harmless * (1 if side == "head" else -1), fit.slope),
                deviations=np.where(is_zero[:, None], 0, fit.deviations),
            )
            self._gains[is_zero] = 0
            self._doubts = self._doubts_from(widest, stretch.u)

    @property
    def is_slow(self) -> bool:
        """Whether ∫y diverges, or may."""
        law, fit = self._law, self._fit
        if law.side == "head" or law.name == "exponential":
            return False
        is_slow = (fit.slope + 1 + NEARLY_DIVERGENT) * np.abs(fit.value) > (
            -DEVIATIONS * fit.deviations[:, 1]
        )
        return bool(is_slow.any())

    def values(self, waves: Waves) -> Array:
        self._reserve(waves)
        integrals = self._law.integrals(self._fit.slope[:, None], waves)
        return np.asarray(self._fit.value[:, None] * _part(integrals, waves))

    def errors(self, waves: Waves) -> RealArray:
        self._reserve(waves)
        sizes = self._law.sizes(self._fit.slope[:, None], waves)
        errors: RealArray = (self._doubts[:, None] @ sizes)[:, 0]
        if self.is_slow and waves.parity != "sine":
            errors[:, waves.frequencies == 0] = math.inf
        return errors

    def largest_errors(self) -> RealArray:
        """A column. The moments are greatest at frequency 0."""
        return self.errors(Waves("cosine", np.zeros(1), True, 1))

    def changes(self, waves: Waves) -> Array:
        """The derivatives of the integrals by the two parameters, along the second axis."""
        self._reserve(waves)
        return _part(self._law.changes(self._fit.slope[:, None], waves), waves)

    def gains(self) -> RealArray:
        """The derivatives of the two parameters, along the second axis, by each sample."""
        gains = np.zeros((len(self._gains), 2, self._count))
        gains[:, :, self._indices] = self._gains
        return gains

    def describe(self, shape: tuple[int, ...]) -> EndFit:
        law, fit = self._law, self._fit
        origin = (
            math.log(1 / law.edge) if law.name == "power" else -law.edge
        )  # u where y = amplitude
        with np.errstate(all="ignore"):
            factor = np.where(fit.value == 0, 0, np.exp(fit.slope * origin))
            by_sample = (self._gains[:, 0] + origin * self._gains[:, 1]) * self._noise
            slope_std = np.nan_to_num(fit.deviations[:, 1] / np.abs(fit.value))
            numbers = {"amplitude": fit.value * factor}
            deviations = {"amplitude": np.hypot.reduce(by_sample, axis=1) * factor}
        for key, owner, sign in (("exponent", "power", 1), ("rate", "exponential", -1)):
            is_fitted = (law.name == owner) & (fit.value != 0)
            numbers[key] = np.where(is_fitted, sign * fit.slope, 0)
            deviations[key] = np.where(is_fitted, slope_std, 0)

        def shaped(array: Array) -> Any:
            return np.array(array).reshape(shape)[()]

        return EndFit(
            law=law.name,
            edge=law.edge,
            value=shaped(fit.value),
            std={key: shaped(array) for key, array in deviations.items()},
            samples=shaped(fit.samples),
            **{key: shaped(array) for key, array in numbers.items()},
        )

    def _reserve(self, waves: Waves) -> None:
        reserve(
            _BYTES_PER_FREQUENCY * self._fit.samples.size * waves.count, f"the {self._law.side}"
        )

    def _doubts_from(self, widest: end_fit.Fit, u: RealArray) -> RealArray:
        """The sizes of the errors in the factors of the law's three moments."""
        law, fit = self._law, self._fit
        relative = _BEND_SAFETY[law.name] * np.abs(widest.bend) + DEVIATIONS * widest.bend_deviation
        if (law.side, law.name) == ("head", "exponential"):
            # If y is singular at 0, it bends more at the edge than where that was measured.
            relative *= np.minimum(1 + u[widest.samples // 2] / law.edge, _MAX_HEAD_RATIO) ** 2
        # As a share of the law on the widest stretch, where it was measured.
        doubts = np.where(fit.value == 0, 0, relative * np.abs(widest.value))[:, None]
        doubts = np.nan_to_num(doubts * np.abs(fit.bent))
        doubts[:, :2] += DEVIATIONS * fit.deviations
        if law.name == "power":
            doubts[:, 0] += POWER_ACCURACY * np.abs(fit.value)
        return np.asarray(doubts)


def _part(integrals: Array, waves: Waves) -> Array:
    parts = {"cosine": integrals.real, "sine": integrals.imag, "both": integrals}
    return parts[waves.parity]
