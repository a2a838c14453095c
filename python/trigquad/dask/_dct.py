"""The DCT and the DST of chunked arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._common.arguments import Array, as_axis, as_integer
from trigquad._kernels import dct_types as _dct_types
from trigquad._kernels.dct_call import Norm, lengths_by_axis
from trigquad.dask._arrays import Lazy, as_lazy
from trigquad.dask._maps import with_whole_signals


def dct(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.dct` for each chunk of a batch. Chunks along `axis` are joined first.

    Parameters
    ----------
    x : array_like
        Lazy or not.
    type, n, axis, norm, orthogonalize
        As for `trigquad.dct`.

    Returns
    -------
    dask.array.Array
        The lazy result.

    Examples
    --------
    >>> dct([1, 1]).compute().round(12)
    array([4., 0.])
    """
    return along_axis(_dct_types.dct, x, n, axis, type=type, norm=norm, orthogonalize=orthogonalize)


def dst(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.dst`, with the parameters of `dct`."""
    return along_axis(_dct_types.dst, x, n, axis, type=type, norm=norm, orthogonalize=orthogonalize)


def idct(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.idct`, with the parameters of `dct`."""
    return along_axis(
        _dct_types.idct, x, n, axis, type=type, norm=norm, orthogonalize=orthogonalize
    )


def idst(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.idst`, with the parameters of `dct`."""
    return along_axis(
        _dct_types.idst, x, n, axis, type=type, norm=norm, orthogonalize=orthogonalize
    )


def dctn(
    x: Any,
    type: int = 2,
    s: Any = None,
    axes: Any = None,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.dctn`, one axis after another, each for every chunk of the others.

    Parameters
    ----------
    x : array_like
        Lazy or not.
    type, s, axes, norm, orthogonalize
        As for `trigquad.dctn`.

    Returns
    -------
    dask.array.Array
        The lazy result.

    Examples
    --------
    >>> dctn([[1, 1]]).compute().round(12)
    array([[8., 0.]])
    """
    return _along_axes(
        _dct_types.dct, x, s, axes, type=type, norm=norm, orthogonalize=orthogonalize
    )


def dstn(
    x: Any,
    type: int = 2,
    s: Any = None,
    axes: Any = None,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.dstn`, with the parameters of `dctn`."""
    return _along_axes(
        _dct_types.dst, x, s, axes, type=type, norm=norm, orthogonalize=orthogonalize
    )


def idctn(
    x: Any,
    type: int = 2,
    s: Any = None,
    axes: Any = None,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.idctn`, with the parameters of `dctn`."""
    return _along_axes(
        _dct_types.idct, x, s, axes, type=type, norm=norm, orthogonalize=orthogonalize
    )


def idstn(
    x: Any,
    type: int = 2,
    s: Any = None,
    axes: Any = None,
    norm: Norm = None,
    *,
    orthogonalize: bool | None = None,
) -> Lazy:
    """`trigquad.idstn`, with the parameters of `dctn`."""
    return _along_axes(
        _dct_types.idst, x, s, axes, type=type, norm=norm, orthogonalize=orthogonalize
    )


def along_axis(
    kernel: Callable[..., Array], x: Any, n: int | None, axis: int, **options: Any
) -> Lazy:
    array = as_lazy("x", x)
    axis = as_axis(axis, "x", array)
    length = array.shape[axis] if n is None else as_integer("n", n, minimum=1)
    # A short signal meets the kernel's checks now, and not on a worker.
    dtype = kernel(np.zeros(min(length, 2), array.dtype), **options).dtype
    whole = with_whole_signals(array, axis)
    chunks = (*whole.chunks[:axis], (length,), *whole.chunks[axis + 1 :])
    meta = np.empty((0,) * array.ndim, dtype)
    return whole.map_blocks(kernel, n=length, axis=axis, chunks=chunks, meta=meta, **options)


def _along_axes(kernel: Callable[..., Array], x: Any, s: Any, axes: Any, **options: Any) -> Lazy:
    array = as_lazy("x", x)
    for axis, length in lengths_by_axis(array, s, axes).items():
        array = along_axis(kernel, array, length or None, axis, **options)
    return array
