"""Pairs the values of a labelled σ, x or window with those of y."""

from typing import Any

import numpy as np

from trigquad._common.arguments import Array
from trigquad._common.foreign import is_pandas, is_xarray
from trigquad._common.quantities import Quantity
from trigquad._common.units import converted
from trigquad._tables.labels import Axis, axes_of, inferred, is_made_up, may_be_row_numbers

# Labels are the same, though computed or printed otherwise, if they agree to this part of their
# range, and to this part of the distance to the next label.
_PART_OF_RANGE, _PART_OF_STEP = 1e-6, 0.1
_AS_IT_IS = slice(None)


def along_samples(y: Any, axis: int, name: str, other: Any) -> Any:
    """`other`, which has a value for each sample, in the order of y."""
    other, places = _aligned(y, axis, name, other)
    if places is not None and len(places) == 1 and places != [axis]:
        raise ValueError(
            f"{name} lies along {other.dims[0]!r}, but the samples of y lie along another "
            "dimension; check axis="
        )
    return other


def like_y(y: Any, axis: int, name: str, other: Any) -> Any:
    """`other`, which broadcasts to y, with its axes and its values in the order of y."""
    other, places = _aligned(y, axis, name, other)
    if places is None:
        return other
    if is_pandas(other):
        return other if places == sorted(places) else other.T
    names = dict(zip(places, other.dims, strict=True))
    dims = [names.get(k, f"axis {k} of y") for k in range(y.ndim)]
    return getattr(other, "variable", other).set_dims(dims)


def _aligned(y: Any, axis: int, name: str, other: Any) -> tuple[Any, list[int] | None]:
    """`other` so ordered that equal labels meet, and for each of its axes that of y.

    Unless both have labels, it stays as it is, and there are no such places.
    """
    wanted = None if type(y) is np.ndarray else axes_of(y)
    own = None if wanted is None else axes_of(other)
    if wanted is None or own is None or len(own) > len(wanted):
        return other, None
    places = _places(name, own, wanted, axis, is_xarray(other))
    for k, place in enumerate(places):
        labels, of_y = own[k].index, wanted[place].index
        if labels is None or of_y is None:
            continue
        if (unit := own[k].unit) and (target := wanted[place].unit):
            labels = type(labels)(converted(name, Quantity(labels.to_numpy(), unit), target))
        # In xarray, labels along one dimension never go by position.
        is_loose = place != axis and (is_pandas(y) or is_pandas(other))
        order = _pairing(labels, of_y, is_loose)
        if order is None:
            what = (
                ("index", "column index")[k] if is_pandas(other) else f"coordinate {own[k].name!r}"
            )
            raise ValueError(
                f"the {what} of {name} does not hold every label of y; align them, or pass {name} "
                "as a plain array to match by position"
            )
        if order is not _AS_IT_IS:
            is_frame = is_pandas(other)
            other = other.take(order, axis=k) if is_frame else other.isel({own[k].name: order})
    return other, places


def _places(name: str, own: list[Axis], wanted: list[Axis], axis: int, by_name: bool) -> list[int]:
    """Axes match by name. Failing that, a vector lies along `axis`, and others as in NumPy."""
    names = [each.name for each in wanted]
    named = [
        names.index(each.name) if each.name is not None and names.count(each.name) == 1 else None
        for each in own
    ]
    known = [place for place in named if place is not None]
    if len(set(known)) == len(own) and (by_name or len(own) == len(wanted)):
        return known
    places = [axis] if len(own) == 1 else list(range(len(wanted) - len(own), len(wanted)))
    if any(place not in (None, usual) for place, usual in zip(named, places, strict=True)):
        raise ValueError(
            f"the axes of {name}, {tuple(each.name for each in own)}, do not match those of y, "
            f"{tuple(names)}; give both as xarray arrays with the same names, or pass {name} as a "
            "plain array to match by position"
        )
    return places


def _pairing(labels: Any, wanted: Any, is_loose: bool) -> Array | slice | None:
    """As `_order`, but labels that say nothing of each other go by position."""
    if is_made_up(labels) and not may_be_row_numbers(wanted):
        return _AS_IT_IS
    order = _order(labels, wanted)
    if order is not None:
        return order
    if is_made_up(wanted) and not may_be_row_numbers(labels):
        return _AS_IT_IS
    # The columns of y and of σ may be called "a" and "a_error", or be numbered 1 and 2.
    are_names = all(_are_names(index) for index in (labels, wanted))
    return _AS_IT_IS if is_loose and are_names and set(labels).isdisjoint(wanted) else None


def _are_names(index: Any) -> bool:
    return may_be_row_numbers(index) or inferred(index).dtype.kind not in "iufmM"


def _order(labels: Any, wanted: Any) -> Array | slice | None:
    """Where in the index `labels` each of `wanted` is, or None if some are not."""
    labels, wanted = inferred(labels), inferred(wanted)
    if labels.equals(wanted):
        return _AS_IT_IS
    if labels.is_unique and (order := labels.get_indexer(wanted)).min(initial=0) >= 0:
        return np.asarray(order)
    if len(labels) != len(wanted) or not {labels.dtype.kind, wanted.dtype.kind} <= set("iuf"):
        return None
    own, theirs = labels.to_numpy(float), wanted.to_numpy(float)
    own_order, their_order = np.argsort(own), np.argsort(theirs)
    own, theirs = own[own_order], theirs[their_order]
    steps = np.diff(theirs, prepend=-np.inf, append=np.inf)
    nearest = np.minimum(steps[:-1], steps[1:])
    slack = np.minimum(_PART_OF_RANGE * np.ptp(theirs), _PART_OF_STEP * nearest)
    if (np.abs(own - theirs) <= slack + np.spacing(np.abs(theirs))).all():
        return np.asarray(own_order[np.argsort(their_order)])
    return None
