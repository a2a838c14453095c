"""From the user's table to a transform."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import (
    Array,
    Parity,
    RealArray,
    as_finite_array,
    as_numbers,
    as_option,
    contiguous,
    is_finite,
    reserve,
)
from trigquad._core.ndct import max_terms
from trigquad._samples import labels, table
from trigquad._samples.mesh import Steps
from trigquad._samples.result import METHODS, MethodName, SampledTransform
from trigquad._samples.windows import Window, window_values
from trigquad._units import in_unit


def cosine_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName = "trapezoid",
    interval: tuple[float, float] | None = None,
    window: Window | None = None,
    sigma: ArrayLike | None = None,
    axis: int | str | None = None,
) -> SampledTransform:
    """∫ y(x)·cos(2πvx) dx from samples, over the range of x and always toward greater x.

    Parameters
    ----------
    y
        Real or complex samples along `axis`, which may name an xarray dimension.
    x, dx, x0
        The positions: any strictly ascending or descending `x`, or x0 + j·dx, where x0 is 0 by
        default. Given neither, the index or the coordinate of a pandas or xarray `y` serves.
    method
        ``"trapezoid"`` is the plain sum, for frequencies up to Nyquist's. ``"linear"`` and
        ``"spline"`` integrate the interpolant exactly, with order 2 and 4, at any frequency.
    interval
        The limits (a, b), at most one step past the samples: for bins, their outer edges.
    window
        Multiplies y. ``"lorch"``, ``"hann"``, or the decaying half of anything that
        `scipy.signal.get_window` takes, from x = 0 to the largest |x| of the interval. Or a
        function of x, or one factor for each sample.
    sigma
        Independent standard deviations of y, for `std` and `cov`: one number, one for each
        sample, or an array that broadcasts to y.

    >>> x = np.linspace(0, 40, 2001)
    >>> F = tq.cosine_from_samples(np.exp(-x), x, method="spline")
    >>> bool(abs(F(omega=3.0) - 1 / (1 + 3.0**2)) <= F.error < 1e-8)
    True
    """
    return _from_samples("cosine", y, x, dx, x0, method, interval, window, sigma, axis)


def sine_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName = "trapezoid",
    interval: tuple[float, float] | None = None,
    window: Window | None = None,
    sigma: ArrayLike | None = None,
    axis: int | str | None = None,
) -> SampledTransform:
    """∫ y(x)·sin(2πvx) dx from samples; see `cosine_from_samples`.

    >>> centres = np.arange(0.05, 3, 0.1)
    >>> F = tq.sine_from_samples(centres, centres, interval=(0, 3), method="linear")
    >>> bool(abs(F(omega=2) - (np.sin(6) - 6 * np.cos(6)) / 4) < 1e-13)
    True
    """
    return _from_samples("sine", y, x, dx, x0, method, interval, window, sigma, axis)


def _from_samples(
    parity: Parity,
    y: ArrayLike,
    x: ArrayLike | None,
    dx: float | None,
    x0: float | None,
    method: MethodName,
    interval: tuple[float, float] | None,
    window: Window | None,
    sigma: ArrayLike | None,
    axis: int | str | None,
) -> SampledTransform:
    as_option("method", method, METHODS)
    values = as_numbers("y", in_unit("y", y, None))
    axis = labels.sample_axis(axis, y, values, x, dx)
    count = values.shape[axis]
    if not 2 <= count <= max_terms:
        remedy = "check axis=" if count < 2 else "trigquad.dask takes longer signals"
        raise ValueError(f"y needs from 2 to {max_terms} samples, but has {count}; {remedy}")
    reserve(16 * values.size + 48 * count, "the samples")
    values = as_finite_array("y", values)
    given = table.Positions.of(y, axis, x, dx, x0)
    positions, steps = _positions(given, count)
    order = slice(None, None, 1 if positions[-1] > positions[0] else -1)
    ascending = np.ascontiguousarray(positions[order])
    limits = (
        None
        if interval is None
        else table.as_interval(given.plain("interval", interval), ascending)
    )
    errors = None if sigma is None else table.as_errors(sigma, y, values.shape, axis)
    a, b = limits or (ascending[0], ascending[-1])
    window = labels.in_order_of(y, axis, "window", window)
    factors = None if window is None else window_values(window, positions, max(-a, b))

    def prepared(name: str, array: Array) -> Array:
        result = contiguous(name, np.moveaxis(array, axis, -1)[..., order], array.dtype, copy=True)
        if factors is not None:
            with np.errstate(over="ignore", invalid="ignore"):
                result *= factors[order] if name == "y" else np.abs(factors[order])
            if not is_finite(result):
                raise ValueError(f"{name} times the window overflows; rescale it")
        return result

    errors = None if errors is None else prepared("sigma", errors)
    return SampledTransform(
        parity,
        method,
        ascending,
        prepared("y", values),
        errors,
        steps,
        limits,
        given.unit,
        labels.batch_labels(y, axis),
    )


def _positions(given: table.Positions, count: int) -> tuple[RealArray, Steps | None]:
    """In the caller's order, and as exact steps if the caller gave them so."""
    if given.dx is not None:
        start, step = table.as_lattice(given.x0, given.dx, count)
        least = min(start, start + (count - 1) * Fraction(step))
        return float(start) + step * np.arange(count, dtype=float), (least, abs(step))
    return table.as_positions(given.x, count), None
