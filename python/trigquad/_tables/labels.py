"""What the labels of pandas and xarray objects say: the axis, x, and the names of the signals."""

import sys
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from trigquad._common.arguments import Array, as_axis
from trigquad._common.errors import warn_caller
from trigquad._common.foreign import is_a, is_pandas, is_xarray
from trigquad._common.quantities import Unit, dtype_kind, split
from trigquad._common.tabulated import BatchLabels, Coordinate
from trigquad._common.units import in_own_unit

_POSITION_KINDS = "iufm"


class Axis(NamedTuple):
    name: Hashable
    index: Any  # a pandas index, or None
    unit: Unit | None = None  # of its labels


def axes_of(value: Any) -> list[Axis] | None:
    """None for an array without labels."""
    if is_pandas(value):
        return [Axis(index.name, index) for index in value.axes]
    if not is_xarray(value):
        return None
    coordinates = value.coords if is_a(value, "xarray", "DataArray") else {}
    return [
        _axis(coordinates[dim]) if dim in coordinates else Axis(dim, None) for dim in value.dims
    ]


def _axis(coordinate: Any) -> Axis:
    quantity = None if dtype_kind(coordinate) == "m" else split("a coordinate", coordinate)
    if quantity is None:
        return Axis(coordinate.name, coordinate.to_index())
    index = sys.modules["pandas"].Index(quantity.numbers, name=coordinate.name)
    return Axis(coordinate.name, index, quantity.unit)


def inferred(index: Any) -> Any:
    """With the dtype of its labels. Numbers keep the dtype object once they were beside a name."""
    return index.infer_objects() if index.nlevels == 1 else index.to_flat_index()


def is_made_up(index: Any) -> bool:
    """Whether it is the 0, 1, 2, … that pandas puts where there are no labels."""
    is_range = is_a(index, "pandas", "RangeIndex")
    return is_range and (index.start, index.step, index.name) == (0, 1, None)


def may_be_row_numbers(index: Any) -> bool:
    """Whether it could be what is left of a made-up index, after rows were dropped or sorted."""
    return index.name is None and index.dtype == np.int64 and not (index < 0).any()


def sample_axis(axis: int | str | None, y: Any, array: Array, x: Any, dx: Any) -> int:
    """By number, by the name of an xarray dimension, or by default."""
    if axis is None:
        axis = _axis_of_frame(y, x, dx) if array.ndim == 2 and is_pandas(y) else -1
    if isinstance(axis, str) and is_xarray(y):
        if axis not in y.dims:
            raise ValueError(f"axis {axis!r} is not among the dimensions of y, {y.dims}")
        return int(y.dims.index(axis))
    return as_axis(axis, "y", array)


def positions_of(y: Any, axis: int) -> Any:
    """The coordinate of an xarray array or the index of a pandas object, to serve as x."""
    if is_a(y, "xarray", "DataArray") and y.dims[axis] in y.coords:
        return y.coords[y.dims[axis]]
    if not is_pandas(y) or is_made_up(y.axes[axis]):
        raise TypeError(
            "give the positions of the samples: x, or their step dx (and the first, x0)"
        )
    if may_be_row_numbers(y.axes[axis]):
        labels = ("y.index", "y.columns")[axis]
        raise TypeError(
            f"{labels} holds integers and has no name, so it may only number the samples; give "
            f"their positions x, which is x={labels} if these integers are the positions"
        )
    return inferred(y.axes[axis])


def warn_of_gaps(y: Any, axis: int) -> None:
    """For samples that are said to be evenly spaced."""
    if not (is_pandas(y) and may_be_row_numbers(y.axes[axis])):
        return
    steps = np.diff(y.axes[axis])
    if steps.min() > 0 and np.ptp(steps):
        warn_caller(
            "the row numbers of y have gaps, as after dropna(), but dx spaces its samples evenly; "
            "give their positions x, or pass y.to_numpy() to confirm",
        )


def batch_labels(y: Any, axis: int) -> BatchLabels | None:
    """Copies of the names and the coordinates of the axes other than `axis`."""
    if type(y) is np.ndarray:
        return None
    if is_xarray(y):
        along = y.dims[axis]
        coordinates = tuple(
            (name, values.dims, np.array(values.variable.to_numpy()), dict(values.attrs))
            for name, values in (y.coords if is_a(y, "xarray", "DataArray") else {}).items()
            if along not in values.dims
        )
        return tuple(dim for dim in y.dims if dim != along), coordinates
    if is_pandas(y) and y.ndim == 2:
        index = y.axes[1 - axis]
        name = ("column", "row")[axis] if index.name is None else index.name
        levels = {name: index}
        if index.nlevels > 1:  # each level is a coordinate too, as it is in xarray
            for k, level in enumerate(index.names):
                is_unnamed = level is None or level in levels
                levels[f"{name}_level_{k}" if is_unnamed else level] = index.get_level_values(k)
        return (name,), tuple(_coordinate(key, name, labels) for key, labels in levels.items())
    return None


def _coordinate(name: Hashable, dim: Hashable, index: Any) -> Coordinate:
    return name, (dim,), index.to_numpy(copy=True), {}


def _axis_of_frame(frame: Any, x: Any, dx: Any) -> int:
    """A DataFrame's samples usually run down the rows, and an array's along the last axis."""
    rows, columns = frame.shape
    if x is not None and rows != columns:
        return 0 if np.shape(in_own_unit("x", x)[0]) == (rows,) else 1
    if x is None and dx is None:
        if not _holds_positions(frame.columns) or is_made_up(frame.columns):
            if _spells_numbers(frame.columns):
                warn_caller(
                    "y is a DataFrame whose column names spell numbers, and is integrated down its "
                    "index; pass x=y.columns.astype(float) and axis=1 to integrate across its "
                    "columns, or axis=0 to confirm",
                )
            return 0
        if frame.index.inferred_type == "string" and not _spells_numbers(frame.index):
            return 1
    warn_caller(
        "y is a DataFrame, and is integrated across its columns; pass axis=0 to integrate down "
        "its index, or axis=1 to confirm",
    )
    return 1


def _holds_positions(index: Any) -> bool:
    if is_a(index, "pandas", "CategoricalIndex"):
        index = index.categories
    return inferred(index).dtype.kind in _POSITION_KINDS


def _spells_numbers(index: Any) -> bool:
    """As the header of a CSV file does, with the positions across it."""
    if len(index) < 2 or index.inferred_type != "string":
        return False
    try:
        index.astype(float)
    except ValueError:
        return False
    return True
