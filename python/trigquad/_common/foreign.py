"""Recognises the objects of libraries that trigquad does not depend on."""

import sys
from typing import Any


def is_a(value: Any, module: str, name: str) -> bool:
    """``isinstance(value, module.name)``, but it imports nothing.

    No object can be of a class whose module has not been imported.
    """
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_pandas(value: Any) -> bool:
    return is_a(value, "pandas", "Series") or is_a(value, "pandas", "DataFrame")


def holds_pandas_data(value: Any) -> bool:
    """Whether it is any of the containers that may hold ``pandas.NA``."""
    is_array = is_a(value, "pandas.api.extensions", "ExtensionArray")
    return is_array or is_a(value, "pandas", "Index") or is_pandas(value)


def is_xarray(value: Any) -> bool:
    return is_a(value, "xarray", "DataArray") or is_a(value, "xarray", "Variable")
