"""From a table in chunks to its transform."""

from fractions import Fraction
from typing import Any

import numpy as np

from trigquad._common.arguments import RealArray, as_option, as_real_array
from trigquad._common.units import in_own_unit, stored
from trigquad._tables import alignment, labels, table, windows
from trigquad._tables.model import METHODS, MethodName
from trigquad._tables.reading import Options
from trigquad._tables.waves import Kind
from trigquad.dask._arrays import Lazy, as_lazy, as_lazy_nodes, da
from trigquad.dask._chunked import ChunkedTransform
from trigquad.dask._pieces import LongSignal

# A window of SciPy's exists only whole, and each task must hold it.
_MAX_SCIPY_WINDOW = 1 << 22


def cosine_from_samples(
    y: Any,
    x: Any = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName | None = None,
    interval: tuple[float, float] | None = None,
    window: Any = None,
    window_range: tuple[float, float] | None = None,
    sigma: Any = None,
    axis: int | str | None = None,
) -> ChunkedTransform:
    """`trigquad.cosine_from_samples` for arrays that are chunked along any axes.

    Chunks along `axis` are transformed one by one, each with its own phase, and summed.

    Parameters
    ----------
    y, x, dx, x0, method, interval, window, window_range, sigma, axis
        As for `trigquad.cosine_from_samples`. Any of the arrays may be lazy.

    Returns
    -------
    ChunkedTransform
        Call it at frequencies.

    Examples
    --------
    >>> import dask.array as da
    >>> F = cosine_from_samples(da.ones(1001, chunks=100), dx=0.001, method="linear")
    >>> bool(abs(F(omega=2.0).compute() - np.sin(2) / 2) < 1e-13)
    True
    """
    options = Options(x, dx, x0, method, interval, window, window_range, None, None, sigma, axis)
    return _from_samples("cosine", y, options)


def sine_from_samples(
    y: Any,
    x: Any = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName | None = None,
    interval: tuple[float, float] | None = None,
    window: Any = None,
    window_range: tuple[float, float] | None = None,
    sigma: Any = None,
    axis: int | str | None = None,
) -> ChunkedTransform:
    """`trigquad.sine_from_samples` for arrays that are chunked along any axes.

    Parameters
    ----------
    y, x, dx, x0, method, interval, window, window_range, sigma, axis
        As for `trigquad.sine_from_samples`. Any of the arrays may be lazy.

    Returns
    -------
    ChunkedTransform
        Call it at frequencies.
    """
    options = Options(x, dx, x0, method, interval, window, window_range, None, None, sigma, axis)
    return _from_samples("sine", y, options)


def fourier_from_samples(
    y: Any,
    x: Any = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName | None = None,
    interval: tuple[float, float] | None = None,
    window: Any = None,
    window_range: tuple[float, float] | None = None,
    sigma: Any = None,
    axis: int | str | None = None,
) -> ChunkedTransform:
    """`trigquad.fourier_from_samples` for arrays that are chunked along any axes.

    Parameters
    ----------
    y, x, dx, x0, method, interval, window, window_range, sigma, axis
        As for `trigquad.fourier_from_samples`. Any of the arrays may be lazy.

    Returns
    -------
    ChunkedTransform
        Call it at frequencies.
    """
    options = Options(x, dx, x0, method, interval, window, window_range, None, None, sigma, axis)
    return _from_samples("fourier", y, options)


def _from_samples(parity: Kind, y: Any, options: Options) -> ChunkedTransform:
    if as_option("method", options.method, METHODS) == "loglog":
        raise ValueError("method='loglog' is not linear in y, so chunks do not add; use 'spline'")
    numbers, unit = in_own_unit("y", y)
    values = as_lazy("y", numbers)
    axis = labels.sample_axis(options.axis, y, values, options.x, options.dx)
    given = table.Positions.of(y, axis, options.x, options.dx, options.x0)
    count = values.shape[axis]
    if count < 2:
        raise ValueError(f"y needs at least 2 samples, but has {count}; check axis=")
    errors = None
    if options.sigma is not None:
        errors = _errors(table.plain_errors(options.sigma, y, unit, axis), values, axis)
    values = da.moveaxis(values, axis, -1)
    steps = None if given.dx is None else table.as_lattice(given.x0, given.dx, count)
    positions = None if steps else _along("x", given.x, count)

    interval, window = options.interval, alignment.along_samples(y, axis, "window", options.window)
    if interval is not None or options.window_range is not None or windows.is_name(window):
        ends = _outermost(positions, steps, count)
        if interval is not None:
            interval = table.as_interval(given.plain("interval", interval), ends)
        span = interval or (float(ends[0]), float(ends[-1]))
        bounds = windows.as_range(given.plain("window_range", options.window_range), window, span)
        if callable(window) or windows.is_name(window):
            step = float(ends[-1] - ends[0]) / (count - 1)
            window = _checked(
                windows.WindowFunction(window, bounds, max(-span[0], span[1]), step, count)
            )
        elif bounds is not None:
            x = positions if steps is None else float(steps[0]) + steps[1] * da.arange(count)
            window = _along("window", window, count) * windows.is_inside(x, bounds)
    if not (window is None or callable(window)):
        factors = _along("window", window, count).rechunk((values.chunks[-1],)).astype(float)
        values, errors, window = (
            values * factors,
            None if errors is None else errors * abs(factors),
            None,
        )
    if errors is not None:
        errors = errors.rechunk({errors.ndim - 1: values.chunks[-1]})
    signal = LongSignal(parity, options.method, count, steps, interval, window)
    return ChunkedTransform(
        signal, values, positions, errors, stored(given.unit), labels.batch_labels(y, axis)
    )


def _along(name: str, value: Any, count: int) -> Lazy:
    """One real number for each sample."""
    array = as_lazy_nodes(name, value)
    if array.shape != (count,):
        raise ValueError(f"{name} has shape {array.shape}, but y has {count} samples")
    return array


def _errors(sigma: Any, values: Lazy, axis: int) -> Lazy:
    """With the samples last. Signals that share σ share its rows."""
    errors = as_lazy_nodes("sigma", sigma)
    errors = errors.reshape(table.aligned_shape(errors.shape, values.shape, axis))
    errors = da.moveaxis(errors, axis, -1)
    chunks = (*errors.chunks[:-1], values.chunks[axis])
    if errors.shape[-1] > 1:
        return errors
    return da.broadcast_to(errors, (*errors.shape[:-1], values.shape[axis]), chunks=chunks)


def _outermost(
    positions: Lazy | None, steps: tuple[Fraction, float] | None, count: int
) -> RealArray:
    """The two least and the two greatest x. A lazy x is computed at its ends."""
    indices = sorted({0, 1, count - 2, count - 1})
    if steps:
        return np.sort([float(steps[0] + index * Fraction(steps[1])) for index in indices])
    assert positions is not None
    return np.sort(as_real_array("the ends of x", positions[indices].compute()))


def _checked(function: windows.WindowFunction) -> windows.WindowFunction:
    if callable(function.window) or windows.has_formula(function.window):
        return function
    if function.length > _MAX_SCIPY_WINDOW:
        raise ValueError(
            f"window {function.window!r} has no formula to apply chunk by chunk, and is longer "
            f"than {_MAX_SCIPY_WINDOW} samples; give 'lorch', 'hann', a function of x or an array"
        )
    # A short copy meets SciPy's checks now, and not on a worker.
    windows.WindowFunction(function.window, None, 64, 1, 65)(np.zeros(1))
    return function
