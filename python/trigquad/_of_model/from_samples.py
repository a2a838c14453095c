"""From the user's table to its Bessel or Hilbert transform."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from trigquad._common.arguments import as_option, as_real_array
from trigquad._common.sampler import Function
from trigquad._of_model.bessel import hankel_transform, spherical_bessel_transform
from trigquad._of_model.hilbert import SYMMETRIES, Symmetry, hilbert_transform
from trigquad._of_model.of_table import SampledBesselTransform, SampledHilbertTransform
from trigquad._of_model.result import ModelResult
from trigquad._tables.continuation import GivenTransforms
from trigquad._tables.model import MethodName
from trigquad._tables.reading import End, Fields, Options, read
from trigquad._tables.table import as_positions
from trigquad._tables.windows import Window


def hankel_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    order: ArrayLike = 0,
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
) -> SampledBesselTransform:
    """H(k) = ∫ y(x)·J_order(kx)·x dx from samples at x ≥ 0, as a function of any k ≥ 0.

    Parameters
    ----------
    order : float or array_like, optional
        Above −1, and at most 128. An array adds leading axes.
    y, x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis
        As for `cosine_from_samples`, but the default method is the spline. A tail that falls too
        slowly has Abel's limit.

    Returns
    -------
    SampledBesselTransform

    Examples
    --------
    >>> x = np.linspace(0, 4, 201)
    >>> H = tq.hankel_from_samples(np.exp(-x), x, tail="exponential")
    >>> bool(abs(H(3) - 10**-1.5) <= H.error_at(3) < 1e-8)
    True
    """
    options = Options(x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis)
    return _with_bessel(y, options, order, spherical=False)


def spherical_bessel_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    order: ArrayLike = 0,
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
) -> SampledBesselTransform:
    """H(k) = ∫ y(x)·j_order(kx)·x² dx from samples at x ≥ 0, as a function of any k ≥ 0.

    Parameters
    ----------
    order : int or array_like, optional
        From 0 to 128. An array adds leading axes.
    y, x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis
        As for `hankel_from_samples`.

    Returns
    -------
    SampledBesselTransform

    Examples
    --------
    >>> x = np.geomspace(1e-3, 40, 500)
    >>> tq.spherical_bessel_from_samples(np.exp(-x), x, order=[0, 1])(1).round(6)
    array([0.5, 0.5])
    """
    options = Options(x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis)
    return _with_bessel(y, options, order, spherical=True)


def hilbert_from_samples(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    symmetry: Symmetry = None,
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
) -> SampledHilbertTransform:
    """(1/π)·PV∫ y(x)/(t − x) dx from samples, as a function of any real t.

    Parameters
    ----------
    symmetry : {None, "even", "odd"}, optional
        The samples lie at x ≥ 0, and are mirrored about 0.
    y, x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis
        As for `cosine_from_samples`, but the default method is the spline, and there is no plain
        sum. A tail must fall to zero, or for an even y grow more slowly than x.

    Returns
    -------
    SampledHilbertTransform

    Examples
    --------
    >>> x = np.geomspace(1e-3, 100, 200)
    >>> G = tq.hilbert_from_samples(x / (1 + x**2), x, symmetry="odd", head="power", tail="power")
    >>> bool(abs(G(2) + 0.2) <= G.error_at(2) < 1e-4)
    True
    """
    options = Options(x, dx, x0, method, interval, window, window_range, head, tail, sigma, axis)
    symmetry = as_option("symmetry", symmetry, SYMMETRIES)
    fields = _read(y, options, partial(hilbert_transform, symmetry=symmetry), 0)
    result = SampledHilbertTransform(*fields, symmetry)
    result._model.check_ends()
    return result


def _with_bessel(
    y: ArrayLike, options: Options, order: ArrayLike, spherical: bool
) -> SampledBesselTransform:
    order = as_real_array("order", order, copy=True)
    of_function = spherical_bessel_transform if spherical else hankel_transform
    fields = _read(y, options, partial(of_function, order=order), order.ndim)
    result = SampledBesselTransform(*fields, order, spherical)
    result._model.check_ends()
    return result


def _read(
    y: ArrayLike, options: Options, of_function: Callable[..., ModelResult], leading_axes: int
) -> Fields:
    def of_given_end(function: Function, **keywords: Any) -> GivenTransforms:
        end = of_function(function, **keywords)
        return GivenTransforms((end, None), end._shape[leading_axes:], end._core.summary()[2])

    method, x, values, sigma, steps, interval, unit, labels, head, tail = read(
        y, options, of_given_end
    )
    # These kernels take the samples to lie at the doubles that are nearest to their steps.
    x = x if steps is None else as_positions(x, x.size)
    return method or "spline", x, values, sigma, None, interval, unit, labels, head, tail
