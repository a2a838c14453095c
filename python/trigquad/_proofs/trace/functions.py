"""The rules for NumPy's functions that are not ufuncs. Each takes only the arguments it follows."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from trigquad._proofs.enclose import graph
from trigquad._proofs.trace import axes, dtypes, operations, ufuncs, zeros
from trigquad._proofs.trace.array import FUNCTIONS, Traced
from trigquad._proofs.trace.operands import as_terms, joined
from trigquad._proofs.trace.recording import current, refuse
from trigquad._proofs.trace.special_operations import bessel
from trigquad._proofs.trace.terms import elementwise


def _traced(value: Any) -> Any:
    """As np.asarray has it, so that a Python number no longer yields to other types."""
    terms = as_terms(value)
    return Traced(replace(terms, weak=None) if terms.weak else terms)


def _where(condition: Any, x: Any, y: Any, /) -> Traced:
    branches = [as_terms(x), as_terms(y)]
    dtype = dtypes.promoted(branches)
    operands = [ufuncs.unmasked(as_terms(condition)), *(dtypes.cast(b, dtype) for b in branches)]
    result = elementwise(zeros.where, operands, dtype)
    return Traced(replace(dtypes.checked(result), is_scalar=False))


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, choice, default)
    return default


def _piecewise(x: Any, condlist: Any, funclist: Any, *args: Any, **options: Any) -> Any:
    """As NumPy does it: each piece gets a copy of its own points, and the last one decides."""
    x = _traced(x)
    is_single = isinstance(condlist, Traced) and condlist.ndim <= min(x.ndim, 1)
    if is_single and condlist._terms.layout.axis:
        current().refusals.pop()  # NumPy's dispatch has tried to loop over the condition.
    conditions = [_traced(c).astype(bool) for c in ([condlist] if is_single else condlist)]
    if len(funclist) == len(conditions) + 1:
        conditions.append(np.logical_not(functools.reduce(np.logical_or, conditions)))
    # A single value cannot be written, so it gets an axis for the while.
    points = x[None]
    result = np.zeros_like(points)
    for condition, piece in zip(conditions, funclist, strict=True):
        values = piece(points[0, condition], *args, **options) if callable(piece) else piece
        result[0, condition] = values
    return result[0, ...].copy()


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    result = _traced(a).copy()
    limits = (np.maximum, (a_min, min), -np.inf), (np.minimum, (a_max, max), np.inf)
    for choose, given, idle in limits:
        for limit in given:
            if type(limit) in (float, np.float64) and limit == idle:
                result = result * 1.0
            elif limit is not None:
                result = choose(result, limit)
    return result


def _nan_to_num(
    x: Traced, copy: bool = True, nan: Any = 0.0, posinf: Any = None, neginf: Any = None
) -> Traced:
    """It mends single points, which do not count. A proof refuses a stretch with no value."""
    terms = x._terms
    result = ufuncs.unmasked(terms, nan_is_zero=isinstance(nan, int | float) and not nan)
    if copy or not x.ndim:
        return Traced(replace(result, is_scalar=not x.ndim))
    if (result.nodes != terms.nodes).any():
        x[...] = Traced(result)
    return x


def _polyval(p: Any, x: Any) -> Any:
    x = _traced(x)
    coefficients = p.coeffs if isinstance(p, np.poly1d) else _traced(p)
    return functools.reduce(lambda value, c: value * x + c, coefficients, np.zeros_like(x))


def _full_like(a: Traced, fill_value: Any, dtype: Any = None) -> Traced:
    like = a._terms
    fill = dtypes.cast(as_terms(fill_value), like.dtype if dtype is None else dtype)
    if axes.broadcast([like.shaped, fill.shaped]) != like.layout:
        axes.refuse_mixing()
    nodes = np.broadcast_to(fill.nodes, like.nodes.shape).copy()
    return Traced(replace(fill, nodes=nodes, layout=like.layout, is_scalar=False))


def _empty_like(prototype: Traced, dtype: Any = None) -> Traced:
    result = _full_like(prototype, False, dtype)
    result._terms.nodes[...] = graph.UNDEFINED
    return result


def _reduction(ufunc: np.ufunc) -> Callable[..., Any]:
    def reduce(a: Any, axis: Any = None, *, keepdims: bool = False) -> Traced:
        return Traced(ufuncs.reduced(ufunc, as_terms(a), axis, keepdims))

    return reduce


_sum = _reduction(np.add)


def _mean(a: Traced, axis: Any = None, *, keepdims: bool = False) -> Any:
    total = _sum(a, axis, keepdims=keepdims)
    return total / (a._terms.nodes.size // max(total._terms.nodes.size, 1))


def _dot(a: Any, b: Any) -> Any:
    a, b = _traced(a), _traced(b)
    if not a.ndim or not b.ndim:
        return a * b
    shapes = a._terms.nodes.shape, b._terms.nodes.shape
    if b.ndim > 2 or shapes[0][-1] != shapes[1][0] or a.dtype == b.dtype == bool:
        refuse(
            f"a product of {a.dtype} and {b.dtype} arrays of the shapes {a.shape} and {b.shape} "
            "has no rule; use np.sum"
        )
    return _sum(a * b, -1) if b.ndim == 1 else _sum(a[..., None] * b, -2)


def _outer(a: Any, b: Any) -> Any:
    return np.ravel(_traced(a))[:, None] * np.ravel(_traced(b))[None, :]


def _angle(z: Traced) -> Any:
    if z.dtype.kind == "c":
        return np.arctan2(z.imag, z.real)
    return Traced(ufuncs.computed(operations.real_angle, [z._terms], (1.0 * z).dtype))


def _in_doubles(operation: operations.Operation) -> Callable[..., Traced]:
    def apply(x: Traced) -> Traced:
        return Traced(ufuncs.computed(operation, [ufuncs.perturbed(x._terms)], (1.0 * x).dtype))

    return apply


def _complex_if_negative(ufunc: np.ufunc) -> Callable[..., Any]:
    return lambda x, *args: ufunc(_traced(x).astype(complex), *args)


def _view(function: Any) -> Callable[..., Traced]:
    """For a function that gives a view, whatever the order of the array in memory."""

    def view(a: Any, *args: Any, **options: Any) -> Traced:
        return Traced(as_terms(a).moved(lambda array, _: function(array, *args, **options)))

    return view


def _at_least(function: Any) -> Callable[..., Any]:
    def each(*arrays: Any) -> Any:
        results = tuple(
            _view(function)(a) if isinstance(a, Traced) else function(a) for a in arrays
        )
        return results[0] if len(arrays) == 1 else results

    return each


def _shaped(function: Any, a: Traced, shape: Any) -> Traced:
    terms = a._terms
    return Traced(terms.moved(lambda b, n: function(b, axes.with_length(shape, terms.layout, n))))


def _reshape(a: Traced, shape: Any) -> Traced:
    """NumPy gives a view or a copy by the order in memory, which the trace does not know."""
    return Traced(a._terms.related(_shaped(np.reshape, a, shape)._terms))


def _join(join: Any) -> Callable[..., Traced]:
    return lambda arrays, axis=0: Traced(joined(join, arrays, axis))


def register() -> None:
    views = np.squeeze, np.expand_dims, np.transpose, np.moveaxis, np.swapaxes
    followed: dict[Any, Callable[..., Any]] = {
        np.where: _where,
        np.select: _select,
        np.piecewise: _piecewise,
        np.clip: _clip,
        np.polyval: _polyval,
        np.sinc: _in_doubles(operations.sinc),
        np.i0: _in_doubles(functools.partial(bessel, "i", graph.ZERO)),
        np.nan_to_num: _nan_to_num,
        np.real: lambda val: val.real,
        np.imag: lambda val: val.imag,
        np.angle: _angle,
        np.full_like: _full_like,
        np.zeros_like: lambda a, dtype=None: _full_like(a, False, dtype),
        np.ones_like: lambda a, dtype=None: _full_like(a, True, dtype),
        np.empty_like: _empty_like,
        np.copy: lambda a: Traced(replace(a._terms.copy(), is_scalar=False)),
        np.sum: _sum,
        np.mean: _mean,
        np.prod: _reduction(np.multiply),
        **dict.fromkeys((np.max, np.amax), _reduction(np.maximum)),
        **dict.fromkeys((np.min, np.amin), _reduction(np.minimum)),
        np.dot: _dot,
        np.outer: _outer,
        np.shape: lambda a: a.shape,
        np.ndim: lambda a: a.ndim,
        np.size: lambda a: a.size,
        np.iscomplexobj: lambda x: x.dtype.kind == "c",
        np.isrealobj: lambda x: x.dtype.kind != "c",
        np.emath.sqrt: _complex_if_negative(np.sqrt),
        np.emath.log: _complex_if_negative(np.log),
        np.emath.power: _complex_if_negative(np.power),
        np.reshape: _reshape,
        np.ravel: lambda a: _reshape(a, -1),
        np.broadcast_to: functools.partial(_shaped, np.broadcast_to),
        np.atleast_1d: _at_least(np.atleast_1d),
        np.atleast_2d: _at_least(np.atleast_2d),
        np.vstack: lambda tup: Traced(joined(np.vstack, tup)),
        **{join: _join(join) for join in (np.stack, np.concatenate)},
        **{function: _view(function) for function in views},
    }
    FUNCTIONS.update(followed)
