"""Where the samples lie, and the interval of integration."""

import sys
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from trigquad._common.arguments import RealArray
from trigquad._stored import derived
from trigquad._tables.lattice import Lattice
from trigquad._tables.waves import Waves

Steps = tuple[Fraction, float]  # the least x, and the step

# numpy.linspace and start + j·step stay within this of their lattice, relative to the largest |x|.
_ROUNDING = 4 * sys.float_info.epsilon
# Of the span. Past it, as for time stamps, rounding has made the grid truly uneven.
_MAX_RESIDUAL = 1e-13


@dataclass(frozen=True)
class Mesh:
    """Positions are counted from `origin`, so that a distant grid keeps its digits."""

    origin: Fraction
    points: RealArray
    widths: RealArray
    ends: tuple[float, float]
    lattice: Lattice | None

    @classmethod
    def of(cls, x: RealArray, steps: Steps | None, interval: tuple[float, float] | None) -> "Mesh":
        """`steps`, if the user gave them, are the exact positions, which x holds rounded."""
        first, last = float(x[0]), float(x[-1])
        points: RealArray
        lattice: Lattice | None
        if steps is not None:
            origin, dx = steps
            points, widths = np.arange(x.size, dtype=float) * dx, np.broadcast_to(dx, x.size - 1)
            lattice = Lattice(0.0, dx)
        else:
            # Within a factor of two, differences are exact.
            origin = Fraction(first if last - first <= min(abs(first), abs(last)) else 0)
            points, widths = x - first if origin else x, np.diff(x)
            lattice = Lattice.fit(points, largest_residual(first, last))
        a, b = points[[0, -1]] if interval is None else (Fraction(end) - origin for end in interval)
        return cls(origin, points, widths, (float(a), float(b)), lattice)

    @derived
    def panels(self) -> slice:
        """The panels that the interval meets. Panel j lies between the samples j and j + 1."""
        inner = self.points[1:-1]
        first = int(np.searchsorted(inner, self.ends[0], "right"))
        return slice(first, max(first, int(np.searchsorted(inner, self.ends[1], "left"))) + 1)

    @derived
    def edges(self) -> RealArray:
        """Of those panels, with the outer two moved to the ends of the interval."""
        edges = self.points[self.panels.start : self.panels.stop + 1].copy()
        edges[0], edges[-1] = self.ends
        return edges

    @derived
    def widest(self) -> float:
        return self.lattice.step if self.lattice else float(self.widths[self.panels].max())

    @property
    def reach(self) -> float:
        """The largest |x|."""
        extremes = (*self.ends, float(self.points[0]), float(self.points[-1]))
        return max(abs(float(self.origin) + extreme) for extreme in extremes)

    def table(self, waves: Waves, indices: slice | np.ndarray = slice(None)) -> RealArray:
        return waves.table(self.points[indices], self.origin)

    def sums(self, waves: Waves, weights: RealArray) -> RealArray:
        """Σ_j weights[:, j]·wave(x[j])."""
        lattice = self.lattice
        if lattice and lattice.is_faster_for(waves) and lattice.resolves(waves):
            return lattice.sums(waves, weights, self.origin)
        return waves.sums(self.points, weights, self.origin)


def largest_residual(first: float, last: float) -> float:
    """How far from a lattice an x with these ends may be, and still count as evenly spaced."""
    return min(_ROUNDING * max(-first, last), _MAX_RESIDUAL * (last - first))
