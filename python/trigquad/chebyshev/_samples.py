"""The samples of an adaptive approximation: nested grids, and probes off them."""

import math
from typing import NamedTuple

import numpy as np

from trigquad._arguments import Array, RealArray, is_finite, reserve
from trigquad._core.chebyshev import evaluate, survey
from trigquad._sampler import Sampler
from trigquad._series import as_batch
from trigquad.chebyshev._checks import Interval
from trigquad.chebyshev._grid import BYTES_PER_SAMPLE, grid_points, overflow_error

# As fractions of the interval: one in each of 31 equal parts, at places that no grid shares.
_PROBES = (np.arange(31) + np.arange(1, 32) ** 2 * (math.sqrt(5) - 1) / 2 % 1) / 31
# The search for the largest error starts from the highest few peaks of the roughness, which are
# told apart in blocks of cells. A peak may lie some cells off a jump: that is the first reach.
_SITES, _BLOCK, _REACH = 6, 8, 6
_FIRST_STEPS, _STEPS = np.linspace(0, 1, 38), np.linspace(0, 1, 20)
# A round narrows a bracket almost five times, so this many reach the spacing of the floats.
_MAX_ROUNDS = 26
# A site is done when the error's second differences are this small a part of its peak.
_FLAT = 0.01
_SMALLEST = 2.0**-1074


class Survey(NamedTuple):
    """What one grid shows; see the core's resolution.hpp. "The top" is the last quarter."""

    coef: Array  # of the interpolant
    profile: RealArray  # the size of the top's contribution at each point
    scale: float  # max|h|
    sensitivity: float  # max|x·dh/dx|
    steepness: float  # max|dh/dθ|
    plateau: float  # the largest coefficient of the top
    roughness: float  # the largest entry of the profile
    roundoff: float  # of the type that h returns

    @property
    def noise(self) -> float:
        """The error of a sample from one rounding of its value and one of its point."""
        floor = _SMALLEST if self.scale else 0.0
        return self.roundoff * self.scale + self.roundoff * self.sensitivity + floor


class Samples:
    """h on a Chebyshev grid that can be doubled. No point of a grid is evaluated twice."""

    def __init__(self, sampler: Sampler, interval: Interval, P: int, workers: int) -> None:
        self.P, self.interval, self.workers = P, interval, workers
        self._sampler = sampler
        reserve(BYTES_PER_SAMPLE * P, f"a grid of degree {P}")
        self._x = grid_points(P, interval)
        self._probes = interval[0] + (interval[1] - interval[0]) * _PROBES
        values = sampler(np.concatenate((self._x, self._probes)))
        if values.size == 0:
            raise ValueError(f"h returned no values for a point: shape {values.shape[:-1]}")
        self._values, self._probed = values[..., : P + 1].copy(), values[..., P + 1 :]

    def double(self) -> None:
        self.P *= 2
        reserve(BYTES_PER_SAMPLE / 4 * self._values.nbytes, f"a grid of degree {self.P}")
        self._x = grid_points(self.P, self.interval)
        old, new = self._values, self._sampler(self._x[1::2])
        dtype = old.dtype if old.dtype.kind == "c" else new.dtype
        self._values = np.empty((*old.shape[:-1], self.P + 1), dtype)
        self._values[..., ::2], self._values[..., 1::2] = old, new

    def survey(self) -> Survey:
        coef, profile = np.empty_like(self._values), np.empty(self.P + 1)
        measures = survey(self._x, as_batch(self._values), as_batch(coef), profile, self.workers)
        if not math.isfinite(sum(measures) + 4 * self.P * measures[0]):
            raise overflow_error()
        return Survey(coef, profile, *measures, self._sampler.roundoff)

    def probe(self, coef: Array) -> float:
        """The largest error of a series at the probes."""
        return float(np.abs(self._residuals(coef, self._probes, self._probed)).max())

    def search(self, survey: Survey, negligible: float) -> float:
        """The interpolant's largest error, found by closing in on the roughest points of the grid.

        That is where a cusp or a jump lies between two samples, or the foot of a spike shows. The
        worst point found becomes a probe, so that no finer grid can overlook it. A negligible
        error is followed only while it grows quickly, or noise would be followed to the end.
        """
        low, high = self._brackets(survey.profile)
        peaks = np.full(len(low), 2 * survey.roughness)
        largest, worst = -1.0, (self._probes[:0], self._probed[..., :0])
        for steps in [_FIRST_STEPS] + [_STEPS] * _MAX_ROUNDS:
            x = np.minimum(low[:, None] + (high - low)[:, None] * steps, high[:, None])
            values = self._sample_near_singularity(x)
            residuals = self._residuals(survey.coef, x, values).reshape(-1, *x.shape)
            errors = np.abs(residuals).max(axis=0)
            if errors.max() > largest:
                largest, at = float(errors.max()), [errors.argmax()]
                worst = x.reshape(-1)[at], values.reshape(*values.shape[:-2], -1)[..., at]
            going = errors.max(axis=1) > np.minimum(negligible, 2 * peaks)
            peaks = np.maximum(peaks, errors.max(axis=1))
            low, high, bends = _around_sharpest_bend(x, residuals)
            going &= bends > np.maximum(_FLAT * peaks, 16 * survey.noise)
            going &= x[:, -1] - x[:, 0] > len(steps) / 2 * np.spacing(np.abs(low))
            if not going.any():
                break
            low, high, peaks = low[going], high[going], peaks[going]
        self._probes = np.concatenate((self._probes, worst[0]))
        self._probed = np.concatenate((self._probed, worst[1]), axis=-1)
        return largest

    def _sample_near_singularity(self, x: RealArray) -> Array:
        """h at rows of points. One that hits a singularity, as in (x − a)·log|x − a|, is moved."""
        flat = x.reshape(-1)
        values = self._sampler.unchecked(flat)
        if not is_finite(values):
            hits = ~np.isfinite(values).reshape(-1, flat.size).all(axis=0)
            flat[hits] = np.nextafter(flat[hits], self._x[0])
            values[..., hits] = self._sampler(flat[hits])
        return values.reshape(*values.shape[:-1], *x.shape)

    def _brackets(self, profile: RealArray) -> tuple[RealArray, RealArray]:
        heights = np.maximum.reduceat(profile, np.arange(0, self.P, _BLOCK))
        fenced = np.concatenate(([-1], heights, [-1]))
        blocks = np.flatnonzero((heights > fenced[:-2]) & (heights >= fenced[2:]))
        starts = _BLOCK * blocks[np.argsort(heights[blocks])[-_SITES:]]
        sites = np.array([start + profile[start : start + _BLOCK + 1].argmax() for start in starts])
        return self._x[np.minimum(sites + _REACH, self.P)], self._x[np.maximum(sites - _REACH, 0)]

    def _residuals(self, coef: Array, x: RealArray, values: Array) -> Array:
        found = np.empty(values.shape, coef.dtype)
        batch = as_batch(found, -1, x.ndim)
        evaluate(as_batch(coef), x, batch, *self.interval, False, 0, self.workers)
        residuals: Array = found - values
        return residuals


def _around_sharpest_bend(x: RealArray, residuals: Array) -> tuple[RealArray, RealArray, RealArray]:
    """For each row of points: a bracket around the largest second difference, and its size.

    Following the largest error instead may lead into a smooth lobe beside a cusp.
    """
    bends = np.abs(np.diff(residuals, 2)).max(axis=0)
    rows, best = np.arange(len(x)), bends.argmax(axis=1) + 1
    low, high = x[rows, np.maximum(best - 2, 0)], x[rows, np.minimum(best + 2, x.shape[1] - 1)]
    return low, high, bends.max(axis=1)
