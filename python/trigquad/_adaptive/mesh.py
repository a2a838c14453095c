"""Panels that are halved, the worst first, until ∫|f − p| is small."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trigquad._adaptive.features import SEARCH_COST, find_jumps, find_noise, find_peaks
from trigquad._adaptive.goal import EPS, ROUNDING
from trigquad._adaptive.record import Record, as_parts
from trigquad._arguments import Array, RealArray
from trigquad._core.panels import fit, nodes, terms

Indices = NDArray[np.intp]

# Relative to |x|. Below the first, the nodes are too few doubles apart to halve a panel again.
_NARROWEST, _PEAK_WIDTH = 2.0**12 * EPS, 2.0**28 * EPS
_NARROWEST_AT_ZERO = 2.0**-940
# Two fits, the doubles beside the new edge, and a test for noise in each half.
_SPLIT_COST = 4 * terms + 2
# A faint flaw in one half of a panel is followed for this many halvings, whatever the tolerance.
_CURIOSITY = 5
_MOST_LEVELS = 32


class Stuck(IntEnum):
    NO = 0
    NOISE = 1
    NARROW = 2
    SINGULAR = 3


@dataclass
class Table:
    """A row for each panel, in no order."""

    lower: RealArray
    upper: RealArray
    coefficients: RealArray
    errors: RealArray  # by component, as are the next three
    masses: RealArray
    trends: RealArray
    reducible: RealArray  # the errors that halving may yet lower
    stuck: Array
    shared: Array  # halvings in a row that left both halves bad
    lone: Array  # halvings in a row that left only this half bad

    def columns(self) -> list[Any]:
        return list(vars(self).values())


class Mesh:
    def __init__(self, record: Record, knots: list[float], lower: RealArray, upper: RealArray):
        self.record = record
        self.knots = np.array(knots)
        self.singularities: list[float] = []
        # What the jumps add, for each is placed only to within a double.
        self.blur = np.zeros(record.y.shape[1])
        self.table = self._fitted(lower, upper, upper[:-1][upper[:-1] == lower[1:]])

    def extend(self, lower: RealArray, upper: RealArray) -> None:
        self._replace(np.empty(0, np.intp), [self._fitted(lower, upper, np.append(lower, upper))])

    def worst(self, room: RealArray, thrifty: bool) -> Indices:
        """The panels to halve so that the rest fit in half the room, the worst first."""
        sizes = (self.table.reducible / room).max(axis=1)
        order = sizes.argsort()
        chosen: Indices = order[sizes[order].cumsum() > 0.5][::-1]
        if thrifty and chosen.size:
            chosen = chosen[sizes[chosen] >= sizes[chosen[0]] / 8]
        return chosen

    def suspects(self) -> Indices:
        """Panels with a faint flaw, such as the foot of a peak that falls between the nodes."""
        table = self.table
        flawed = (table.reducible > 1e3 * (table.trends + ROUNDING * table.masses)).any(axis=1)
        return np.flatnonzero(flawed & (table.shared == 0) & (table.lone < _CURIOSITY))

    def split(self, chosen: Indices, unit: RealArray) -> bool:
        """Split as many of these as the budget allows; False if it allows none."""
        table = self.table
        costs = np.where(
            table.lone[chosen] > 0, _MOST_LEVELS * (terms + 2) + SEARCH_COST, _SPLIT_COST
        )
        chosen = chosen[costs.cumsum() <= self.record.remaining]
        if chosen.size == 0:
            return False
        chosen = self._set_aside(chosen, unit)
        lower, upper = table.lower[chosen], table.upper[chosen]
        graded = (table.lone[chosen] > 1) & (self._is_knot(lower) != self._is_knot(upper))
        pieces = [self._graded(index, unit) for index in chosen[graded]]
        if not graded.all():
            pieces.append(self._halves(chosen[~graded], unit))
        self._replace(chosen, pieces)
        return True

    def _is_knot(self, x: RealArray) -> NDArray[np.bool_]:
        return np.asarray(self.knots.take(self.knots.searchsorted(x), mode="clip") == x)

    def _graded(self, index: int, unit: RealArray) -> Table:
        """Trouble at a knot takes many halvings towards it, so do several at once."""
        table = self.table
        knot, other = table.lower[index], table.upper[index]
        if self._is_knot(other):
            knot, other = other, knot
        possible = abs(other - knot) / (_NARROWEST * abs(knot) + _NARROWEST_AT_ZERO)
        needed = np.log2(min((table.reducible[index] / unit).max(), possible))
        levels = int(np.clip(needed, 1, min(table.lone[index], _MOST_LEVELS)))
        cuts = knot + np.ldexp(other - knot, -np.arange(1, levels + 1))
        edges = np.sort(np.append(cuts, (knot, other)))
        pieces = self._fitted(edges[:-1], edges[1:], cuts)
        pieces.lone[0 if knot < other else -1] = table.lone[index] + levels
        return pieces

    def _halves(self, chosen: Indices, unit: RealArray) -> Table:
        """Each panel is cut in the middle, or at its jump."""
        table = self.table
        lower, upper = table.lower[chosen], table.upper[chosen]
        cuts = lower + (upper - lower) / 2
        searched = np.flatnonzero(table.lone[chosen] % 3 == 1)
        if searched.size:
            jumps = find_jumps(self.record, lower[searched], upper[searched], unit)
            cuts[searched] = np.where(np.isnan(jumps), cuts[searched], jumps)
        halves = self._fitted(np.append(lower, cuts), np.append(cuts, upper), cuts)
        self._inherit(halves, chosen, unit)
        return halves

    def _set_aside(self, chosen: Indices, unit: RealArray) -> Indices:
        """Mark the panels that are too narrow or hold a singularity, and return the others."""
        table = self.table
        lower, upper = table.lower[chosen], table.upper[chosen]
        width, size = upper - lower, np.maximum(-lower, upper)
        if (width > _PEAK_WIDTH * size + _NARROWEST_AT_ZERO).all():
            return chosen
        stuck = np.where(width < _NARROWEST * size + _NARROWEST_AT_ZERO, Stuck.NARROW, Stuck.NO)
        clear = self.knots.searchsorted(lower - 2 * width) == self.knots.searchsorted(
            upper + 2 * width, "right"
        )
        due = (width <= _PEAK_WIDTH * size) & (table.lone[chosen] % 4 == 2)
        searched = np.flatnonzero(clear & due)
        if searched.size:
            peaks = find_peaks(self.record, lower[searched], upper[searched], unit)
            self.singularities += peaks[~np.isnan(peaks)].tolist()
            stuck[searched[~np.isnan(peaks)]] = Stuck.SINGULAR
        table.stuck[chosen] = stuck
        table.reducible[chosen[stuck != Stuck.NO]] = 0
        return np.asarray(chosen[stuck == Stuck.NO])

    def _fitted(self, lower: RealArray, upper: RealArray, edges: RealArray) -> Table:
        """New panels. The doubles beside their `edges` show a jump that lies past every node."""
        edges = edges[~self._is_knot(edges)]
        before, after = np.nextafter(edges, -np.inf), np.nextafter(edges, np.inf)
        values = self.record.finite(np.concatenate((before, after, nodes(lower, upper))))
        left, right = values[: edges.size], values[edges.size : 2 * edges.size]
        steps = np.abs(right - left)
        self.blur += (after - edges) @ (steps * (steps > 1e-9 * np.abs(left)))
        coefficients, errors, masses, trends = fit(
            lower, upper, self.record.x, as_parts(self.record.y)
        )
        reducible = np.where(errors > ROUNDING * masses, errors, 0.0)
        counts = np.zeros((3, lower.size), int)
        return Table(lower, upper, coefficients, errors, masses, trends, reducible, *counts)

    def _inherit(self, halves: Table, parents: Indices, unit: RealArray) -> None:
        table = self.table
        sizes = (halves.reducible / unit).max(axis=1).reshape(2, -1)
        bad = sizes > (table.reducible[parents] / unit).max(axis=1) / 32
        both = bad[0] & bad[1]
        alone = (bad & ~both) | (sizes > 32 * sizes[::-1])
        halves.shared = np.tile(both * (table.shared[parents] + 1), 2)
        halves.lone = np.where(alone, table.lone[parents] + 1, 0).ravel()
        tested = np.flatnonzero(halves.shared % 4 == 2)
        if tested.size:
            lower, upper = halves.lower[tested], halves.upper[tested]
            errors, masses = halves.errors[tested], halves.masses[tested]
            noisy = find_noise(self.record, lower, upper, errors, masses)
            noisy &= halves.reducible[tested] > 0
            halves.reducible[tested] *= ~noisy
            halves.stuck[tested[noisy.any(axis=1)]] = Stuck.NOISE

    def _replace(self, removed: Indices, added: list[Table]) -> None:
        kept = np.ones(self.table.lower.size, bool)
        kept[removed] = False
        for table in self.table, *added:  # f may have been real so far, and complex only now
            if table.coefficients.shape[2] < self.record.y.itemsize // 8:
                table.coefficients = np.pad(table.coefficients, ((0, 0), (0, 0), (0, 1), (0, 0)))
        columns = zip(*(table.columns() for table in (self.table, *added)), strict=True)
        self.table = Table(*(np.concatenate((old[kept], *new)) for old, *new in columns))
