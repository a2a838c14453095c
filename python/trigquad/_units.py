"""Values that carry a unit: astropy's and pint's quantities, and durations.

A unit is kept as its name, so that a pickle needs neither library. Each quantity converts itself.
"""

import datetime
import math
from typing import Any

import numpy as np

SECOND = "s"  # durations count in it
_MAX_DEPTH = 64
_NESTED = (list, tuple)
_PLAIN = frozenset({float, int, np.float64, type(None)})


def unit_of(value: Any) -> str | None:
    """The name of the unit, or None for plain numbers. A list has the unit of its first item."""
    if type(value) in _PLAIN or (type(value) is np.ndarray and value.dtype.kind != "m"):
        return None
    if isinstance(value, _NESTED):
        first = _first_item(value)
        return None if isinstance(first, _NESTED) else unit_of(first)
    if _is_duration(value):
        return SECOND
    quantity = _quantity(value)
    return None if quantity is None else str(_unit(quantity))


def in_unit(name: str, value: Any, unit: str | None, *, difference: bool = False) -> Any:
    """The numbers of `value` in `unit`. Plain numbers are taken to be in it already.

    Without a unit, that of the value is dropped. A `difference`, as a step or a standard deviation
    is, does not feel the zero of a scale such as Celsius.
    """
    own = unit_of(value)
    if own is None and not isinstance(value, _NESTED):
        return value
    if isinstance(value, _NESTED):
        if own is None and (len(value) != 2 or unit_of(value[1]) is None):  # as in (0, 5 * u.nm)
            return value
        return [in_unit(name, item, unit or own, difference=difference) for item in value]
    if _is_duration(value):
        return _seconds(name, value, unit)
    quantity, unit = _quantity(value), unit or own
    numbers = _converted(name, quantity, unit)
    if difference and unit != own:
        numbers = numbers - _converted(name, type(quantity)(0, _unit(quantity)), unit)
    return numbers


def in_radians(name: str, angles: Any) -> Any:
    """Plain numbers are radians already."""
    if unit_of(angles) is None or _is_duration(angles):  # which the caller refuses
        return angles
    quantity = _quantity(angles)
    if quantity is not None and not _angle_power(quantity):
        return _converted(name, quantity, "", "radians")
    return in_unit(name, angles, "rad")


def per_unit(name: str, frequencies: Any, unit: str | None) -> Any:
    """The frequencies "v" or "omega" for an x in `unit`, which is None if x has none.

    They may name their angle too, as rad/s and rpm do. That of v is the turn.
    """
    if unit_of(frequencies) is None:
        return frequencies
    if isinstance(frequencies, _NESTED):
        return [per_unit(name, item, unit) for item in frequencies]
    quantity = _quantity(frequencies)
    if quantity is None:  # a duration, which the caller refuses
        return frequencies
    angle = "rad" if name == "omega" else "cycle"
    if unit is None:
        return _with_angle_in(angle, quantity)
    power = _angle_power(quantity) + _angle_power(_one(name, quantity, unit))
    numerator = angle if power == 1 else "1"
    return _converted(name, quantity, f"{numerator}/({unit})" if unit else angle * (power == 1))


def _first_item(nested: Any) -> Any:
    for _ in range(_MAX_DEPTH):  # a list may contain itself
        if not (isinstance(nested, _NESTED) and nested):
            break
        nested = nested[0]
    return nested


def _quantity(value: Any) -> Any:
    """The quantity itself, that of a table's column or of an xarray array, or None."""
    if hasattr(type(value), "dims"):
        value = value.data
    elif hasattr(type(value), "quantity") and value.unit is not None:
        value = value.quantity if not np.any(getattr(value, "mask", False)) else None
    # Asked of the type: a DataFrame would answer with a column of that name.
    return value if hasattr(type(value), "to_value") or hasattr(type(value), "m_as") else None


def _is_pint(quantity: Any) -> bool:
    return hasattr(type(quantity), "m_as")


def _unit(quantity: Any) -> Any:
    return quantity.units if _is_pint(quantity) else quantity.unit


def _converted(name: str, quantity: Any, unit: str | None, wanted: str | None = None) -> Any:
    if unit == str(_unit(quantity)):
        return quantity.magnitude if _is_pint(quantity) else quantity.value
    try:
        return quantity.m_as(unit) if _is_pint(quantity) else quantity.to_value(unit)
    except (TypeError, ValueError, AttributeError):
        raise _mismatch(name, str(_unit(quantity)), wanted or unit) from None


def _one(name: str, quantity: Any, unit: str) -> Any:
    """1 `unit`, in the library of `quantity`."""
    try:
        return type(quantity)(1, unit)
    except (TypeError, ValueError, AttributeError):
        raise _mismatch(name, str(_unit(quantity)), f"1/({unit})") from None


def _angle_power(quantity: Any) -> float:
    if _is_pint(quantity):
        root = type(quantity)(1, quantity.units).to_root_units()
        return float(dict(root.unit_items()).get("radian", 0))
    root = quantity.unit.decompose()
    return float(dict(zip(map(str, root.bases), root.powers, strict=True)).get("rad", 0))


def _with_angle_in(angle: str, quantity: Any) -> Any:
    """The numbers, with any angle in the unit converted to `angle`, and the rest of it dropped."""
    if _is_pint(quantity):
        parts = [(type(quantity)(1, base), power) for base, power in quantity.unit_items()]
    else:
        parts = [(1 * b, p) for b, p in zip(quantity.unit.bases, quantity.unit.powers, strict=True)]
    angles = [one for one, power in parts if power == 1 and _angle_power(one) == 1]
    numbers = _converted("", quantity, str(_unit(quantity)))
    return numbers * math.prod(_converted("the frequency", one, angle) for one in angles)


def _is_duration(value: Any) -> bool:
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return kind == "m" or isinstance(value, datetime.timedelta)


def _seconds(name: str, duration: Any, unit: str | None) -> Any:
    if unit not in (None, SECOND, "second"):
        raise _mismatch(name, "seconds, as a duration", unit)
    if isinstance(duration, datetime.timedelta):
        return duration / datetime.timedelta(seconds=1)
    try:
        return duration / np.timedelta64(1, "s")
    except TypeError:
        raise ValueError(f"{name} is in months or years, which have no fixed length") from None


def _mismatch(name: str, own: str, unit: str | None) -> ValueError:
    return ValueError(
        f"{name} is in {own or 'no unit'}, which cannot be converted to {unit or 'a pure number'}"
    )
