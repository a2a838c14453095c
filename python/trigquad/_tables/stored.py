"""The pickles of transformed tables: their older formats, and the checks on their fields."""

import operator
from typing import TYPE_CHECKING, Any

from trigquad._common.fields import check_numbers, require
from trigquad._functions import Transform
from trigquad._tables import table
from trigquad._tables.model import is_given_function

if TYPE_CHECKING:
    from trigquad._tables.result import SampledTransform
    from trigquad._tables.samples import OfSamples

_ADDED_IN_FORMAT_2 = ("_unit", "_labels", "_head", "_tail")
# In format 2, this flag chose the error estimate of format 1. All tables now have the same one.
_DROPPED_IN_FORMAT_3 = "_plain_errors"
# Of the largest |x|. Computing x from its steps takes three roundings.
_POSITION_ROUNDING = 1e-15


def types_in(version: int, today: dict[str, Any]) -> dict[str, Any]:
    if version == 1:
        return {name: kind for name, kind in today.items() if name not in _ADDED_IN_FORMAT_2}
    return today | {_DROPPED_IN_FORMAT_3: bool} if version == 2 else today


def migrated(version: int, state: dict[str, Any]) -> dict[str, Any]:
    if version == 1:
        return state | dict.fromkeys(_ADDED_IN_FORMAT_2)
    return {name: value for name, value in state.items() if name != _DROPPED_IN_FORMAT_3}


def check_given_ends(F: "SampledTransform") -> None:
    for name, end in (("_head", F._head), ("_tail", F._tail)):
        if isinstance(end, tuple) and is_given_function(end):
            for parity, part in zip(("cosine", "sine"), end, strict=True):
                is_needed = F.parity in (parity, "fourier")
                is_there = isinstance(part, Transform) and part.parity == parity
                require(is_there or (part is None and not is_needed), name, f"lacks its {parity}")


def check_samples(F: "OfSamples") -> None:
    _check_positions(F)
    check_numbers("y", F.y)
    require(F.y.shape[-1:] == F.x.shape, "y", "does not fit x")
    if F.sigma is not None:
        check_numbers("sigma", F.sigma)
        fits = F.sigma.ndim == F.y.ndim and F.sigma.shape[-1] == F.x.size
        fits = fits and all(n in (1, m) for n, m in zip(F.sigma.shape, F.y.shape, strict=True))
        require(fits, "sigma", "does not fit y")
        require(F.sigma.min(initial=0) >= 0, "sigma", "is out of range")
    if F._labels is not None:
        dims, coordinates = F._labels
        require(len(dims) == F.y.ndim - 1, "_labels", "does not fit y")
        sizes = dict(zip(dims, F.y.shape, strict=False))
        for _, axes, values, _ in coordinates:
            require(values.shape == tuple(map(sizes.get, axes)), "_labels", "does not fit y")
    for name, end in (("_head", F._head), ("_tail", F._tail)):
        if isinstance(end, tuple) and not is_given_function(end):
            require(end[0] == "power" and isinstance(end[1], float), name, "is no known law")


def _check_positions(F: "OfSamples") -> None:
    x = F.x
    check_numbers("x", x)
    # Where the steps are the exact positions, two neighbours may have been rounded to one x.
    precedes = operator.lt if F._steps is None else operator.le
    require(x.ndim == 1 and x.size >= 2 and precedes(x[:-1], x[1:]).all(), "x", "must ascend")
    first, last = x.item(0), x.item(-1)
    table.check_span(first, last)
    if F._steps is not None:
        start, step = F._steps
        slack = _POSITION_ROUNDING * max(-first, last)
        fits = first - slack <= start <= first + slack and step > 0
        fits = fits and abs(step * (x.size - 1) - (last - first)) <= 2 * slack
        require(fits, "_steps", "does not fit x")
    if F._interval is not None:
        table.as_interval(F._interval, x)
