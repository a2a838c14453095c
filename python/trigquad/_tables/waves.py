"""The waves cos(ωx) or sin(ωx) at a list of frequencies, and sums of them over scattered points.

Throughout this package a batch of signals is a real matrix with one signal a row. Waves of the
parity "both" are exp(iωx): their results are complex, the cosine's plus i times the sine's, and
come from one pass.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, Literal

import numpy as np

from trigquad._common.arguments import Array, Parity, RealArray, allocate, reserve
from trigquad._core.samples import add_scattered, tabulate
from trigquad._kernels.series import AngleUnit, phases
from trigquad._stored import derived

# A Fraction holds x0 + j·dx without rounding, which far from 0 would set the error of the phase.
Position = float | Fraction

# Of every evaluation, relative to ∫|y|.
ACCURACY = 1e-13

Parities = Literal[Parity, "both"]
# A function of the core, but for its first arguments: it takes the frequencies, whether they are
# angular, the rows for the cosine and for the sine, and the workers.
CoreSums = Callable[[RealArray, bool, RealArray | None, RealArray | None, int], None]


@dataclass(frozen=True)
class Waves:
    parity: Parities
    frequencies: RealArray  # one-dimensional
    angular: bool
    workers: int
    # The frequencies divide the range from 0 to the lattice's Nyquist frequency evenly.
    harmonic: bool = False

    @property
    def count(self) -> int:
        return self.frequencies.size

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
        """The derivative of a real wave is this times the other wave."""
        return 1 if self.parity == "sine" else -1

    def of(self, parity: Parities) -> "Waves":
        return self if parity == self.parity else replace(self, parity=parity)

    def other(self) -> "Waves":
        return self.of("cosine" if self.parity == "sine" else "sine")

    def at(self, frequencies: RealArray) -> "Waves":
        return replace(self, frequencies=frequencies, harmonic=False)

    def blocks(self, size: int) -> Iterator[tuple[slice, "Waves"]]:
        for part in slices(self.count, size):
            yield part, self.at(self.frequencies[part])

    def table(self, points: RealArray, origin: Position = 0.0) -> Array:
        """The wave for each point past `origin`, down, and each frequency, across."""
        return self.from_core(partial(tabulate, points), points.size, origin)

    def sums(self, points: RealArray, weights: RealArray, origin: Position = 0.0) -> Array:
        """Σ_j weights[:, j]·wave(origin + points[j]) for ascending points: a type-3 transform."""
        return self.from_core(partial(add_scattered, points, weights), len(weights), origin)

    def transposed_sums(self, points: RealArray, values: Array, origin: Position) -> RealArray:
        """The transpose of `sums`, in which points and frequencies change places."""
        order = np.argsort(self.frequencies)
        reserve(8 * len(values) * points.size, "the result")
        sums = np.zeros((len(values), points.size))
        by_cosine, by_sine = self.unshifted(origin, values)
        for weights, cosines, sines in ((by_cosine, sums, None), (by_sine, None, sums)):
            if weights is not None:
                waves = self.frequencies[order], weights[:, order]
                add_scattered(*waves, points, self.angular, cosines, sines, self.workers)
        return sums

    def zeros(self, rows: int) -> RealArray:
        reserve(8 * rows * self.count, "the result")
        return np.zeros((rows, self.count))

    def from_core(self, add_sums: CoreSums, rows: int, shift: Position = 0.0) -> Array:
        """What `add_sums` would give, were every x greater by `shift`."""
        cosines = self.zeros(rows) if shift or self.parity != "sine" else None
        sines = self.zeros(rows) if shift or self.parity != "cosine" else None
        add_sums(self.frequencies, self.angular, cosines, sines, self.workers)
        results: dict[str, Any] = {"cosine": cosines, "sine": sines}
        return self.shifted(shift, lambda waves: results[waves.parity])

    def shifted(self, shift: Position, evaluate: Callable[["Waves"], RealArray]) -> Array:
        """What `evaluate`, which takes real waves, would give were every x greater by `shift`."""
        if self.parity == "both":
            both = _as_complex(evaluate(self.of("cosine")), evaluate(self.of("sine")))
            if shift:
                both *= _as_complex(*self.phases(shift))
            return both
        if shift == 0:
            return evaluate(self)
        values, others = evaluate(self), evaluate(self.other())
        cosines, sines = self.phases(shift)
        values *= cosines
        others *= sines
        return (np.add if self.slope_sign > 0 else np.subtract)(values, others, out=values)

    def unshifted(
        self, shift: Position, values: Array
    ) -> tuple[RealArray | None, RealArray | None]:
        """The transpose of `shifted`: weights of its results, as those of the cosine and sine."""
        if self.parity != "both" and not shift:
            return (values, None) if self.parity == "cosine" else (None, values)
        turned = values * _as_complex(*self.phases(-shift)) * (1j if self.parity == "sine" else 1)
        return turned.real, turned.imag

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
        return phases(self.frequencies, AngleUnit(x, in_turns=not self.angular))


def _as_complex(real: RealArray, imaginary: RealArray) -> Array:
    values = allocate(real.shape, complex, "the result")
    values.real, values.imag = real, imaginary
    return values


def split_position(x: Position) -> tuple[float, Position]:
    """The nearest double, which the core takes as an origin, and the rest."""
    return float(x), x - Fraction(float(x))


def slices(count: int, size: int) -> Iterator[slice]:
    size = max(size, 1)
    return (slice(begin, min(begin + size, count)) for begin in range(0, count, size))


def as_rows(signals: Array) -> RealArray:
    """Signals along the last axis as a matrix; each complex one takes two adjacent rows."""
    rows = signals.reshape(math.prod(signals.shape[:-1]), signals.shape[-1])
    if rows.dtype.kind != "c":
        return rows
    reserve(rows.nbytes, "the real and imaginary parts")
    return np.stack([rows.real, rows.imag], axis=1).reshape(2 * len(rows), rows.shape[-1])


def from_rows(rows: RealArray, like: Array, shape: tuple[int, ...]) -> Array:
    """The results for the rows of `like`, with `shape` in place of its last axis."""
    if like.dtype.kind != "c":
        return rows.reshape(like.shape[:-1] + shape)
    values = _as_complex(rows[0::2], rows[1::2])
    return values.reshape(like.shape[:-1] + shape)
