"""Rebuilds a MultiIndex, which a transform keeps as plain coordinates so that it pickles."""

from collections.abc import Hashable, Iterable
from typing import Any


def with_multi_indexes(table: Any, dims: Iterable[Hashable]) -> Any:
    """The xarray `table`, with a MultiIndex on each of `dims` that has tuples and their levels."""
    for dim in dims:
        if dim in table.coords and (levels := _levels(table, dim)):
            table = table.drop_vars([dim]).set_xindex(levels)
    return table


def _levels(table: Any, dim: Hashable) -> list[Hashable]:
    """The coordinates that hold the parts of the labels of `dim`, if each part has one."""
    labels = table[dim].to_numpy()
    if labels.dtype != object or {type(label) for label in labels} != {tuple}:
        return []
    others = {
        name: values.to_index()
        for name, values in table.coords.items()
        if values.dims == (dim,) and name != dim
    }
    make_index = type(table.indexes[dim])
    levels: list[Hashable] = []
    for part in zip(*labels, strict=False):
        matches = (name for name, index in others.items() if index.equals(make_index(part)))
        levels.append(next((name for name in matches if name not in levels), None))
    return levels if len(levels) > 1 and None not in levels else []
