"""Any of the library's results, mapped over chunks of frequencies or of a batch."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dask.delayed import delayed

from trigquad._common.arguments import as_axis, check_callable
from trigquad.dask._arrays import Lazy, as_lazy, as_lazy_frequencies, da


def evaluate(
    result: Callable[..., Any], v: Any = None, *, omega: Any = None, chunks: Any = None
) -> Lazy:
    """``result(v)`` or ``result(omega=omega)``, for each chunk of the frequencies.

    Parameters
    ----------
    result : callable
        A transform, a rule, a Chebyshev series, or a method such as ``F.std``. It travels once in
        the graph.
    v, omega : array_like
        The frequencies, lazy or not: give one of them.
    chunks : optional
        Divides the frequencies anew.

    Returns
    -------
    dask.array.Array
        The lazy values.

    Examples
    --------
    >>> R = tq.cosine_rule(lambda x: 1 / np.cosh(np.pi * x), P=24, L=24)
    >>> evaluate(R, np.zeros(4), chunks=2).compute().round(12)
    array([0.5, 0.5, 0.5, 0.5])
    """
    check_callable("result", result)
    unit = getattr(getattr(result, "__self__", result), "_unit", None)  # of a table's x
    nodes, angular = as_lazy_frequencies(v, omega, chunks, unit)
    probe = np.asarray(_call(result, np.empty(0), angular))
    if probe.shape[-1:] != (0,):
        raise ValueError("result must give one value for each frequency, after any batch axes")
    batch = dict(enumerate(probe.shape[:-1]))
    across = tuple(range(len(batch), len(batch) + nodes.ndim))
    operands = (_once(result), None, nodes, across, angular, None)
    meta = np.empty((0,) * (len(batch) + nodes.ndim), probe.dtype)
    return da.blockwise(
        _call, (*batch, *across), *operands, new_axes=batch, meta=meta, token="evaluate"
    )


def map_batches(function: Callable[..., Any], signals: Any, axis: int = -1) -> Lazy:
    """``function(block)`` for each chunk of a batch, with whole signals along the last axis.

    `function` keeps the batch axes and puts its own after them, as ``plan.cos`` does. It is tried
    here on one signal of zeros, to learn their shape.

    Parameters
    ----------
    function : callable
        Takes a block of signals.
    signals : array_like
        Lazy or not.
    axis : int
        Along which each signal runs.

    Returns
    -------
    dask.array.Array
        The lazy results.

    Examples
    --------
    >>> plan = tq.NdctPlan(3, [0, np.pi])
    >>> map_batches(plan.cos, [[1, 2, 3], [1, 0, 0]]).compute().round(12)
    array([[6., 2.],
           [1., 1.]])
    """
    check_callable("function", function)
    array = as_lazy("signals", signals)
    array = with_whole_signals(da.moveaxis(array, as_axis(axis, "signals", array), -1), -1)
    batch, ones = tuple(range(array.ndim - 1)), (1,) * (array.ndim - 1)
    probe = np.asarray(function(np.zeros((*ones, array.shape[-1]), array.dtype)))
    if probe.shape[: len(batch)] != ones:
        raise ValueError(f"function must keep the batch axes {ones} first, but gave {probe.shape}")
    own = dict(enumerate(probe.shape[len(batch) :], array.ndim))
    operands = (_once(function), None, array, (*batch, len(batch)), False, None)
    meta = np.empty((0,) * probe.ndim, probe.dtype)
    return da.blockwise(
        _call, (*batch, *own), *operands, new_axes=own, concatenate=True, meta=meta, token="batches"
    )


def with_whole_signals(array: Lazy, axis: int) -> Lazy:
    """One chunk along `axis`; the other axes are divided anew, so that chunks stay small."""
    if array.numblocks[axis] == 1:
        return array
    chunks: list[int | str] = ["auto" if array.size else -1] * array.ndim
    chunks[axis] = -1
    return array.rechunk(tuple(chunks))


def _once(function: Callable[..., Any]) -> Any:
    """As one task that all chunks share, and that Dask neither takes apart nor hashes."""
    return delayed(function, traverse=False, pure=False)


def _call(function: Callable[..., Any], block: Any, angular: bool) -> Any:
    return np.asarray(function(omega=block) if angular else function(block))
