"""The DCT-I and the DST-I."""

import math
from collections.abc import Callable
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from trigquad._arguments import (
    Array,
    allocate,
    as_axis,
    as_integer,
    as_numbers,
    as_option,
    contiguous,
    reserve,
)
from trigquad._core.dct import max_size, next_fast_size, transform
from trigquad._core.dct_shortcut import with_shortcut
from trigquad._workers import as_workers

Norm = Literal["backward", "ortho", "forward"] | None
Method = Literal["auto", "fftw", "split", "blocked", "chirp"]
Effort = Literal["estimate", "measure"]

_NORMS: tuple[Norm, ...] = (None, "backward", "ortho", "forward")
_METHODS = ("auto", "fftw", "split", "blocked", "chirp")  # in the order of trigquad::DctMethod
_EFFORTS = ("estimate", "measure")
# By the input's type code; any other gives float64.
_RESULT_TYPES = {code: np.dtype(result) for code, result in zip("efFDG", "ffFDD", strict=True)}
_FLOAT64 = np.dtype(float)
# For longer signals, the room for the work is checked before x is copied.
_LONG = 1 << 24
_SIGNATURE = (
    "(x, axis=-1, norm=None, workers=None, *, "
    "out=None, overwrite_x=False, method='auto', effort='estimate')"
)

_Function = TypeVar("_Function", bound=Callable[..., Array])


def _with_shortcut(sine: bool, inverse: bool) -> Callable[[_Function], _Function]:
    """Lets the core serve plain calls on short arrays before any Python runs."""

    def decorate(general: _Function) -> _Function:
        # A built-in function takes its signature from the head of its docstring.
        doc = f"{general.__name__}{_SIGNATURE}\n--\n\n{general.__doc__}"
        return with_shortcut(sine, inverse, general, doc)

    return decorate


@_with_shortcut(sine=False, inverse=False)
def dct1(
    x: ArrayLike,
    axis: int = -1,
    norm: Norm = None,
    workers: int | None = None,
    *,
    out: Array | None = None,
    overwrite_x: bool = False,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The DCT-I along an axis, as ``scipy.fft.dct(x, type=1)``. With N = len(x) − 1 ≥ 1:

        y[k] = x[0] + (−1)^k·x[N] + 2·Σ_{0<j<N} x[j]·cos(πjk/N)

    Single precision stays single, and the rest is computed in double. A NaN spreads through its
    own signal, as in SciPy. `out` receives the result and may be `x`. ``method="fftw"`` is the
    reference path. ``effort="measure"`` times the candidate plans once, and keeps the fastest.

    >>> tq.dct1([1, 2, 3])
    array([ 8., -2.,  0.])
    """
    return _transform(False, False, x, axis, norm, workers, out, overwrite_x, method, effort)


@_with_shortcut(sine=True, inverse=False)
def dst1(
    x: ArrayLike,
    axis: int = -1,
    norm: Norm = None,
    workers: int | None = None,
    *,
    out: Array | None = None,
    overwrite_x: bool = False,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The DST-I, as ``scipy.fft.dst(x, type=1)``; see `dct1`. With N = len(x) + 1:

        y[k] = 2·Σ_j x[j]·sin(π(j+1)(k+1)/N)

    >>> tq.dst1([1, 2, 3]).round(6)
    array([ 9.656854, -4.      ,  1.656854])
    """
    return _transform(True, False, x, axis, norm, workers, out, overwrite_x, method, effort)


@_with_shortcut(sine=False, inverse=True)
def idct1(
    x: ArrayLike,
    axis: int = -1,
    norm: Norm = None,
    workers: int | None = None,
    *,
    out: Array | None = None,
    overwrite_x: bool = False,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The inverse of `dct1` with the same `norm`: by default, the DCT-I over 2N.

    >>> tq.idct1([8, -2, 0])
    array([1., 2., 3.])
    """
    return _transform(False, True, x, axis, norm, workers, out, overwrite_x, method, effort)


@_with_shortcut(sine=True, inverse=True)
def idst1(
    x: ArrayLike,
    axis: int = -1,
    norm: Norm = None,
    workers: int | None = None,
    *,
    out: Array | None = None,
    overwrite_x: bool = False,
    method: Method = "auto",
    effort: Effort = "estimate",
) -> Array:
    """The inverse of `dst1` with the same `norm`: by default, the DST-I over 2N.

    >>> tq.idst1(tq.dst1([1, 2, 3])).round(12)
    array([1., 2., 3.])
    """
    return _transform(True, True, x, axis, norm, workers, out, overwrite_x, method, effort)


def next_fast_len(n: int, kind: Literal["dct1", "dst1"] = "dct1") -> int:
    """The least length ≥ n that is fast: one whose N has no prime factor above 5.

    N is the length − 1 for "dct1" and the length + 1 for "dst1", so a power of two is not fast.

    >>> tq.next_fast_len(2**17, "dct1") - 2**17, tq.next_fast_len(2**17 - 9, "dst1") - 2**17
    (1, -1)
    """
    length = as_integer("n", n, minimum=1)
    if length > 2**60:
        raise ValueError(f"n must be at most 2**60, not {length}")
    return next_fast_size(as_option("kind", kind, ("dct1", "dst1")) == "dst1", length)


def _transform(
    sine: bool,
    inverse: bool,
    x: ArrayLike,
    axis: int,
    norm: Norm,
    workers: int | None,
    out: Array | None,
    overwrite_x: bool,
    method: Method,
    effort: Effort,
) -> Array:
    given = as_numbers("x", x)
    axis = as_axis(axis, "x", given)
    scale = _scale(sine, inverse, given.shape[axis], as_option("norm", norm, _NORMS))
    end_weight = math.sqrt(2) if norm == "ortho" and not sine else 1.0
    method_index = _METHODS.index(as_option("method", method, _METHODS))
    measure = as_option("effort", effort, _EFFORTS) == "measure"
    threads = as_workers(workers)
    dtype = _RESULT_TYPES.get(given.dtype.char, _FLOAT64)
    if out is not None:
        _check_out(out, given.shape, dtype)

    # A Fortran-ordered array is transformed through its transpose, without a copy.
    transposed = given.flags.fnc
    if transposed:
        given, axis = given.T, given.ndim - 1 - axis
    if given.shape[axis] > _LONG:
        results = 0 if out is not None or overwrite_x else given.size
        reserve((results + given.shape[axis]) * dtype.itemsize, "the result and the work space")
    source = contiguous("x", given, dtype)
    wanted = out.T if transposed and out is not None else out
    if wanted is not None and _can_receive(wanted, source):
        result = wanted
    elif source is not given or (overwrite_x and out is None and source.flags.writeable):
        result = source
    else:
        result = allocate(source.shape, dtype, "the result")

    if result.size:
        transform(sine, source, result, axis, scale, end_weight, method_index, measure, threads)
    if wanted is not None and result is not wanted:
        wanted[...] = result
    if out is not None:
        return out
    return result.T if transposed else result


def _scale(sine: bool, inverse: bool, length: int, norm: Norm) -> float:
    if length < (1 if sine else 2):
        needs = "DST-I needs at least 1 point" if sine else "DCT-I needs at least 2 points"
        raise ValueError(f"x has length {length} along the axis, but a {needs}")
    if length > max_size:
        raise ValueError(f"x has length {length} along the axis; the limit is {max_size}")
    period = 2 * (length + 1 if sine else length - 1)
    if norm == "ortho":
        return 1 / math.sqrt(period)
    return 1 / period if inverse != (norm == "forward") else 1.0


def _check_out(out: object, shape: tuple[int, ...], dtype: np.dtype[np.generic]) -> None:
    if not isinstance(out, np.ndarray) or out.dtype != dtype:
        found = out.dtype if isinstance(out, np.ndarray) else type(out).__name__
        raise TypeError(f"out must be an array of dtype {dtype}, not {found}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")


def _can_receive(out: Array, source: Array) -> bool:
    """Whether the core may write straight to `out`: it allows no partial overlap."""
    if type(out) is not np.ndarray or not (out.flags.c_contiguous and out.flags.aligned):
        return False
    return (
        out is source
        or not np.may_share_memory(out, source)
        or out.ctypes.data == source.ctypes.data
    )
