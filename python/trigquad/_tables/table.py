"""Checks on the user's table of x, y and σ. Indices in messages are the user's own."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    RealArray,
    as_ends,
    as_numbers,
    as_real,
    as_real_array,
)
from trigquad._common.foreign import is_a
from trigquad._common.quantities import Unit, dtype_kind
from trigquad._common.units import in_own_unit, in_unit_of
from trigquad._tables import alignment, labels

# For an end of the interval that is one step out, but for the rounding of a printed x.
_STEP_SLACK = 1.01
_MAX_POSITION = 1e280
_ZERO = Fraction(0)


class Positions(NamedTuple):
    """The arguments that say where the samples lie, as plain numbers in one unit."""

    x: Any
    dx: Any
    x0: Any
    unit: Unit | None

    @classmethod
    def of(cls, y: Any, axis: int, x: Any, dx: Any, x0: Any) -> "Positions":
        if x is not None and (dx is not None or x0 is not None):
            raise ValueError("give either x, or dx and x0, but not both")
        if x0 is not None and dx is None:
            raise TypeError("x0 needs the step dx too")
        if dx is not None and type(y) is not np.ndarray:
            labels.warn_of_gaps(y, axis)
        if type(dx) is float and x0 is None:
            return cls(None, dx, None, None)
        if type(x) is np.ndarray and x.dtype.kind == "f":
            return cls(x, None, None, None)
        if dx is not None:
            dx, unit = in_own_unit("dx", dx)
            return cls(None, dx, *in_own_unit("x0", x0, unit))
        x = labels.positions_of(y, axis) if x is None else alignment.along_samples(y, axis, "x", x)
        if dtype_kind(x) == "M" or is_a(x, "astropy.time", "Time"):
            raise TypeError(
                "x holds dates, and the phase needs a time 0; give durations, such as x - x[0], "
                "which count in seconds"
            )
        x, unit = in_own_unit("x", x)
        return cls(x, None, None, unit)

    def plain(self, name: str, ends: Any) -> Any:
        """A pair of positions, in the unit of x."""
        return in_unit_of("x", self.unit, name, ends)


def as_positions(x: ArrayLike, count: int) -> RealArray:
    """A strictly ascending or descending copy."""
    array = as_numbers("x", x)
    if array.shape != (count,):
        hint = "for a step use dx=" if array.ndim == 0 else "all signals share one x; check axis="
        raise ValueError(f"x has shape {array.shape}, but y has {count} samples; {hint}")
    # The usual case, in one pass: a NaN is in no order, and an infinity is at an end.
    is_ascending = array.dtype == float and np.count_nonzero(array[1:] > array[:-1]) == count - 1
    if is_ascending and -_MAX_POSITION < array.item(0) < array.item(-1) < _MAX_POSITION:
        return array.copy()
    x = as_real_array("x", array, copy=True)
    rises = x[1:] > x[:-1]
    ordered = rises if 2 * np.count_nonzero(rises) >= rises.size else x[1:] < x[:-1]
    if not ordered.all():
        index = int(np.argmin(ordered)) + 1
        if x[index] == x[index - 1]:
            raise ValueError(
                f"x repeats the value {x[index]} at index {index - 1} and index {index}; "
                "average or drop the repeated samples"
            )
        raise ValueError(
            f"x is out of order at index {index}, where {x[index]} follows {x[index - 1]}; "
            "sort the samples by x, for example with numpy.argsort(x)"
        )
    check_span(float(x[0]), float(x[-1]))
    return x


def as_lattice(x0: float | Fraction | None, dx: float, count: int) -> tuple[Fraction, float]:
    """The first position, which a Fraction gives without rounding, and the step."""
    start, step = 0.0 if x0 is None else as_real("x0", x0), as_real("dx", dx)
    if step == 0:
        raise ValueError("dx must not be zero")
    check_span(start, start + step * (count - 1))
    if abs(step) < math.ulp(abs(start) + abs(step) * count):
        raise ValueError(f"dx = {step} is lost in rounding beside x0 = {start}; shift x toward 0")
    return x0 if isinstance(x0, Fraction) else Fraction(start) if start else _ZERO, step


def as_interval(interval: Any, x: RealArray) -> tuple[float, float]:
    """For ascending x."""
    a, b = as_ends(interval)
    before, after = x[1] - x[0], x[-1] - x[-2]
    if a < x[0] - _STEP_SLACK * before or b > x[-1] + _STEP_SLACK * after:
        raise ValueError(
            f"interval ({a}, {b}) reaches more than one step past the samples; keep it within "
            f"({x[0] - before:.12g}, {x[-1] + after:.12g}), or add samples"
        )
    if a >= x[-1] or b <= x[0]:
        raise ValueError(f"interval ({a}, {b}) lies outside the samples, {x[0]} to {x[-1]}")
    return a, b


def as_errors(sigma: Any, shape: tuple[int, ...], axis: int) -> RealArray:
    """With the axes of y, of which the batch axes may have length one."""
    errors = as_real_array("sigma", sigma)
    if errors.min(initial=0) < 0:
        index = [int(i) for i in np.unravel_index(np.argmax(errors < 0), errors.shape)]
        where = f" at index {index[0] if len(index) == 1 else tuple(index)}" if index else ""
        raise ValueError(f"sigma is negative{where}; give standard deviations")
    full = aligned_shape(errors.shape, shape, axis)
    return np.broadcast_to(errors.reshape(full), (*full[:axis], shape[axis], *full[axis + 1 :]))


def plain_errors(sigma: Any, y: Any, unit: Unit | None, axis: int) -> Any:
    """σ in the order and in the unit of y."""
    return in_unit_of("y", unit, "sigma", alignment.like_y(y, axis, "sigma", sigma), spread=True)


def aligned_shape(given: tuple[int, ...], shape: tuple[int, ...], axis: int) -> tuple[int, ...]:
    """The shape of σ, filled up with ones to broadcast to that of y. A vector lies along `axis`."""
    padding = len(shape) - 1 - axis if len(given) == 1 else 0
    full = (1,) * (len(shape) - len(given) - padding) + given + (1,) * padding
    if len(full) > len(shape) or any(n not in (1, m) for n, m in zip(full, shape, strict=True)):
        raise ValueError(
            f"sigma has shape {given}, but y has shape {shape}; give one number, "
            f"one for each of the {shape[axis]} samples, or one for each value of y"
        )
    return full


def check_span(first: float, last: float) -> None:
    if not max(abs(first), abs(last)) < _MAX_POSITION:
        raise ValueError(f"x runs from {first} to {last}, past the limit of 1e280; rescale it")
