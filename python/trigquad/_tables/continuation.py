"""Checks on `head=` and `tail=`, and the transforms of one that is a function."""

import math
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import Array, RealArray, as_real
from trigquad._common.errors import ConvergenceError
from trigquad._common.quantities import Unit
from trigquad._common.sampler import Function, Sampler
from trigquad._common.units import in_unit_of
from trigquad._functions.of_series import is_series
from trigquad._tables.model import LAWS, Side, StoredEnd, broadcasts_to
from trigquad._tables.windows import Range, WindowFunction, is_name


class GivenTransforms(NamedTuple):
    stored: StoredEnd
    shape: tuple[int, ...]  # of one value of the function
    is_complex: bool


def as_end(
    side: Side,
    end: Any,
    y: Array,
    transform: Callable[..., GivenTransforms],
    interval: Range,
    window: Any,
    bounds: Range | None,
    unit: Unit | None,
) -> tuple[StoredEnd, Array]:
    """Also y, which is in `unit`, made complex if the user's function is.

    `window` is None, a `WindowFunction` or an array, and `bounds` is its range.
    """
    if end is None:
        return None, y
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
        return None, y
    is_named = isinstance(window, WindowFunction) and is_name(window.window)
    if bounds is not None or (is_named and side == "tail"):
        raise ValueError(f"the window ends where the {side} would begin; leave one of them out")
    if not callable(end):
        return end, y
    if isinstance(window, np.ndarray):
        raise ValueError(f"a {side} that is a function needs the window as a function of x too")
    function = _windowed(side, _in_unit_of_y(side, end, unit), window)
    beyond = (0, a) if side == "head" else (b, math.inf)
    try:
        stored, shape, is_complex = transform(function, interval=beyond, regularize=side == "tail")
    except ConvergenceError as error:
        if error.result is not None and _vanishes(side, function, beyond, error.result):
            return None, y
        raise ConvergenceError(f"with the {side} as f: {error}", error.result) from None
    batch = y.shape[:-1]
    if not broadcasts_to(shape, batch):
        raise ValueError(f"{side} has values of shape {shape}, but y's batch has {batch}")
    return stored, y.astype(complex) if is_complex else y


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


def _vanishes(side: Side, function: Function, interval: Range, best: Any) -> bool:
    """Whether a transform failed only for finding nothing, as in a tail that has underflowed."""
    edge, factors = interval[side == "head"], 2.0 ** np.arange(-20, 21)
    points = edge / (1 + factors) if side == "head" else edge + (abs(edge) or 1) * factors
    return not (np.any(best(1.0)) or Sampler(side, function).unchecked(points).any())
