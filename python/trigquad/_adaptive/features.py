"""Looks closely at a panel that halving does not help: is it a jump, a singularity or noise?"""

import numpy as np
from numpy.typing import NDArray

from trigquad._adaptive.record import Record, as_parts, finite_sizes
from trigquad._arguments import RealArray
from trigquad._core.panels import fit, nodes

_SECTIONS = 8
_FRACTIONS = np.arange(_SECTIONS + 1) / _SECTIONS
_ZOOMS = 20
# The most values of f that one search takes.
SEARCH_COST = _ZOOMS * (_SECTIONS + 1)


def _sections(lower: RealArray, upper: RealArray) -> RealArray:
    points: RealArray = lower[:, None] + (upper - lower)[:, None] * _FRACTIONS
    points[:, -1] = upper
    return points


def find_jumps(record: Record, lower: RealArray, upper: RealArray, unit: RealArray) -> RealArray:
    """The double just after the largest jump in each panel, or NaN. `unit` scales components."""
    left, right, height = np.zeros((3, lower.size))
    for i in range(lower.size):
        x, y = record.between(lower[i], upper[i])
        steps = (finite_sizes(np.diff(y, axis=0)) / unit).max(axis=1)
        j = steps.argmax()
        left[i], right[i], height[i] = x[j], x[j + 1], steps[j]
    found = np.full(lower.size, np.nan)
    active = np.flatnonzero(height > 0)
    for _ in range(_ZOOMS):
        adjacent = np.nextafter(left[active], np.inf) == right[active]
        found[active[adjacent]] = right[active[adjacent]]
        active = active[~adjacent]
        if active.size == 0:
            break
        points = _sections(left[active], right[active])
        values = record(points.ravel()).reshape(*points.shape, -1)
        steps = (np.abs(np.diff(values, axis=1)) / unit).max(axis=2)
        rows, columns = np.arange(active.size), steps.argmax(axis=1)
        left[active], right[active] = points[rows, columns], points[rows, columns + 1]
        # A slope's step shrinks with the gap, and a singularity's grows.
        change = steps[rows, columns] / height[active]
        height[active] = steps[rows, columns]
        active = active[(change > 0.6) & (change < 1.3)]
    # Beside a singularity, the next steps are about as large.
    located = np.flatnonzero(~np.isnan(found))
    inner = np.append(left[located], right[located])
    outer = np.nextafter(inner, np.repeat([-np.inf, np.inf], located.size))
    beside = (np.abs(record(outer) - record(inner)) / unit).max(axis=1).reshape(2, -1).max(axis=0)
    found[located[~(beside < height[located] / 32)]] = np.nan
    return found


def find_peaks(record: Record, lower: RealArray, upper: RealArray, unit: RealArray) -> RealArray:
    """The double in or next to each narrow panel at which |f| has a sharp peak, or NaN."""
    left, right, rows = 2 * lower - upper, 2 * upper - lower, np.arange(lower.size)
    foot = (np.abs(record(np.append(left, right))) / unit).max(axis=1).reshape(2, -1).max(axis=0)
    for _ in range(_ZOOMS):
        points = _sections(left, right)
        sizes = (np.abs(record(points.ravel())) / unit).max(axis=1).reshape(points.shape)
        sizes[np.isnan(sizes)] = np.inf
        top = sizes.argmax(axis=1)
        left = points[rows, np.maximum(top - 1, 0)]
        right = points[rows, np.minimum(top + 1, _SECTIONS)]
    return np.where(sizes[rows, top] > 1.2 * foot, points[rows, top], np.nan)


def find_noise(
    record: Record, lower: RealArray, upper: RealArray, errors: RealArray, masses: RealArray
) -> NDArray[np.bool_]:
    """For each panel and component, whether a sliver of the panel is as rough as the whole."""
    width = upper - lower
    start = lower + 0.382 * width
    # The first spans a few steps of a float32. Roughness as large as f is more likely a wave.
    sliver = np.abs(start) * np.where((errors < 0.05 * masses).all(axis=1), 2.0**-20, 2.0**-38)
    sliver = np.maximum(np.minimum(sliver, width / 512), np.abs(start) * 2.0**-45)
    end = start + np.minimum(sliver, width / 2)
    record.finite(nodes(start, end))
    own = fit(start, end, record.x, as_parts(record.y))[1]
    return np.asarray(own / (end - start)[:, None] > errors / width[:, None] / 16)
