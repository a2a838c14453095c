"""NumPy's types and casts. Those that round or wrap around are refused."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from trigquad._proofs.enclose import graph
from trigquad._proofs.enclose.elementary import Power
from trigquad._proofs.enclose.graph import Node
from trigquad._proofs.trace import operations, undefined, zeros
from trigquad._proofs.trace.recording import current, refuse
from trigquad._proofs.trace.terms import Terms, elementwise
from trigquad._proofs.trace.zeros import Entry

_FOLLOWED = tuple(map(np.dtype, (np.bool_, np.int64, np.float64, np.complex128)))
# Up to here an integer neither overflows, nor is rounded when it becomes a double.
_LARGEST_INTEGER = 2.0**53


def followed(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype not in _FOLLOWED:
        refuse(f"it rounds to {dtype}; keep float64 or complex128, as with .astype(float)")
    return dtype


def promoted(parts: Sequence[Terms]) -> np.dtype[Any]:
    return followed(np.result_type(*(p.weak(0) if p.weak else p.dtype for p in parts)))


def _integer_bound(node: Node) -> float:
    """A bound of the modulus. It is infinite unless every value is plainly whole."""
    bounds = current().integer_bounds
    if node not in bounds:
        bound, value = math.inf, graph.rational_value(node)
        if value is not None and value.denominator == 1:
            bound = float(abs(value)) if abs(value) < _LARGEST_INTEGER else math.inf
        elif node.op == "select":
            bound = max(map(_integer_bound, node.args[1:]))
        elif node.op in ("add", "multiply"):
            bound = (sum if node.op == "add" else math.prod)(map(_integer_bound, node.args))
        elif isinstance(node.parameter, Power) and (node.parameter.whole_exponent or 0) > 0:
            with np.errstate(over="ignore"):
                bound = np.float64(_integer_bound(node.args[0])) ** float(node.parameter.exponent)
        bounds[node] = bound
    return bounds[node]


def checked(result: Terms) -> Terms:
    """Formulas are exact, so one of an integer type must be whole and unable to overflow."""
    bounds = map(_integer_bound, result.nodes.flat)
    if result.dtype.kind == "i" and not all(bound < _LARGEST_INTEGER for bound in bounds):
        refuse(
            "it has integers that may be truncated or overflow; keep them as floats, as in "
            "np.where(mask, 1.0, 0.0), and round with np.floor"
        )
    return result


def cast(terms: Terms, dtype: Any) -> Terms:
    """A new array, as `astype` or an assignment makes it."""
    dtype = np.dtype(dtype)
    # Every type holds the 0 and 1 of truth values.
    if terms.dtype == dtype or (terms.dtype.kind == "b" and dtype.kind in "iuf"):
        return replace(terms.copy(), dtype=dtype)

    def convert(value: Entry) -> Entry:
        node = zeros.node_of(value)
        if dtype.kind == "c":
            return value if terms.dtype.kind == "c" else zeros.entry(node, graph.ONE)
        if dtype.kind == "b":
            return operations.truth(undefined.unmasked(node))
        node = graph.real_part(node)
        is_cut = dtype.kind == "i" and terms.dtype.kind in "fc"
        return operations.truncate(node) if is_cut else node

    result = checked(elementwise(convert, [terms], followed(dtype)))
    return replace(result, is_scalar=terms.is_scalar)
