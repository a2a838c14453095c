"""Calls the user's function, whether it takes arrays or only scalars."""

from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._arguments import Array, as_numbers, check_callable, contiguous, is_finite
from trigquad._outward import UNIT_ROUNDOFF, roundoff_of

Function = Callable[[Any], Any]

# How the math module says what NumPy says with a NaN, before Python 3.14 and since.
_DOMAIN_ERRORS = (
    "math domain error",
    "expected a positive input",
    "expected a nonnegative input",
    "expected a finite input",
    "expected a number in range",
)
_UNDEFINED = object()


class Sampler:
    """Evaluates `function` at 1-D arrays of points, and counts the points.

    The values are a fresh float64 or complex128 array, whose last axis runs over the points. A
    vector-valued function puts its own axes first.
    """

    def __init__(self, name: str, function: Function) -> None:
        check_callable(name, function)
        self.name = name
        self.evaluations = 0
        self.value_shape: tuple[int, ...] | None = None
        self.roundoff = UNIT_ROUNDOFF  # of the coarsest type that the function has returned
        self.overflowed = False  # somewhere within the function
        self._function = function
        self._takes_arrays: bool | None = None

    def __call__(self, points: Array) -> Array:
        """The values, or a ValueError that gives the first point where one is not finite."""
        values = self.unchecked(points)
        if not is_finite(values):
            index = np.unravel_index(np.argmin(np.isfinite(values.T)), values.T.shape)
            raise ValueError(
                f"{self.name} returned {values.T[index]} at x = {points[index[0]].item()!r}; "
                "it must be finite there"
            )
        return values

    def unchecked(self, points: Array) -> Array:
        """The values, NaN and infinities included."""
        # 1/cosh(x) overflows on its way to a right answer. Wrong ones are caught by their values.
        with np.errstate(all="ignore", over="call", call=self._note_overflow):
            values = self._evaluate(points)
        self.evaluations += points.size
        if self.value_shape not in (None, values.shape[:-1]):
            raise ValueError(
                f"{self.name} returned values of shape {values.shape[:-1]} for each point, "
                f"after {self.value_shape}; the shape must not change"
            )
        self.value_shape = values.shape[:-1]
        self.roundoff = max(self.roundoff, roundoff_of(values))
        dtype = np.complex128 if values.dtype.kind == "c" else np.float64
        return contiguous(f"the values of {self.name}", values, dtype, copy=True)

    def _note_overflow(self, *_: object) -> None:
        self.overflowed = True

    def _evaluate(self, points: Array) -> Array:
        if self._takes_arrays is None:
            values = self._try_array(points)
            self._takes_arrays = values is not None
            if values is not None:
                return values
        if not self._takes_arrays:
            return self._by_scalars(points)
        return self._along(points, self._function(points.copy()))

    def _try_array(self, points: Array) -> Array | None:
        try:
            # A copy, in case the function works in place.
            result = self._function(points.copy())
            if np.ndim(result) == 0:  # a constant, or a reduction over the points
                return None
        except (TypeError, ValueError, AttributeError):
            return None  # a real fault will show again with a scalar
        return self._along(points, result)

    def _by_scalars(self, points: Array) -> Array:
        results = [self._call_scalar(point) for point in points.tolist()]
        failed = [index for index, result in enumerate(results) if result is _UNDEFINED]
        if failed:
            shapes = (np.shape(result) for result in results if result is not _UNDEFINED)
            undefined = np.full(next(shapes, self.value_shape or ()), np.nan)
            for index in failed:
                results[index] = undefined
        return np.moveaxis(self._numbers(results), 0, -1)

    def _call_scalar(self, point: complex) -> Any:
        try:
            try:
                return self._function(point)
            except (OverflowError, ZeroDivisionError):
                # Python raises where NumPy gives an infinity, which may lead to a finite value.
                return self._function(np.array(point)[()])
        except (OverflowError, ZeroDivisionError) as error:
            self.overflowed |= isinstance(error, OverflowError)
            return _UNDEFINED
        except ValueError as error:
            if str(error).startswith(_DOMAIN_ERRORS):
                return _UNDEFINED
            raise

    def _numbers(self, result: Any) -> Array:
        return as_numbers(f"the result of {self.name}", result)

    def _along(self, points: Array, result: Any) -> Array:
        values = self._numbers(result)
        if values.shape[-1:] != points.shape:
            raise ValueError(
                f"{self.name} returned shape {values.shape} for {points.size} points; "
                "the last axis must run over the points"
            )
        return values
