"""The search for f's scale and for its mass, before anything is approximated."""

import math
from dataclasses import dataclass

import numpy as np

from trigquad._adaptive.goal import HopelessError
from trigquad._adaptive.rays import OFFSET, Ray, cast_rays
from trigquad._adaptive.record import Record, finite_sizes
from trigquad._adaptive.tails import Tail
from trigquad._arguments import RealArray, is_finite

# Dense probes lie 2% apart, from where ∫|f| begins to this many doublings past where it ends.
_PER_DOUBLING, _DOUBLINGS_BEYOND, _MOST_DOUBLINGS = 32, 10, 48
_ACROSS_INTERVAL = 256
# While f has shown only zeros, the probes get this much denser, over 2^−40 to 2^40.
_SEARCH_DENSITIES, _SEARCH_RANGE = (8, 64, 512, 2048), 40
# A probe this far above its neighbours has grazed a narrow peak.
_PROMINENCE = 100
_CLIMBS = 8


@dataclass
class Survey:
    knots: list[float]
    rays: list[Ray]
    tails: list[Tail]
    mass: RealArray  # a rough ∫|f| for each component, without slow tails


def survey(record: Record, knots: list[float]) -> Survey:
    rays = cast_rays(record, knots)
    tails = [Tail(ray) for ray in rays if ray.length == math.inf]
    lower, upper = knots[0], knots[-1]
    centre = min(max(0.0, lower), upper)
    span = [knot for knot in knots if math.isfinite(knot)]
    if len(span) > 1:
        record.add(_across(span[0], span[-1], _ACROSS_INTERVAL))
    if not finite_sizes(record.y).any():
        _search(record, lower, upper, centre)
    first, last = _doublings_with_mass(record, tails, centre)
    record.add(_around(centre, first, last + _DOUBLINGS_BEYOND, _PER_DOUBLING, lower, upper))
    _climb_peaks(record, span)
    if faults := stray_faults(record, rays):
        record.refuse(faults[0])
    for tail in tails:
        tail.measure(record)
    return Survey(knots, rays, tails, _shares(record, tails).sum(axis=0))


def _across(lower: float, upper: float, count: int) -> RealArray:
    x: RealArray = lower + (upper - lower) / count * (np.arange(count) + (OFFSET - 1))
    return x[(lower < x) & (x < upper)]


def _around(
    centre: float, first: int, last: int, density: int, lower: float, upper: float
) -> RealArray:
    octave = OFFSET * np.exp2(np.arange(density) / density)
    distances = np.ldexp(octave, np.arange(first, last)[:, None]).ravel()
    x: RealArray = np.concatenate((centre - distances, centre + distances))
    return np.compress((lower < x) & (x < upper), x)


def _search(record: Record, lower: float, upper: float, centre: float) -> None:
    for density in _SEARCH_DENSITIES:
        x = _around(centre, -_SEARCH_RANGE, _SEARCH_RANGE, density, lower, upper)
        if upper - lower < math.inf:
            x = np.concatenate((x, _across(lower, upper, _ACROSS_INTERVAL * density // 4)))
        if x.size > record.remaining // 2:
            break
        if finite_sizes(record(x)).any():
            return
    raise HopelessError(
        f"f is zero at all {record.x.size} probes, so either its transform is zero or its mass "
        "was missed; pass interval= or breakpoints= to say where f lives"
    )


def _shares(record: Record, tails: list[Tail]) -> RealArray:
    """Each probe's part of ∫|f|, by the trapezoid rule."""
    x = record.x
    widths = np.zeros(x.size)
    gaps = (x[1:] - x[:-1]) / 2
    widths[1:] = gaps
    widths[:-1] += gaps
    shares = finite_sizes(record.y) * widths[:, None]
    for tail in tails:
        if tail.lingers.any():
            shares[np.ix_(tail.distance(x) > tail.core, tail.lingers)] = 0
    return shares


def _doublings_with_mass(record: Record, tails: list[Tail], centre: float) -> tuple[int, int]:
    """The powers of two between which the distances from the centre hold nearly all of ∫|f|."""
    shares = _shares(record, tails)
    distances = np.abs(record.x - centre)[(shares > 0.004 * shares.sum(axis=0)).any(axis=1)]
    if distances.size == 0:  # no probe stands out, so the probes are dense already
        return 0, -_DOUBLINGS_BEYOND
    first, last = math.frexp(distances.min())[1] - 2, math.frexp(distances.max())[1]
    if last - first > _MOST_DOUBLINGS:
        first = min(max(first, -_MOST_DOUBLINGS // 2), last - _MOST_DOUBLINGS)
        last = first + _MOST_DOUBLINGS
    return first, last


def _climb_peaks(record: Record, knots: list[float]) -> None:
    """The foot of a narrow peak may be far below the tolerance, and its top far above."""
    for _ in range(_CLIMBS):
        sizes, x = finite_sizes(record.y), record.x
        middle = sizes[2:-2]
        prominent = middle > _PROMINENCE * np.maximum(sizes[:-4], sizes[4:])
        if not prominent.any():
            return
        prominent &= middle >= np.maximum(sizes[1:-3], sizes[3:-1])
        peaks = np.flatnonzero(prominent.any(axis=1)) + 2
        lower, upper = x[peaks - 1], x[peaks + 1]
        clear = np.searchsorted(knots, lower) == np.searchsorted(knots, upper, "right")
        points = lower[clear, None] + (upper - lower)[clear, None] * (np.arange(1, 13) / 13)
        if not 0 < points.size <= record.remaining // 4:
            return
        record.add(points.ravel())


def stray_faults(record: Record, rays: list[Ray]) -> list[float]:
    """Where f is not finite, other than at a knot or past the end of a ray that was cut short."""
    if is_finite(record.y):
        return []
    faults = record.x[~np.isfinite(record.y).all(axis=1)]
    for ray in rays:
        distances = ray.sign * (faults - ray.knot)
        excused = distances == 0
        if ray.inner_fault is not None:
            excused |= (distances > 0) & (distances < ray.distances[0])
        if ray.outer_fault is not None:
            excused |= distances > ray.distances[-1]
        faults = faults[~excused]
    return [float(fault) for fault in faults]
