"""The real roots of one series, as far as its error lets them be known.

1. The core finds each place where the series crosses 0, or comes within its error of 0.
2. If the series rises well above its error close by, on both sides, that place is one root.
3. Otherwise the series is lost in its error on a stretch there, as a Gaussian's tails are. A
   warning names the stretch, and it gives a root only on other evidence.

The constants are empirical. The cases in tests/chebyshev/test_roots.py set them.
"""

from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._common.errors import warn_caller
from trigquad._core.chebyshev import evaluate, roots
from trigquad._core.dct import next_fast_size
from trigquad._kernels.series import as_batch, new_result
from trigquad.chebyshev._checks import Interval
from trigquad.chebyshev._coefficients import derivative
from trigquad.chebyshev._grid import grid_points, series_on_grid
from trigquad.chebyshev._pieces import ERROR, Pieces

# "Well above" is this many errors.
_RISE = 3
# "Close by" is this part of the interval, or what a double root needs at a loose tolerance: the
# relative error to a power a little below 1/2.
_CLOSE, _CLOSE_POWER = 0.005, 0.4
# Where to look, as parts of that distance: not evenly spaced, as roots often are.
_LOOKS = np.arange(1, 17) * 0.618034 % 1
# A series with a relative error in this range is a sketch. Coming that near 0 is no sign of a root,
# so only the lower figure counts.
_SKETCH = (0.005, 0.1)
# An inner stretch up to this part of the interval may well be a root of high order, as of x¹⁰.
_HIGH_ORDER = 0.1
_POINTS_PER_TERM, _MIN_POINTS = 4, 2048  # of the grid on which stretches are measured
_MAX_NAMED = 5
_SAME = 1e-16  # of the interval: roots that are closer than this are one
_TINY = 1e-305


class _Polynomial(NamedTuple):
    coef: Array
    interval: Interval
    workers: int

    def __call__(self, x: RealArray) -> Array:
        values, batch = new_result(self.coef, x.shape)
        evaluate(as_batch(self.coef), x, batch, *self.interval, False, 0, self.workers)
        return values

    @property
    def width(self) -> float:
        return self.interval[1] - self.interval[0]


class _InErrors(NamedTuple):
    """A piecewise series in units of its error, which differs from piece to piece."""

    pieces: Pieces

    def __call__(self, x: RealArray) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            values: Array = self.pieces(x) / np.maximum(self.pieces.error_at(x), _TINY)
        return values

    @property
    def interval(self) -> Interval:
        return self.pieces.interval

    @property
    def width(self) -> float:
        first, last = self.pieces.view
        return last - first


class _Stretch(NamedTuple):
    lower: float
    upper: float
    before: complex  # the values just outside, or at the end of the interval
    after: complex


def real_roots(coef: Array, interval: Interval, error: float, workers: int) -> RealArray:
    """Warns the caller of the caller of any stretch where they cannot be told."""
    if not coef[1:].any():
        return np.empty(0)
    p = _Polynomial(coef, interval, workers)
    size = float(np.abs(series_on_grid(coef, _grid_degree(coef.size), workers)).max())
    noise = _SKETCH[0] * size if _SKETCH[0] * size < error < _SKETCH[1] * size else error
    close = p.width * max(_CLOSE, min(noise / size, 1) ** _CLOSE_POWER)
    candidates = _near_zeros(p, noise)
    is_clear = _rises(p, candidates, -close, noise) & _rises(p, candidates, close, noise)
    is_clear &= _RISE * noise < size
    if is_clear.all():
        return candidates
    P = _grid_degree(max(_POINTS_PER_TERM * coef.size, _MIN_POINTS))
    x, values = grid_points(P, interval)[::-1], series_on_grid(coef, P, workers)[::-1]
    stretches = _stretches_around(x, values, candidates[~is_clear], noise)
    found, lost = _from_stretches(p, stretches, close)
    for at, stretch in stretches:
        found += _likely_crossing(p, stretch, noise) if at in interval else []
    if lost:
        warn_caller(_message(lost, error))
    return np.union1d(candidates[is_clear], found)


def piecewise_roots(pieces: Pieces) -> RealArray:
    """As `real_roots`. A jump across 0 is a root too."""
    p, candidates = _InErrors(pieces), pieces.zeros()
    size = np.abs(pieces.coef).max() if pieces.has_powers else pieces.size()
    counts = pieces.is_straight if pieces.has_powers else slice(None)
    error = float(pieces.table[counts, ERROR].max(initial=0))
    close = p.width * max(_CLOSE, min(error / max(size, _TINY), 1) ** _CLOSE_POWER)
    # The pieces around a cusp may each propose its root.
    is_apart = np.diff(candidates) > 8 * np.spacing(np.abs(candidates[1:])) + _SAME * p.width
    groups = np.split(candidates, np.flatnonzero(is_apart) + 1)
    if not is_apart.all():
        candidates = np.array([group[np.abs(pieces(group)).argmin()] for group in groups])
    if pieces.is_complex:  # both parts have proposed each root
        candidates = _merged(p, candidates, 4)
    is_clear = _rises(p, candidates, -close, 1) & _rises(p, candidates, close, 1)
    if is_clear.all():
        return candidates
    grid = pieces.grid(_POINTS_PER_TERM, max(_MIN_POINTS // len(pieces), _POINTS_PER_TERM))
    x = np.union1d(grid, pieces.interval)
    found, lost = _from_stretches(p, _stretches_around(x, p(x), candidates[~is_clear], 1), close)
    if lost:
        warn_caller(_message(list(dict.fromkeys(lost)), error))
    return np.union1d(candidates[is_clear], found)


def _from_stretches(
    p: _Polynomial | _InErrors, stretches: list[tuple[float, _Stretch]], close: float
) -> tuple[list[float], list[_Stretch]]:
    """The roots that inner stretches give, and the stretches to warn of."""
    found, lost = [], []
    for x, stretch in stretches:
        is_inner = p.interval[0] < x < p.interval[1]
        crosses = is_inner and _differ_in_sign(stretch)
        width = stretch.upper - stretch.lower
        if crosses or (is_inner and width < _HIGH_ORDER * p.width):
            found.append(x)
        if not crosses or width > 2 * close:
            lost.append(stretch)
    return found, lost


def _grid_degree(terms: int) -> int:
    return int(next_fast_size(False, terms + 1)) - 1


def _near_zeros(p: _Polynomial, noise: float) -> RealArray:
    """One point for each stretch where |p| ≤ noise. At an end of the interval, it is that end."""
    if p.coef.dtype.kind != "c":
        return roots(p.coef, *p.interval, noise, p.workers)
    # Both parts must vanish. Each proposes its roots, as only the steeper one finds them well.
    slope = p._replace(coef=derivative(p.coef) / (p.width / 2))
    found = []
    for part in (p.coef.real, p.coef.imag):
        x = roots(part, *p.interval, noise, p.workers)
        found.append(x[np.abs(p(x)) <= 2 * noise + 2 * np.abs(slope(x)) * np.spacing(np.abs(x))])
    return _merged(p, np.sort(np.concatenate(found)), 2 * noise)


def _merged(p: _Polynomial | _InErrors, x: RealArray, noise: float) -> RealArray:
    """Without the roots that the series does not leave zero between."""
    # Not halfway, where evenly spaced roots might have another.
    between = x[:-1] + 0.381966 * np.diff(x)
    apart = (np.abs(p(between)) > noise) & (np.diff(x) > 4 * np.spacing(np.abs(between)))
    return np.concatenate([x[:1], x[1:][apart]])


def _rises(p: _Polynomial | _InErrors, x: RealArray, distance: float, noise: float) -> Array:
    """Whether |p| gets well above the noise from each x to x + distance, or has no room to."""
    lower, upper = p.interval
    rises: Array = (x + distance < lower) | (x + distance > upper)
    for look in _LOOKS:
        if rises.all():
            break
        rises[~rises] = np.abs(p(x[~rises] + look * distance)) > _RISE * noise
    return rises


def _stretches_around(
    x: RealArray, values: Array, candidates: RealArray, noise: float
) -> list[tuple[float, _Stretch]]:
    # The ends of the interval close a stretch too.
    fences = np.union1d(np.flatnonzero(np.abs(values) > noise), [0, x.size - 1])
    after = np.clip(np.searchsorted(x[fences], candidates), 1, fences.size - 1)
    return [
        (float(candidate), _Stretch(float(x[i]), float(x[j]), values[i], values[j]))
        for candidate, i, j in zip(candidates, fences[after - 1], fences[after], strict=True)
    ]


def _differ_in_sign(stretch: _Stretch) -> bool:
    return bool((np.sign(stretch.before) * np.sign(stretch.after).conjugate()).real < 0)


def _likely_crossing(p: _Polynomial, stretch: _Stretch, noise: float) -> list[float]:
    """In a stretch at an end: the one place where p passes cleanly through 0, if it does."""
    # The error is the worst on the whole interval. The ripple that chopping leaves everywhere is
    # less than the last term that was kept.
    likely = min(noise, float(np.abs(p.coef[-1])))
    if not _differ_in_sign(stretch) or min(abs(stretch.before), abs(stretch.after)) <= likely:
        return []
    x = _near_zeros(p, likely)
    inside = x[(stretch.lower < x) & (x < stretch.upper)]
    return list(inside) if inside.size == 1 else []


def _message(stretches: list[_Stretch], error: float) -> str:
    named = " and ".join(f"[{s.lower:.6g}, {s.upper:.6g}]" for s in stretches[:_MAX_NAMED])
    more = f" and {len(stretches) - _MAX_NAMED} more stretches" * (len(stretches) > _MAX_NAMED)
    return (
        f"the series is within its error, {error:.2g}, of 0 on {named}{more}, so roots there may "
        "be missing or misplaced; approximate the function on that stretch alone, or lower tol"
    )
