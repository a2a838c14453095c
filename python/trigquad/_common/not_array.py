"""Keeps NumPy's functions from taking a function for an array of one element."""

from collections.abc import Callable
from typing import Any

import numpy as np

# These only pass the object on, ask for its attributes or do arithmetic with it.
_HARMLESS = frozenset(
    {
        *(np.real, np.imag, np.ndim, np.shape, np.size, np.dot, np.outer),
        *(np.append, np.atleast_1d, np.ravel, np.stack, np.hstack, np.vstack, np.where),
        *(np.save, np.savez, np.savez_compressed),
    }
)


class NotAnArray:
    """Without it, ``np.argmax(series)`` is 0 and ``np.mean(series)`` is the series."""

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: Any, options: Any
    ) -> Any:
        if function in _HARMLESS:
            return function.__wrapped__(*arguments, **options)  # type: ignore[attr-defined]
        raise TypeError(
            f"numpy.{function.__name__} needs an array, but a {type(self).__name__} is a "
            "function; call it at some points first"
        )
