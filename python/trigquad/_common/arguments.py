"""Checks and conversions at the boundary. Inner code trusts what these return."""

import math
import numbers
import operator
from collections.abc import Collection
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from trigquad._common.foreign import holds_pandas_data
from trigquad._common.units import StoredUnit, in_own_unit, per_unit, pure_numbers
from trigquad._core.runtime import all_finite, require_memory

Array = NDArray[Any]
RealArray = NDArray[np.float64]
Parity = Literal["cosine", "sine"]

_Option = TypeVar("_Option")
_MAX_DIMENSIONS = 64
_SURELY_FITS = 1 << 20  # elements


def as_flag(name: str, value: Any) -> bool:
    if value is not False and not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_integer(name: str, value: Any, minimum: int | None = None) -> int:
    try:
        if value is True or value is False:
            raise TypeError
        integer = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if minimum is not None and integer < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {integer}")
    return integer


def as_even(name: str, value: Any) -> int:
    """A positive even integer, as the paper's P and L are."""
    integer = as_integer(name, value)
    if integer < 2 or integer % 2:
        nearest = max(2, integer + 1)
        raise ValueError(f"{name} must be even and positive, not {integer}; try {nearest}")
    return integer


def as_real(name: str, value: Any, *, positive: bool = False, finite: bool = True) -> float:
    """One real number, never NaN."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if type(value) is not float and (
        isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real)
    ):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None
    if math.isnan(number) or (finite and math.isinf(number)):
        raise ValueError(f"{name} must be {'finite' if finite else 'a number'}, not {number}")
    if positive and number <= 0:
        raise ValueError(f"{name} must be positive, not {number}")
    return number


def as_position(name: str, value: Any, *, finite: bool = True) -> float:
    """One value of x. An angle is converted to radians."""
    return as_real(name, pure_numbers(name, value), finite=finite)


def as_nonnegative(name: str, value: Any) -> float:
    number = as_real(name, value)
    if number < 0:
        raise ValueError(f"{name} must not be negative, but it is {number}")
    return number


def check_callable(name: str, value: object) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be callable, not {type(value).__name__}")


def as_ends(interval: Any, *, finite: bool = True, name: str = "interval") -> tuple[float, float]:
    """The argument ``interval=(a, b)``, with a < b."""
    try:
        lower, upper = interval
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name} must be a pair (a, b), not {interval!r}") from None
    a = as_position(f"{name}[0]", lower, finite=finite)
    b = as_position(f"{name}[1]", upper, finite=finite)
    if not a < b:
        raise ValueError(f"{name} must be (a, b) with a < b, not ({a}, {b})")
    return a, b


def as_option(name: str, value: _Option, options: Collection[_Option]) -> _Option:
    if not (value is None or isinstance(value, str)) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")
    return value


def as_axis(axis: Any, name: str, array: Array) -> int:
    """A non-negative axis of the array called `name`."""
    if array.ndim == 0:
        raise ValueError(f"{name} must have at least one dimension, but it is a scalar")
    index = as_integer("axis", axis)
    if not -array.ndim <= index < array.ndim:
        raise np.exceptions.AxisError(index, array.ndim, name)
    return index % array.ndim


def as_numbers(name: str, value: ArrayLike) -> Array:
    """A real or complex array with any dtype and layout, which may be the caller's own.

    An angle is converted to radians and a ratio to a fraction. Any other unit is refused.
    """
    if type(value) is np.ndarray and value.dtype.kind in "biufc":
        return value
    return _as_array(name, pure_numbers(name, value))


def as_signal(name: str, value: ArrayLike) -> Array:
    """As `as_numbers`, for values that the result is linear in, and so shares their unit."""
    if type(value) is np.ndarray and value.dtype.kind in "biufc":
        return value
    return _as_array(name, in_own_unit(name, value)[0])


def _as_array(name: str, value: Any) -> Array:
    masked = _masked(value)
    if masked is not None:
        raise ValueError(_flagged(name, "masked", masked))
    try:
        array: Array = np.asanyarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None
    if type(array) is not np.ndarray:
        masked = _masked(array)  # as netCDF4's variables give
        if masked is not None:
            raise ValueError(_flagged(name, "masked", masked))
        array = np.asarray(array)
    if array.dtype == object and holds_pandas_data(value):
        array = np.where(value.isna(), np.nan, array)
    if array.dtype == object and all(isinstance(item, numbers.Number) for item in array.flat):
        is_complex = any(
            isinstance(item, numbers.Complex) and not isinstance(item, numbers.Real)
            for item in array.flat
        )
        try:
            array = array.astype(complex if is_complex else float)
        except OverflowError:
            raise ValueError(f"{name} has a value too large for a float") from None

    if array.dtype.kind not in "biufc":
        what = f"values of dtype {array.dtype}" if array.ndim else repr(value)
        raise TypeError(f"{name} must hold numbers, not {what}")
    return array


def contiguous(name: str, array: Array, dtype: DTypeLike, *, copy: bool = False) -> Array:
    """The array as the core reads it: C-contiguous, aligned and of this dtype."""
    if not copy and _is_ready(array, dtype):
        return array
    result = allocate(array.shape, dtype, f"a copy of {name}")
    with np.errstate(over="ignore"):
        result[...] = array
    return result


def _is_ready(array: Array, dtype: DTypeLike) -> bool:
    flags = array.flags
    return array.dtype == dtype and flags.c_contiguous and flags.aligned


def as_finite_array(name: str, value: ArrayLike, *, copy: bool = False) -> Array:
    """A contiguous float64 or complex128 array without NaN or infinity."""
    array = as_numbers(name, value)
    dtype = np.complex128 if array.dtype.kind == "c" else np.float64
    if array.size > _SURELY_FITS and (copy or not _is_ready(array, dtype)):
        # Every use needs as much again, so do not fill memory only to fail later.
        reserve(2 * array.size * np.dtype(dtype).itemsize, f"working on a copy of {name}")
    array = contiguous(name, array, dtype, copy=copy)
    if not is_finite(array):
        is_nan = np.isnan(array)
        kind, flags = ("NaN", is_nan) if is_nan.any() else ("infinite", np.isinf(array))
        raise ValueError(_flagged(name, kind, _Found.among(flags)))
    return array


def as_real_array(name: str, value: ArrayLike, *, copy: bool = False) -> RealArray:
    """A contiguous float64 array without NaN or infinity."""
    array = as_numbers(name, value)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    return as_finite_array(name, array, copy=copy)


def is_finite(array: Array) -> bool:
    """For a contiguous float64 or complex128 array; needs no temporary."""
    return all_finite(array)


class Frequencies(NamedTuple):
    values: RealArray
    angular: bool  # the values are ω = 2πv; converting them would cost a rounding


def given_frequencies(v: Any, omega: Any) -> tuple[Literal["v", "omega"], Any]:
    """The name and the value of the one that ``F(v)`` or ``F(omega=w)`` was given."""
    if (v is None) == (omega is None):
        raise TypeError("give exactly one of v and omega (omega = 2πv)")
    return ("v", v) if omega is None else ("omega", omega)


def as_frequencies(
    v: ArrayLike | None, omega: ArrayLike | None, unit: StoredUnit | None = None
) -> Frequencies:
    """Quantities are converted to 1/`unit`, which is that of x."""
    name, values = given_frequencies(v, omega)
    if type(values) is np.ndarray and _is_ready(values, np.float64) and all_finite(values):
        return Frequencies(values, v is None)
    return Frequencies(as_real_array(name, per_unit(name, values, unit)), name == "omega")


def allocate(shape: tuple[int, ...], dtype: DTypeLike, purpose: str) -> Array:
    """``np.empty``, but a MemoryError if the memory is not really there."""
    count = math.prod(shape)
    if count > _SURELY_FITS:
        reserve(count * np.dtype(dtype).itemsize, purpose)
    return np.empty(shape, dtype)


def reserve(size: float, purpose: str) -> None:
    """Raise MemoryError unless the process can have `size` more bytes."""
    require_memory(min(size, 1e300), purpose)


class _Found(NamedTuple):
    total: int
    first: tuple[int, ...]

    @classmethod
    def among(cls, flags: Array) -> "_Found":
        first = np.unravel_index(np.argmax(flags), flags.shape)
        return cls(int(np.count_nonzero(flags)), tuple(map(int, first)))


def _masked(value: object, depth: int = 0) -> _Found | None:
    """The masked elements, also within lists, whose masks `np.asarray` drops."""
    # Not through numpy.ma: a lazy import in one thread hangs the child that another forks.
    if isinstance(value, np.ndarray):
        mask = np.asarray(getattr(value, "mask", False))
        return _Found.among(mask) if mask.dtype == bool and mask.any() else None
    if not isinstance(value, list | tuple):
        # `as_numbers` converts an outermost object itself, so that a file is read only once.
        return _masked(np.asanyarray(value)) if depth and _may_be_masked(type(value)) else None
    if depth == _MAX_DIMENSIONS or not any(map(_may_be_masked, set(map(type, value)))):
        return None
    parts = [(i, part) for i, item in enumerate(value) if (part := _masked(item, depth + 1))]
    if not parts:
        return None
    return _Found(sum(part.total for _, part in parts), (parts[0][0], *parts[0][1].first))


def _may_be_masked(kind: type) -> bool:
    is_array = hasattr(kind, "__array__") and not issubclass(kind, np.generic)
    return is_array or issubclass(kind, list | tuple)


def _flagged(name: str, kind: str, found: _Found) -> str:
    count, index = found
    if not index:
        return f"{name} is {kind}; it must be a finite number"
    where = index[0] if len(index) == 1 else index
    if count == 1:
        return f"{name} has 1 {kind} value, at index {where}; drop or fill it"
    return f"{name} has {count} {kind} values, the first at index {where}; drop or fill them"
