"""The waves cos(ωx) or sin(ωx) at a list of frequencies, and sums of them over scattered points.

Throughout this package a batch of signals is a real matrix with one signal a row.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from trigquad._arguments import Array, Parity, RealArray, allocate, reserve
from trigquad._core.samples import add_scattered, tabulate
from trigquad._series import AngleUnit, phases
from trigquad._stored import derived

# A Fraction holds x0 + j·dx without rounding, which far from 0 would set the error of the phase.
Position = float | Fraction

# Of every evaluation, relative to ∫|y|.
ACCURACY = 1e-13
# A table is several times as fast as `phases`, but carries only 79 bits of each angle.
_MAX_TABLE_ANGLE = 2.0**30


@dataclass(frozen=True)
class Waves:
    parity: Parity
    frequencies: RealArray  # one-dimensional
    angular: bool
    workers: int
    # The frequencies divide the range from 0 to the lattice's Nyquist frequency evenly.
    harmonic: bool = False

    @property
    def count(self) -> int:
        return self.frequencies.size

    @property
    def kind(self) -> tuple[bool, bool]:
        """As the core takes it."""
        return self.parity == "sine", not self.angular

    @property
    def to_radians(self) -> float:
        return 1.0 if self.angular else 2 * math.pi

    @derived
    def top(self) -> float:
        """The largest |ω|."""
        largest = max(self.frequencies.max(initial=0), -self.frequencies.min(initial=0))
        return float(largest) * self.to_radians

    @property
    def slope_sign(self) -> int:
        """The derivative of the wave is this times the other wave."""
        return 1 if self.parity == "sine" else -1

    def of(self, parity: Parity) -> "Waves":
        return self if parity == self.parity else replace(self, parity=parity)

    def other(self) -> "Waves":
        return self.of("cosine" if self.parity == "sine" else "sine")

    def at(self, frequencies: RealArray) -> "Waves":
        return replace(self, frequencies=frequencies, harmonic=False)

    def blocks(self, size: int) -> Iterator[tuple[slice, "Waves"]]:
        for part in slices(self.count, size):
            yield part, self.at(self.frequencies[part])

    def table(self, points: RealArray) -> RealArray:
        """The wave for each point, down, and each frequency, across."""
        waves = allocate((points.size, self.count), float, "a table of waves")
        tabulate(*self.kind, points, self.frequencies, waves, self.workers)
        return waves

    def sums(self, points: RealArray, weights: RealArray) -> RealArray:
        """Σ_j weights[:, j]·wave(points[j]) for ascending points, by the type-3 transform."""
        sums = self.zeros(len(weights))
        add_scattered(*self.kind, points, weights, self.frequencies, sums, self.workers)
        return sums

    def zeros(self, rows: int) -> RealArray:
        reserve(8 * rows * self.count, "the result")
        return np.zeros((rows, self.count))

    def shifted(self, shift: Position, evaluate: Callable[["Waves"], RealArray]) -> RealArray:
        """What `evaluate` would give, were every x greater by `shift`."""
        if shift == 0:
            return evaluate(self)
        values, others = evaluate(self), evaluate(self.other())
        cosines, sines = self.phases(shift)
        values *= cosines
        others *= sines
        return (np.add if self.slope_sign > 0 else np.subtract)(values, others, out=values)

    def phases(self, x: Position) -> tuple[RealArray, RealArray]:
        """cos(ωx) and sin(ωx), to rounding however large the angle."""
        rounded = float(x)
        cosines, sines = self._phases(rounded)
        if rounded == x:
            return cosines, sines
        cosines_of_rest, sines_of_rest = self._phases(float(x - Fraction(rounded)))
        return (
            cosines * cosines_of_rest - sines * sines_of_rest,
            sines * cosines_of_rest + cosines * sines_of_rest,
        )

    def _phases(self, x: float) -> tuple[RealArray, RealArray]:
        if self.top * abs(x) > _MAX_TABLE_ANGLE:
            return phases(self.frequencies, AngleUnit(x, in_turns=not self.angular))
        point = np.array([x])
        return self.of("cosine").table(point)[0], self.of("sine").table(point)[0]


def slices(count: int, size: int) -> Iterator[slice]:
    size = max(size, 1)
    return (slice(begin, min(begin + size, count)) for begin in range(0, count, size))


def as_rows(signals: Array) -> RealArray:
    """Signals along the last axis as a matrix; each complex one takes two adjacent rows."""
    rows = signals.reshape(-1, signals.shape[-1])
    if rows.dtype.kind != "c":
        return rows
    reserve(rows.nbytes, "the real and imaginary parts")
    return np.stack([rows.real, rows.imag], axis=1).reshape(-1, rows.shape[-1])


def from_rows(rows: RealArray, like: Array, shape: tuple[int, ...]) -> Array:
    """The results for the rows of `like`, with `shape` in place of its last axis."""
    if like.dtype.kind != "c":
        return rows.reshape(like.shape[:-1] + shape)
    values = allocate((len(rows) // 2, rows.shape[1]), complex, "the result")
    values.real, values.imag = rows[0::2], rows[1::2]
    return values.reshape(like.shape[:-1] + shape)
