"""What both kinds of series can do: extremes, norms, parts, ufuncs, composition and plots."""

import abc
import functools
import math
import numbers
import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    RealArray,
    as_ends,
    as_finite_array,
    as_numbers,
    as_position,
    as_real,
    contiguous,
    is_finite,
)
from trigquad._common.not_array import NotAnArray
from trigquad._common.plot import Curves, draw
from trigquad._common.workers import as_workers
from trigquad._stored import derived
from trigquad.chebyshev._algebra import compose, derive, formula_of
from trigquad.chebyshev._checks import Interval
from trigquad.chebyshev._pieces import TERMS, Pieces
from trigquad.chebyshev._tails import check_for_transforms
from trigquad.chebyshev._ufuncs import Operand, apply

# These have operators, which work on the coefficients: the method, and its reflection.
_ARITHMETIC = {np.add: "add", np.subtract: "sub", np.multiply: "mul", np.divide: "truediv"}
_UNARY: dict[np.ufunc, Callable[[Any], Any]] = {
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.conjugate: lambda s: s.conj(),
    np.square: lambda s: s**2,
}
# Up to this power, a certified series is multiplied out, and so stays certified.
_MAX_CERTIFIED_POWER = 16
# Beyond this, one value is faster by another method than the recurrence.
_MAX_QUICK_TERMS = 400
_PLOT_POINTS = 2001


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for choose, limit in (
        (np.maximum, a_min),
        (np.maximum, min),
        (np.minimum, a_max),
        (np.minimum, max),
    ):
        a = a if limit is None else choose(a, limit)
    return a


def _polyval(p: Any, x: Any) -> Any:
    return functools.reduce(lambda total, coefficient: total * x + coefficient, p, 0 * x)


# NumPy's own would wrap a series in an array. These have the same parameters.
_OF_SERIES: dict[Callable[..., Any], Callable[..., Any]] = {np.clip: _clip, np.polyval: _polyval}

_Self = TypeVar("_Self", bound="Expansion")


class Expansion(NotAnArray, abc.ABC):
    """A function that is held as Chebyshev series."""

    interval: Interval
    error: float
    certified: bool
    evaluations: int

    @property
    @abc.abstractmethod
    def _pieces(self) -> Pieces: ...

    @abc.abstractmethod
    def _new(self, pieces: Pieces, evaluations: int) -> Any:
        """An uncertified result of the algebra."""

    @abc.abstractmethod
    def _part(self: _Self, coef: Array) -> _Self:
        """With other coefficients for the same pieces, and the same errors."""

    @abc.abstractmethod
    def _values(self, points: RealArray, extrapolate: bool, threads: int) -> Array:
        """Raises ValueError for a point that is refused."""

    def __call__(
        self, x: "ArrayLike | Expansion", *, extrapolate: bool = False, workers: int | None = None
    ) -> Any:
        """The values at any real points, in any order.

        Parameters
        ----------
        x : array_like or series
            The points. A series gives the composition.
        extrapolate : bool
            Allow points outside the interval, where `error` does not hold.
        workers : int, optional
            The number of threads.

        Returns
        -------
        scalar or ndarray
            The shape of the values, and then that of x.
        """
        if isinstance(x, float) and workers is None and (value := self._value_at(x)) is not None:
            return value
        if isinstance(x, Expansion):
            return self._composed(x)
        points, threads = self._points(x), as_workers(workers)
        try:
            values = self._values(points, bool(extrapolate), threads)
        except ValueError as error:
            raise self._refusal(points) or error from None
        if extrapolate and not is_finite(values):
            raise ValueError(
                f"x is so far outside {self.interval} that the series overflows or is not finite"
            )
        return values[()]

    @property
    def real(self: _Self) -> _Self:
        return self._part(self._pieces.coef.real)

    @property
    def imag(self: _Self) -> _Self:
        return self._part(self._pieces.coef.imag)

    def conj(self: _Self) -> _Self:
        return self._part(self._pieces.coef.conj())

    def __getitem__(self: _Self, index: Any) -> _Self:
        """Components of a vector-valued series."""
        if not self._pieces.shape:
            raise TypeError("a series with scalar values has no components; see its coef or pieces")
        return self._part(self._pieces.coef[(*np.index_exp[index], slice(None))])

    def __neg__(self: _Self) -> _Self:
        return self._part(-self._pieces.coef)

    def max(self) -> Any:
        """The greatest value, which is within `error` of the function's.

        Each component has its own. At a jump, the limits from both sides count.

        Examples
        --------
        >>> s = tq.chebyshev.approximate(lambda x: x * np.exp(-x), (0, 5))
        >>> print(f"{s.max():.12f} at {s.argmax():.12f}")
        0.367879441171 at 1.000000000000
        """
        return self._extremes("max")[3]

    def min(self) -> Any:
        """The least value; see `max`."""
        return self._extremes("min")[1]

    def argmax(self) -> Any:
        """An x at which the value is greatest."""
        return self._extremes("argmax")[2]

    def argmin(self) -> Any:
        """An x at which the value is least."""
        return self._extremes("argmin")[0]

    def norm(self, p: float = 2) -> Any:
        """(∫|s|^p dx)^(1/p), for each component.

        Parameters
        ----------
        p : float
            At least 1. ``np.inf`` gives max|s|.

        Examples
        --------
        >>> print(f"{tq.chebyshev.approximate(np.sin, (0, 2 * np.pi)).norm(1):.12f}")
        4.000000000000
        """
        power = as_real("p", p, finite=False)
        if power < 1:
            raise ValueError(f"p must be at least 1, not {power}")
        norms = [self._norm_of(component, power) for component in self._pieces.components()]
        return np.reshape(norms, self._pieces.shape)[()]

    def restrict(self, a: float, b: float) -> Any:
        """The same function on [a, b], a part of the interval.

        Returns
        -------
        Series or PiecewiseSeries
            Of the same kind. Its error is an estimate, unless it is the whole.
        """
        ends = self._within(*as_ends((a, b), finite=False))
        if ends == self.interval:
            return self
        return self._new(self._pieces.restricted(*ends), self.evaluations)

    def error_at(self, x: ArrayLike) -> Any:
        """The error on the piece that holds each x, which may be far below `error`."""
        points = self._points(x)
        if refusal := self._refusal(points):
            raise refusal
        return self._pieces.error_at(points)

    def plot(self, ax: Any = None, *, x: ArrayLike | None = None, **style: Any) -> Any:
        """Draws the values and their error band. It needs matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, those of a new figure.
        x : array_like, optional
            The points. By default they show every feature, and of an infinite interval the part
            where the mass is.
        **style
            Passed to ``ax.plot``.

        Returns
        -------
        matplotlib.axes.Axes
        """
        pieces = self._pieces
        points = self._plot_points() if x is None else self._points(x).ravel()
        band = self.error_at(points)
        names = [", ".join(map(str, index)) for index in np.ndindex(pieces.shape)]
        values = pieces(points).reshape(len(names), points.size)
        return draw(
            Curves(points, values, np.broadcast_to(band, values.shape), names), ax, "x", "", style
        )

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return self._applied(np.absolute, self)

    def __rtruediv__(self, other: Any) -> Any:
        return self._applied(np.divide, other, self)

    def __pow__(self, exponent: Any) -> Any:
        is_small = (
            isinstance(exponent, numbers.Integral) and 0 < int(exponent) <= _MAX_CERTIFIED_POWER
        )
        if is_small and (self.certified or exponent <= 2):
            return functools.reduce(operator.mul, [self] * exponent)
        return self._applied(np.power, self, exponent)

    def __rpow__(self, base: Any) -> Any:
        return self._applied(np.power, base, self)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or ufunc.nout != 1 or ufunc.signature:
            return NotImplemented
        if ufunc in (np.equal, np.not_equal):
            return (inputs[0] is inputs[1]) == (ufunc is np.equal)
        if ufunc in _UNARY:
            return _UNARY[ufunc](self)
        if ufunc in _ARITHMETIC:
            other, prefix = (inputs[1], "__") if inputs[0] is self else (inputs[0], "__r")
            return getattr(self, f"{prefix}{_ARITHMETIC[ufunc]}__")(other)
        return self._applied(ufunc, *inputs)

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: Any, options: Any
    ) -> Any:
        if function in _OF_SERIES and len(arguments) <= 3 and "out" not in options:
            return _OF_SERIES[function](*arguments, **options)
        return super().__array_function__(function, types, arguments, options)

    @derived
    def _value_at(self) -> Callable[[float], Any]:
        """The quick path for one float. It gives None where the general one must serve."""
        pieces = self._pieces
        if pieces.shape or pieces.is_complex or pieces.table[:, TERMS].max() > _MAX_QUICK_TERMS:
            return lambda _: None
        return pieces.core.scalar_function()

    def _applied(self, ufunc: np.ufunc, *inputs: Any) -> Any:
        operands: list[Operand] = []
        for each in inputs:
            if isinstance(each, Expansion):
                self._check_same_interval(each)
                operands.append(each._pieces)
            elif is_constant(each):
                operands.append(_as_constant(each))
            else:
                return NotImplemented
        shapes = [p.shape for p in operands]
        try:
            np.broadcast_shapes(*shapes)
        except ValueError:
            raise ValueError(f"series with values of shapes {shapes} cannot be combined") from None
        types = [(p.coef if isinstance(p, Pieces) else p).dtype for p in operands]
        if ufunc(*(np.empty(0, dtype) for dtype in types)).dtype not in (float, complex):
            return NotImplemented
        series = [each for each in inputs if isinstance(each, Expansion)]
        return _widest(series)._new(apply(ufunc, operands), sum(s.evaluations for s in series))

    def _composed(self, inner: "Expansion") -> Any:
        pieces = compose(self._pieces, inner._pieces)
        return _widest([self, inner])._new(pieces, self.evaluations + inner.evaluations)

    def _for_transforms(self, interval: Interval, *, regularize: bool) -> Pieces:
        pieces: Pieces = self.restrict(*interval)._pieces
        check_for_transforms(pieces, self._pieces, regularize=regularize)
        return pieces

    def _check_same_interval(self, other: "Expansion") -> None:
        if other.interval != self.interval:
            raise ValueError(
                f"the series are on different intervals, {self.interval} and {other.interval}; "
                "restrict them to the same, or approximate one of them on the other's"
            )

    def _check_scalar(self, method: str) -> None:
        if shape := self._pieces.shape:
            raise ValueError(
                f"{method}() needs scalar values, but these have shape {shape}; "
                f"take a component first, as in s[0].{method}()"
            )

    def _extremes(self, method: str) -> RealArray:
        if self._pieces.is_complex:
            raise TypeError(f"{method}() needs real values; take abs(s), s.real or s.imag first")
        return self._pieces.extremes()

    def _norm_of(self, p: Pieces, power: float) -> float:
        scale = p.size()
        if power == math.inf or scale == 0:
            return apply(np.absolute, [p]).size() if p.is_complex else scale
        scale = scale if scale < math.inf else float(np.abs(p.coef).max())
        knots = p.zeros(exact=True) if power % 2 else np.empty(0)
        formula = formula_of(lambda y: np.abs(y / scale) ** power, [p])
        total = self._new(derive("the norm", formula, [p], knots), 0).integral()
        return float(scale * total ** (1 / power))

    def _within(self, a: float, b: float) -> Interval:
        lower, upper = self.interval
        if a < lower or b > upper:
            raise ValueError(f"[{a!r}, {b!r}] is not within the interval [{lower!r}, {upper!r}]")
        return a, b

    def _between(self, a: float | None, b: float | None) -> tuple[Pieces | None, int]:
        """The pieces between two limits, unless those are equal, and the sign of their order."""
        start = self.interval[0] if a is None else as_position("a", a, finite=False)
        stop = self.interval[1] if b is None else as_position("b", b, finite=False)
        ends = self._within(min(start, stop), max(start, stop))
        if start == stop:
            return None, 0
        pieces = self._pieces if ends == self.interval else self._pieces.restricted(*ends)
        return pieces, 1 if start < stop else -1

    def _points(self, x: ArrayLike) -> RealArray:
        points = as_numbers("x", x)
        if points.dtype.kind == "c":
            raise TypeError("x must be real, not complex")
        return contiguous("x", points, np.float64)

    def _refusal(self, points: RealArray) -> ValueError | None:
        lower, upper = self.interval
        is_end = np.isinf(points) & ((points == lower) | (points == upper))
        as_finite_array("x", np.where(is_end, 0, points))
        outside = points[(points < lower) | (points > upper)]
        if outside.size:
            more = f", as are {outside.size - 1} more points" * (outside.size > 1)
            return ValueError(
                f"x = {float(outside[0])!r} is outside the interval [{lower!r}, {upper!r}]{more}; "
                "pass extrapolate=True to evaluate there"
            )
        return None

    def _plot_points(self) -> RealArray:
        pieces = self._pieces
        first, last = pieces.view
        jumps, grid = pieces.edges[1:-1], pieces.grid(8, 32)
        grid = grid[pieces.is_straight[pieces.index(grid)]]
        if pieces.has_powers:  # an edge close to a singularity would dwarf the rest of the picture
            jumps = jumps[pieces.is_straight[1:] | pieces.is_straight[:-1]]
        x = np.concatenate(
            [np.linspace(first, last, _PLOT_POINTS), grid, jumps, np.nextafter(jumps, first)]
        )
        x = np.unique(x[(first <= x) & (x <= last)])
        shown: RealArray = x[np.isfinite(pieces.factor_at(x))]
        return shown


def is_constant(operand: object) -> bool:
    return isinstance(operand, numbers.Number | np.ndarray | list | tuple)


def _as_constant(operand: Any) -> Array:
    """Integers stay so: a ufunc may take nothing else for a degree, as `eval_hermite` does."""
    numbers = as_numbers("the other operand", operand)
    if numbers.dtype.kind in "iu":
        return numbers.copy()
    return as_finite_array("the other operand", numbers, copy=True)


def _widest(series: list[Expansion]) -> Expansion:
    """A piecewise one, if there is one: then so is the result."""
    return next((s for s in series if hasattr(s, "breakpoints")), series[0])
