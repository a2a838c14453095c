"""The array that f is called with. It has those operators and methods that are followed exactly."""

import functools
import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from trigquad._proofs.enclose import graph
from trigquad._proofs.trace import axes, dtypes, indexing, objects, operations, ufuncs, zeros
from trigquad._proofs.trace.operands import as_terms
from trigquad._proofs.trace.recording import current, refuse
from trigquad._proofs.trace.terms import Operand, Terms, elementwise

# The rules for NumPy's functions that are not ufuncs. functions.py fills it.
FUNCTIONS: dict[Any, Callable[..., Any]] = {}

_signature = functools.cache(inspect.signature)


def _method(function: Any) -> Callable[..., Any]:
    """For a method that takes the arguments of NumPy's function of the same name."""
    return lambda self, *args, **options: function(self, *args, **options)


def _in_place(ufunc: np.ufunc) -> Callable[["Traced", Any], Any]:
    """A scalar is immutable, so that y += a makes a new one."""
    return lambda self, other: ufunc(self, other, out=None if self._terms.is_scalar else self)


class Traced(Operand, np.lib.mixins.NDArrayOperatorsMixin):
    """An array or a scalar whose entries are formulas in x."""

    ndim = property(lambda self: self._terms.nodes.ndim)
    shape = property(lambda self: axes.shape_of(*self._terms.shaped))
    dtype = property(lambda self: self._terms.dtype)
    T = property(np.transpose)

    sum, prod, mean, max, min = map(_method, (np.sum, np.prod, np.mean, np.max, np.min))
    clip, dot, ravel = map(_method, (np.clip, np.dot, np.ravel))
    squeeze, swapaxes = map(_method, (np.squeeze, np.swapaxes))

    __iadd__, __isub__, __imul__ = map(_in_place, (np.add, np.subtract, np.multiply))
    __itruediv__, __ifloordiv__ = map(_in_place, (np.divide, np.floor_divide))
    __imod__, __ipow__ = map(_in_place, (np.remainder, np.power))
    __iand__, __ior__, __ixor__ = map(_in_place, (np.bitwise_and, np.bitwise_or, np.bitwise_xor))

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that code which asks `isinstance(x, np.ndarray)` takes the path that numbers take."""
        return self._terms.dtype.type if self._terms.is_scalar else np.ndarray

    @property
    def size(self) -> Any:
        nodes, layout = self._terms.shaped
        if layout.axis is None:
            return nodes.size
        return axes.Length(layout.selection) if nodes.ndim == 1 else axes.refuse_length()

    @property
    def real(self) -> "Traced":
        return self._part(graph.real_part) if self.dtype.kind == "c" else self

    @property
    def imag(self) -> "Traced":
        return self._part(operations.imaginary_part)

    def _part(self, part: operations.Operation) -> "Traced":
        terms = self._terms
        dtype = np.empty(0, terms.dtype).real.dtype
        values = elementwise(lambda value: part(zeros.node_of(value)), [terms], dtype)
        values = replace(values, is_scalar=terms.is_scalar)
        return Traced(terms.related(values) if terms.dtype.kind == "c" else values)

    def conjugate(self) -> Any:
        if self._terms.is_scalar and current().has_objects:
            # The method gives a real array itself, but a new array of objects.
            refuse("it conjugates an array of objects, which is real; leave that out")
        return np.conjugate(self) if self.dtype.kind == "c" else self

    conj = conjugate

    def astype(self, dtype: Any, *, copy: bool = True) -> "Traced":
        is_idle = not copy and self.dtype == dtype
        return self if is_idle else Traced(dtypes.cast(self._terms, dtype))

    def copy(self) -> "Traced":
        return Traced(self._terms.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: Any) -> "Traced":
        return self.copy()

    def flatten(self) -> Any:
        return np.ravel(self).copy()

    def reshape(self, *shape: Any) -> Any:
        return np.reshape(self, shape[0] if len(shape) == 1 else shape)

    def transpose(self, *order: Any) -> Any:
        return np.transpose(self, order[0] if len(order) == 1 else order or None)

    def fill(self, value: Any) -> None:
        self[...] = value

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name, out = ufunc.__name__, options.pop("out", None)
        mask, dtype = options.pop("where", True), options.pop("dtype", None)
        is_plain = out is None and mask is True
        if ufunc is np.matmul and is_plain and dtype is None and not options:
            return FUNCTIONS[np.dot](*inputs)
        can_store = out is not None and ufunc.nout == 1
        if method not in ("__call__", "outer") or options or not (is_plain or can_store):
            refuse(f"{name}.{method} with these arguments has no rule; call {name} plainly")
        args = [as_terms(value) for value in inputs]
        if method == "outer":
            first = indexing.read(args[0], (..., *[None] * args[1].nodes.ndim))
            args = [first, replace(args[1], weak=None)]
        results = ufuncs.applied(ufunc, args, dtype)
        objects.check_result(results[0])
        if out is None:
            return Traced(results[0]) if ufunc.nout == 1 else tuple(map(Traced, results))
        return _stored(results[0], out[0], mask)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        name = f"np.{function.__name__}"
        if function not in FUNCTIONS:
            refuse(f"{name} has no rule; write it with arithmetic and ufuncs")
        try:
            _signature(FUNCTIONS[function]).bind(*args, **options)
        except TypeError as error:
            refuse(f"{name} has no rule for these arguments ({error}); call it plainly")
        return FUNCTIONS[function](*args, **options)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        if dtype is not None and np.dtype(dtype).kind != "O":
            self.__float__()
        return objects.as_objects(self._terms, Traced, is_copy=bool(copy))

    def __getattr__(self, name: str) -> Any:
        if name in objects.METHODS and self._terms.is_scalar:
            return functools.partial(getattr(np, name), self)
        if not name.startswith("_") and hasattr(self.__class__, name):
            refuse(f".{name} has no rule; write it with arithmetic and ufuncs")
        raise AttributeError(f"x has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "_terms":
            refuse(f"it assigns to .{name}; make a new array, such as a + 1j * b")
        super().__setattr__(name, value)

    def __len__(self) -> int:
        if not self.ndim:
            raise TypeError("a single value has no len()")
        length: int = self.shape[0]
        return length

    def __iter__(self) -> Iterator["Traced"]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> "Traced":
        return Traced(indexing.read(self._terms, index))

    def __setitem__(self, index: Any, value: Any) -> None:
        indexing.write(self._terms, index, as_terms(value))

    def __bool__(self) -> NoReturn:
        refuse("it branches on x, with if, and, or, min or max; use np.where or np.maximum")

    def __float__(self, *_: Any) -> NoReturn:
        refuse(
            "it converts x to a number, as math.exp(x), the rest of the math module, float(x) and "
            "np.asarray(x, dtype=float) do; use NumPy's functions, such as np.exp, on x itself"
        )

    __complex__ = __int__ = __index__ = __round__ = __trunc__ = __reduce_ex__ = __float__


def _stored(result: Terms, out: Any, mask: Any) -> Traced:
    """A ufunc's `out=` and `where=`."""
    if not isinstance(out, Traced):
        refuse("it stores a function of x in an array of numbers; start from np.zeros_like(x)")
    if not np.can_cast(result.dtype, out.dtype, "same_kind"):
        refuse(
            f"it stores {result.dtype} values in a {out.dtype} array; write y = y * a for y *= a"
        )
    if mask is not True:
        operands = [as_terms(mask), dtypes.cast(result, out.dtype), out._terms]
        result = elementwise(zeros.where, operands, out.dtype)
    indexing.write(out._terms, ..., result)
    return out
