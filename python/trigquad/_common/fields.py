"""Checks on the fields of a pickle. Each ValueError names a field, and `restore` says the rest."""

import numbers
import types
from collections.abc import Mapping
from typing import Any, Literal, Union, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

# Arithmetic can leave a NumPy scalar in a field, or an int where a float is declared.
_SCALARS: dict[Any, Any] = {bool: bool | np.bool_, int: numbers.Integral, float: numbers.Real}


def require(holds: object, name: str, problem: str) -> None:
    if not holds:
        raise ValueError(f"the field {name!r} {problem}")


def check_fields(state: dict[str, Any], annotations: Mapping[str, Any]) -> None:
    """The state must have exactly these names, and values of these types."""
    for name in state:
        require(name in annotations, name, "is unknown")
    for name, annotation in annotations.items():
        require(name in state, name, "is missing")
        require(_matches(state[name], annotation), name, "has a wrong type or an unknown value")


def check_numbers(name: str, array: NDArray[Any]) -> None:
    """The array must be as the core reads it: finite, and of real or complex doubles."""
    are_doubles = array.dtype in (np.float64, np.complex128)
    require(are_doubles and np.isfinite(array).all(), name, "must hold finite doubles")


def _has_damaged_flags(dtype: np.dtype[Any]) -> bool:
    """NumPy takes a dtype's flags from the pickle, and then may treat numbers as objects."""
    return dtype.kind in "biufc" and dtype.flags != np.dtype(dtype.str).flags


def _matches(value: object, annotation: Any) -> bool:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation is Any:
        return True
    if annotation in (NDArray[np.float64], NDArray[Any]):
        if not isinstance(value, np.ndarray) or _has_damaged_flags(value.dtype):
            return False
        return bool(annotation == NDArray[Any] or value.dtype == np.float64)
    if origin is Literal:
        return isinstance(value, str) and value in arguments
    if origin in (Union, types.UnionType):
        return any(_matches(value, option) for option in arguments)
    if origin is tuple and isinstance(value, tuple):
        if arguments[-1] is Ellipsis:
            arguments = arguments[:1] * len(value)
        return len(value) == len(arguments) and all(map(_matches, value, arguments))
    return isinstance(value, _SCALARS.get(annotation, origin or annotation))
