"""A Chebyshev series on an interval."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    RealArray,
    as_finite_array,
    as_integer,
    reserve,
)
from trigquad._common.fields import check_numbers, require
from trigquad._common.outward import UNIT_ROUNDOFF, above
from trigquad._common.workers import as_workers
from trigquad._core.chebyshev import evaluate
from trigquad._kernels.series import as_batch, new_result
from trigquad._stored import Stored, class_of, derived
from trigquad.chebyshev import _coefficients
from trigquad.chebyshev._base import Expansion, is_constant
from trigquad.chebyshev._checks import STANDARD, Interval, as_coefficients, as_degree, as_interval
from trigquad.chebyshev._grid import grid_points, series_on_grid
from trigquad.chebyshev._pieces import Pieces
from trigquad.chebyshev._roots import real_roots
from trigquad.chebyshev._rounding import evaluation_error, norm


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Series(Expansion, Stored, kind="chebyshev series"):
    """p(x) = Σ_k coef[k]·T_k(t), where t maps `interval` onto [−1, 1].

    As in ``numpy.polynomial``, coef[0] is not halved. The degree runs along the last axis, and any
    axes before it make the values vectors. `error` is the largest distance of a computed value from
    the function that the series stands for; here that is p itself. It is a proved bound if
    `certified`, and otherwise an estimate. `evaluations` counts the samples that it was made from.

    Series on one interval take arithmetic, NumPy's ufuncs and composition, and carry their errors
    along. A result that is not smooth, such as ``abs(s)``, is a `PiecewiseSeries`.

    Parameters
    ----------
    coef : array_like
        The coefficients, with the degree along the last axis.
    interval : (float, float)
        The ends, by default (−1, 1).

    Examples
    --------
    >>> x = tq.chebyshev.Series([0, 1])
    >>> (2 * x * x - 1).coef
    array([0., 0., 1.])
    """

    coef: Array
    interval: Interval
    error: float
    certified: bool
    evaluations: int

    def __init__(self, coef: ArrayLike, interval: Interval = STANDARD) -> None:
        if hasattr(coef, "domain"):
            raise TypeError("coef must be an array; convert a polynomial with Series.from_numpy")
        exact = with_rounding(as_coefficients("coef", coef, copy=True), as_interval(interval), 0.0)
        vars(self).update(vars(exact))

    @classmethod
    def from_numpy(cls, polynomial: Any) -> "Series":
        """The series of a ``numpy.polynomial`` object, in any basis, on its domain."""
        if not all(hasattr(polynomial, name) for name in ("coef", "domain", "window", "convert")):
            raise TypeError(f"polynomial must be from numpy.polynomial, not {polynomial!r}")
        kind, interval = np.polynomial.Chebyshev, as_interval(sorted(polynomial.domain))
        layout = (*polynomial.domain, *polynomial.window)
        if not isinstance(polynomial, kind) or layout != (*interval, *STANDARD):
            polynomial = polynomial.convert(domain=interval, kind=kind, window=STANDARD)
        return cls(polynomial.coef, interval)

    def to_numpy(self) -> "np.polynomial.Chebyshev":
        """The same series as a ``numpy.polynomial.Chebyshev``."""
        return np.polynomial.Chebyshev(self._scalar_coef("to_numpy"), domain=self.interval)

    @property
    def degree(self) -> int:
        return int(self.coef.shape[-1]) - 1

    def _check(self) -> None:
        check_numbers("coef", self.coef)
        require(self.coef.ndim and self.coef.shape[-1], "coef", "is empty")
        as_interval(self.interval)
        require(self.error >= 0, "error", "is out of range")

    def _values(self, points: RealArray, extrapolate: bool, threads: int) -> Array:
        values, batch = new_result(self.coef, points.shape)
        evaluate(as_batch(self.coef), points, batch, *self.interval, extrapolate, 0, threads)
        return values

    def grid(self, P: int | None = None, *, workers: int | None = None) -> tuple[RealArray, Array]:
        """``points(P, interval)`` and the values there, by one DCT-I. P defaults to the degree."""
        P = max(self.degree, 1) if P is None else as_degree("P", P)
        reserve(P * (16 + self.coef.nbytes / (self.degree + 1)), f"a grid with P = {P}")
        values = series_on_grid(self.coef, P, as_workers(workers))
        return grid_points(P, self.interval), values

    def derivative(self, order: int = 1) -> "Series":
        """The derivative, as a series.

        Its `error` is an estimate, never a bound. It assumes that the function less this series
        varies no faster than a polynomial of about twice the degree. A ripple that is below `error`
        but faster than that, or a kink, breaks the assumption: the true error may be any size.
        """
        result = self
        for _ in range(min(as_integer("order", order, minimum=0), self.degree + 1)):
            with np.errstate(over="ignore", invalid="ignore"):
                coef = _coefficients.derivative(result.coef) / self._half_width
            # The error has terms above the degree as well.
            error = result.error * 4 * (self.degree + 2) ** 2 / self._half_width
            result = with_rounding(coef, self.interval, error, False, self.evaluations)
        return result

    def antiderivative(self) -> "Series":
        """The integral from the lower end of the interval to x."""
        with np.errstate(over="ignore", invalid="ignore"):
            coef, rounding = _coefficients.antiderivative(self.coef)
            coef *= self._half_width
        return self._derived(coef, self._half_width * (2 * self.error + rounding))

    def integral(self, a: float | None = None, b: float | None = None) -> Any:
        """The integral from a to b, by default the ends. Its error is within `error`·|b − a|."""
        if a is None and b is None:
            return (_coefficients.integral(self.coef) * self._half_width)[()]
        pieces, sign = self._between(a, b)
        return (np.zeros_like(self.coef[..., 0]) if pieces is None else sign * pieces.integral())[
            ()
        ]

    def roots(self, *, workers: int | None = None) -> RealArray:
        """The real roots within the interval, ascending, in O(n log n) for degree n.

        A root is a place where the series crosses 0 or comes within `error` of it, at an end of
        the interval too. A multiple root appears once. A constant has none, even if it is zero.

        Warns
        -----
        UserWarning
            If the series stays within `error` of 0 on a stretch, which the message names.

        Examples
        --------
        >>> tq.chebyshev.approximate(np.cos, (0, 10)).roots() / np.pi
        array([0.5, 1.5, 2.5])
        """
        coef = self._scalar_coef("roots")
        return real_roots(coef, self.interval, self.error, as_workers(workers))

    def __add__(self, other: "Series | ArrayLike") -> "Series":
        term = self._operand(other)
        if term is None:
            return NotImplemented
        with np.errstate(over="ignore"):
            coef = _coefficients.total(self.coef, term.coef)
        return self._derived(coef, self.error + term.error + UNIT_ROUNDOFF * norm(coef), term)

    def __sub__(self, other: "Series | ArrayLike") -> "Series":
        term = self._operand(other)
        return NotImplemented if term is None else self + -term

    def __rsub__(self, other: ArrayLike) -> "Series":
        return (-self).__add__(other)

    def __mul__(self, other: "Series | ArrayLike") -> "Series":
        factor = self._operand(other)
        if factor is None:
            return NotImplemented
        with np.errstate(over="ignore", invalid="ignore"):
            coef, rounding = _coefficients.product(self.coef, factor.coef, as_workers(None))
        if not (self.certified and factor.certified):
            rounding = min(rounding, 8 * UNIT_ROUNDOFF)
        size, other_size = norm(self.coef), norm(factor.coef)
        error = self.error * (other_size + factor.error) + factor.error * size
        return self._derived(coef, error + rounding * size * other_size, factor)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: "Expansion | ArrayLike") -> Any:
        if isinstance(other, Expansion):
            return self._applied(np.divide, self, other)
        divisor = self._operand(other)
        if divisor is None:
            return NotImplemented
        if not divisor.coef.all():
            raise ZeroDivisionError("a series cannot be divided by zero")
        with np.errstate(over="ignore", invalid="ignore"):
            inverse = 1 / divisor.coef
        return self * new_series(inverse, self.interval, 4 * UNIT_ROUNDOFF * norm(inverse), True)

    def __repr__(self) -> str:
        values = " complex" * (self.coef.dtype.kind == "c")
        shape = f", values of shape {self.coef.shape[:-1]}" * (self.coef.ndim > 1)
        lower, upper = self.interval
        return (
            f"<{values.strip()}{' ' * bool(values)}Chebyshev series of degree {self.degree} on "
            f"[{lower:.15g}, {upper:.15g}]{shape}, error {self.error:.2g} "
            f"({'certified' if self.certified else 'estimated'})>"
        )

    @property
    def _half_width(self) -> float:
        return (self.interval[1] - self.interval[0]) / 2

    @derived
    def _pieces(self) -> Pieces:
        return Pieces.single(self.coef, self.interval, self.error)

    def _new(self, pieces: Pieces, evaluations: int) -> Any:
        if len(pieces) == 1 and pieces.is_straight[0]:
            return new_series(pieces.coef, pieces.interval, pieces.error, False, evaluations)
        return class_of("piecewise chebyshev series")._new(pieces, evaluations)

    def _scalar_coef(self, method: str) -> Array:
        self._check_scalar(method)
        return self.coef

    def _operand(self, other: Any) -> "Series | None":
        """A series on this interval. Numbers are exact constants."""
        if is_constant(other):
            constant = as_finite_array("the other operand", other, copy=True)
            return new_series(constant[..., None], self.interval, 0.0, True)
        if not isinstance(other, Series):
            return None
        self._check_same_interval(other)
        return other

    def _part(self, coef: Array) -> "Series":
        coef = np.array(coef, order="C")
        return new_series(coef, self.interval, self.error, self.certified, self.evaluations)

    def _derived(self, coef: Array, error: float, other: "Series | None" = None) -> "Series":
        certified = self.certified and (other is None or other.certified)
        evaluations = self.evaluations + (0 if other is None else other.evaluations)
        return with_rounding(coef, self.interval, error, certified, evaluations)


def new_series(
    coef: Array, interval: Interval, error: float, certified: bool, evaluations: int = 0
) -> Series:
    """It keeps `coef`, which must be contiguous and not the user's."""
    series = object.__new__(Series)
    coef.flags.writeable = False
    vars(series).update(
        coef=coef, interval=interval, error=error, certified=certified, evaluations=evaluations
    )
    return series


def with_rounding(
    coef: Array, interval: Interval, error: float, certified: bool = False, evaluations: int = 0
) -> Series:
    """A series whose polynomial is within `error` of its function, before it is evaluated."""
    # No sum within an evaluation exceeds this.
    if not math.isfinite(4 * coef.shape[-1] * norm(coef)):
        raise ValueError("the coefficients are so large that the series overflows; scale it down")
    error = above(error + evaluation_error(coef, certified))
    return new_series(coef, interval, error, certified and math.isfinite(error), evaluations)
