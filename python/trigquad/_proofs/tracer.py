"""Turns NumPy code into a formula, by calling it with an array that records what is done to it.

The array stands for one point x, so its shape is (1,). Arrays of parameters broadcast against it as
they would against numbers.
"""

import cmath
import traceback
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, NamedTuple, NoReturn

import numpy as np

from trigquad._arguments import check_callable
from trigquad._proofs import graph, operations
from trigquad._proofs.graph import Node
from trigquad._proofs.operations import Operation, UntraceableError
from trigquad._proofs.special_operations import SPECIAL_OPERATIONS

_COMPARISONS = ("less", "greater", "equal", "not_equal", "logical")
# On truth values, NumPy's arithmetic and bit operators are logic.
_LOGIC = {
    **dict.fromkeys(("add", "bitwise_or", "maximum"), "logical_or"),
    **dict.fromkeys(("multiply", "bitwise_and", "minimum"), "logical_and"),
    "bitwise_xor": "logical_xor",
    "invert": "logical_not",
}
_COMPLEX_VALUED = ("wofz", "hankel1", "hankel2")
# NumPy's functions that are not ufuncs. array_functions.py fills it.
ARRAY_FUNCTIONS: dict[Any, Callable[..., Any]] = {}
# The refusals of the current trace. One that f catches must still end the trace.
_refusals: ContextVar[list[UntraceableError]] = ContextVar("refusals")


def refuse(reason: str) -> NoReturn:
    error = UntraceableError(reason)
    _refusals.get([]).append(error)
    raise error


class Traced(np.lib.mixins.NDArrayOperatorsMixin):
    """An array of formulas. `kind` is that of the dtype it would have: b, f or c."""

    def __init__(self, nodes: Any, kind: str) -> None:
        self.nodes, self.kind = np.asarray(nodes, object), kind

    shape = property(lambda self: self.nodes.shape)
    ndim = property(lambda self: self.nodes.ndim)
    size = property(lambda self: self.nodes.size)
    dtype = property(lambda self: np.dtype({"b": bool, "f": float, "c": complex}[self.kind]))
    real = property(lambda self: elementwise(graph.real_part, self, kind="f"))
    imag = property(lambda self: elementwise(operations.imaginary_part, self, kind="f"))
    T = property(lambda self: Traced(self.nodes.T, self.kind))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name, out = ufunc.__name__, options.pop("out", None)
        mask, dtype = options.pop("where", True), options.pop("dtype", None)
        if method not in ("__call__", "outer") or options:
            refuse(f"{name}.{method} with these arguments has no rule; call {name} plainly")
        args = [as_traced(value) for value in inputs]
        if method == "outer":
            args[0] = args[0][(..., *[None] * args[1].ndim)]
        if dtype is not None:
            args = [arg.astype(dtype) for arg in args]
        result = ARRAY_FUNCTIONS[np.dot](*args) if name == "matmul" else _ufunc(name, args)
        if out is None:
            return result
        if not isinstance(out[0], Traced):
            refuse("it stores a function of x in an array of numbers; start from np.zeros_like(x)")
        out[0][...] = result if mask is True else np.where(as_traced(mask), result, out[0])
        return out[0]

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function not in ARRAY_FUNCTIONS:
            refuse(f"np.{function.__name__} has no rule; write it with arithmetic and ufuncs")
        return ARRAY_FUNCTIONS[function](*args, **options)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """np.array([f, g]) and np.asarray do not dispatch. They get an array of traced scalars."""
        scalars = np.empty(self.shape, object)
        for index in np.ndindex(self.shape):
            scalars[index] = Traced(self.nodes[index], self.kind)
        return scalars

    def __getattr__(self, name: str) -> Any:
        """Methods, and the ufuncs that NumPy looks up on the elements of an array of objects."""
        function = None if name.startswith("_") else getattr(np, name, None)
        if name in ("reshape", "transpose", "flatten"):
            return lambda *args: Traced(getattr(self.nodes, name)(*args), self.kind)
        if not callable(function):
            raise AttributeError(f"an array of x has no traced attribute {name!r}")
        return lambda *args, **options: function(self, *args, **options)

    def astype(self, dtype: Any, copy: bool = True) -> "Traced":
        dtype = np.dtype(dtype)
        if dtype == np.bool_:
            return elementwise(operations.truth, self, kind="b")
        if dtype == np.complex128:
            return Traced(self.nodes.copy(), "c")
        if dtype != np.float64 and self.kind != "b":
            refuse(f"it rounds to {dtype}; keep float64 or complex128, or use np.floor")
        return elementwise(graph.real_part, self, kind="f")

    def __len__(self) -> int:
        return len(self.nodes)

    def __iter__(self) -> Iterator["Traced"]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> "Traced":
        # x[mask] keeps the point. Where the mask is false, y[mask] = ... discards it.
        return Traced(
            self.nodes.copy() if _mask(index) is not None else self.nodes[index], self.kind
        )

    def __setitem__(self, index: Any, value: Any) -> None:
        value = as_traced(value)
        value = value.astype(self.dtype) if value.kind != self.kind else value
        if (mask := _mask(index)) is not None:
            index, value = ..., elementwise(operations.where, mask, value, self, kind=self.kind)
        self.nodes[index] = value.nodes[()]

    def __bool__(self) -> NoReturn:
        refuse("it branches on x, with if, and, or, min or max; use np.where or np.maximum")

    def __float__(self) -> NoReturn:
        refuse(
            "it converts x to a number, as math.exp(x), the rest of the math module, float(x) and "
            "np.asarray(x, dtype=float) do; use NumPy's functions, such as np.exp, on x itself"
        )

    __complex__ = __int__ = __index__ = __float__


def _mask(index: Any) -> Traced | None:
    if isinstance(index, tuple) and index and isinstance(index[-1], Traced):
        whole = all(
            part is ... or (isinstance(part, slice) and part == slice(None)) for part in index[:-1]
        )
        index = index[-1] if whole else index
    return index if isinstance(index, Traced) and index.kind == "b" else None


def _number(value: Any) -> Node:
    value = complex(value)
    return graph.constant(value.real, value.imag) if cmath.isfinite(value) else graph.UNDEFINED


def as_traced(value: Any) -> Traced:
    if isinstance(value, Traced):
        return value
    if type(value) in (int, float):
        return Traced(_number(value), "f")
    if isinstance(value, list | tuple) and value:
        parts = [as_traced(part) for part in value]
        return Traced(np.stack(np.broadcast_arrays(*(p.nodes for p in parts))), common_kind(parts))
    array = np.asarray(value)
    if array.dtype.kind not in "biufcO" or value is None or np.ma.is_masked(value):
        refuse(f"it uses {value!r}, which is not a number")
    items = array.ravel().tolist()
    parts = [item for item in items if isinstance(item, Traced)]
    nodes = [item.nodes.item() if isinstance(item, Traced) else _number(item) for item in items]
    kind = array.dtype.kind if array.dtype.kind in "bc" else common_kind(parts) if parts else "f"
    kind = "c" if not all(node.real for node in nodes) else kind
    return Traced(np.array(nodes, object).reshape(array.shape), kind)


def common_kind(arrays: list[Traced]) -> str:
    return max((array.kind for array in arrays), key="bfc".index)


def elementwise(operation: Operation, *args: Traced, kind: str) -> Traced:
    return Traced(np.frompyfunc(operation, len(args), 1)(*(arg.nodes for arg in args)), kind)


def _ufunc(name: str, args: list[Traced]) -> Any:
    kind = common_kind(args)
    if kind == "b":
        name = _LOGIC.get(name, name)
    elif name == "multiply" and any(arg.kind == "b" for arg in args):
        # A factor such as (x < 1) switches the other off, even where that has no value.
        mask, other = sorted(args, key=lambda arg: arg.kind != "b")
        return elementwise(operations.where, mask, other, as_traced(0), kind=kind)
    if kind == "c" and name in operations.REAL_OPERATIONS:
        refuse(f"np.{name} of a complex value has no rule; take the real part first")
    tables: list[Any] = [operations.OPERATIONS, operations.REAL_OPERATIONS, SPECIAL_OPERATIONS]
    if kind == "c":
        tables.insert(0, operations.COMPLEX_OPERATIONS)
    operation = next((table[name] for table in tables if name in table), None)
    if operation is None:
        refuse(f"{name} has no rule; write it with the functions that docs/guarantees.md lists")
    if name.startswith(_COMPARISONS):
        kind = "b"
    elif name in _COMPLEX_VALUED:
        kind = "c"
    elif kind == "b" or name == "absolute":
        kind = "f"
    if isinstance(operation, tuple):
        return tuple(elementwise(part, *args, kind=kind) for part in operation)
    return elementwise(operation, *args, kind=kind)


class Formula(NamedTuple):
    name: str
    components: tuple[Node, ...]
    shape: tuple[int, ...]  # of one value
    is_complex: bool


def trace(name: str, function: Callable[[Any], Any]) -> Formula:
    """The formula that `function` computes, or a TypeError that says why there is none."""
    check_callable(name, function)
    refusals: list[UntraceableError] = []
    token = _refusals.set(refusals)
    try:
        result = as_traced(function(Traced([graph.X], "f")))
        if result.shape[-1:] == (1,):
            result = result[..., 0]
        elif result.ndim:  # it takes a scalar, and returns a vector
            result = as_traced(function(Traced(graph.X, "f")))
        if refusals:
            raise refusals[0]
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        cause = refusals[0] if refusals else error
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.line for frame in frames if frame.line and "_proofs" not in frame.filename]
        place = f" at `{lines[-1]}`" if lines else ""
        advice = "" if refusals else ". Write it with NumPy's arithmetic and ufuncs"
        raise TypeError(
            f"certify=True cannot trace {name}{place}: {cause}{advice}. Without certify, the error "
            "is estimated"
        ) from error
    finally:
        _refusals.reset(token)
    return Formula(name, tuple(result.nodes.ravel()), result.shape, result.kind == "c")
