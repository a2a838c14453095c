"""An array of formulas, with all that decides how NumPy would treat the array of numbers."""

import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np

from trigquad._common.arguments import Array
from trigquad._proofs.trace import axes
from trigquad._proofs.trace.axes import Layout, Shaped
from trigquad._proofs.trace.recording import refuse
from trigquad._proofs.trace.zeros import Entry


def _owner(array: Array) -> Array:
    while isinstance(array.base, np.ndarray):
        array = array.base
    return array


@dataclass(eq=False)
class Terms:
    """A view in NumPy is a view of `nodes`, so that a write reaches the same entries.

    Where the trace cannot share memory as NumPy does or might, as with the real part of a complex
    array, the two arrays are `relatives`. Neither may be written while the other exists.
    """

    nodes: Array  # In a complex array, an entry may hold its node with the sign of a zero.
    dtype: np.dtype[Any]
    layout: Layout = field(default_factory=Layout)
    is_scalar: bool = False  # as opposed to an array of no dimensions
    weak: type | None = None  # the type of a Python number, which yields to NumPy's types
    relatives: list[weakref.ref[Array]] = field(default_factory=list)

    @property
    def shaped(self) -> Shaped:
        return self.nodes, self.layout

    def copy(self) -> "Terms":
        return Terms(self.nodes.copy(), self.dtype, self.layout, self.is_scalar)

    def moved(self, move: Callable[[Array, int], Any]) -> "Terms":
        """A view or a copy, as `move` makes it. That also takes the length of the points' axis."""
        source = self.nodes.copy() if self.is_scalar else self.nodes
        nodes, layout = axes.rearranged(lambda a, n: move(a[0], n), [(source, self.layout)])
        result = Terms(nodes, self.dtype, layout)
        if _owner(nodes) is not _owner(self.nodes):
            return result
        # An array of objects would keep a view of no dimensions itself, and not its value.
        return replace(result, relatives=self.relatives) if nodes.ndim else self.related(result)

    def related(self, other: "Terms") -> "Terms":
        """A copy of `other`, which in NumPy may share this array's memory."""
        result = replace(other.copy(), relatives=self.relatives)
        self.relate(result.nodes)
        return result

    def relate(self, array: Array) -> None:
        if not self.is_scalar:
            self.relatives[:] = [relative for relative in self.relatives if relative() is not None]
            self.relatives += weakref.ref(_owner(self.nodes)), weakref.ref(_owner(array))

    def check_writable(self) -> None:
        if not self.nodes.ndim:
            refuse("it writes into a single value; write y = y + a for y += a, or use np.where")
        others = (relative() for relative in self.relatives)
        if any(other is not None and other is not _owner(self.nodes) for other in others):
            refuse(
                "it writes into an array that may share its memory with another, as after .real, "
                ".imag, ravel, reshape or np.asarray; write into a .copy(), or make a new array"
            )


class Operand:
    """The base of the array that f sees."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms


def refuse_in_objects(dtype: np.dtype[Any]) -> NoReturn:
    refuse(
        f"it has {dtype} values in an array of objects, which np.array, np.asarray and "
        "np.vectorize make while tracing, and where only float64 acts as usual; use x itself, and "
        "np.stack([f, g]) for np.array([f, g])"
    )


def elementwise(operation: Callable[..., Entry], args: Sequence[Terms], dtype: Any) -> Terms:
    layout = axes.broadcast([arg.shaped for arg in args])
    nodes = np.frompyfunc(operation, len(args), 1)(*(arg.nodes for arg in args))
    return Terms(np.asarray(nodes, object), np.dtype(dtype), layout, isinstance(nodes, Entry))
