"""Reading and writing parts of an array: along the axes of parameters, and under a mask."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trigquad._proofs.trace import axes, dtypes, zeros
from trigquad._proofs.trace.axes import Layout
from trigquad._proofs.trace.recording import refuse
from trigquad._proofs.trace.terms import Operand, Terms, elementwise

_WHOLE = slice(None)


class _Selection(NamedTuple):
    """y[mask], which has an entry for each of the mask's. The false ones are never stored."""

    view: Terms  # of y, with the mask's axes still whole
    values: Terms
    mask: Terms  # shaped to go with the values


def _axes_taken(part: Any) -> int:
    if part is None or part is ...:
        return 0
    if isinstance(part, Operand):
        return part._terms.nodes.ndim
    return 1 if isinstance(part, slice) or np.asarray(part).dtype != bool else np.ndim(part)


def _spelled_out(index: Any, ndim: int) -> list[Any]:
    """The parts of an index, with a slice for each axis that it leaves out."""
    parts = list(index) if isinstance(index, tuple) else [index]
    if not any(part is ... for part in parts):
        return parts + [_WHOLE] * (ndim - sum(map(_axes_taken, parts)))
    # The ellipsis stays, as even an empty one keeps a result from being a scalar.
    place = [part is ... for part in parts].index(True)
    return parts[:place] + [_WHOLE] * (ndim - sum(map(_axes_taken, parts))) + parts[place:]


def _plainly(terms: Terms, parts: list[Any]) -> Terms:
    """By an index that does not depend on x."""
    if terms.layout.axis is not None:
        end = -terms.nodes.ndim
        for part in parts:
            start, end = end, end + _axes_taken(part)
            # No trial could tell x[:1000] from x, so only the whole axis will do.
            if start <= terms.layout.axis < end and not (type(part) is slice and part == _WHOLE):
                axes.refuse_mixing()
    result = terms.moved(lambda array, _: array[tuple(parts)])
    return replace(result, is_scalar=not result.nodes.ndim and all(p is not ... for p in parts))


def _selection(terms: Terms, parts: list[Any]) -> _Selection | None:
    """None if the index has no mask that depends on x."""
    places = [place for place, part in enumerate(parts) if isinstance(part, Operand)]
    if not places:
        return None
    place, mask = places[0], parts[places[0]]._terms
    before, after = parts[:place], parts[place + 1 :]
    # Whole numbers may lead. Any other index beside a mask makes NumPy reorder the axes.
    leading = all(type(part) is int for part in before)
    is_simple = all(
        part is None or part is ... or type(part) is slice
        for part in (after if leading else before + after)
    )
    if mask.dtype.kind != "b" or not is_simple:
        refuse("an index that depends on x must be one mask, beside slices; use np.where")
    # A single truth value selects along a new axis.
    whole = [_WHOLE] * mask.nodes.ndim if mask.nodes.ndim else [None]
    view = _plainly(terms, [*before, *whole, *after])
    mask = mask.moved(lambda array, _: np.atleast_1d(array))
    shape = mask.nodes.shape
    first = 0 if leading else sum(part is not ... for part in before)
    front, back = view.nodes.shape[:first], view.nodes.shape[first + len(shape) :]
    aligned = mask.moved(lambda array, _: array[(..., *[None] * len(back))])
    layout = axes.broadcast([view.shaped, aligned.shaped])
    if view.nodes.shape != front + shape + back or view.layout.axis != aligned.layout.axis:
        refuse("its mask does not have the shape of what it selects from; use np.where")
    key = mask.layout.selection, shape, mask.layout.axis, *mask.nodes.flat
    layout = Layout(-1 - len(back), key, layout.point)
    return _Selection(
        view,
        Terms(view.nodes.reshape(*front, mask.nodes.size, *back).copy(), terms.dtype, layout),
        Terms(mask.nodes.reshape(-1, *[1] * len(back)), mask.dtype, layout),
    )


def read(terms: Terms, index: Any) -> Terms:
    parts = _spelled_out(index, terms.nodes.ndim)
    selection = _selection(terms, parts)
    return _plainly(terms, parts) if selection is None else selection.values


def write(terms: Terms, index: Any, value: Terms) -> None:
    terms.check_writable()
    parts, value = _spelled_out(index, terms.nodes.ndim), dtypes.cast(value, terms.dtype)
    selection = _selection(terms, parts)
    target = _plainly(terms, parts) if selection is None else selection.values
    if axes.broadcast([target.shaped, value.shaped]) != target.layout:
        axes.refuse_mixing()
    if selection is None:
        terms.nodes[tuple(parts)] = np.broadcast_to(value.nodes, target.nodes.shape)[()]
    else:
        merged = elementwise(zeros.where, [selection.mask, value, target], terms.dtype)
        selection.view.nodes[...] = merged.nodes.reshape(selection.view.nodes.shape)
