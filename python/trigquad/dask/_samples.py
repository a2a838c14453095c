"""Transforms of measured data in chunks."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from trigquad._arguments import Parity, RealArray, as_option, as_real_array, given_frequencies
from trigquad._samples import labels, table, windows
from trigquad._samples.result import METHODS, MethodName, warn_past_nyquist
from trigquad._units import in_unit, per_unit
from trigquad.dask._arrays import (
    Lazy,
    as_lazy,
    as_lazy_frequencies,
    as_lazy_nodes,
    chunk_bounds,
    da,
    is_lazy,
    sum_over_chunks,
)
from trigquad.dask._pieces import LongSignal


@dataclass(frozen=True, eq=False, repr=False)
class ChunkedTransform:
    """What `cosine_from_samples` and `sine_from_samples` of this module return."""

    _signal: LongSignal
    _y: Lazy
    _x: Lazy | None  # for each chunk of y, with its margins
    _sigma: Lazy | None
    _unit: str | None  # of x

    def __call__(self, v: Any = None, *, omega: Any = None, chunks: Any = None) -> Lazy:
        """The integral at the frequencies v, or omega = 2πv, which `chunks` divides anew."""
        nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
        name, given = given_frequencies(v, omega)
        signal = self._signal
        if signal.method == "trapezoid" and signal.steps and not is_lazy(given):
            top = float(np.abs(np.asarray(per_unit(name, given, self._unit), float)).max(initial=0))
            warn_past_nyquist(top * (1 if angular else 2 * math.pi), abs(signal.steps[1]))
        elif signal.method == "trapezoid":
            signal = replace(signal, warns=True)
        dtype = complex if self._y.dtype.kind == "c" else float
        return sum_over_chunks(
            partial(signal.share, angular, False), self._y, nodes, dtype, self._x
        )

    def std(self, v: Any = None, *, omega: Any = None, chunks: Any = None) -> Lazy:
        """The standard deviation that `sigma` gives the integral."""
        if self._sigma is None:
            raise ValueError("this transform has no uncertainties; make it with sigma=")
        nodes, angular = as_lazy_frequencies(v, omega, chunks, self._unit)
        share = partial(self._signal.share, angular, True)
        deviations = da.sqrt(sum_over_chunks(share, self._sigma, nodes, float, self._x))
        return da.broadcast_to(deviations, self._y.shape[:-1] + nodes.shape)

    def __repr__(self) -> str:
        signal = self._signal
        batch = f", batch {self._y.shape[:-1]}" if self._y.ndim > 1 else ""
        return (
            f"<lazy {signal.parity} transform of {signal.count} samples in "
            f"{self._y.numblocks[-1]} chunks: {signal.method}{batch}>"
        )


def cosine_from_samples(
    y: Any,
    x: Any = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName = "trapezoid",
    interval: tuple[float, float] | None = None,
    window: Any = None,
    sigma: Any = None,
    axis: int | str | None = None,
) -> ChunkedTransform:
    """`trigquad.cosine_from_samples` for arrays that are chunked along any axes.

    Chunks along `axis` are transformed one by one, each with its own phase, and summed. `window`
    is ``"lorch"``, ``"hann"``, a function of x or an array.

    >>> import dask.array as da
    >>> F = cosine_from_samples(da.ones(1001, chunks=100), dx=0.001, method="linear")
    >>> bool(abs(F(omega=2.0).compute() - np.sin(2) / 2) < 1e-13)
    True
    """
    return _from_samples("cosine", y, x, dx, x0, method, interval, window, sigma, axis)


def sine_from_samples(
    y: Any,
    x: Any = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName = "trapezoid",
    interval: tuple[float, float] | None = None,
    window: Any = None,
    sigma: Any = None,
    axis: int | str | None = None,
) -> ChunkedTransform:
    """`trigquad.sine_from_samples` in chunks; see `cosine_from_samples`."""
    return _from_samples("sine", y, x, dx, x0, method, interval, window, sigma, axis)


def _from_samples(
    parity: Parity,
    y: Any,
    x: Any,
    dx: float | None,
    x0: float | None,
    method: MethodName,
    interval: tuple[float, float] | None,
    window: Any,
    sigma: Any,
    axis: int | str | None,
) -> ChunkedTransform:
    as_option("method", method, METHODS)
    values = as_lazy("y", in_unit("y", y, None))
    axis = labels.sample_axis(axis, y, values, x, dx)
    given = table.Positions.of(y, axis, x, dx, x0)
    count = values.shape[axis]
    if count < 2:
        raise ValueError(f"y needs at least 2 samples, but has {count}; check axis=")
    errors = None if sigma is None else _errors(table.plain_errors(sigma, y, axis), values, axis)
    values = da.moveaxis(values, axis, -1)
    steps = None if dx is None else table.as_lattice(given.x0, given.dx, count)
    positions = None if steps else _along("x", given.x, count)
    if interval is not None:
        interval = table.as_interval(
            given.plain("interval", interval), _outermost(positions, steps, count)
        )
    if windows.is_name(window):
        ends = interval or _outermost(positions, steps, count)
        window = _formula(window, max(-ends[0], ends[-1]))
    elif not (window is None or callable(window)):
        window = labels.in_order_of(y, axis, "window", window)
        factors = _along("window", window, count).rechunk((values.chunks[-1],)).astype(float)
        values, errors, window = (
            values * factors,
            None if errors is None else errors * abs(factors),
            None,
        )
    signal = LongSignal(parity, method, count, steps, interval, window)
    if positions is not None:
        spans = [signal.with_margins(*bounds) for bounds in chunk_bounds(values)]
        positions = da.concatenate([positions[span].rechunk(-1) for span in spans])
    if errors is not None:
        errors = errors.rechunk({errors.ndim - 1: values.chunks[-1]})
    return ChunkedTransform(signal, values, positions, errors, given.unit)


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


def _formula(window: Any, reach: float) -> Any:
    if not (isinstance(window, str) and window.lower() in windows.FORMULAS):
        raise ValueError(
            f"window {window!r} has no formula to apply chunk by chunk; "
            "give 'lorch', 'hann', a function of x or an array"
        )
    return partial(windows.window_values, window, reach=float(reach))
