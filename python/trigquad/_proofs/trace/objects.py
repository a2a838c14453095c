"""Arrays of objects. np.array([f, g]), np.asarray and np.vectorize ask the tracer for nothing else.

NumPy works on such an array out of the tracer's sight, and answers some questions, such as .imag,
without asking the elements. So it gets only real doubles, for which those answers are right. It
also gets several points, so that whatever it does across them shows when they come back.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from trigquad._common.arguments import Array
from trigquad._proofs.trace import axes, ufuncs
from trigquad._proofs.trace.axes import Layout
from trigquad._proofs.trace.operands import Objects
from trigquad._proofs.trace.recording import current, refuse
from trigquad._proofs.trace.terms import Operand, Terms, refuse_in_objects

# NumPy applies these ufuncs to an array of objects by calling the elements' methods of that name.
METHODS = (
    *("sqrt", "cbrt", "exp", "exp2", "expm1", "log", "log2", "log10", "log1p", "hypot", "fabs"),
    *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "arctan2", "fmod"),
    *("sinh", "cosh", "tanh", "arcsinh", "arccosh", "arctanh"),
    *("deg2rad", "radians", "rad2deg", "degrees"),
)


class _Returning(Objects):
    """np.asanyarray keeps this class, as in numpy.polynomial. A ufunc then ends the detour."""

    operand: Operand | None = None  # of the class that traces ufuncs

    def __array_finalize__(self, source: Any) -> None:
        self.operand = getattr(source, "operand", None)

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        if method == "__call__" and not options and ufuncs.has_rule(ufunc):
            return self.operand.__array_ufunc__(ufunc, method, *inputs)  # type: ignore[union-attr]
        if isinstance(options.get("out"), tuple):
            options["out"] = tuple(map(_plain, options["out"]))
        return getattr(ufunc, method)(*map(_plain, inputs), **options)


def _plain(value: Any) -> Any:
    return np.asarray(value) if isinstance(value, Objects) else value


def check_result(result: Terms) -> None:
    """A single result of a ufunc may be on its way into an array of objects."""
    if result.dtype.kind == "c" and not result.nodes.ndim and current().has_objects:
        refuse_in_objects(result.dtype)


def as_objects(terms: Terms, wrap: Callable[[Terms], Operand], *, is_copy: bool) -> Array:
    recording = current()
    recording.has_objects = True
    if terms.dtype != np.float64:
        refuse_in_objects(terms.dtype)
    nodes, (axis, selection, point) = terms.nodes, terms.layout
    if axis is not None:
        if nodes.shape[axis] != 1 or point is not None:
            refuse("it makes an array of objects of y[mask], for this mask; use y[mask] itself")
        nodes = np.broadcast_to(nodes, axes.positions(nodes.shape, axis, recording.length).shape)
    objects = np.empty(nodes.shape, object)
    for index in np.ndindex(nodes.shape):
        layout = Layout(point=point if axis is None else (selection, index[axis]))
        objects[index] = wrap(Terms(np.asarray(nodes[index], object), terms.dtype, layout, True))
    if not (is_copy or terms.is_scalar):
        # In NumPy the two are one array, so a write to either would have to reach the other.
        objects.flags.writeable = False
        terms.relate(objects)
    result = objects.view(_Returning)
    result.operand = wrap(Terms(np.empty(0, object), terms.dtype))
    return result
