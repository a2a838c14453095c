"""A backend that gives ``scipy.fft``'s real trigonometric transforms to trigquad."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._common.arguments import Array
from trigquad._common.workers import default_workers
from trigquad._kernels.dct_types import dct, dctn, dst, dstn, idct, idctn, idst, idstn

_TRANSFORMS: dict[str, Callable[..., Array]] = {
    transform.__name__: transform for transform in (dct, dctn, dst, dstn, idct, idctn, idst, idstn)
}
_ARGUMENTS_BEFORE_WORKERS = 6


class ScipyBackend:
    """Serves dct, dst, dctn, dstn and their inverses, but not for long doubles or foreign arrays.

    Examples
    --------
    >>> import scipy.fft
    >>> with scipy.fft.set_backend(tq.scipy_backend):
    ...     scipy.fft.dct([1.0, 2.0, 3.0], type=1)
    array([ 8., -2.,  0.])
    """

    __ua_domain__ = "numpy.scipy.fft"

    def __ua_function__(self, method: Any, args: Any, kwargs: Any) -> Any:
        transform = _TRANSFORMS.get(method.__name__)
        if transform is None:
            return NotImplemented
        if not args:
            kwargs = dict(kwargs)
            args = (kwargs.pop("x"),)
        if len(args) <= _ARGUMENTS_BEFORE_WORKERS and "workers" not in kwargs:
            # Only SciPy calls this, so it is loaded; an import would take as long as a transform.
            threads = sys.modules["scipy.fft"].get_workers()
            if threads > default_workers.get():
                kwargs = {**kwargs, "workers": threads}
        try:
            x = _as_served(args[0])
            return NotImplemented if x is None else transform(x, *args[1:], **kwargs)
        except (TypeError, ValueError):
            return NotImplemented  # SciPy's callers expect SciPy's own errors

    def __reduce__(self) -> str:
        return "scipy_backend"

    def __repr__(self) -> str:
        return "trigquad.scipy_backend"


scipy_backend = ScipyBackend()


def _as_served(x: object) -> Array | None:
    """x as SciPy would convert it, or None if it is SciPy's to transform."""
    if type(x) is not np.ndarray:
        if not isinstance(x, np.ndarray | list | tuple | range):
            return None  # perhaps an array of another library, which SciPy may keep so
        x = np.asarray(x)
    if x.dtype.char in "gG":
        return None
    return x if x.dtype.kind in "biufc" else x.astype(float)
