"""Whatever f hands to an operation, as an array of formulas."""

import cmath
import math
from typing import Any

import numpy as np

from trigquad._common.arguments import Array
from trigquad._proofs.enclose import graph
from trigquad._proofs.trace import axes, dtypes, zeros
from trigquad._proofs.trace.axes import Layout, Length
from trigquad._proofs.trace.recording import current, refuse
from trigquad._proofs.trace.terms import Operand, Terms, refuse_in_objects
from trigquad._proofs.trace.zeros import Entry


class Objects(np.ndarray[Any, Any]):
    """The base of the arrays of objects that the tracer hands out."""


def _number(value: complex) -> Entry:
    number = complex(value)
    node = graph.constant(number.real, number.imag) if cmath.isfinite(number) else graph.UNDEFINED
    if isinstance(value, complex):
        return zeros.entry(node, graph.constant(math.copysign(1, number.imag)))
    return node


def as_terms(value: Any) -> Terms:
    if isinstance(value, Operand):
        return value._terms
    if type(value) in (int, float, complex):
        nodes = np.asarray(_number(value), object)
        return Terms(nodes, np.dtype(type(value)), is_scalar=True, weak=type(value))
    if isinstance(value, Length):
        axes.refuse_length()
    if isinstance(value, list | tuple) and value:
        return joined(np.stack, value)
    # Other types, such as masked arrays and quantities, have an arithmetic of their own.
    is_plain = type(value) in (np.ndarray, np.memmap, range, list, tuple)
    is_plain = is_plain or isinstance(value, Objects | np.generic | int | float | complex)
    if not is_plain or (array := np.asarray(value)).dtype.kind not in "biufcO":
        refuse(f"it uses a {type(value).__name__}; convert that to a float or a plain NumPy array")
    if array.dtype.kind == "O":
        return _of_objects(array)
    nodes = np.array([_number(item) for item in array.ravel().tolist()], object)
    return Terms(nodes.reshape(array.shape), array.dtype, is_scalar=np.isscalar(value))


def joined(join: Any, arrays: Any, *args: Any) -> Terms:
    """By np.stack or one of its kind."""
    parts = [as_terms(array) for array in arrays]
    dtype = np.result_type(*(part.dtype for part in parts))
    shaped = [dtypes.cast(part, dtype).shaped for part in parts]
    nodes, layout = axes.rearranged(lambda arrays, _: join(arrays, *args), shaped)
    return Terms(nodes, dtype, layout)


def _of_objects(array: Array) -> Terms:
    """Each element knows its point, which shows whether NumPy has left the points in order."""
    items = [as_terms(item) for item in array.flat]
    for item in items:
        if item.dtype.kind not in "if" or item.nodes.ndim:
            refuse_in_objects(item.dtype)
    nodes = np.array([item.nodes[()] for item in items], object).reshape(array.shape)
    points: list[Any] = [item.layout.point for item in items]
    known = set(points) - {None}
    if len(known) < 2:
        return Terms(nodes, np.dtype(float), Layout(point=next(iter(known), None)))
    numbers = np.reshape([-1 if point is None else point[1] for point in points], array.shape)
    selections, length = {selection for selection, _ in known}, current().length
    found = axes.axes_of(numbers, length)
    if not found or len(selections) > 1:
        axes.refuse_mixing()
    axis = max(found)
    return Terms(one_point(nodes, axis), np.dtype(float), Layout(axis, *selections))


def one_point(nodes: Array, axis: int) -> Array:
    """The first entries along the axis, which must stand for all."""
    first = nodes.take([0], axis)
    if not (nodes == first).all():
        axes.refuse_mixing()
    return first
