"""The Fourier transforms of a table."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from trigquad._common.arguments import Frequencies
from trigquad._common.sampler import Function
from trigquad._functions import cosine_transform, fourier_transform, sine_transform
from trigquad._functions.state import without_allowance
from trigquad._tables.continuation import GivenTransforms
from trigquad._tables.model import MethodName
from trigquad._tables.reading import End, Options, checked, read
from trigquad._tables.result import SampledTransform
from trigquad._tables.waves import Kind
from trigquad._tables.windows import Window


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
    return checked(SampledTransform(*read(y, options, partial(_of_given_end, parity)), parity))


def _of_given_end(parity: Kind, function: Function, **options: Any) -> GivenTransforms:
    make = {"cosine": cosine_transform, "sine": sine_transform, "fourier": fourier_transform}
    F = make[parity](function, **options)
    # The end's term y/ω at the edge must cancel the table's, however far below the tolerance it is.
    F = replace(F, _core=without_allowance(F._core))
    cosine = None if parity == "sine" else F if parity == "cosine" else F.cosine
    sine = None if parity == "cosine" else F if parity == "sine" else F.sine
    value = (cosine or sine or F)._values(Frequencies(np.ones(()), False), 1)
    return GivenTransforms((cosine, sine), value.shape, value.dtype.kind == "c")
