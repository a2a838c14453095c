"""Chebyshev series on the pieces of an interval."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, RealArray, as_integer
from trigquad._common.fields import check_numbers, require
from trigquad._common.workers import as_workers
from trigquad._stored import Stored, derived
from trigquad.chebyshev._base import Expansion, is_constant
from trigquad.chebyshev._checks import Interval, as_degree
from trigquad.chebyshev._grid import grid_points
from trigquad.chebyshev._pieces import COLUMNS, ERROR, EXPONENT, REACH, TERMS, UPPER, Pieces
from trigquad.chebyshev._roots import piecewise_roots
from trigquad.chebyshev._series import Series, new_series
from trigquad.chebyshev._tails import settled_tails


@dataclass(frozen=True, eq=False, repr=False, init=False)
class PiecewiseSeries(Expansion, Stored, kind="piecewise chebyshev series", version=2):
    """Series on the pieces of an interval, from `piecewise` or from the algebra of series.

    It behaves as a `Series` does, but has no single set of coefficients. At a breakpoint it takes
    the value of the piece to the right.

    Attributes
    ----------
    breakpoints : ndarray
        The ends of the pieces, ascending, with those of the interval.
    pieces : tuple
        A `Series` for each. A piece that is infinite, or a series in the logarithm of the distance
        from a point, is a `PiecewiseSeries` of one piece instead.
    error : float
        The largest error, away from the jumps themselves. It is infinite if the series is
        unbounded, and `error_at` then tells it.

    Examples
    --------
    >>> p = abs(tq.chebyshev.Series([-0.5, 1]))
    >>> p.breakpoints
    array([-1. ,  0.5,  1. ])
    """

    _table: RealArray
    _coef: Array
    certified: bool
    evaluations: int

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a PiecewiseSeries is made by tq.chebyshev.piecewise")

    @derived
    def interval(self) -> Interval:
        return self._pieces.interval

    @derived
    def error(self) -> float:
        return self._pieces.error

    @property
    def breakpoints(self) -> RealArray:
        return self._pieces.edges

    @derived
    def pieces(self) -> "tuple[Series | PiecewiseSeries, ...]":
        return tuple(
            self._in_variable(i) if is_straight else new_piecewise(self._pieces[i], self.certified)
            for i, is_straight in enumerate(self._pieces.is_straight)
        )

    @property
    def degree(self) -> int:
        """The highest of any piece."""
        return int(self._table[:, TERMS].max()) - 1

    def _values(self, points: RealArray, extrapolate: bool, threads: int) -> Array:
        return self._pieces(points, extrapolate, threads)

    def grid(self, P: int | None = None, *, workers: int | None = None) -> tuple[RealArray, Array]:
        """Descending points and the values there: ``points(P, interval)``, or each piece's own."""
        if P is None:
            x = np.unique(self._pieces.grid(1, 1))[::-1].copy()
        else:
            x = grid_points(as_degree("P", P), self._pieces.view)
        return x, self(x, workers=workers)

    def derivative(self, order: int = 1) -> "PiecewiseSeries":
        """The derivative on each piece: a jump leaves no trace.

        Its error is an estimate, as for `Series.derivative`. It is infinite if the derivative is
        unbounded at a singularity; `error_at` still tells it elsewhere.
        """
        pieces = self._pieces
        for _ in range(as_integer("order", order, minimum=0)):
            if not pieces.coef.any():
                break
            pieces = Pieces.of_core(pieces.core.derivative(), pieces.shape)
        return self if order == 0 else self._new(pieces, self.evaluations)

    def antiderivative(self) -> "PiecewiseSeries":
        """The integral from the lower end of the interval to x."""
        pieces = settled_tails(self._pieces, self._pieces)
        return self._new(
            Pieces.of_core(pieces.core.antiderivative(), pieces.shape), self.evaluations
        )

    def integral(self, a: float | None = None, b: float | None = None) -> Any:
        """The integral from a to b, by default the ends.

        Its error is within `error`·|b − a|. On an infinite interval, or if the series is
        unbounded, it is within ``antiderivative().error``.

        Raises
        ------
        ValueError
            If the integral diverges, or converges too slowly to tell.
        """
        pieces, sign = self._between(a, b)
        if pieces is None:
            return np.zeros_like(self._coef[..., 0])[()]
        return (sign * settled_tails(pieces, self._pieces).integral())[()]

    def roots(self, *, workers: int | None = None) -> RealArray:
        """The real roots, ascending, as for `Series.roots`. A jump across 0 is one too."""
        self._check_scalar("roots")
        as_workers(workers)
        return piecewise_roots(self._pieces)

    def __add__(self, other: Any) -> Any:
        return self._combined(other, operator.add, np.add)

    def __sub__(self, other: Any) -> Any:
        return self._combined(other, operator.sub, np.subtract)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Any:
        return self._combined(other, operator.mul, np.multiply)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> Any:
        if is_constant(other):
            return self._combined(other, operator.truediv, np.divide)
        return self._applied(np.divide, self, other)

    def __repr__(self) -> str:
        values = "complex " * self._pieces.is_complex
        shape = f", values of shape {self._pieces.shape}" * (self._coef.ndim > 1)
        count, (lower, upper) = len(self._table), self.interval
        return (
            f"<{values}Chebyshev series in {count} piece{'s' * (count > 1)} of degree up to "
            f"{self.degree} on [{lower:.15g}, {upper:.15g}]{shape}, error {self.error:.2g} "
            f"({'certified' if self.certified else 'estimated'})>"
        )

    @classmethod
    def _migrate(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        if version > 1:
            return state
        require(state["_table"].shape[1:] == (EXPONENT,), "_table", "has a wrong shape")
        return state | {"_table": np.insert(state["_table"], EXPONENT, 0, axis=1)}

    def _check(self) -> None:
        table, coef = self._table, self._coef
        check_numbers("_coef", coef)
        require(table.shape[1:] == (COLUMNS,) and table.size, "_table", "has a wrong shape")
        terms, edges = table[:, TERMS], self._pieces.edges
        with np.errstate(all="ignore"):
            fits = ((terms >= 1) & (terms % 1 == 0)).all() and coef.shape[-1:] == (terms.sum(),)
        require(fits, "_coef", "does not fit _table")
        are_joined = (table[:, UPPER] == edges[1:]).all() and (edges[:-1] < edges[1:]).all()
        require(are_joined, "_table", "has pieces that do not join")
        require((table[:, ERROR] >= 0).all(), "_table", "has an error out of range")
        exponents = table[:, EXPONENT]
        are_powers = np.isfinite(exponents) & ((exponents == 0) | (table[:, REACH] != 0))
        require(are_powers.all(), "_table", "has an exponent out of range")
        require(self._pieces.has_variables, "_table", "has a piece on the wrong side of its knot")

    @derived
    def _pieces(self) -> Pieces:
        return Pieces(self._table, self._coef)

    @staticmethod
    def _new(pieces: Pieces, evaluations: int) -> "PiecewiseSeries":
        return new_piecewise(pieces, False, evaluations)

    def _part(self, coef: Array) -> "PiecewiseSeries":
        return new_piecewise(self._pieces.with_coef(coef), self.certified, self.evaluations)

    def _in_variable(self, i: int) -> Series:
        """Without its power."""
        coef, error = self._pieces[i].coef, float(self._table[i, ERROR])
        return new_series(coef, self._pieces.domain(i), error, self.certified)

    def _combined(self, other: Any, operation: Callable[[Any, Any], Any], ufunc: np.ufunc) -> Any:
        """On the coefficients if the pieces match, which keeps a certificate. Otherwise anew."""
        count, table = len(self._table), self._table.copy()
        if is_constant(other) and (
            ufunc in (np.multiply, np.divide) or not self._pieces.has_powers
        ):
            others, evaluations = [other] * count, self.evaluations
        elif (
            isinstance(other, PiecewiseSeries)
            and self.certified
            and other.certified
            and np.array_equal(table[:, :ERROR], other._table[:, :ERROR])
        ):
            others = [other._in_variable(i) for i in range(count)]
            evaluations = self.evaluations + other.evaluations
        else:
            return self._applied(ufunc, self, other)
        parts = [operation(self._in_variable(i), others[i]) for i in range(count)]
        table[:, ERROR:EXPONENT] = [(part.error, part.degree + 1) for part in parts]
        pieces = Pieces(table, np.concatenate([part.coef for part in parts], axis=-1))
        return new_piecewise(pieces, all(part.certified for part in parts), evaluations)


def new_piecewise(pieces: Pieces, certified: bool, evaluations: int = 0) -> PiecewiseSeries:
    """It keeps the arrays, which must not be the user's."""
    series = object.__new__(PiecewiseSeries)
    pieces.table.flags.writeable = pieces.coef.flags.writeable = False
    vars(series).update(
        _table=pieces.table,
        _coef=pieces.coef,
        _pieces=pieces,
        certified=certified,
        evaluations=evaluations,
    )
    return series
