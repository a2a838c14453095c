"""NumPy's functions that are not ufuncs, for traced arrays."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._proofs import graph, operations
from trigquad._proofs.special_operations import bessel
from trigquad._proofs.tracer import (
    ARRAY_FUNCTIONS,
    Traced,
    as_traced,
    common_kind,
    elementwise,
    refuse,
)


def _where(condition: Any, a: Any, b: Any) -> Traced:
    branches = [as_traced(a), as_traced(b)]
    return elementwise(
        operations.where, as_traced(condition), *branches, kind=common_kind(branches)
    )


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, choice, default)
    return default


def _piecewise(x: Traced, condlist: Any, funclist: Any, *args: Any, **options: Any) -> Any:
    conditions = [condlist] if isinstance(condlist, Traced) else list(condlist)
    pieces = [piece(x, *args, **options) if callable(piece) else piece for piece in funclist]
    default = pieces.pop() if len(pieces) == len(conditions) + 1 else 0
    # The last condition that holds decides.
    return _select(conditions[::-1], pieces[::-1], default).astype(x.dtype)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    limits = (np.maximum, (a_min, min), -np.inf), (np.minimum, (a_max, max), np.inf)
    for choose, given, idle in limits:
        for limit in given:
            if limit is not None and not (isinstance(limit, float) and limit == idle):
                a = choose(a, limit)
    return a


def _polyval(p: Any, x: Any) -> Any:
    x = as_traced(x)
    return functools.reduce(lambda value, c: value * x + c, p, 0 * x)


def _full_like(a: Traced, fill_value: Any, dtype: Any = None) -> Traced:
    filled = Traced(np.broadcast_to(as_traced(fill_value).nodes, a.shape), "c")
    return filled.astype(a.dtype if dtype is None else dtype)


def _reduction(name: str) -> Callable[..., Traced]:
    def reduce(a: Any, axis: Any = None, keepdims: bool = False) -> Traced:
        a = as_traced(a)
        if axis is None and a.ndim > 0 and a.size == 1:
            refuse("it sums or compares over all the points; a value must depend on one x alone")
        if a.kind == "c" and name in operations.REAL_OPERATIONS:
            refuse(f"the {name} of complex values has no rule; take the real part first")
        operation = (operations.OPERATIONS | operations.REAL_OPERATIONS)[name]
        nodes = np.frompyfunc(operation, 2, 1, identity=None).reduce(
            a.nodes, axis, keepdims=keepdims
        )
        return Traced(nodes, "c" if a.kind == "c" else "f")

    return reduce


_sum = _reduction("add")


def _mean(a: Traced, axis: Any = None, keepdims: bool = False) -> Any:
    total = _sum(a, axis, keepdims)
    return total / (a.size // total.size)


def _dot(a: Any, b: Any) -> Any:
    a, b = as_traced(a), as_traced(b)
    if not a.ndim or not b.ndim:
        return a * b
    if b.ndim > 2 or a.shape[-1] != b.shape[0]:
        refuse(f"a product of the shapes {a.shape} and {b.shape} has no rule; use np.sum")
    return _sum(1 * a * b, -1) if b.ndim == 1 else _sum(1 * a[..., None] * b, -2)


def _angle(z: Traced) -> Any:
    return np.arctan2(z.imag, z.real)


def _sinc(x: Traced) -> Traced:
    return elementwise(operations.sinc, x, kind="c" if x.kind == "c" else "f")


def _rearrangement(function: Any) -> Callable[..., Traced]:
    return lambda a, *args, **options: Traced(function(a.nodes, *args, **options), a.kind)


def _join(function: Any) -> Callable[..., Traced]:
    def join(arrays: Any, *args: Any, **options: Any) -> Traced:
        parts = [as_traced(array) for array in arrays]
        return Traced(
            function([part.nodes for part in parts], *args, **options), common_kind(parts)
        )

    return join


def _complex_if_negative(function: Any) -> Callable[..., Any]:
    return lambda x, *args: function(as_traced(x).astype(complex), *args)


def register() -> None:
    rearrangements = (
        *(np.reshape, np.ravel, np.squeeze, np.expand_dims, np.transpose, np.moveaxis),
        *(np.swapaxes, np.broadcast_to, np.atleast_1d, np.atleast_2d, np.copy),
    )
    ARRAY_FUNCTIONS.update(
        {
            np.where: _where,
            np.select: _select,
            np.piecewise: _piecewise,
            np.clip: _clip,
            np.polyval: _polyval,
            np.sinc: _sinc,
            np.i0: lambda x: elementwise(functools.partial(bessel, "i", graph.ZERO), x, kind="f"),
            np.nan_to_num: lambda x, **_: x,  # it mends a 0/0. A stretch with no value is refused.
            np.real: lambda z: z.real,
            np.imag: lambda z: z.imag,
            np.angle: _angle,
            np.full_like: _full_like,
            np.zeros_like: lambda a, dtype=None: _full_like(a, 0, dtype),
            np.empty_like: lambda a, dtype=None: _full_like(a, np.nan, dtype),
            np.ones_like: lambda a, dtype=None: _full_like(a, 1, dtype),
            np.sum: _sum,
            np.mean: _mean,
            np.prod: _reduction("multiply"),
            np.max: _reduction("maximum"),
            np.min: _reduction("minimum"),
            np.dot: _dot,
            np.outer: lambda a, b: as_traced(a).reshape(-1, 1) * as_traced(b).reshape(1, -1),
            np.shape: lambda a: a.shape,
            np.ndim: lambda a: a.ndim,
            np.size: lambda a: a.size,
            np.iscomplexobj: lambda a: a.kind == "c",
            np.isrealobj: lambda a: a.kind != "c",
            np.emath.sqrt: _complex_if_negative(np.sqrt),
            np.emath.log: _complex_if_negative(np.log),
            np.emath.power: _complex_if_negative(np.power),
            **{function: _rearrangement(function) for function in rearrangements},
            **{join: _join(join) for join in (np.stack, np.vstack, np.concatenate)},
        }
    )
