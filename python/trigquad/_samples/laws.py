"""The laws that continue a table: exp(slope·u), where u is 0 at the edge of the data."""

import sys
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from trigquad._adaptive import fourier_transform, sine_transform
from trigquad._arguments import Array, RealArray
from trigquad._samples.waves import Position, Waves, slices
from trigquad._stored import derived

Side = Literal["head", "tail"]
LawName = Literal["constant", "exponential", "power"]
LAWS: tuple[LawName, ...] = get_args(LawName)

# Derivatives by the slope are differences over this much change of log y, far out.
_SLOPE_STEP = 1e-3
POWER_ACCURACY = 1e-11  # of the transform of a power
_POWERS_AT_ONCE = 64
_STEEPEST_COSINE = -0.995  # a head's exponent; only a sine is asked for a steeper one


@dataclass(frozen=True)
class Law:
    """On (0, edge) for a head, and on (edge, ∞) for a tail. Slopes are columns."""

    name: LawName
    side: Side
    position: Position  # of the edge, without rounding

    @property
    def edge(self) -> float:
        return float(self.position)

    def u(self, offsets: RealArray) -> RealArray:
        """At x = edge + offsets."""
        return offsets if self.name == "exponential" else np.log1p(offsets / self.edge)

    @property
    def reach_terms(self) -> tuple[float, float, float]:
        """How fast the law's mass falls in u: a factor on the slope, an offset, and a floor."""
        if self.name == "exponential":
            return (1, 0, 1 / self.edge) if self.side == "head" else (-1, 0, sys.float_info.min)
        return (1, 1, 1) if self.side == "head" else (-1, 0, 1)

    def reach(self, slope: RealArray) -> RealArray:
        """The range of u that matters to the integral."""
        factor, offset, least = self.reach_terms
        return np.asarray(1 / np.maximum(factor * slope + offset, least))

    def integrals(self, slope: RealArray, waves: Waves) -> Array:
        """∫ exp(slope·u)·exp(iωx) dx, for each row and frequency.

        A tail that does not fall has Abel's limit. Where the integral diverges it is given as 0:
        at frequency 0, or in the cosine of a steep head.
        """
        if self.name == "power":
            return self._power_integrals(slope, waves)
        cosines, sines = waves.phases(self.position)
        rate, phases = slope + 1j * (waves.frequencies * waves.to_radians), cosines + 1j * sines
        inverse = np.divide(1, rate, out=np.zeros_like(rate), where=rate != 0)
        if self.side == "tail":
            return np.asarray(-phases * inverse)
        exponent = rate * self.edge
        is_small = np.abs(exponent) < 1
        near = -phases * np.expm1(-np.where(is_small, exponent, 0))
        values = np.where(is_small, near, phases - np.exp(-slope * self.edge)) * inverse
        return np.where(rate == 0, self.edge, values)

    def changes(self, slope: RealArray, waves: Waves) -> Array:
        """The same with the factors 1 and u, along axis 1. A constant has only the first."""
        if self.name == "constant":
            values = self.integrals(slope, waves)
            return np.stack([values, 0 * values], axis=1)
        return self._moments(slope, waves)[:, :2]

    def sizes(self, slope: RealArray, waves: Waves) -> RealArray:
        """Envelopes of the integrals with the factors 1, u and u², for the parity of the waves."""
        omega = np.abs(waves.frequencies) * waves.to_radians
        near_zero: Any = 1.0  # how much of a cosine's size a sine can have: |sin ωx| ≤ ωx
        if waves.parity == "sine" and self.side == "head":
            near_zero = np.minimum(1, omega * self.edge)
        elif waves.parity == "sine" and self.name == "exponential":
            near_zero = np.minimum(1, omega * (abs(self.edge) + 3 * self.reach(slope)))[:, None]
        if self.name == "constant":
            sizes = near_zero * self._sizes_of_constant(omega * self.edge, waves.parity)[None]
        else:
            moments = self._moments(slope, waves)
            sizes = np.hypot(near_zero * moments.real, moments.imag)
        return np.where(omega == 0, 0, sizes) if waves.parity == "sine" else sizes

    def _moments(self, slope: RealArray, waves: Waves) -> Array:
        """The factors u and u² come from derivatives by the slope."""
        step = _SLOPE_STEP / self.reach(slope)
        below, middle, above = (self.integrals(slope + k * step, waves) for k in (-1, 0, 1))
        first, second = (above - below) / (2 * step), (above - 2 * middle + below) / step / step
        return np.stack([middle, first, second], axis=1)

    def _sizes_of_constant(self, angle: RealArray, parity: str) -> RealArray:
        """The data that a constant tail is asked for level off, so u stands for 1 − edge/x."""
        with np.errstate(all="ignore"):
            within, logs = np.minimum(1, 1 / angle), 2 * np.log1p(1 / angle)
            if self.side == "head":
                sizes = [np.minimum(1, 2 / angle), np.minimum(1, (3 + np.log1p(angle)) / angle)]
            elif parity == "cosine":  # a constant adds nothing to it but for its edge
                sizes = [within, logs * within]
            else:
                sizes = [1 / angle, np.minimum(1, logs) / angle]
            return np.asarray(self.edge * np.nan_to_num([*sizes, 0 * angle], posinf=0))

    def _power_integrals(self, exponents: RealArray, waves: Waves) -> Array:
        values = np.zeros((len(exponents), waves.count), complex)
        is_zero = waves.frequencies == 0
        others = {"omega" if waves.angular else "v": waves.frequencies[~is_zero]}
        for rows in slices(len(exponents), _POWERS_AT_ONCE):
            transform = self._power_transform(exponents[rows])
            found = transform(**others, workers=waves.workers)
            values[rows, ~is_zero] = 1j * found if transform.parity == "sine" else found.conj()
        rise = (exponents + 1) * (1 if self.side == "head" else -1)
        values[:, is_zero] = np.divide(self.edge, rise, out=np.zeros_like(rise), where=rise > 0)
        return values

    def _power_transform(self, exponents: RealArray) -> Any:
        """As that of any function, whose own end laws then take it to 0 or to infinity."""
        key, edge = exponents.tobytes(), self.edge
        if key not in self._power_transforms:
            is_head = self.side == "head"
            is_steep = is_head and exponents.min() < _STEEPEST_COSINE
            self._power_transforms[key] = (sine_transform if is_steep else fourier_transform)(
                lambda x: (x / edge) ** exponents,
                rtol=POWER_ACCURACY,
                interval=(0, edge) if is_head else (edge, np.inf),
                regularize=not is_head,
                resolution=None,
            )
        return self._power_transforms[key]

    @derived
    def _power_transforms(self) -> dict[bytes, Any]:
        return {}
