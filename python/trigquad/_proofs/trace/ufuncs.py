"""NumPy's and SciPy's ufuncs, applied to arrays of formulas."""

import functools
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.trace import dtypes, operations, undefined, zeros
from trigquad._proofs.trace.axes import ONE_POINT
from trigquad._proofs.trace.operations import Operation
from trigquad._proofs.trace.recording import current, refuse
from trigquad._proofs.trace.special_operations import COMPLEX_SPECIAL_OPERATIONS, SPECIAL_OPERATIONS
from trigquad._proofs.trace.terms import Terms, elementwise
from trigquad._proofs.trace.zeros import Entry

_Rules = dict[str, Operation | tuple[Operation, ...]]
_RULES: _Rules = {**operations.OPERATIONS, **operations.REAL_OPERATIONS, **SPECIAL_OPERATIONS}
_COMPLEX_RULES: _Rules = {**operations.COMPLEX_OPERATIONS, **COMPLEX_SPECIAL_OPERATIONS}
# On truth values, NumPy's arithmetic and bit operators are logic.
_LOGIC = {
    **dict.fromkeys(("add", "bitwise_or", "maximum"), "logical_or"),
    **dict.fromkeys(("multiply", "bitwise_and", "minimum"), "logical_and"),
    "bitwise_xor": "logical_xor",
    "invert": "logical_not",
}
# Python's True is an integer to these, and a single truth value may be Python's or NumPy's.
_INTEGER_IN_PYTHON = ("add", "multiply", "invert", "absolute")


def has_rule(ufunc: np.ufunc) -> bool:
    """Anyone can make a ufunc of any name, so it must be the very one of NumPy or SciPy."""
    name, modules = ufunc.__name__, (np, sys.modules.get("scipy.special"))
    is_genuine = any(getattr(module, name, None) is ufunc for module in modules)
    return is_genuine and (name in _RULES or name in _LOGIC)


def applied(ufunc: np.ufunc, args: Sequence[Terms], dtype: Any = None) -> list[Terms]:
    """One array for each of the ufunc's results."""
    name = ufunc.__name__
    if not has_rule(ufunc):
        refuse(
            f"the ufunc {name} has no rule; write it with the functions of NumPy and SciPy that "
            "docs/guarantees.md lists"
        )
    # NumPy itself tells the type of the result, on empty arrays.
    empty = ufunc(
        *(arg.weak(1) if arg.weak else np.empty(0, arg.dtype) for arg in args), dtype=dtype
    )
    dtype = dtypes.followed((empty[0] if ufunc.nout > 1 else empty).dtype)
    kinds = [arg.dtype.kind for arg in args]
    if dtype.kind == "b" and set(kinds) == {"b"}:
        if name in _INTEGER_IN_PYTHON and all(arg.is_scalar for arg in args):
            refuse(
                f"{name} of single truth values differs between Python and NumPy; use &, |, "
                "np.logical_not or np.where"
            )
        name = _LOGIC.get(name, name)
    elif name == "multiply" and "b" in kinds:
        return [computed(_masked, args if kinds[0] == "b" else args[::-1], dtype)]
    elif name not in _RULES or (name == "power" and kinds[0] == "b" and dtype.kind == "i"):
        refuse(f"{name} of integers has no rule; use truth values for logic, and floats otherwise")
    is_complex = "c" in kinds or dtype.kind == "c"
    if is_complex and name in operations.REAL_OPERATIONS:
        refuse(f"np.{name} of a complex value has no rule; take the real part first")
    if dtype.kind == "b" or name in ("fmax", "fmin", "copysign", "xlogy", "xlog1py"):
        args = [unmasked(arg) for arg in args]  # These can make a number of a NaN.
    if name in SPECIAL_OPERATIONS:
        args = [perturbed(arg) for arg in args]
    has_cut = is_complex and name in _COMPLEX_RULES
    rule = (_COMPLEX_RULES if has_cut else _RULES)[name]
    parts = rule if isinstance(rule, tuple) else [rule]
    if dtype.kind == "c":
        return [_in_complex(name, part, args, has_cut=has_cut) for part in parts]
    return [computed(part, args, dtype) for part in parts]


def _in_complex(name: str, operation: Operation, args: Sequence[Terms], *, has_cut: bool) -> Terms:
    """As `computed`, but with the signs of the zero imaginary parts."""
    in_python = all(arg.is_scalar for arg in args)
    if has_cut or not in_python:  # NumPy gives a real operand the imaginary part +0.
        args = [dtypes.cast(arg, complex) for arg in args]

    def compute(*values: Entry) -> Entry:
        sided = functools.partial(operation, zeros.side_of(values[0])) if has_cut else operation
        result = _step(sided, values, is_inexact=True)
        if not result.real:
            return result
        return zeros.entry(result, zeros.side_after(name, values, in_python=in_python))

    return elementwise(compute, args, complex)


def unmasked(terms: Terms, *, nan_is_zero: bool = False) -> Terms:
    def restrict(value: Entry) -> Entry:
        node = undefined.unmasked(zeros.node_of(value), nan_is_zero=nan_is_zero)
        return zeros.entry(node, zeros.side_of(value))

    return elementwise(restrict, [terms], terms.dtype)


def perturbed(terms: Terms) -> Terms:
    """Near its zeros, a special function is only as accurate as if its argument were rounded."""

    def perturb(value: Entry) -> Entry:
        return zeros.entry(graph.rounded(zeros.node_of(value), always=True), zeros.side_of(value))

    return elementwise(perturb, [terms], terms.dtype) if current().rounds else terms


def _masked(mask: Node, factor: Node) -> Node:
    """A factor such as (x < 1) switches the other off, even where that has no value."""
    product = operations.where(mask, factor, graph.ZERO)
    if product is not factor and product.op != "constant":
        current().masked_factors[product] = factor
    return product


def _step(operation: Operation, values: Sequence[Entry], *, is_inexact: bool) -> Node:
    operands = list(map(zeros.node_of, values))
    result = operation(*operands)
    if result.op == "constant":
        result = undefined.within_domains(result, operands)
    return graph.rounded(result) if is_inexact and current().rounds else result


def computed(operation: Operation, args: Sequence[Terms], dtype: np.dtype[Any]) -> Terms:
    """An operation that NumPy carries out in its own arithmetic."""
    step = functools.partial(_step, operation, is_inexact=dtype.kind in "fc")
    return dtypes.checked(elementwise(lambda *values: step(values), args, dtype))


def reduced(ufunc: np.ufunc, terms: Terms, axis: Any, keepdims: bool) -> Terms:
    """Over axes of parameters."""
    ndim, own = terms.nodes.ndim, terms.layout.axis
    over = normalize_axis_tuple(range(ndim) if axis is None else axis, ndim)
    if own is not None and own + ndim in over:
        refuse(
            f"it sums or compares over all the points, or over y[mask], but {ONE_POINT}; give the "
            "axis of the parameters, and use np.where in place of a mask"
        )
    result = dtypes.cast(terms, ufunc.reduce(np.ones(1, terms.dtype)).dtype)
    for each in over:
        if not (count := terms.nodes.shape[each]):
            refuse("it sums or compares over an empty axis; leave that term out")
        parts = (replace(result, nodes=part) for part in np.split(result.nodes, count, each))
        result = functools.reduce(lambda a, b: applied(ufunc, [a, b])[0], parts)
    if not keepdims:
        result = result.moved(lambda a, _: a.squeeze(over))
    return replace(result.copy(), is_scalar=not result.nodes.ndim)
