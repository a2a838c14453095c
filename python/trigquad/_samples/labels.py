"""What the labels of pandas and xarray objects say: the axis, x, and which values go together."""

import math
import warnings
from typing import Any

import numpy as np

from trigquad._arguments import Array, as_axis
from trigquad._result import BatchLabels

# Labels that agree to this part of their range are the same, though computed or printed otherwise.
_SAME_LABEL = 1e-6


def sample_axis(axis: int | str | None, y: Any, array: Array, x: Any, dx: Any) -> int:
    """By number, by the name of an xarray dimension, or by default."""
    if axis is None:
        axis = _axis_of_frame(y, x, dx) if _is_pandas(y) and y.ndim == 2 else -1
    if isinstance(axis, str) and hasattr(y, "dims"):
        if axis not in y.dims:
            raise ValueError(f"axis {axis!r} is not among the dimensions of y, {y.dims}")
        return int(y.dims.index(axis))
    return as_axis(axis, "y", array)


def positions_of(y: Any, axis: int) -> Any:
    """The coordinate of an xarray array or the index of a pandas object, to serve as x."""
    if hasattr(y, "dims") and y.dims[axis] in y.coords:
        return y.coords[y.dims[axis]]
    if _is_pandas(y) and not _is_made_up(y.axes[axis]):
        return y.axes[axis]
    raise TypeError("give the positions of the samples: x, or their step dx (and the first, x0)")


def in_order_of(y: Any, axis: int, name: str, other: Any) -> Any:
    """`other`, which goes with y, so ordered that equal labels meet. A vector lies along `axis`."""
    if hasattr(y, "dims") and hasattr(other, "dims"):
        for dim in set(y.dims) & set(other.dims) & set(y.indexes) & set(other.indexes):
            order = _order(other.indexes[dim], y.indexes[dim])
            if order is None:
                raise _unmatched(name, f"coordinate {dim!r}")
            other = other.isel({dim: order})
    elif _is_pandas(y) and _is_pandas(other):
        pairs = [(0, axis)] if other.ndim == 1 else [(k, k) for k in range(y.ndim)]
        for own, theirs in pairs:
            labels, wanted = other.axes[own], y.axes[theirs]
            order = None if _is_made_up(labels) else _order(labels, wanted)
            if isinstance(order, np.ndarray):
                other = other.take(order, axis=own)
            # Row numbers, or names such as "a" and "a_error", may differ and go by position.
            elif order is None and labels.dtype.kind == wanted.dtype.kind == "f":
                raise _unmatched(name, "index")
    return other


def with_dims_of(y: Any, axis: int, sigma: Any) -> Any:
    """σ in the order of y. xarray's dimensions match by name, not by position."""
    sigma = in_order_of(y, axis, "sigma", sigma)
    if hasattr(sigma, "dims") and hasattr(y, "dims") and set(sigma.dims) <= set(y.dims):
        missing = [dim for dim in y.dims if dim not in sigma.dims]
        return sigma.expand_dims(missing).transpose(*y.dims)
    return sigma


def batch_labels(y: Any, axis: int) -> BatchLabels | None:
    """Copies of the names and the coordinates of the axes other than `axis`."""
    if hasattr(y, "dims"):
        along = y.dims[axis]
        coordinates = tuple(
            (name, values.dims, np.array(values.variable.to_numpy()), dict(values.attrs))
            for name, values in y.coords.items()
            if along not in values.dims
        )
        return tuple(dim for dim in y.dims if dim != along), coordinates
    if _is_pandas(y) and y.ndim == 2:
        index = y.axes[1 - axis]
        name = ("column", "row")[axis] if index.name is None else index.name
        return (name,), ((name, (name,), index.to_numpy(copy=True), {}),)
    return None


def _is_pandas(value: Any) -> bool:
    return hasattr(value, "iloc")


def _is_made_up(index: Any) -> bool:
    """Whether it is what pandas puts where there are no labels."""
    is_range = type(index).__name__ == "RangeIndex"
    return is_range and (index.start, index.step, index.name) == (0, 1, None)


def _axis_of_frame(frame: Any, x: Any, dx: Any) -> int:
    """A DataFrame's samples usually run down the rows, and an array's along the last axis."""
    rows, columns = frame.shape
    if x is not None and rows != columns:
        return 0 if np.shape(x) == (rows,) else 1
    has_positions_across = frame.columns.dtype.kind in "iufm" and not _is_made_up(frame.columns)
    if x is None and dx is None and not has_positions_across:
        return 0
    warnings.warn(
        "y is a DataFrame, and is integrated across its columns; pass axis=0 to integrate down "
        "its index, or axis=1 to confirm",
        stacklevel=5,
    )
    return 1


def _order(labels: Any, wanted: Any) -> Array | slice | None:
    """Where in the index `labels` each of `wanted` is, or None if some are not."""
    if labels.equals(wanted):
        return slice(None)
    if labels.is_unique and (order := labels.get_indexer(wanted)).min(initial=0) >= 0:
        return np.asarray(order)
    if len(labels) == len(wanted) and {labels.dtype.kind, wanted.dtype.kind} <= set("iuf"):
        own, theirs = labels.to_numpy(float), wanted.to_numpy(float)
        order = np.argsort(own)[np.argsort(np.argsort(theirs))]
        slack = _SAME_LABEL * np.ptp(theirs) + math.ulp(np.abs(theirs).max())
        if np.abs(own[order] - theirs).max() <= slack:
            return np.asarray(order)
    return None


def _unmatched(name: str, what: str) -> ValueError:
    return ValueError(
        f"the {what} of {name} does not hold every label of y; align them, or pass "
        f"{name} as a plain array to match by position"
    )
