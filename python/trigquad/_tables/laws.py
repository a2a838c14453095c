"""The laws that continue a table: exp(slope·u), where u is 0 at the edge of the data."""

import sys
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._core.samples import power_law_integrals
from trigquad._tables.waves import Position, Waves

Side = Literal["head", "tail"]
LawName = Literal["constant", "exponential", "power"]
LAWS: tuple[LawName, ...] = get_args(LawName)

# Derivatives by the slope are differences over this much change of log y, far out.
_SLOPE_STEP = 1e-3
# Relative to the envelope of a power's integral. tests/samples/test_power_ends.py checks it.
POWER_ACCURACY = 1e-12


@dataclass(frozen=True)
class Law:
    """On (0, edge) for a head, and on (edge, ∞) for a tail. Slopes are columns."""

    name: LawName
    side: Side
    position: Position  # of the edge, without rounding

    @property
    def edge(self) -> float:
        return float(self.position)

    def u(self, x: RealArray, offsets: RealArray) -> RealArray:
        """At x = edge + offsets. The offsets keep their digits near the edge, and x far from it."""
        if self.name == "exponential":
            return offsets
        u: RealArray = np.log(x) - np.log(self.edge)
        is_near = np.abs(offsets) < self.edge / 2
        u[is_near] = np.log1p(offsets[is_near] / self.edge)
        return u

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
        cosines, sines = waves.phases(self.position)
        omega, phases = waves.frequencies * waves.to_radians, cosines + 1j * sines
        if self.name == "power":
            values = np.empty((len(slope), waves.count), complex)
            is_tail = self.side == "tail"
            power_law_integrals(is_tail, self.edge, slope, omega, phases, values, waves.workers)
            return values
        rate = slope + 1j * omega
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
