"""Where the samples lie, and the interval of integration."""

import sys
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trigquad._arguments import RealArray
from trigquad._samples.lattice import Lattice
from trigquad._samples.waves import Waves

# numpy.linspace and start + j·step stay within this of their lattice, relative to the largest |x|.
_ROUNDING = 4 * sys.float_info.epsilon
# Of the span. Past it, as for time stamps, rounding has made the grid truly uneven.
_MAX_RESIDUAL = 1e-13


@dataclass(frozen=True)
class Mesh:
    """Positions are counted from `origin`, so that a distant grid keeps its digits."""

    origin: float
    points: RealArray
    widths: RealArray
    ends: tuple[float, float]
    lattice: Lattice | None

    @classmethod
    def of(cls, x: RealArray, dx: float | None, interval: tuple[float, float] | None) -> "Mesh":
        """With `dx`, the positions are x[0] + j·dx exactly, and x holds them rounded."""
        first, last = float(x[0]), float(x[-1])
        points: RealArray
        lattice: Lattice | None
        if dx is not None:
            origin, points, lattice = first, np.arange(x.size, dtype=float) * dx, Lattice(0.0, dx)
            widths = np.full(x.size - 1, dx)
        else:
            # Within a factor of two, differences are exact.
            origin = first if last - first <= min(abs(first), abs(last)) else 0.0
            points, widths = x - origin if origin else x, np.diff(x)
            limit = min(_ROUNDING * max(-first, last), _MAX_RESIDUAL * (last - first))
            lattice = Lattice.fit(points, limit)
        if interval is None:
            return cls(origin, points, widths, (float(points[0]), float(points[-1])), lattice)
        return cls(origin, points, widths, (interval[0] - origin, interval[1] - origin), lattice)

    @cached_property
    def panels(self) -> slice:
        """The panels that the interval meets. Panel j lies between the samples j and j + 1."""
        inner = self.points[1:-1]
        first = int(np.searchsorted(inner, self.ends[0], "right"))
        return slice(first, max(first, int(np.searchsorted(inner, self.ends[1], "left"))) + 1)

    @cached_property
    def edges(self) -> RealArray:
        """Of those panels, with the outer two moved to the ends of the interval."""
        edges = self.points[self.panels.start : self.panels.stop + 1].copy()
        edges[0], edges[-1] = self.ends
        return edges

    @cached_property
    def widest(self) -> float:
        return self.lattice.step if self.lattice else float(self.widths[self.panels].max())

    @property
    def reach(self) -> float:
        """The largest |x|."""
        extremes = (*self.ends, float(self.points[0]), float(self.points[-1]))
        return max(abs(self.origin + extreme) for extreme in extremes)

    def table(self, waves: Waves, indices: slice | np.ndarray = slice(None)) -> RealArray:
        return waves.shifted(self.origin, lambda waves: waves.table(self.points[indices]))

    def sums(self, waves: Waves, weights: RealArray) -> RealArray:
        """Σ_j weights[:, j]·wave(x[j])."""
        lattice = self.lattice
        if lattice and lattice.is_accurate_for(waves):
            return waves.shifted(self.origin, lambda waves: lattice.sums(waves, weights))
        return waves.shifted(self.origin, lambda waves: waves.sums(self.points, weights))

    def sums_of_squares(self, waves: Waves, weights: RealArray) -> tuple[RealArray, RealArray]:
        """Σ_j weights[:, j]·wave(x[j])², and its mean, to which its error is in proportion."""
        mean = weights.sum(axis=1, keepdims=True) / 2
        squares = self.sums(waves.of("cosine").at(2 * waves.frequencies), weights)
        squares *= -waves.slope_sign / 2
        squares += mean
        return squares, mean
