"""The axis of the points. It is carried along, and nothing may move or mix what lies on it."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from trigquad._common.arguments import Array
from trigquad._proofs.trace.recording import refuse

ONE_POINT = "a value must depend on one x alone"
# A rearrangement that keeps the axis at both of these lengths does so by no coincidence.
_TRIAL_LENGTHS = (2, 3)


class Layout(NamedTuple):
    """How an array depends on the points. The default suits constants, and a scalar x.

    One formula stands for all the points, so their axis has length 1 in the trace. In y[mask] the
    axis runs over the selected entries, and the trace has one formula for each entry of the mask.
    """

    axis: int | None = None  # counted from the end, so that broadcasting leaves it alone
    selection: Hashable = None  # stands for the masks that have selected along the axis
    point: Hashable = None  # which point it belongs to, if it came out of an array of objects


Shaped = tuple[Array, Layout]


class Length:
    """The length of the axis, in x.shape. It may go back into a shape, but it is no number."""

    def __init__(self, selection: Hashable) -> None:
        self.selection = selection

    def __repr__(self) -> str:
        return "len(x)"

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, Length) and other.selection == self.selection) or self._refuse()

    def _refuse(self, *_: Any) -> NoReturn:
        refuse_length()

    __index__ = __int__ = __float__ = __bool__ = __neg__ = __array__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __add__ = __radd__ = __sub__ = __rsub__ = _refuse
    __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __floordiv__ = __mod__ = __pow__ = _refuse


def refuse_length() -> NoReturn:
    refuse(
        f"it uses the number of points, or loops over them, but {ONE_POINT}; make arrays with "
        "np.zeros_like(x) or np.ones_like(x), and loops with np.vectorize"
    )


def refuse_mixing() -> NoReturn:
    refuse(
        f"it indexes, reorders or mixes the points, but {ONE_POINT}; leave their axis whole, and "
        "select with a mask"
    )


def shape_of(nodes: Array, layout: Layout) -> tuple[Any, ...]:
    shape: list[Any] = list(nodes.shape)
    if layout.axis is not None:
        shape[layout.axis] = Length(layout.selection)
    return tuple(shape)


def _shared(layouts: Iterable[Layout]) -> tuple[Hashable, Hashable]:
    """The selection and the point, on which all that depend on the points must agree."""
    varying = [layout for layout in layouts if layout != Layout()]
    points = {layout.point for layout in varying}
    selections = {layout.selection for layout in varying if layout.axis is not None}
    if len(points) > 1:
        refuse_mixing()
    if len(selections) > 1:
        refuse(
            "it combines y[mask] with values that another mask, or none, has selected; use the "
            "same mask on every operand, or np.where"
        )
    return next(iter(selections), None), next(iter(points), None)


def broadcast(parts: Sequence[Shaped]) -> Layout:
    """The layout of an elementwise result."""
    selection, point = _shared(layout for _, layout in parts)
    axes = {layout.axis for _, layout in parts} - {None}
    if len(axes) > 1:
        refuse_mixing()
    axis = next(iter(axes), None)
    for nodes, layout in parts:
        if axis and layout.axis is None and nodes.ndim >= -axis and nodes.shape[axis] != 1:
            refuse(
                f"it pairs the points with an array of {nodes.shape[axis]} numbers; give "
                "parameters an axis of their own, as in a[:, None] * x"
            )
    return Layout(axis, selection, point)


def positions(shape: tuple[int, ...], axis: int, length: int) -> Array:
    """The number of each entry's point, in an array of this shape with so many points."""
    full = list(shape)
    full[axis] = length
    return np.broadcast_to(np.arange(length).reshape(-1, *[1] * (-axis - 1)), full)


def axes_of(numbers: Array, length: int) -> set[int]:
    """The axes along which these numbers of points count from 0 to length − 1.

    A negative number marks a constant, which fits anywhere.
    """
    return {
        axis
        for axis in range(-numbers.ndim, 0)
        if numbers.shape[axis] == length
        and ((numbers == positions(numbers.shape, axis, length)) | (numbers < 0)).all()
    }


def rearranged(move: Callable[[list[Array], int], Any], parts: Sequence[Shaped]) -> Shaped:
    """Applies `move`, which takes the arrays and the length of their axis, and only moves entries.

    NumPy itself shows where the axis goes, as `move` is tried on the numbers of the points.
    """
    selection, point = _shared(layout for _, layout in parts)
    arrays = [nodes for nodes, _ in parts]
    axes = [layout.axis for _, layout in parts if layout.axis is not None]
    if not axes:
        return np.asarray(move(arrays, 0), object), Layout(point=point)
    if len(axes) < len(parts):
        refuse("it joins values of x with an array of numbers; make that with np.full_like(x, …)")
    found = []
    for length in _TRIAL_LENGTHS:
        numbers = [positions(a.shape, axis, length) for a, axis in zip(arrays, axes, strict=True)]
        moved = np.asarray(move(numbers, length))
        found.append(axes_of(moved, length))
    if not (kept := set.intersection(*found)):
        refuse_mixing()
    shape, axis = list(moved.shape), max(kept)
    shape[axis] = arrays[0].shape[axes[0]]
    # The reshaping puts back an axis of length 1 that np.squeeze has taken for idle.
    return move(arrays, shape[axis]).reshape(shape), Layout(axis, selection, point)


def with_length(shape: Any, layout: Layout, length: int) -> Any:
    """A shape from f, with this length in place of that of the array's own axis."""
    if isinstance(shape, tuple | list):
        return tuple(with_length(part, layout, length) for part in shape)
    is_own = isinstance(shape, Length) and layout.axis and shape.selection == layout.selection
    return length if is_own else shape
