"""Checks on the user's table of x, y and σ. Indices in messages are the user's own."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import (
    Array,
    RealArray,
    as_axis,
    as_ends,
    as_numbers,
    as_real,
    as_real_array,
)

# For an end of the interval that is one step out, but for the rounding of a printed x.
_STEP_SLACK = 1.01


def sample_axis(axis: int | str, y: Any, array: Array) -> int:
    """By number, or by the name of an xarray dimension."""
    if isinstance(axis, str) and hasattr(y, "dims"):
        if axis not in y.dims:
            raise ValueError(f"axis {axis!r} is not among the dimensions of y, {y.dims}")
        return int(y.dims.index(axis))
    return as_axis(axis, "y", array)


def labels_of(y: Any, axis: int) -> Any:
    """The coordinate of an xarray array or the index of a pandas object, to serve as x."""
    if hasattr(y, "dims") and y.dims[axis] in y.coords:
        return y.coords[y.dims[axis]]
    # A RangeIndex is what pandas makes up when there are no labels.
    if hasattr(y, "axes") and type(y.axes[axis]).__name__ != "RangeIndex":
        return y.axes[axis]
    raise TypeError("give the positions of the samples: x, or their step dx (and the first, x0)")


def as_positions(x: ArrayLike, count: int) -> RealArray:
    """A strictly ascending or descending copy."""
    array = as_numbers("x", x)
    if array.shape != (count,):
        hint = "for a step use dx=" if array.ndim == 0 else "all signals share one x; check axis="
        raise ValueError(f"x has shape {array.shape}, but y has {count} samples; {hint}")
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
    _check_span(float(x[0]), float(x[-1]))
    return x


def check_choice_of_positions(x: Any, dx: float | None, x0: float | None) -> None:
    if x is not None and (dx is not None or x0 is not None):
        raise ValueError("give either x, or dx and x0, but not both")
    if x0 is not None and dx is None:
        raise TypeError("x0 needs the step dx too")


def as_lattice(x0: float | Fraction | None, dx: float, count: int) -> tuple[Fraction, float]:
    """The first position, which a Fraction gives without rounding, and the step."""
    start, step = 0.0 if x0 is None else as_real("x0", x0), as_real("dx", dx)
    if step == 0:
        raise ValueError("dx must not be zero")
    _check_span(start, start + step * (count - 1))
    if abs(step) < math.ulp(abs(start) + abs(step) * count):
        raise ValueError(f"dx = {step} is lost in rounding beside x0 = {start}; shift x toward 0")
    return x0 if isinstance(x0, Fraction) else Fraction(start), step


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


def as_errors(sigma: Any, y: Any, shape: tuple[int, ...], axis: int) -> RealArray:
    """With the axes of y, of which the batch axes may have length one."""
    errors = as_real_array("sigma", with_dims_of(y, sigma))
    if errors.min(initial=0) < 0:
        index = [int(i) for i in np.unravel_index(np.argmax(errors < 0), errors.shape)]
        where = f" at index {index[0] if len(index) == 1 else tuple(index)}" if index else ""
        raise ValueError(f"sigma is negative{where}; give standard deviations")
    full = aligned_shape(errors.shape, shape, axis)
    return np.broadcast_to(errors.reshape(full), (*full[:axis], shape[axis], *full[axis + 1 :]))


def with_dims_of(y: Any, sigma: Any) -> Any:
    """xarray's dimensions match by name, not by position."""
    if hasattr(sigma, "dims") and hasattr(y, "dims") and set(sigma.dims) <= set(y.dims):
        return sigma.expand_dims([dim for dim in y.dims if dim not in sigma.dims]).transpose(
            *y.dims
        )
    return sigma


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


def _check_span(first: float, last: float) -> None:
    if not max(abs(first), abs(last)) < 1e280:
        raise ValueError(f"x runs from {first} to {last}, past the limit of 1e280; rescale it")
