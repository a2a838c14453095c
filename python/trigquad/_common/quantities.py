"""Splits a quantity of astropy, pint or unyt, or a duration, into its numbers and its unit.

Each library says what its unit is in base units. That description is plain data, so it serves
between libraries too, and in a pickle that is opened without any of them.
"""

import datetime
import math
import sys
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from trigquad._common.foreign import is_a, is_xarray

# The base units, sorted by their symbols, each with its exponent.
Powers = tuple[tuple[str, float], ...]

# The slope of a temperature scale is taken over this many degrees, so that its zero costs no digit.
_MANY_DEGREES = 2.0**60
_PINT_SYMBOLS = {
    "meter": "m",
    "second": "s",
    "gram": "kg",
    "ampere": "A",
    "kelvin": "K",
    "mole": "mol",
    "candela": "cd",
    "radian": "rad",
}
_UNYT_SYMBOLS = {
    "length": "m",
    "time": "s",
    "mass": "kg",
    "current_mks": "A",
    "temperature": "K",
    "luminous_intensity": "cd",
    "angle": "rad",
}


class Native(NamedTuple):
    """A unit as its library has it, for what no factor can do, such as from magnitudes to Jy."""

    library: str
    unit: Any
    convert: Callable[[Any, Any], Any]  # numbers in this unit, to another unit of the library
    parse: Callable[[str], "Unit"]


class Unit(NamedTuple):
    """A number n in this unit is zero + scale·n in base units.

    A logarithmic unit has the zero NaN. Its scale and powers are those of a step of 1.
    """

    name: str  # for messages only
    scale: float
    powers: Powers
    zero: float = 0.0
    native: Native | None = None


class Quantity(NamedTuple):
    numbers: Any  # they keep their mask, and stay lazy
    unit: Unit


SECOND = Unit("seconds", 1.0, (("s", 1.0),))


def split(name: str, value: Any) -> Quantity | None:
    """None for anything without a unit."""
    if is_a(value, "astropy.units", "Quantity"):
        return Quantity(value.value, _of_astropy(value.unit))
    if is_a(value, "pint.facets.plain", "PlainQuantity"):
        return Quantity(value.magnitude, _of_pint(type(value), value.units))
    if is_a(value, "unyt", "unyt_array"):
        return Quantity(value.view(np.ndarray), _of_unyt(value.units))
    if is_a(value, "astropy.time", "TimeDelta"):
        return Quantity(value.sec, SECOND)
    if isinstance(value, datetime.timedelta):
        return Quantity(value / datetime.timedelta(seconds=1), SECOND)
    if dtype_kind(value) == "m":
        try:
            return Quantity(value / np.timedelta64(1, "s"), SECOND)
        except TypeError:
            raise ValueError(f"{name} is in months or years, which have no fixed length") from None
    return _within_container(name, value)


def dtype_kind(value: Any) -> str | None:
    """NumPy's letter for the kind of the elements, if the array says it without being read."""
    return getattr(getattr(value, "dtype", None), "kind", None)


def as_powers(factors: Iterable[tuple[str, Any]]) -> Powers:
    """Those of a product."""
    totals: dict[str, float] = {}
    for base, power in factors:
        totals[base] = totals.get(base, 0.0) + float(power)
    # Thirds and the like do not cancel exactly.
    return tuple((base, power) for base in sorted(totals) if (power := round(totals[base], 9)))


def _within_container(name: str, value: Any) -> Quantity | None:
    if is_xarray(value):
        return split(name, value.data)
    if is_a(value, "pandas", "Series") or is_a(value, "pandas", "Index"):
        return split(name, value.values)
    if is_a(value, "pint_pandas", "PintArray"):
        return split(name, value.quantity)
    is_column = is_a(value, "astropy.table", "Column")
    if (is_column or is_a(value, "astropy.nddata", "NDDataArray")) and value.unit is not None:
        return Quantity(value.data if is_column else np.asanyarray(value), _of_astropy(value.unit))
    if is_a(value, "numpy.ma", "MaskedArray") and (inner := split(name, value.data)):
        return Quantity(np.ma.array(inner.numbers, mask=value.mask), inner.unit)
    if is_a(value, "dask.array", "Array"):
        block = split(name, sys.modules["dask.array.utils"].meta_from_array(value))
        if block is not None:
            return Quantity(value.map_blocks(_numbers_of, name, meta=block.numbers), block.unit)
    return None


def _numbers_of(block: Any, name: str) -> Any:
    quantity = split(name, block)
    return block if quantity is None else quantity.numbers


def _of_astropy(unit: Any) -> Unit:
    units = sys.modules["astropy.units"]
    native = Native(
        "astropy",
        unit,
        lambda numbers, other: unit.to(other, numbers),
        lambda text: _of_astropy(units.Unit(text)),
    )
    is_logarithmic = isinstance(unit, units.FunctionUnitBase)
    root = (unit.function_unit if is_logarithmic else unit).decompose()
    scale, zero, factors = float(root.scale), math.nan if is_logarithmic else 0.0, []
    for base, power in zip(root.bases, root.powers, strict=True):
        symbol = base.name
        # To astropy, degrees Celsius and Fahrenheit are base units of their own.
        if base != units.K and base.physical_type == "temperature":
            low, high = base.to(units.K, [0, _MANY_DEGREES], units.temperature()).tolist()
            symbol, scale = "K", scale * ((high - low) / _MANY_DEGREES) ** power
            zero += low if root.powers == [1] else 0
        factors.append((symbol, power))
    return Unit(str(unit), scale, as_powers(factors), zero, native)


def _of_pint(make: Any, unit: Any) -> Unit:
    name = format(unit, "D")
    native = Native(
        "pint",
        unit,
        lambda numbers, other: make(numbers, unit).m_as(other),
        lambda text: _of_pint(make, make(1, text).units),
    )
    try:
        root = make(np.arange(3.0), unit).to_root_units()
    except sys.modules["pint"].PintError:
        # pint can reduce no product with a logarithm, such as dB/km, so that is a base of its own.
        return Unit(name, 1.0, ((name, 1.0),), 0.0, native)
    zero, one, two = root.magnitude.tolist()
    if not math.isclose(two - one, one - zero, rel_tol=1e-9):
        return Unit(name, math.log(one / zero), (("logarithm", 1.0),), math.nan, native)
    if zero:
        one = (make(_MANY_DEGREES, unit).to_root_units().magnitude - zero) / _MANY_DEGREES
    bases = dict(root.unit_items())
    # Counts and bits are pure numbers to pint. So are radians, which matter to a phase.
    factors = [
        (_PINT_SYMBOLS.get(base, base), power)
        for base, power in bases.items()
        if base in _PINT_SYMBOLS or not make(1, base).dimensionless
    ]
    return Unit(name, one * 1e-3 ** bases.get("gram", 0), as_powers(factors), zero, native)


def _of_unyt(unit: Any) -> Unit:
    unyt = sys.modules["unyt"]
    native = Native(
        "unyt",
        unit,
        lambda numbers, other: unyt.unyt_array(numbers, unit).to_value(other),
        lambda text: _of_unyt(unyt.Unit(text)),
    )
    symbols = {getattr(unyt.dimensions, key): symbol for key, symbol in _UNYT_SYMBOLS.items()}
    factors = [
        (symbols.get(base, str(base)), power)
        for base, power in unit.dimensions.as_powers_dict().items()
        if base != 1
    ]
    zero = float(unyt.unyt_quantity(0.0, unit).in_mks().value) if unit.base_offset else 0.0
    return Unit(str(unit), float(unit.base_value), as_powers(factors), zero, native)
