"""Calls the user's function, whether it takes arrays or only scalars."""

from collections.abc import Callable
from types import FunctionType, NoneType
from typing import Any

import numpy as np

from trigquad._common.arguments import (
    Array,
    as_numbers,
    check_callable,
    contiguous,
    is_finite,
    reserve,
)
from trigquad._common.compiled import over_arrays
from trigquad._common.faults import came_later, is_domain_error, may_refuse_arrays
from trigquad._common.outward import UNIT_ROUNDOFF, roundoff_of
from trigquad._common.quantities import Unit
from trigquad._common.units import in_own_unit

Function = Callable[[Any], Any]

_UNDEFINED = object()
_SCALARS = frozenset({float, int, complex, np.float64, np.complex128})
_DOUBLES = (np.dtype(np.float64), np.dtype(np.complex128))

# Of the first points, this many go in a call of their own. One would pass for a scalar.
_SET_APART = 2
# A formula may spell out a short list, [a, b, c], which leaves no trace among its constants.
_LONGEST_LIST = 15
_NEVER_ARRAYS = frozenset({float, int, complex, np.float64, np.ufunc, str, NoneType})
_NUMPY = vars(np)


def _is_plain_formula(function: Function) -> bool:
    """Whether `function` is made of single numbers and ufuncs alone, so that it holds no array."""
    if type(function) is not FunctionType:
        return type(function) is np.ufunc
    code, scope = function.__code__, function.__globals__
    parts = [*code.co_consts, *(function.__defaults__ or ()), function.__kwdefaults__]
    for name in code.co_names:  # a global, or an attribute such as the exp of np.exp
        parts.append(scope.get(name, _NUMPY.get(name, _UNDEFINED)))
    try:
        parts += [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError:  # a variable that is not set yet
        return False
    return _NEVER_ARRAYS.issuperset([type(part) for part in parts if part is not np])


def is_ready_for_core(values: Any) -> bool:
    """Whether this is a plain, contiguous float64 or complex128 array."""
    if type(values) is not np.ndarray or values.dtype not in _DOUBLES:
        return False
    return values.flags.c_contiguous and values.flags.aligned


class Sampler:
    """Evaluates `function` at 1-D arrays of points, and counts the points.

    The values are a fresh float64 or complex128 array, whose last axis runs over the points. A
    vector-valued function puts its own axes first. A function that is not `pointwise`, as a window
    need not be, always sees all the points at once. Quantities count in the unit of the first.
    """

    def __init__(self, name: str, function: Function, *, pointwise: bool = True) -> None:
        compiled = (
            None
            if type(function) is FunctionType
            else over_arrays(name, function, self._note_overflow)
        )
        function = compiled or function
        check_callable(name, function)
        self.name = name
        self.evaluations = 0
        self.value_shape: tuple[int, ...] | None = None
        self.roundoff = UNIT_ROUNDOFF  # of the coarsest type that the function has returned
        self.overflowed = False  # somewhere within the function
        self._function = function
        self._pointwise = pointwise and not compiled  # which needs no test for arrays
        self._takes_arrays: bool | None = None
        self._is_plain = False
        self._array_error: Exception | None = None
        self._unit: Unit | None = None
        self._known_shape: tuple[int, ...] | None = None  # of a value, once any was defined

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
        with self.watching():
            return self._converted(points, self._evaluate(points))

    def watching(self) -> np.errstate:
        """1/cosh(x) overflows on its way to a right answer. Wrong ones show in their values."""
        return np.errstate(all="ignore", over="call", call=self._note_overflow)

    def for_core(self, points: Array) -> tuple[Array, float, bool]:
        """The values, their roundoff, and whether this call overflowed. It runs within `watching`.

        The core copies the values at once.
        """
        self.overflowed = False
        if not self._takes_arrays:
            values = self._evaluate(points)
            if self.value_shape is None and is_ready_for_core(values):
                self.value_shape, self.evaluations = values.shape[:-1], points.size
            else:
                values = self._converted(points, values)
            return values, self.roundoff, self.overflowed
        # A plain formula has no loop to repeat, so it needs no copy of the points.
        values = self._function(points) if self._is_plain else self._on_array(points)
        if is_ready_for_core(values) and values.shape == (*self.value_shape, points.size):  # type: ignore[misc]
            self.evaluations += points.size
        else:
            values = self._converted(points, self._along(points, values))
        return values, self.roundoff, self.overflowed

    def _converted(self, points: Array, values: Array) -> Array:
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
            return self._first_values(points)
        if not self._takes_arrays:
            return self._one_by_one(self._function, points)
        return self._along(points, self._on_array(points))

    def _first_values(self, points: Array) -> Array:
        """They show whether the function takes arrays."""
        self._is_plain = points.size > _LONGEST_LIST and _is_plain_formula(self._function)
        at_once = self._is_plain or not self._pointwise
        values = self._try_array(points) if at_once else self._try_two_sizes(points)
        self._takes_arrays = values is not None
        if values is not None:
            return values
        try:
            return self._one_by_one(self._function, points)
        except Exception as error:
            # It takes neither, so one of the two errors is a bug, and the other hides it.
            if self._array_error is not None and came_later(self._array_error, error):
                raise self._array_error from error
            raise

    def _try_array(self, points: Array) -> Array | None:
        try:
            result = self._on_array(points)
            if type(result) is not np.ndarray:
                result, self._unit = in_own_unit(self._result_name, result, self._unit)
            if np.ndim(result) == 0:  # a constant, or a reduction over the points
                return None
        except Exception as error:
            if not may_refuse_arrays(error):
                raise
            self._array_error = error
            return None
        return self._along(points, result)

    def _try_two_sizes(self, points: Array) -> Array | None:
        """As `_try_array`, in two calls of different sizes.

        exp(-a*x), with as many values in a as there are points, pairs them off and looks like a
        scalar function. It cannot match both sizes.
        """
        least = 2 * _SET_APART + 1
        padded = np.resize(points, least) if 0 < points.size < least else points
        most = self._try_array(padded[:-_SET_APART])
        if most is None:
            return None
        reserve(3 * most.nbytes, f"the values of {self.name}")
        most = most.copy()  # the function may write each result into the same buffer
        self._known_shape = most.shape[:-1]
        rest = self._try_array(padded[-_SET_APART:])
        if rest is None or most.shape[:-1] != rest.shape[:-1]:
            self._known_shape = None
            return None
        return np.concatenate([most, rest], axis=-1)[..., : points.size]

    def _on_array(self, points: Array) -> Any:
        try:
            # A copy, in case the function works in place.
            return self._function(points.copy())
        except (ArithmeticError, ValueError) as error:
            if not self._means_undefined(error, self._function, points.copy()):
                raise
        # It loops over the points, as np.vectorize does, and one of them has ended the loop.
        return self._one_by_one(self._on_one_element, points)

    def _on_one_element(self, point: complex) -> Array:
        points = np.array([point])
        return self._along(points, self._function(points))[..., 0]

    def _one_by_one(self, function: Function, points: Array) -> Array:
        results = [self._at_point(function, point) for point in points.tolist()]
        if _SCALARS.issuperset(map(type, results)):
            return self._numbers(np.array(results))
        defined = [result for result in results if not isinstance(result, Exception)]
        if defined:
            self._known_shape = np.shape(defined[0])
        shape = self._known_shape if self.value_shape is None else self.value_shape
        if shape is None:
            raise results[0]  # what has no value anywhere has a bug
        undefined = np.full(shape, np.nan)
        filled = [undefined if isinstance(result, Exception) else result for result in results]
        return np.moveaxis(as_numbers(self._result_name, filled), 0, -1)

    def _at_point(self, function: Function, point: Any) -> Any:
        """The value, or else the error that stands for NaN."""
        try:
            try:
                result = function(point)
            except (OverflowError, ZeroDivisionError):
                # Python raises where NumPy gives an infinity, which may lead to a finite value.
                point = np.array(point)[()]
                result = function(point)
        except (ArithmeticError, ValueError) as error:
            if not self._means_undefined(error, function, point):
                raise
            self.overflowed |= isinstance(error, OverflowError)
            return error
        # A copy, in case the function writes each result into the same buffer.
        return result if type(result) in _SCALARS else self._numbers(result).copy()

    @staticmethod
    def _means_undefined(error: Exception, function: Function, argument: Any) -> bool:
        """Whether NumPy would have given NaN or an infinity in place of this error."""
        if isinstance(error, ValueError):
            return is_domain_error(function, argument)
        return isinstance(error, OverflowError | ZeroDivisionError)

    @property
    def _result_name(self) -> str:
        return f"the result of {self.name}"

    def _numbers(self, result: Any) -> Array:
        if type(result) is np.ndarray and result.dtype.kind in "fc":
            return result
        numbers, self._unit = in_own_unit(self._result_name, result, self._unit)
        return as_numbers(self._result_name, numbers)

    def _along(self, points: Array, result: Any) -> Array:
        values = self._numbers(result)
        if values.shape[-1:] != points.shape:
            raise ValueError(
                f"{self.name} returned shape {values.shape} for {points.size} points; "
                "the last axis must run over the points"
            )
        return values
