"""From the user's table to a transform."""

from fractions import Fraction
from typing import Any, Literal, NamedTuple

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
from trigquad._common.units import in_own_unit, stored
from trigquad._core.ndct import max_terms
from trigquad._tables import alignment, labels, table, windows
from trigquad._tables.continuation import as_end, matched_to
from trigquad._tables.model import METHODS, LawName, MethodName, Steps
from trigquad._tables.result import SampledTransform
from trigquad._tables.waves import Kind
from trigquad._tables.windows import Window

End = LawName | tuple[Literal["power"], float] | Function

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


def cosine_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName | None = None,
    interval: tuple[float, float] | None = None,
    window: Window | None = None,
    window_range: tuple[float, float] | None = None,
    head: End | None = None,
    tail: End | None = None,
    sigma: ArrayLike | None = None,
    axis: int | str | None = None,
) -> SampledTransform:
    """∫ y(x)·cos(2πvx) dx from samples, over the range of x and always toward greater x.

    Parameters
    ----------
    y : array_like
        Real or complex samples.
    x, dx, x0 : array_like, float, float, optional
        The positions: any strictly ascending or descending `x`, or x0 + j·dx, where x0 is 0 by
        default. Given neither, the index or the coordinate of a pandas or xarray `y` serves.
    method : {"trapezoid", "linear", "spline", "loglog"}, optional
        ``"trapezoid"`` is the plain sum, for frequencies up to Nyquist's. The others integrate an
        interpolant exactly, at any frequency: the broken line, the cubic spline, or for positive x
        and y that spline of log y over log x. By default, the plain sum up to Nyquist's frequency
        and the spline past it.
    interval : (float, float), optional
        The limits, at most one step past the samples: for bins, their outer edges.
    window : str, tuple, callable or array_like, optional
        Multiplies y. ``"lorch"``, ``"hann"``, or anything that `scipy.signal.get_window` takes; or
        a function of x, or one factor for each sample. A name gives its decaying half, from x = 0
        to the largest |x| of the interval, unless there is a `window_range`.
    window_range : (float, float), optional
        A named window rises and falls over this range. Any window is 0 outside it.
    head, tail : {"constant", "exponential", "power"}, ("power", float) or callable, optional
        Continue y down to x = 0, and up to infinity: by a law that is fitted to the outermost
        samples, by a power with a given exponent, or by a function of x, whose values are converted
        to the unit of y. A tail may also be ``"linear"``: a + b·x.
    sigma : array_like, optional
        Independent standard deviations of y, for `std` and `cov`: one number, one for each
        sample, or an array that broadcasts to y.
    axis : int or str, optional
        Along which the samples lie, or the name of that xarray dimension. By default the last, or
        the index of a DataFrame with named columns.

    Returns
    -------
    SampledTransform
        Call it at frequencies.

    Raises
    ------
    ValueError
        If x repeats or is out of order, a value is missing, or the data contradict a law.

    Examples
    --------
    >>> x = np.linspace(0, 4, 201)
    >>> F = tq.cosine_from_samples(np.exp(-x), x, method="spline", tail="exponential")
    >>> bool(abs(F(omega=3.0) - 1 / (1 + 3.0**2)) <= F.error < 1e-7)
    True
    """
    options = Options(x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis)
    return _from_samples("cosine", y, options)


def sine_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName | None = None,
    interval: tuple[float, float] | None = None,
    window: Window | None = None,
    window_range: tuple[float, float] | None = None,
    head: End | None = None,
    tail: End | None = None,
    sigma: ArrayLike | None = None,
    axis: int | str | None = None,
) -> SampledTransform:
    """∫ y(x)·sin(2πvx) dx from samples.

    Parameters
    ----------
    y, x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis
        As for `cosine_from_samples`.

    Returns
    -------
    SampledTransform
        Call it at frequencies.

    Examples
    --------
    >>> centres = np.arange(0.05, 3, 0.1)
    >>> F = tq.sine_from_samples(centres, centres, interval=(0, 3), method="linear")
    >>> bool(abs(F(omega=2) - (np.sin(6) - 6 * np.cos(6)) / 4) < 1e-13)
    True
    """
    options = Options(x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis)
    return _from_samples("sine", y, options)


def fourier_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: float | None = None,
    x0: float | None = None,
    method: MethodName | None = None,
    interval: tuple[float, float] | None = None,
    window: Window | None = None,
    window_range: tuple[float, float] | None = None,
    head: End | None = None,
    tail: End | None = None,
    sigma: ArrayLike | None = None,
    axis: int | str | None = None,
) -> SampledTransform:
    """∫ y(x)·exp(−2πivx) dx from samples.

    Parameters
    ----------
    y, x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis
        As for `cosine_from_samples`.

    Returns
    -------
    SampledTransform
        With complex values C − iS. Its `cosine` and `sine` are C and S, `cross_cov` is their
        covariance, and `polar_std` gives the errors of the modulus and the phase.

    Examples
    --------
    >>> x = np.linspace(0, 40, 2001)
    >>> F = tq.fourier_from_samples(np.exp(-x), x, method="spline")
    >>> print(f"{F(omega=2):.6f}, {F.sine(omega=2):.6f}")
    0.200000-0.400000j, 0.400000
    """
    options = Options(x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis)
    return _from_samples("fourier", y, options)


def _from_samples(parity: Kind, y: ArrayLike, options: Options) -> SampledTransform:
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
        head = as_end("head", options.head, parity, span, window, bounds, unit)
        tail = as_end("tail", options.tail, parity, span, window, bounds, unit)
        values = matched_to(matched_to(values, "head", head), "tail", tail)
    batch = labels.batch_labels(y, axis)
    result = SampledTransform(
        parity,
        options.method,
        ascending,
        values,
        errors,
        steps,
        limits,
        stored(given.unit),
        batch,
        head,
        tail,
    )
    if head or tail or options.method == "loglog":
        result._model.check_ends()  # the model is made now, so that it refuses here if it must
    return result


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
