"""Converts the arguments that carry a unit to plain numbers, or refuses them.

Plain numbers pass unchanged: they count in the unit that is wanted. Lists are converted item by
item.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._common.quantities import Powers, Quantity, Unit, as_powers, split

# What a table keeps of the unit of x: the plain fields of a `Unit`. A table that was pickled in
# format 2 has only the unit's name.
StoredUnit = tuple[str, float, Powers, float] | str

_MAX_DEPTH = 64  # a list may contain itself
_PLAIN = frozenset({float, int, complex, bool, np.float64, np.complex128, np.int64, type(None)})
_ANGLE: Powers = (("rad", 1.0),)
# A factor that is this close to 1 is the rounding of two scales that are the same.
_SAME_SCALE = 2e-15


def stored(unit: Unit | None) -> StoredUnit | None:
    return None if unit is None else (unit.name, unit.scale, unit.powers, unit.zero)


def in_own_unit(name: str, value: Any, unit: Unit | None = None) -> tuple[Any, Unit | None]:
    """The numbers and their unit, which is that of the first quantity unless `unit` is given."""
    if _is_plain(value):
        return value, unit

    def convert(quantity: Quantity) -> Any:
        nonlocal unit
        if unit is None:
            unit = quantity.unit
            return quantity.numbers
        return converted(name, quantity, unit)

    numbers = _each(name, value, convert)
    return numbers, unit


def in_unit_of(
    owner: str, unit: Unit | StoredUnit | None, name: str, value: Any, *, spread: bool = False
) -> Any:
    """The numbers of `value` in `unit`, which is that of the argument `owner`, if it has one.

    A `spread`, as a standard deviation is, does not feel the zero of a scale such as Celsius.
    """
    if _is_plain(value):
        return value

    def convert(quantity: Quantity) -> Any:
        if unit is not None:
            return converted(name, quantity, _restored(unit, name, quantity.unit), spread=spread)
        if not _is_one(quantity.unit):
            raise _no_target(name, quantity.unit, owner)
        return quantity.numbers

    return _each(name, value, convert)


def pure_numbers(name: str, value: Any) -> Any:
    """For an argument that has no unit. Angles become radians, and ratios such as % fractions."""
    if _is_plain(value):
        return value

    def convert(quantity: Quantity) -> Any:
        numbers, own = quantity
        if own.powers not in ((), _ANGLE) or math.isnan(own.zero):
            raise TypeError(
                f"{name} is in {own.name}, but there is no unit to convert it to; give plain "
                "numbers"
            )
        return _scaled(numbers, own.scale, own.zero)

    return _each(name, value, convert)


def per_unit(name: str, frequencies: Any, unit: StoredUnit | None) -> Any:
    """The frequencies "v" or "omega" for an x in `unit`, which is None if x has none.

    Their product with x is a pure number, or else an angle, as with rad/s and rpm. That angle is
    converted to radians for omega, and to turns for v.
    """
    if _is_plain(frequencies):
        return frequencies

    def convert(quantity: Quantity) -> Any:
        numbers, own = quantity
        # A ratio such as cycle/deg says that x has a unit, though its powers cancel.
        if unit is None and not (own.powers == _ANGLE or _is_one(own)):
            raise _no_target(name, own, "x")
        of_x = Unit("", 1.0, ()) if unit is None else _restored(unit, name, own)
        phase = as_powers(own.powers + of_x.powers)
        if phase not in ((), _ANGLE) or own.zero:
            raise _mismatch(name, own, f"1/({of_x.name or 1})")
        turn = 2 * math.pi if phase == _ANGLE and name == "v" else 1
        return _scaled(numbers, own.scale * of_x.scale / turn)

    return _each(name, frequencies, convert)


def converted(name: str, quantity: Quantity, unit: Unit, *, spread: bool = False) -> Any:
    """The numbers of `quantity` in `unit`: by the two scales, or else by their library."""
    numbers, own = quantity
    if own.powers == unit.powers or {own.powers, unit.powers} == {(), _ANGLE}:
        if spread:
            return _scaled(numbers, abs(own.scale / unit.scale))
        if not math.isnan(shift := (own.zero - unit.zero) / unit.scale):
            return _scaled(numbers, own.scale / unit.scale, shift)
    elif spread or _without_angle(own) == _without_angle(unit):
        # pint would take 1 Hz for 1 rad/s, where a turn a second may be meant.
        raise _mismatch(name, own, unit.name)
    if own.native is None or unit.native is None or own.native.library != unit.native.library:
        raise _mismatch(name, own, unit.name)
    try:
        return own.native.convert(numbers, unit.native.unit)
    except Exception as error:  # the libraries' errors have no other base in common
        raise _mismatch(name, own, unit.name) from error


def _is_plain(value: Any) -> bool:
    return type(value) in _PLAIN or (type(value) is np.ndarray and value.dtype.kind != "m")


def _each(name: str, value: Any, convert: Callable[[Quantity], Any], depth: int = 0) -> Any:
    """`value`, with each quantity in it converted."""
    if _is_plain(value):
        return value
    if not isinstance(value, list | tuple | deque):
        quantity = split(name, value)
        return value if quantity is None else convert(quantity)
    if depth == _MAX_DEPTH or _PLAIN.issuperset(map(type, value)):
        return value
    return [_each(name, item, convert, depth + 1) for item in value]


def _restored(unit: Unit | StoredUnit, name: str, given: Unit) -> Unit:
    """A bare name is read by the library of the `given` unit, which is that of `name`."""
    if not isinstance(unit, str):
        return Unit(*unit)
    try:
        return given.native.parse(unit)  # type: ignore[union-attr]
    except Exception as error:
        raise ValueError(
            f"{name} is in {given.name}, but this table was pickled with only the name of x's "
            f"unit, {unit!r}, which cannot be read; give plain numbers, or make the table again"
        ) from error


def _scaled(numbers: Any, factor: float, shift: float = 0.0) -> Any:
    # NumPy's own double, unlike Python's float, keeps the product out of single precision.
    result = numbers if abs(factor - 1) <= _SAME_SCALE else numbers * np.float64(factor)
    return result + np.float64(shift) if shift else result


def _is_one(unit: Unit) -> bool:
    return not unit.powers and abs(unit.scale - 1) <= _SAME_SCALE


def _without_angle(unit: Unit) -> Powers:
    return tuple(factor for factor in unit.powers if factor[0] != "rad")


def _no_target(name: str, own: Unit, owner: str) -> TypeError:
    return TypeError(
        f"{name} is in {own.name}, but {owner} has no unit to convert it to; give plain numbers "
        f"that suit those of {owner}"
    )


def _mismatch(name: str, own: Unit, wanted: str) -> ValueError:
    return ValueError(
        f"{name} is in {own.name or 'no unit'}, which cannot be converted to "
        f"{wanted or 'a pure number'}"
    )
