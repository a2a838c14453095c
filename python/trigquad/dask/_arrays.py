"""Lazy arguments, and the sum over the chunks of a signal."""

import math
from collections.abc import Callable
from typing import Any

import dask.array
import numpy as np

from trigquad._common.arguments import as_numbers, as_real_array, given_frequencies
from trigquad._common.foreign import is_pandas, is_xarray
from trigquad._common.units import StoredUnit, in_own_unit, per_unit, pure_numbers

# Dask's own functions are untyped.
da: Any = dask.array
Lazy = Any  # a dask.array.Array


def is_lazy(value: Any) -> bool:
    """A Dask array, an xarray array that holds one, or an array on disk."""
    return isinstance(_unlabelled(value), da.Array) or _is_on_disk(value)


def _unlabelled(value: Any) -> Any:
    return value.data if is_xarray(value) else value


def _is_on_disk(value: Any) -> bool:
    """By the protocol that HDF5's and Zarr's arrays share, and that Dask reads them through."""
    if is_xarray(value) or is_pandas(value) or isinstance(value, da.Array):
        return False
    return all(hasattr(value, member) for member in ("chunks", "shape", "dtype", "__getitem__"))


def as_lazy(name: str, value: Any) -> Lazy:
    """Values that the result is linear in. They count in their own unit."""
    value = in_own_unit(name, value)[0]
    if _is_on_disk(value):
        array = da.from_array(value, name=False)
    elif is_lazy(value):
        array = _unlabelled(value)
    else:
        array = da.from_array(as_numbers(name, value), name=False)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not values of dtype {array.dtype}")
    if any(map(math.isnan, array.shape)):
        raise ValueError(f"{name} has chunks of unknown size; call its compute_chunk_sizes() first")
    return array


def as_lazy_nodes(name: str, value: Any, chunks: Any = None) -> Lazy:
    """Real frequencies or angles. Those in memory are checked at once."""
    value = pure_numbers(name, value)
    array = as_lazy(name, value if is_lazy(value) else as_real_array(name, value))
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    return array if chunks is None else array.rechunk(chunks)


def as_lazy_frequencies(
    v: Any, omega: Any, chunks: Any, unit: StoredUnit | None = None
) -> tuple[Lazy, bool]:
    """The frequencies, for an x in `unit`, and whether they are angular."""
    name, values = given_frequencies(v, omega)
    return as_lazy_nodes(name, per_unit(name, values, unit), chunks), name == "omega"


def chunk_bounds(signals: Lazy) -> list[tuple[int, int]]:
    """The first index of each chunk of the last axis, and the one after its last."""
    stops = np.cumsum(signals.chunks[-1]).tolist()
    return list(zip([0, *stops[:-1]], stops, strict=True))


def sum_over_chunks(
    partial_sum: Callable[..., Any], signals: Lazy, nodes: Lazy, dtype: Any, *companions: Lazy
) -> Lazy:
    """Sums partial_sum(signals, nodes, first index, *companions) over the chunks of the last axis.

    The result has the other axes of `signals`, and then those of `nodes`. A companion has as many
    chunks as the last axis, of any size, or is None.
    """
    batch, along = tuple(range(signals.ndim - 1)), signals.ndim - 1
    across = tuple(range(signals.ndim, signals.ndim + nodes.ndim))
    firsts = da.from_array(np.array([first for first, _ in chunk_bounds(signals)]), chunks=1)
    operands = [signals, (*batch, along), nodes, across, firsts, (along,)]
    for companion in companions:
        operands += [companion, None if companion is None else (along,)]
    partial_sums = da.blockwise(
        _partial_sum_on_its_axis,
        (along, *batch, *across),
        partial_sum,
        None,
        *operands,
        adjust_chunks={along: 1},
        align_arrays=False,
        meta=np.empty((0,) * (signals.ndim + nodes.ndim), dtype),
        token="partial-sum",
    )
    return partial_sums.sum(axis=0)


def _partial_sum_on_its_axis(
    partial_sum: Callable[..., Any], signals: Any, nodes: Any, first: Any, *companions: Any
) -> Any:
    return np.asarray(partial_sum(signals, nodes, int(first[0]), *companions))[None]
