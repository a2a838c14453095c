"""Checks on `head=` and `tail=`, and the transforms of one that is a function."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, Frequencies, RealArray, as_real
from trigquad._common.errors import ConvergenceError
from trigquad._common.quantities import Unit
from trigquad._common.sampler import Function, Sampler
from trigquad._common.units import in_unit_of
from trigquad._functions import cosine_transform, fourier_transform, sine_transform
from trigquad._functions.of_series import is_series
from trigquad._functions.state import without_allowance
from trigquad._tables.model import LAWS, Side, StoredEnd, is_given_function
from trigquad._tables.waves import Kind
from trigquad._tables.windows import Range, WindowFunction, is_name


def as_end(
    side: Side,
    end: Any,
    parity: Kind,
    interval: Range,
    window: Any,
    bounds: Range | None,
    unit: Unit | None,
) -> StoredEnd:
    """`window` is None, a `WindowFunction` or an array, and `bounds` is its range.

    y is in `unit`.
    """
    if end is None:
        return None
    if isinstance(end, tuple | list) and len(end) == 2 and _is_among(end[0], ["power"]):
        end = "power", as_real(f"the exponent of {side}", end[1])
    elif not (callable(end) or _is_among(end, LAWS)):
        raise ValueError(
            f"{side} must be one of {', '.join(map(repr, LAWS))}, a pair such as ('power', -4), "
            f"or a function of x, not {end!r}"
        )
    a, b = interval
    if side == "head" and a < 0:
        raise ValueError(f"head continues the data down to x = 0, but they begin at {a}")
    if side == "head" and a == 0:
        return None
    is_named = isinstance(window, WindowFunction) and is_name(window.window)
    if bounds is not None or (is_named and side == "tail"):
        raise ValueError(f"the window ends where the {side} would begin; leave one of them out")
    if not callable(end):
        return end  # type: ignore[no-any-return]
    if isinstance(window, np.ndarray):
        raise ValueError(f"a {side} that is a function needs the window as a function of x too")
    function = _windowed(side, _in_unit_of_y(side, end, unit), window)
    return _transforms(side, function, parity, (0, a) if side == "head" else (b, math.inf))


def matched_to(y: Array, side: Side, end: StoredEnd) -> Array:
    """y, made complex if the user's function is."""
    if not (isinstance(end, tuple) and is_given_function(end)):
        return y
    value = (end[0] or end[1])._values(Frequencies(np.ones(()), False), 1)
    batch = y.shape[:-1]
    if value.ndim > len(batch) or any(
        n not in (1, m) for n, m in zip(value.shape[::-1], batch[::-1], strict=False)
    ):
        raise ValueError(f"{side} has values of shape {value.shape}, but y's batch has {batch}")
    return y.astype(complex) if value.dtype.kind == "c" else y


def _is_among(value: Any, names: Collection[str]) -> bool:
    return isinstance(value, str) and value in names


def _in_unit_of_y(side: Side, function: Function, unit: Unit | None) -> Function:
    if is_series(function):  # its values are plain, and it is transformed without sampling
        return function
    return lambda x: in_unit_of("y", unit, f"the result of {side}", function(x))


def _windowed(
    side: Side, function: Function, window: Callable[[RealArray], Array] | None
) -> Function:
    if window is None:
        return function
    sampler = Sampler(side, function)

    def windowed(x: Any) -> Any:
        # After an error with an array, the transform tries again with a scalar.
        points = np.atleast_1d(x)
        values = sampler.unchecked(points) * window(points)
        return values.reshape(values.shape[:-1] + np.shape(x))

    return windowed


def _transforms(side: Side, function: Function, parity: Kind, interval: Range) -> StoredEnd:
    make = {"cosine": cosine_transform, "sine": sine_transform, "fourier": fourier_transform}[
        parity
    ]
    try:
        F = make(function, interval=interval, regularize=side == "tail")
    except ConvergenceError as error:
        if error.result is not None and _vanishes(side, function, interval, error.result):
            return None
        raise ConvergenceError(f"with the {side} as f: {error}", error.result) from None
    # The end's term y/ω at the edge must cancel the table's, however far below the tolerance it is.
    F = replace(F, _core=without_allowance(F._core))
    if parity == "fourier":
        return F.cosine, F.sine
    return (F, None) if parity == "cosine" else (None, F)


def _vanishes(side: Side, function: Function, interval: Range, best: Any) -> bool:
    """Whether a transform failed only for finding nothing, as in a tail that has underflowed."""
    edge, factors = interval[side == "head"], 2.0 ** np.arange(-20, 21)
    points = edge / (1 + factors) if side == "head" else edge + (abs(edge) or 1) * factors
    return not (np.any(best(1.0)) or Sampler(side, function).unchecked(points).any())
