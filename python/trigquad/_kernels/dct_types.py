"""The DCT and the DST of every type, with the arguments of ``scipy.fft``'s."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from trigquad._common.arguments import Array
from trigquad._kernels.dct_call import Call, Effort, Method, Norm, served_by_the_core

_Integers = int | Sequence[int] | None


@served_by_the_core
def dct(
    x: ArrayLike,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The discrete cosine transform along an axis, as ``scipy.fft.dct``.

    Parameters
    ----------
    x : array_like
        Real or complex. Single precision stays single, and the rest is computed in double. A NaN
        spreads through its own signal.
    type : {1, 2, 3, 4}
        Type 2 is y[k] = 2·Σ_j x[j]·cos(π(j + ½)k/n).
    n : int, optional
        The length, to which x is cut or padded with zeros.
    axis : int
    norm : {"backward", "ortho", "forward"}, optional
        Which direction is divided by the period; "ortho" divides both by its root.
    overwrite_x : bool
        Lets the result take the memory of x.
    workers : int, optional
        The number of threads; see `set_workers`.
    orthogonalize : bool, optional
        Weights the ends so that the matrix is orthogonal. By default, only for ``norm="ortho"``.
    out : ndarray, optional
        Receives the result, and may be x.
    method : {"auto", "blocked", "chirp", "fftw", "split"}
        The algorithm. "fftw" is the reference, and "split" is for type 1 only.
    effort : {"estimate", "measure"}
        "measure" times the candidate plans for one signal once, and keeps the fastest.

    Returns
    -------
    ndarray

    Raises
    ------
    MemoryError
        Before anything is allocated, if the result and the work space do not fit.

    Examples
    --------
    >>> tq.dct([1, 2, 3]).round(6)
    array([12.      , -3.464102,  0.      ])
    """
    call = Call(False, False, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axis(x, n, axis)


@served_by_the_core
def dst(
    x: ArrayLike,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The discrete sine transform along an axis, as ``scipy.fft.dst``.

    The parameters are those of `dct`.

    Examples
    --------
    >>> tq.dst([1, 2, 3]).round(6)
    array([ 8.      , -3.464102,  4.      ])
    """
    call = Call(True, False, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axis(x, n, axis)


@served_by_the_core
def idct(
    x: ArrayLike,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The inverse of `dct` with the same `type`, `norm` and `orthogonalize`.

    The parameters are those of `dct`.

    Examples
    --------
    >>> tq.idct(tq.dct([1, 2, 3])).round(12)
    array([1., 2., 3.])
    """
    call = Call(False, True, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axis(x, n, axis)


@served_by_the_core
def idst(
    x: ArrayLike,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The inverse of `dst` with the same `type`, `norm` and `orthogonalize`.

    The parameters are those of `dct`.

    Examples
    --------
    >>> tq.idst(tq.dst([1, 2, 3])).round(12)
    array([1., 2., 3.])
    """
    call = Call(True, True, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axis(x, n, axis)


@served_by_the_core
def dctn(
    x: ArrayLike,
    type: int = 2,
    s: _Integers = None,
    axes: _Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The discrete cosine transform along several axes, as ``scipy.fft.dctn``.

    Parameters
    ----------
    s : int or sequence of int, optional
        The length along each of `axes`, to which x is cut or padded with zeros; -1 keeps it.
    axes : int or sequence of int, optional
        By default the last ``len(s)`` axes, or all.
    x, type, norm, overwrite_x, workers, orthogonalize, out, method, effort
        As for `dct`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> tq.dctn(np.ones((2, 2)), norm="ortho").round(12)
    array([[2., 0.],
           [0., 0.]])
    """
    call = Call(False, False, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axes(x, s, axes)


@served_by_the_core
def dstn(
    x: ArrayLike,
    type: int = 2,
    s: _Integers = None,
    axes: _Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The discrete sine transform along several axes, as ``scipy.fft.dstn``.

    The parameters are those of `dctn`.

    Examples
    --------
    >>> tq.dstn([[1]], type=1)
    array([[4.]])
    """
    call = Call(True, False, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axes(x, s, axes)


@served_by_the_core
def idctn(
    x: ArrayLike,
    type: int = 2,
    s: _Integers = None,
    axes: _Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The inverse of `dctn` with the same `type`, `norm` and `orthogonalize`.

    The parameters are those of `dctn`.

    Examples
    --------
    >>> tq.idctn(tq.dctn([[1, 2]])).round(12)
    array([[1., 2.]])
    """
    call = Call(False, True, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axes(x, s, axes)


@served_by_the_core
def idstn(
    x: ArrayLike,
    type: int = 2,
    s: _Integers = None,
    axes: _Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The inverse of `dstn` with the same `type`, `norm` and `orthogonalize`.

    The parameters are those of `dctn`.

    Examples
    --------
    >>> tq.idstn(tq.dstn([[1, 2]])).round(12)
    array([[1., 2.]])
    """
    call = Call(True, True, type, norm, overwrite_x, workers, orthogonalize, out, method, effort)
    return call.along_axes(x, s, axes)
