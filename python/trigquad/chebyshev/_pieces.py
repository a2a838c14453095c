"""Series on pieces as two arrays: what both kinds of series are to the core and the algebra."""

import math
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray
from trigquad._core import series as core
from trigquad._kernels.series import as_batch, new_result
from trigquad._stored import derived
from trigquad.chebyshev._checks import STANDARD, Interval
from trigquad.chebyshev._grid import grid_points

# The columns of the table. Piece, in trigquad/series.hpp, explains them.
LOWER, UPPER, KNOT, REACH, ERROR, TERMS, EXPONENT = range(COLUMNS := 7)
# The view of a tail ends where it is this part of its height, and has this margin.
_VISIBLE, _MARGIN = 3e-3, 0.1


class Pieces:
    """`table` has a row for each piece, and `coef` their terms end to end on its last axis."""

    def __init__(self, table: RealArray, coef: Array) -> None:
        self.table, self.coef = table, coef

    @classmethod
    def single(cls, coef: Array, interval: Interval, error: float) -> "Pieces":
        return cls(np.array([[*interval, 0, 0, error, coef.shape[-1], 0]]), coef)

    @classmethod
    def joined(cls, parts: "list[Pieces]") -> "Pieces":
        table = np.concatenate([part.table for part in parts])
        return cls(table, np.concatenate([part.coef for part in parts], axis=-1))

    @classmethod
    def of_core(cls, arrays: tuple[RealArray, Array], shape: tuple[int, ...]) -> "Pieces":
        return cls(arrays[0], arrays[1].reshape(*shape, -1))

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, i: int) -> "Pieces":
        row = self.table[i : i + 1]
        return Pieces(row, self.coef[..., self._starts[i] : self._starts[i + 1]].copy())

    def __call__(self, x: RealArray, extrapolate: bool = False, workers: int = 1) -> Array:
        values, batch = new_result(self.coef, x.shape)
        self.core.evaluate(x, batch, extrapolate, workers)
        return values

    @derived
    def core(self) -> core.Series:
        return core.Series(self.table, as_batch(np.ascontiguousarray(self.coef)))

    @derived
    def _starts(self) -> list[int]:
        return [0, *self.table[:, TERMS].astype(int).cumsum().tolist()]

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the values."""
        return self.coef.shape[:-1]

    @property
    def is_complex(self) -> bool:
        return self.coef.dtype.kind == "c"

    @property
    def interval(self) -> Interval:
        return float(self.table[0, LOWER]), float(self.table[-1, UPPER])

    @property
    def edges(self) -> RealArray:
        return np.append(self.table[:, LOWER], self.table[-1, UPPER])

    @property
    def error(self) -> float:
        return self.core.error() if self.has_powers else float(self.table[:, ERROR].max())

    @derived
    def has_powers(self) -> bool:
        """Whether any piece has a power of the distance as a factor."""
        return bool(self.table[:, EXPONENT].any())

    @property
    def is_terminal(self) -> Array:
        """For each piece: whether it reaches infinity or its own knot."""
        ends, rows = self.table[:, :KNOT], self.table
        at_knot = (ends == rows[:, KNOT, None]) & (rows[:, REACH, None] != 0)
        terminal: Array = (np.isinf(ends) | at_knot).any(axis=1)
        return terminal

    @property
    def is_straight(self) -> Array:
        """For each piece: whether it is finite, and its variable is x."""
        is_finite = np.isfinite(self.table[:, :KNOT]).all(axis=1)
        straight: Array = is_finite & (self.table[:, REACH] == 0)
        return straight

    @property
    def has_variables(self) -> bool:
        """Whether the variable of each piece that is not terminal is finite at both its ends."""
        rows = self.table[~self.is_terminal & ~self.is_straight]
        with np.errstate(all="ignore"):
            ratios = (rows[:, :KNOT] - rows[:, KNOT, None]) / rows[:, REACH, None]
            return bool(np.isfinite(np.log(ratios)).all())

    @derived
    def view(self) -> Interval:
        """The interval, or of an infinite one the part where the series is far from its limits."""
        lower, upper = self.interval
        if math.isfinite(upper - lower):
            return lower, upper
        if self.has_powers:  # a power has no limit to come near, and shows what it is at once
            rows = self.table[self.is_straight]
            marks = self.table[:, KNOT] + self.table[:, REACH]
            if len(rows):
                # Of the busiest pieces, the nearest to 0: a term or two more is only rounding.
                busiest = rows[rows[:, TERMS] >= 0.9 * rows[:, TERMS].max(), :KNOT]
                reach = 8 * np.abs(busiest).max(axis=1).min()
                marks = rows[:, :KNOT][np.abs(rows[:, :KNOT]) <= reach]
            first, last = np.clip([marks.min(), marks.max()], lower, upper).tolist()
            return first if math.isinf(lower) else lower, last if math.isinf(upper) else upper
        x = self.grid(2, 16)
        values = self(np.concatenate([[lower], x, [upper]])).reshape(-1, x.size + 2)
        ends = [lower, upper]
        for side in (side for side in (0, -1) if math.isinf(ends[side])):
            away = np.abs(values[:, 1:-1] - values[:, side, None]).max(axis=0)
            shown = x[away > _VISIBLE * away.max(initial=0)]
            ends[side] = float(shown[side] if shown.size else x[side] if x.size else 0)
        first, last = min(ends), max(ends)
        margin = _MARGIN * (last - first) or 1.0
        return max(first - margin, lower), min(last + margin, upper)

    def index(self, x: Any) -> Array:
        """Of the piece that gives the value at each x."""
        return np.asarray(np.searchsorted(self.table[1:, LOWER], x, "right"))

    def error_at(self, x: Any) -> Any:
        errors = self.table[self.index(x), ERROR]
        return errors * self.factor_at(x) if self.has_powers else errors

    def factor_at(self, x: Any) -> Any:
        """The power of the distance by which the series on each x's piece is multiplied."""
        ones = self.table.copy()
        ones[:, TERMS] = 1
        return Pieces(ones, np.ones(len(ones)))(np.array(x, float, order="C"), extrapolate=True)[()]

    def domain(self, i: int) -> Interval:
        """Of the variable of piece i."""
        lower, upper, knot, reach = self.table[i, :ERROR].tolist()
        if math.isinf(lower) or math.isinf(upper) or (reach and knot in (lower, upper)):
            return STANDARD
        if not reach:
            return lower, upper
        sign = math.copysign(1, reach)
        return sign * math.log((lower - knot) / reach), sign * math.log((upper - knot) / reach)

    def grid(self, per_term: int, least: int) -> RealArray:
        """Ascending points on all but the terminal pieces, so many that they meet every feature."""
        grids = []
        for i in np.flatnonzero(~self.is_terminal).tolist():
            lower, upper, knot, reach, _, terms, _ = self.table[i].tolist()
            x = grid_points(max(per_term * int(terms), least), self.domain(i))[::-1]
            if reach:
                x = np.clip(knot + reach * np.exp(x if reach > 0 else -x), lower, upper)
            grids.append(x)
        return np.concatenate(grids) if grids else self.edges[np.isfinite(self.edges)]

    def straight_cuts(self, ratio: float) -> RealArray:
        """Of one finite piece: its ends, and points at this ratio of distances from any knot."""
        lower, upper, knot, reach = self.table[0, :ERROR].tolist()
        if not reach:
            return np.array([lower, upper])
        count = math.ceil(np.ptp(self.domain(0)) / math.log(ratio))
        inner = knot + np.geomspace(lower - knot, upper - knot, count + 1)[1:-1]
        return np.union1d(np.clip(inner, lower, upper), self.interval)

    def on_parts(self, cuts: RealArray, fractions: RealArray) -> Array:
        """Of one finite piece: the values at these fractions of each part between the cuts.

        The points are never rounded to an x, which would move them far on a narrow part.
        """
        lower, upper, knot, reach = self.table[0, :ERROR].tolist()
        offsets = cuts[:-1, None] - (knot if reach else lower) + np.diff(cuts)[:, None] * fractions
        if not reach:
            return Pieces.single(self.coef, (0, upper - lower), 0)(offsets, extrapolate=True)
        variables = math.copysign(1, reach) * np.log(offsets / reach)
        return Pieces.single(self.coef, self.domain(0), 0)(variables, extrapolate=True)

    def with_coef(self, coef: Array) -> "Pieces":
        """With the same errors."""
        return Pieces(self.table, np.array(coef, order="C"))

    def components(self) -> "list[Pieces]":
        return [self.with_coef(row) for row in self.coef.reshape(-1, self.coef.shape[-1])]

    def less(self, level: float) -> "Pieces":
        """Of pieces without powers."""
        coef = self.coef.copy()
        coef[..., self._starts[:-1]] -= level
        return Pieces(self.table, coef)

    def restricted(self, lower: float, upper: float) -> "Pieces":
        return Pieces.of_core(self.core.restrict(lower, upper), self.shape)

    def integral(self) -> Array:
        totals = self.core.integrals()
        return totals.view(self.coef.dtype).reshape(self.shape)

    def extremes(self) -> RealArray:
        """Of real values: argmin, min, argmax and max along the first axis."""
        return self.core.extremes().T.reshape(4, *self.shape)

    def size(self) -> float:
        """max|p|, or for complex values at least 0.7 of it."""
        return float(np.abs(self.core.extremes()[:, 1::2]).max())

    def zeros(self, *, exact: bool = False) -> RealArray:
        """Where any component crosses 0, or comes within its error of it unless `exact`."""
        table = self.table.copy()
        table[:, ERROR] *= not exact
        found = []
        for row in self.coef.reshape(-1, self.coef.shape[-1]):
            parts = (row.real, row.imag) if self.is_complex else (row,)
            x = np.concatenate([Pieces(table, part).core.roots() for part in parts])
            if self.is_complex:  # both parts must vanish
                x = x[np.abs(Pieces(table, row)(x)) <= 4 * self.error_at(x)]
            found.append(x)
        return np.unique(np.concatenate(found))
