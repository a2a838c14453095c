"""Quantiles, from tables of x against the log-odds u = log(P(X ≤ x)/P(X > x)).

One table has the bulk. Each tail has others, ever deeper, which are made when they are first
needed. Between its nodes a table is a monotone cubic (Fritsch and Carlson, SIAM J. Numer. Anal. 17,
1980), which is refined until the probabilities at its values agree. On a lattice it is bisected
instead.
"""

import math
from typing import NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._distribution.inversion import FARTHEST, Inversion

# The |u| up to which each table reaches.
_DEPTHS = (8.0, 40.0, 240.0, 700.0)
# A table ends where a tail is no more than this many times its error.
_RESOLVED = 8
# The error in u, unless the tolerance in probability asks for less, or the errors allow no less.
_ODDS_TOLERANCE = 1e-8
_CHECKED_SHARES = np.array([0.3, 0.7])
_MOST_PARTS, _MOST_PASSES, _MOST_NODES = 12, 120, 1 << 18
_FIRST_STEPS = np.sinh(np.arange(1, 65) / 4)
_LATTICE_NODES = 2048


class Nodes(NamedTuple):
    x: RealArray
    u: RealArray
    noise: RealArray  # of u
    slopes: RealArray  # of x by u

    def at(self, some: Array | slice) -> "Nodes":
        return Nodes(*(column[some] for column in self))


def _joined(*parts: Nodes) -> Nodes:
    nodes = Nodes(*map(np.concatenate, zip(*parts, strict=True)))
    return nodes.at(np.argsort(nodes.x, kind="stable"))


def _cubic(nodes: Nodes, cells: Array, shares: RealArray) -> RealArray:
    lower, upper = nodes.x[cells], nodes.x[cells + 1]
    rise, run = upper - lower, nodes.u[cells + 1] - nodes.u[cells]
    with np.errstate(all="ignore"):
        first, last = (np.fmin(nodes.slopes[cells + j] * run, 3 * rise) for j in (0, 1))
    bend = (first + last - 2 * rise) * shares + (3 * rise - 2 * first - last)
    return np.asarray(np.minimum(lower + shares * (first + shares * bend), upper))


class Quantiles:
    def __init__(self, inversion: Inversion) -> None:
        self._inversion, self._law = inversion, inversion.law
        self._tables: dict[tuple[int, int], Nodes] = {}
        self.has_misses = False  # of the tolerance, among the probabilities in the tables
        self.is_unfinished = False  # for want of nodes

    def __call__(self, u: RealArray) -> tuple[RealArray, Array]:
        """For finite u. Then which of them lie beyond the probabilities that are known."""
        x, is_beyond, bulk = np.empty(u.size), np.zeros(u.size, bool), self._table(0, 0)
        x[:] = self._within(bulk, u, 0)
        for side, end in (-1, 0), (1, -1):
            table, left = bulk, np.flatnonzero(side * u > side * bulk.u[end])
            for depth in range(1, len(_DEPTHS)):
                if left.size == 0 or (depth > 1 and table.noise[end] * _RESOLVED >= 1):
                    break
                table = self._table(side, depth)
                x[left] = self._within(table, u[left], depth)
                left = left[side * u[left] > side * table.u[end]]
            is_beyond[left] = True
        for position, (lower, upper) in self._jumps():
            is_there = (lower < u) & (u <= upper)
            x[is_there], is_beyond[is_there] = position, False
        return x, is_beyond

    def _jumps(self) -> list[tuple[float, RealArray]]:
        """Each atom, with the u below it and the u at it."""
        positions = self._law.atoms.positions
        if positions.size == 0:
            return []
        nodes = self._nodes(
            np.column_stack([np.nextafter(positions, -np.inf), positions]).ravel(), 0
        )
        # Where nothing is known to lie beyond an atom, it has all the rest.
        u = np.where(nodes.noise * _RESOLVED >= 1, np.copysign(np.inf, nodes.u), nodes.u + 1e-14)
        return list(zip(positions.tolist(), u.reshape(-1, 2), strict=True))

    def _nodes(self, x: RealArray, depth: int, has_slopes: bool = False) -> Nodes:
        level = _DEPTHS[depth] if depth else 0
        lower, upper, *errors = self._inversion.probabilities(x, level)
        self.has_misses |= bool(errors[0].max(initial=0) > self._law.tol)
        error = np.clip(np.minimum(*errors), 1e-305, self._law.tol)
        lower, upper = np.maximum(lower, error), np.maximum(upper, error)
        slopes = np.zeros(x.size)
        if has_slopes and not self._law.lattice:
            with np.errstate(all="ignore"):
                slopes = lower * upper / self._inversion.density(x, level)[0]
        u, noise = np.log(lower) - np.log(upper), error / (lower * upper)
        if self._law.lattice:  # so that the true probability at a point leads back to it
            u += np.minimum(noise, 1 / _RESOLVED)
        return Nodes(x, u, noise, slopes)

    def _within(self, table: Nodes, u: RealArray, depth: int) -> RealArray:
        cells = np.clip(np.searchsorted(table.u, u) - 1, 0, table.u.size - 2)
        if step := self._law.lattice:
            lower, upper = np.rint(table.x[cells] / step), np.rint(table.x[cells + 1] / step)
            while (
                wide := np.flatnonzero(upper - lower > np.maximum(1, 1e-15 * np.abs(upper)))
            ).size:
                middles = np.floor(lower[wide] / 2 + upper[wide] / 2)
                points, inverse = np.unique(middles, return_inverse=True)
                is_reached = self._nodes(step * points, depth).u[inverse] >= u[wide]
                upper[wide[is_reached]], lower[wide[~is_reached]] = (
                    middles[is_reached],
                    middles[~is_reached],
                )
            return np.asarray(step * upper)
        runs = np.maximum(table.u[cells + 1] - table.u[cells], 1e-300)
        return _cubic(table, cells, np.clip(u - table.u[cells], 0, runs) / runs)

    def _table(self, side: int, depth: int) -> Nodes:
        if (side, depth) not in self._tables:
            if depth == 0:
                step = self._law.lattice
                start = step * round(self._law.location / step) if step else self._law.location
                first = self._nodes(np.array([start]), 0, True)
            else:
                inner = self._table(side * (depth > 1), depth - 1)
                first = inner.at(slice(-1, None) if side > 0 else slice(1))
            sides = (side,) if side else (-1, 1)
            nodes = _joined(first, *(self._outward(first.x.item(), own, depth) for own in sides))
            nodes = self._tidy(nodes, side, depth)
            self._tables[side, depth] = (
                nodes if self._law.lattice else self._refined(nodes, side, depth)
            )
        return self._tables[side, depth]

    def _outward(self, start: float, side: int, depth: int) -> Nodes:
        """From `start`, which they lack, until they reach the depth."""
        law, parts = self._law, []
        while True:
            distances = _FIRST_STEPS * max(law.scale, abs(start - law.location)) / 2
            x: Array = start + side * distances
            if step := law.lattice:
                steps = np.unique(
                    np.append(np.arange(1, _LATTICE_NODES), np.ceil(distances / step))
                )
                x = step * (round(start / step) + side * steps)
            atoms = np.append(law.atoms.positions, np.nextafter(law.atoms.positions, -np.inf))
            x = np.append(atoms[(side * (atoms - start) > 0) & (side * (atoms - x[-1]) < 0)], x)
            parts.append(own := self._nodes(x, depth, True))
            start = x.item(-1)
            if self._is_past(own, side, depth)[-1] or abs(start) * _FIRST_STEPS[-1] > FARTHEST:
                return _joined(*parts)

    def _is_past(self, nodes: Nodes, side: int, depth: int) -> Array:
        is_unknown = (nodes.noise * _RESOLVED >= 1) & (side * nodes.u > 0)
        return np.asarray((side * nodes.u >= _DEPTHS[depth]) | is_unknown)

    def _tidy(self, nodes: Nodes, side: int, depth: int) -> Nodes:
        """Up to the first node that is past the depth, and with a u that never falls."""
        begin, end = 0, nodes.x.size
        if side >= 0 and (is_past := self._is_past(nodes, 1, depth)[1:]).any():
            end = int(np.argmax(is_past)) + 2
        if side <= 0 and (is_past := self._is_past(nodes, -1, depth)[: end - 1]).any():
            begin = int(np.flatnonzero(is_past)[-1])
        nodes = nodes.at(slice(begin, end))
        if side < 0:
            return nodes._replace(u=np.minimum.accumulate(nodes.u[::-1])[::-1])
        return nodes._replace(u=np.maximum.accumulate(nodes.u))

    def _refined(self, nodes: Nodes, side: int, depth: int) -> Nodes:
        unchecked = nodes.x[:-1]  # the lower ends of such cells
        for passes in range(_MOST_PASSES):
            cells = np.flatnonzero(np.isin(nodes.x[:-1], unchecked))
            lower, upper = nodes.at(cells), nodes.at(cells + 1)
            runs = upper.u - lower.u
            checked = _cubic(nodes, cells[:, None], _CHECKED_SHARES)
            found = self._nodes(checked.ravel(), depth)
            wanted = lower.u[:, None] + runs[:, None] * _CHECKED_SHARES
            in_odds = self._law.tol * (2 + 2 * np.cosh(np.clip(found.u, -50, 50)))
            allowed = np.maximum(np.minimum(in_odds, _ODDS_TOLERANCE), np.minimum(found.noise, 0.1))
            # The spacing of doubles allows no better.
            spacing = np.spacing(np.abs(upper.x)) / (upper.x - lower.x)
            allowed = allowed.reshape(wanted.shape) + (4 * runs * spacing)[:, None]
            excess = (np.abs(found.u.reshape(wanted.shape) - wanted) / allowed).max(axis=1)
            poor = np.flatnonzero((excess > 1) & (spacing < 0.25))
            if poor.size == 0:
                return nodes
            if nodes.x.size > _MOST_NODES:
                break
            counts = np.clip(np.ceil(1.3 * excess[poor] ** 0.25), 2, _MOST_PARTS).astype(int)
            x = _between(lower.x[poor], upper.x[poor], counts, seeks_zero=passes > 2)
            unchecked = np.append(lower.x[poor], x)
            nodes = self._tidy(_joined(nodes, self._nodes(x, depth, True)), side, depth)
        self.is_unfinished = True
        return nodes


def _between(lower: RealArray, upper: RealArray, counts: Array, seeks_zero: bool) -> RealArray:
    """The points that cut each cell into so many parts.

    Doubles are dense near 0, so a singular point there takes parts that are geometric.
    """
    cells = np.repeat(np.arange(counts.size), counts - 1)
    firsts = np.cumsum(counts - 1) - (counts - 1)
    shares = (np.arange(cells.size) - firsts[cells] + 1) / counts[cells]
    a, b = lower[cells], upper[cells]
    x = a + shares * (b - a)
    if seeks_zero:
        unit = np.maximum((b - a) * 1e-12, math.ulp(0.0))
        with np.errstate(all="ignore"):
            ends = np.arcsinh(a / unit), np.arcsinh(b / unit)
            spread = unit * np.sinh(ends[0] + shares * (ends[1] - ends[0]))
        x = np.where(np.minimum(np.abs(a), np.abs(b)) < (b - a) / 2, spread, x)
    return np.unique(x[(a < x) & (x < b)])
