"""The DCT-I and the DST-I under names of their own, and the fast lengths of every type."""

from numpy.typing import ArrayLike

from trigquad._common.arguments import Array, as_integer, as_option
from trigquad._core.dct import next_fast_size
from trigquad._kernels.dct_call import Call, Effort, Method, Norm, served_by_the_core

_KINDS = [f"{name}{type}" for name in ("dct", "dst") for type in (1, 2, 3, 4)]


@served_by_the_core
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

    The arguments are those of `dct`.

    >>> tq.dct1([1, 2, 3])
    array([ 8., -2.,  0.])
    """
    return _transform(False, False, x, axis, norm, workers, out, overwrite_x, method, effort)


@served_by_the_core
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


@served_by_the_core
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


@served_by_the_core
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


def next_fast_len(n: int, kind: str = "dct1") -> int:
    """The least length ≥ n that is fast: one whose N has no prime factor above 5.

    Parameters
    ----------
    n : int
    kind : {"dct1", "dct2", "dct3", "dct4", "dst1", "dst2", "dst3", "dst4"}
        N is the length, but the length − 1 for "dct1" and the length + 1 for "dst1". For those
        two, a power of two is not fast.

    Examples
    --------
    >>> [tq.next_fast_len(1021, kind) for kind in ("dct1", "dst1", "dct2")]
    [1025, 1023, 1024]
    """
    length = as_integer("n", n, minimum=1)
    if length > 2**60:
        raise ValueError(f"n must be at most 2**60, not {length}")
    name = as_option("kind", kind, _KINDS)
    return next_fast_size(name.startswith("dst"), length, int(name[-1]))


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
    call = Call(sine, inverse, 1, norm, overwrite_x, workers, None, out, method, effort)
    return call.along_axis(x, None, axis)
