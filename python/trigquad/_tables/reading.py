"""From the user's table and options to the fields of its transform."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import (
    Array,
    RealArray,
    as_finite_array,
    as_numbers,
    as_option,
    is_finite,
    reserve,
)
from trigquad._common.sampler import Function
from trigquad._common.tabulated import BatchLabels
from trigquad._common.units import StoredUnit, in_own_unit, stored
from trigquad._core.ndct import max_terms
from trigquad._tables import alignment, labels, table, windows
from trigquad._tables.continuation import GivenTransforms, as_end
from trigquad._tables.model import METHODS, LawName, MethodName, Steps, StoredEnd
from trigquad._tables.samples import OfSamples

End = LawName | tuple[Literal["power"], float] | Function
# Those of an `OfSamples`.
Fields = tuple[
    MethodName | None,
    RealArray,
    Array,
    RealArray | None,
    Steps | None,
    tuple[float, float] | None,
    StoredUnit | None,
    BatchLabels | None,
    StoredEnd,
    StoredEnd,
]
_Result = TypeVar("_Result", bound=OfSamples)

# Short tables take their indices from here, as np.arange would cost a tenth of their transform.
_COUNTING = np.arange(1 << 14, dtype=float)


class Options(NamedTuple):
    """The arguments after y, as the user gave them."""

    x: Any
    dx: Any
    x0: Any
    method: MethodName | None
    interval: Any
    window: Any
    window_range: Any
    head: Any
    tail: Any
    sigma: Any
    axis: int | str | None


def read(y: ArrayLike, options: Options, transform: Callable[..., GivenTransforms]) -> Fields:
    """`transform` is for an end that is a function, and is called as `cosine_transform` is."""
    as_option("method", options.method, METHODS)
    numbers, unit = in_own_unit("y", y)
    values = as_numbers("y", numbers)
    axis = labels.sample_axis(options.axis, y, values, options.x, options.dx)
    count = values.shape[axis]
    if not 2 <= count <= max_terms:
        remedy = "check axis=" if count < 2 else "trigquad.dask takes longer signals"
        raise ValueError(f"y needs from 2 to {max_terms} samples, but has {count}; {remedy}")
    reserve(16 * values.size + 48 * count, "the samples")
    values = as_finite_array("y", values)

    given = table.Positions.of(y, axis, options.x, options.dx, options.x0)
    positions, steps = _positions(given, count)
    is_reversed = positions.item(0) > positions.item(-1)
    ascending = positions[::-1].copy() if is_reversed else positions
    limits = None
    if options.interval is not None:
        limits = table.as_interval(given.plain("interval", options.interval), ascending)
    span = limits or (ascending.item(0), ascending.item(-1))

    window = factors = bounds = None
    if options.window is not None or options.window_range is not None:
        window = alignment.along_samples(y, axis, "window", options.window)
        bounds = windows.as_range(given.plain("window_range", options.window_range), window, span)
        window, factors = _window(window, bounds, positions, span)
        factors = factors[::-1] if is_reversed else factors

    def prepared(name: str, array: Array) -> Array:
        """A copy with ascending samples along its last axis, times the window."""
        result = array if axis == array.ndim - 1 else np.moveaxis(array, axis, -1)
        result = (result[..., ::-1] if is_reversed else result).copy()
        if factors is not None:
            with np.errstate(over="ignore", invalid="ignore"):
                result *= factors if name == "y" else np.abs(factors)
            if not is_finite(result):
                raise ValueError(f"{name} times the window overflows; rescale it")
        return result

    errors = None
    if options.sigma is not None:
        sigma = table.plain_errors(options.sigma, y, unit, axis)
        errors = prepared("sigma", table.as_errors(sigma, values.shape, axis))
    values, head, tail = prepared("y", values), None, None
    if options.head is not None or options.tail is not None:
        context = (transform, span, window, bounds, unit)
        head, values = as_end("head", options.head, values, *context)
        tail, values = as_end("tail", options.tail, values, *context)
    of_x, batch = stored(given.unit), labels.batch_labels(y, axis)
    return options.method, ascending, values, errors, steps, limits, of_x, batch, head, tail


def checked(F: _Result) -> _Result:
    if F._head or F._tail or F.method == "loglog":
        F._model.check_ends()  # the model is made now, so that it refuses here if it must
    return F


def _positions(given: table.Positions, count: int) -> tuple[RealArray, Steps | None]:
    """In the caller's order, and as exact steps if the caller gave them so."""
    if given.dx is None:
        return table.as_positions(given.x, count), None
    start, step = table.as_lattice(given.x0, given.dx, count)
    positions: Array = step * (_COUNTING[:count] if count <= _COUNTING.size else np.arange(count))
    if start:
        positions += float(start)
    return positions, (start if step > 0 else start + (count - 1) * Fraction(step), abs(step))


def _window(
    window: Any, bounds: windows.Range | None, x: RealArray, span: windows.Range
) -> tuple[Any, RealArray]:
    """The window as a function of x, or else as an array; and its factors."""
    if not (callable(window) or windows.is_name(window)):
        factors = windows.array_window(window, x, bounds)
        return factors, factors
    step = abs(float(x[-1] - x[0])) / (x.size - 1)
    function = windows.WindowFunction(window, bounds, max(-span[0], span[1]), step, x.size)
    return function, function(x)
