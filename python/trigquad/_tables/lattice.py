"""Sums of waves over evenly spaced points, by NDCT or DCT."""

import math
from dataclasses import dataclass
from fractions import Fraction

from trigquad._common.arguments import Parity, RealArray, allocate
from trigquad._core.samples import lattice_residuals
from trigquad._kernels.dct import dct1, dst1
from trigquad._kernels.series import AngleUnit, evaluate_series
from trigquad._tables.waves import ACCURACY, Waves

_SERIES_EPS = ACCURACY / 3
_NEGLIGIBLE_ANGLE = ACCURACY / 2


@dataclass(frozen=True)
class Lattice:
    """The points start + j·step + residuals[j], where the residuals are mere rounding."""

    start: float
    step: float
    residuals: RealArray | None = None
    largest_residual: float = 0.0

    @classmethod
    def fit(cls, x: RealArray, limit: float) -> "Lattice | None":
        """None if some x is further than `limit` from the lattice through its ends."""
        start, step = float(x[0]), float(x[-1] - x[0]) / (x.size - 1)
        residuals = allocate(x.shape, float, "checking x")
        largest = lattice_residuals(x, start, step, limit, residuals)
        return cls(start, step, residuals, largest) if largest <= limit else None

    def is_faster_for(self, waves: Waves) -> bool:
        """Than the type-3 transform, which up to Nyquist's frequency costs about two series."""
        needs_four_series = self.start != 0 and self._feels_residuals(waves)
        return waves.harmonic or not needs_four_series or waves.top * self.step > 1.5 * math.pi

    def _feels_residuals(self, waves: Waves) -> bool:
        return waves.top * self.largest_residual > _NEGLIGIBLE_ANGLE

    def resolves(self, waves: Waves) -> bool:
        """Whether the first order in the residuals is enough."""
        return waves.top * self.largest_residual <= math.sqrt(_NEGLIGIBLE_ANGLE)

    def sums(self, waves: Waves, weights: RealArray, origin: Fraction) -> RealArray:
        """Σ_j weights[:, j]·wave(origin + point j)."""
        start = origin + Fraction(self.start)
        # Away from 0 it takes a cosine and a sine series. From the middle, each is half as long.
        centre = 0 if start == 0 or waves.harmonic else weights.shape[1] // 2
        shift = start + centre * Fraction(self.step)
        return waves.shifted(shift, lambda waves: self._sums_from(centre, waves, weights))

    def _sums_from(self, centre: int, waves: Waves, weights: RealArray) -> RealArray:
        sums = self._series(centre, waves, weights, _SERIES_EPS)
        if self.residuals is not None and self._feels_residuals(waves):
            eps = min(max(ACCURACY / 10 / (waves.top * self.largest_residual), _SERIES_EPS), 1e-2)
            slopes = self._series(centre, waves.other(), weights * self.residuals, eps)
            slopes *= waves.frequencies * (waves.slope_sign * waves.to_radians)
            sums += slopes
        return sums

    def _series(self, centre: int, waves: Waves, weights: RealArray, eps: float) -> RealArray:
        if waves.harmonic:
            return _harmonic_series(waves, weights)
        if centre:
            above = weights[:, centre + 1 :]
            weights = weights[:, centre::-1] * -waves.slope_sign
            weights[:, 1 : 1 + above.shape[1]] += above
        unit = AngleUnit(self.step, in_turns=not waves.angular)
        parity: Parity = "sine" if waves.parity == "sine" else "cosine"
        return evaluate_series(parity, weights, waves.frequencies, eps, unit, waves.workers)


def _harmonic_series(waves: Waves, weights: RealArray) -> RealArray:
    """There are at least as many frequencies as weights."""
    padded = waves.zeros(len(weights))
    padded[:, : weights.shape[1]] = weights
    padded[:, 1:-1] /= 2
    if waves.parity == "cosine":
        return dct1(padded, workers=waves.workers, overwrite_x=True)
    if waves.count > 2:
        padded[:, 1:-1] = dst1(padded[:, 1:-1], workers=waves.workers)
    padded[:, [0, -1]] = 0
    return padded
