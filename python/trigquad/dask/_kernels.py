"""The DCT-I, the DST-I and the NDCT of chunked arrays."""

from functools import partial
from typing import Any

import numpy as np

from trigquad._common.arguments import Parity, as_axis, as_real_array
from trigquad._kernels import dct_types as _dct_types
from trigquad._kernels import ndct as _ndct
from trigquad._kernels.dct_call import Norm
from trigquad._kernels.series import AngleUnit, phases
from trigquad.dask._arrays import Lazy, as_lazy, as_lazy_nodes, sum_over_chunks
from trigquad.dask._dct import along_axis

_SERIES = {"cosine": _ndct.ndct, "sine": _ndct.ndst}


def dct1(x: Any, axis: int = -1, norm: Norm = None) -> Lazy:
    """`trigquad.dct1` for each chunk of a batch. Chunks along `axis` are joined first.

    Parameters
    ----------
    x : array_like
        Lazy or not.
    axis, norm
        As for `trigquad.dct1`.

    Returns
    -------
    dask.array.Array
        The lazy result.

    Examples
    --------
    >>> dct1([1, 2, 3]).compute()
    array([ 8., -2.,  0.])
    """
    return along_axis(_dct_types.dct, x, None, axis, type=1, norm=norm)


def dst1(x: Any, axis: int = -1, norm: Norm = None) -> Lazy:
    """`trigquad.dst1`; see `dct1`.

    Parameters
    ----------
    x : array_like
        Lazy or not.
    axis, norm
        As for `trigquad.dst1`.

    Returns
    -------
    dask.array.Array
        The lazy result.
    """
    return along_axis(_dct_types.dst, x, None, axis, type=1, norm=norm)


def idct1(x: Any, axis: int = -1, norm: Norm = None) -> Lazy:
    """`trigquad.idct1`; see `dct1`.

    Parameters
    ----------
    x : array_like
        Lazy or not.
    axis, norm
        As for `trigquad.idct1`.

    Returns
    -------
    dask.array.Array
        The lazy result.
    """
    return along_axis(_dct_types.idct, x, None, axis, type=1, norm=norm)


def idst1(x: Any, axis: int = -1, norm: Norm = None) -> Lazy:
    """`trigquad.idst1`; see `dct1`.

    Parameters
    ----------
    x : array_like
        Lazy or not.
    axis, norm
        As for `trigquad.idst1`.

    Returns
    -------
    dask.array.Array
        The lazy result.
    """
    return along_axis(_dct_types.idst, x, None, axis, type=1, norm=norm)


def ndct(c: Any, theta: Any, eps: float = 1e-13) -> Lazy:
    """`trigquad.ndct`, where the batch, the terms and the angles may all be chunked.

    Parameters
    ----------
    c, theta : array_like
        The coefficients and the angles, lazy or not.
    eps : float
        As for `trigquad.ndct`.

    Returns
    -------
    dask.array.Array
        The lazy result.

    Examples
    --------
    >>> ndct([1, 2, 3], [0, np.pi]).compute().round(12)
    array([6., 2.])
    """
    return _series("cosine", c, theta, eps)


def ndst(c: Any, theta: Any, eps: float = 1e-13) -> Lazy:
    """`trigquad.ndst`; see `ndct`.

    Parameters
    ----------
    c, theta : array_like
        The coefficients and the angles, lazy or not.
    eps : float
        As for `trigquad.ndst`.

    Returns
    -------
    dask.array.Array
        The lazy result.
    """
    return _series("sine", c, theta, eps)


def _series(parity: Parity, c: Any, theta: Any, eps: float) -> Lazy:
    coefficients, angles = as_lazy("c", c), as_lazy_nodes("theta", theta)
    as_axis(-1, "c", coefficients)
    dtype = _SERIES[parity](np.zeros(1, coefficients.dtype), np.zeros(1), eps).dtype
    return sum_over_chunks(partial(_terms_from, parity, eps), coefficients, angles, dtype)


def _terms_from(parity: Parity, eps: float, c: Any, theta: Any, first: int) -> Any:
    angles = as_real_array("theta", theta)
    if not first:
        return _SERIES[parity](c, angles, eps)
    # The errors of the cosine and the sine series add.
    cosines, sines = (series(c, angles, max(eps / 2, 1e-15)) for series in _SERIES.values())
    cosine, sine = (part.astype(cosines.real.dtype) for part in phases(angles, AngleUnit(first)))
    return (
        cosines * cosine - sines * sine if parity == "cosine" else sines * cosine + cosines * sine
    )
