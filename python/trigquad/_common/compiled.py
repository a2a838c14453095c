"""Functions that the core can call directly: SciPy's LowLevelCallable, and numba's cfunc."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from trigquad._common.arguments import RealArray, allocate, contiguous
from trigquad._common.foreign import is_a
from trigquad._core.compiled import evaluate, signatures

if TYPE_CHECKING:
    from typing_extensions import TypeIs


def is_function(value: Any) -> "TypeIs[Callable[[Any], Any]]":
    return callable(value) or is_a(value, "scipy", "LowLevelCallable")


def over_arrays(
    name: str, function: Any, note_overflow: Callable[[], None]
) -> Callable[[RealArray], RealArray] | None:
    """A compiled function as one of arrays, or None if it is not compiled."""
    if is_a(function, "numba.core.ccallback", "CFunc"):
        import scipy

        # Python can still call one of another type, such as a complex one.
        try:
            function = scipy.LowLevelCallable(function.ctypes)
        except TypeError:
            return None
        if function.signature not in signatures():
            return None
    elif callable(function) or not is_function(function):
        return None
    if function.signature not in signatures():
        raise TypeError(
            f"{name} has the signature {function.signature!r}, but a LowLevelCallable needs one of "
            f"{', '.join(map(repr, signatures()))}"
        )

    def values_at(points: RealArray) -> RealArray:
        values = allocate(points.shape, np.float64, f"the values of {name}")
        # SciPy's C code reads the capsule from the same place.
        capsule = tuple.__getitem__(function, 0)
        if evaluate(capsule, contiguous("x", points, np.float64), values):
            note_overflow()
        return values

    return values_at
