"""A backend that gives ``scipy.fft``'s type-1 transforms to trigquad."""

from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._arguments import Array
from trigquad._dct import dct1, dst1, idct1, idst1
from trigquad._workers import default_workers

_Transform = Callable[..., Array]
_TRANSFORMS: dict[str, _Transform] = {"dct": dct1, "dst": dst1, "idct": idct1, "idst": idst1}


class ScipyBackend:
    """Serves dct, dst, dctn, dstn and their inverses for ``type=1``, and declines the rest.

    >>> import scipy.fft
    >>> with scipy.fft.set_backend(tq.scipy_backend):
    ...     scipy.fft.dct([1.0, 2.0, 3.0], type=1)
    array([ 8., -2.,  0.])
    """

    __ua_domain__ = "numpy.scipy.fft"

    def __ua_function__(self, method: Any, args: Any, kwargs: Any) -> Any:
        name = method.__name__
        transform = _TRANSFORMS.get(name.removesuffix("n"))
        if transform is None:
            return NotImplemented
        try:
            return (_along_axes if name.endswith("n") else _along_axis)(transform, *args, **kwargs)
        except (TypeError, ValueError):
            return NotImplemented  # SciPy's callers expect SciPy's own errors

    def __reduce__(self) -> str:
        return "scipy_backend"

    def __repr__(self) -> str:
        return "trigquad.scipy_backend"


scipy_backend = ScipyBackend()


def _along_axis(
    transform: _Transform,
    x: Any,
    type: int = 2,
    n: Any = None,
    axis: Any = -1,
    *rest: Any,
    **named: Any,
) -> Any:
    if n is not None and n < 1:
        return NotImplemented
    return _along_axes(transform, x, type, None if n is None else [n], [axis], *rest, **named)


def _along_axes(
    transform: _Transform,
    x: Any,
    type: int = 2,
    s: Any = None,
    axes: Any = None,
    norm: Any = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    if type != 1 or orthogonalize not in (None, norm == "ortho"):
        return NotImplemented
    if not isinstance(x, np.ndarray | list | tuple):
        return NotImplemented  # perhaps an array of another library, which SciPy would keep so
    given = result = np.asarray(x)
    if given.dtype.char in "gGO":
        return NotImplemented  # SciPy has long doubles
    lengths = None if s is None else np.atleast_1d(s).tolist()
    if axes is None:
        axes = range(-(given.ndim if lengths is None else len(lengths)), 0)
    axes = np.lib.array_utils.normalize_axis_tuple(axes, given.ndim)
    if not axes:
        return NotImplemented
    for axis, length in zip(axes, lengths or [-1] * len(axes), strict=True):
        result = _resized(result, axis, length)
    threads = _default_workers() if workers is None else workers
    for axis in axes:
        ours = not np.may_share_memory(result, given)
        result = transform(result, axis, norm, threads, overwrite_x=ours)
    return result


def _resized(x: Array, axis: int, length: int) -> Array:
    if length == -1:
        return x
    if length < 1:
        raise ValueError(f"the length {length} is not positive")
    if length <= x.shape[axis]:
        return x[(slice(None),) * axis + (slice(length),)]
    return np.pad(x, [(0, length - size if i == axis else 0) for i, size in enumerate(x.shape)])


def _default_workers() -> int:
    from scipy.fft import get_workers

    return max(get_workers(), default_workers.get())
