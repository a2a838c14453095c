"""Maxima and infinite sums of functions that are known only by their values."""

from collections.abc import Callable

import numpy as np

from trigquad._common.arguments import Array, RealArray, reserve
from trigquad._common.sampler import Function, Sampler

Curve = Callable[[RealArray], Array]

# This many peaks of the grid are refined, each in rounds that narrow it eightfold.
_PEAKS, _ROUNDS = 16, 5
# The relative accuracy that a sum aims at, and what it settles for from `_MANY_TERMS` terms on.
SUM_TOLERANCE, _SLOW_SUM_TOLERANCE = 1e-9, 1e-4
_MANY_TERMS, _MOST_TERMS = 1 << 10, 1 << 15
# A sum that is still zero after this many terms is taken to be zero.
_ZERO_TERMS = 64
_POINTS_PER_CALL = 1 << 16


class SlowDecayError(ValueError):
    """An infinite sum did not settle."""


def as_curve(name: str, function: Function, *, checked: bool = True) -> Curve:
    """The user's function, which must give one number for each point."""
    sampler = Sampler(name, function)

    def curve(points: RealArray) -> Array:
        values = (sampler if checked else sampler.unchecked)(points.reshape(-1))
        if values.ndim > 1:
            raise ValueError(f"{name} is vector-valued; analyse one component at a time")
        return values.reshape(points.shape)

    return curve


def reserve_search(points: int) -> None:
    reserve(96 * points, "the search for the maximum")


def maximum(curve: Curve, start: float, stop: float, points: int) -> float:
    """The largest |curve| on [start, stop], from a grid and a closer look at its highest peaks."""
    reserve_search(points)
    x = np.linspace(start, stop, points)
    sizes = np.abs(curve(x))
    best = float(sizes.max())
    padded = np.pad(sizes, 1)
    peaks = np.flatnonzero((sizes >= np.maximum(padded[:-2], padded[2:])) & (sizes >= best / 2))
    centres = x[peaks[np.argsort(sizes[peaks])[-_PEAKS:]]]
    offsets = np.linspace(-1, 1, 17) * (x[1] - x[0])
    for _ in range(_ROUNDS):
        x = np.clip(centres[:, None] + offsets, start, stop)
        sizes = np.abs(curve(x))
        best = max(best, float(sizes.max()))
        centres = x[np.arange(centres.size), sizes.argmax(axis=1)]
        offsets /= 8
    return best


def shifted_sum(name: str, curve: Curve, x: RealArray, step: float) -> Array:
    """Σ_{k≥1} curve(x + k·step). A tail that falls like a power is extrapolated."""
    terms = 4
    sums = [_partial_sums(curve, x, step, 0, terms)[0]]
    size = float(np.abs(sums[0]).max())
    while terms < _MOST_TERMS:
        block, block_size = _partial_sums(curve, x, step, terms, 2 * terms)
        sums, terms = [*sums[-5:], sums[-1] + block], 2 * terms
        size = max(size, float(block_size.max()))
        if block_size.max() <= SUM_TOLERANCE * size and (size or terms >= _ZERO_TERMS):
            return sums[-1]
        tolerance = SUM_TOLERANCE if terms < _MANY_TERMS else _SLOW_SUM_TOLERANCE
        limits = np.array(sums)
        while size and len(limits) >= 4:
            limits = _extrapolate(limits)
            if np.abs(limits[-1] - limits[-2]).max() <= tolerance * size:
                return np.asarray(limits[-1])
    raise SlowDecayError(
        f"the sum of {name} at steps of {step:g} has not settled after {terms} terms; "
        f"{name} must fall faster than 1/x, and on a scale not far above the step"
    )


def _extrapolate(sums: Array) -> Array:
    """Aitken's Δ² process: as the terms double, a power law's sums converge geometrically."""
    steps = np.diff(sums, axis=0)
    with np.errstate(all="ignore"):
        ratio = steps[1:] / steps[:-1]
        return np.asarray(sums[2:] + np.where(abs(ratio) < 1, steps[1:] * ratio / (1 - ratio), 0))


def _partial_sums(
    curve: Curve, x: RealArray, step: float, done: int, last: int
) -> tuple[Array, RealArray]:
    """The sums of the terms k = done + 1..last, and of their sizes."""
    total: Array = np.zeros(x.shape)
    sizes = np.zeros(x.shape)
    chunk = max(1, _POINTS_PER_CALL // x.size)
    for first in range(done + 1, last + 1, chunk):
        values = curve(x[..., None] + step * np.arange(first, min(first + chunk, last + 1)))
        total = total + values.sum(axis=-1)
        sizes += np.abs(values).sum(axis=-1)
    return total, sizes
